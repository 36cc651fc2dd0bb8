package cli_test

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/cellwright/cellwright/testutil"
)

// privateHome runs real processes on a private server of the test's own.
type privateHome struct {
	*testing.T
	folder string
}

func (h privateHome) command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(h.Context(), "cellwright", args...)
	cmd.Env = append(os.Environ(), "CELLWRIGHT_HOME="+h.folder, "CELLWRIGHT_DATABASE_URL=", "CELLWRIGHT_AUTHOR=planner")
	cmd.Stderr = h.Output()
	return cmd
}

func (h privateHome) run(args ...string) {
	h.Helper()
	testutil.Must(h, h.command(args...).Run())
}

// serve returns the process, and a function that calls its API.
func (h privateHome) serve(flags ...string) (process *exec.Cmd, get func(path string) string) {
	process = h.command(append([]string{"serve", "--json", "--listen", "127.0.0.1:0"}, flags...)...)
	output, err := process.StdoutPipe()
	testutil.Must(h, err)
	testutil.Must(h, process.Start())
	line, err := bufio.NewReader(output).ReadBytes('\n')
	testutil.Must(h, err)
	var served struct{ URL, Token, Listen string }
	testutil.Must(h, json.Unmarshal(line, &served))
	if served.Token == "" || served.URL != "http://"+served.Listen+"/?token="+served.Token {
		h.Fatalf("serve prints %s", line)
	}
	return process, func(path string) string {
		request, err := http.NewRequest(http.MethodGet, "http://"+served.Listen+"/api/v1"+path, nil)
		testutil.Must(h, err)
		request.Header.Set("Authorization", "Bearer "+served.Token)
		response, err := http.DefaultClient.Do(request)
		testutil.Must(h, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		testutil.Must(h, err)
		return string(body)
	}
}

func (h privateHome) stop(process *exec.Cmd) {
	h.Helper()
	testutil.Must(h, process.Process.Signal(syscall.SIGTERM))
	testutil.Must(h, process.Wait())
}

func TestServeHandsItsRunBackAndRevivesThePrivateServer(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	h := privateHome{T: t, folder: server.Home}
	h.run("import", "shop", "../../examples/works")
	h.run("queue", "shop", "--max-cell-size=4", "--algorithm=search", "--time=1h", "--threads=1")

	process, get := h.serve()
	testutil.Eventually(t, "the run has a design", func() bool { return strings.Contains(get("/runs/1"), `"machines":[`) })
	h.stop(process)

	process, get = h.serve("--jobs=0")
	testutil.Must(t, server.Crash(t.Context()))
	testutil.Eventually(t, "the database is back", func() bool { return strings.Contains(get("/me"), `"user":"planner"`) })
	if run := get("/runs/1"); !strings.Contains(run, `"state":"queued"`) || !strings.Contains(run, `"machines":[`) {
		t.Errorf("the run is not back in the queue with its design: %s", run)
	}
	h.stop(process)
}
