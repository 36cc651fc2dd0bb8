package cli_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/testutil"
)

type withServer struct{ *testing.M }

func (m withServer) Run() int { return testutil.Main(m.M) }

func TestMain(m *testing.M) {
	testscript.Main(withServer{m}, map[string]func(){"cellwright": cli.Main})
}

// params give each script an empty database, a second one in $OTHER, and the checkout in $REPO.
func params() testscript.Params {
	return testscript.Params{
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			repo, err := filepath.Abs("../..")
			url, urlErr := testutil.NewDatabase()
			other, otherErr := testutil.NewDatabase()
			env.Vars = append(env.Vars, "REPO="+repo, "CELLWRIGHT_DATABASE_URL="+url, "OTHER="+other,
				"CELLWRIGHT_HOME="+env.WorkDir+"/home", "CELLWRIGHT_AUTHOR=planner", "TZ=UTC")
			return errors.Join(err, urlErr, otherErr)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"fails": fails, "audit": audit},
	}
}

// fails STATUS ARG... runs cellwright, and expects that exit status.
func fails(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec("cellwright", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

var newestFew = regexp.MustCompile(`DESC LIMIT \d+`)

// audit NAME runs one of the example audits. audit NAME all first removes its limit, as its comment tells the user to.
func audit(ts *testscript.TestScript, _ bool, args []string) {
	query := ts.ReadFile(ts.Getenv("REPO") + "/sql/audits/" + args[0] + ".sql")
	if len(args) > 1 {
		query = newestFew.ReplaceAllString(query, "DESC")
	}
	ts.Check(ts.Exec("cellwright", "sql", "--csv", "--", query))
}

func TestScripts(t *testing.T) {
	p := params()
	p.Dir = "testdata/script"
	testscript.Run(t, p)
}

var auditCall = regexp.MustCompile(`(?m)^audit (\S+)`)

func TestEveryExampleAuditIsInAScript(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/script/*.txtar")
	run := map[string]bool{}
	for _, script := range scripts {
		text, err := os.ReadFile(script)
		testutil.Must(t, err)
		for _, call := range auditCall.FindAllStringSubmatch(string(text), -1) {
			run[call[1]] = true
		}
	}
	files, _ := filepath.Glob("../../sql/audits/*.sql")
	for _, file := range files {
		if name := strings.TrimSuffix(filepath.Base(file), ".sql"); !run[name] {
			t.Errorf("no script runs %s", name)
		}
	}
	if len(files) < 12 {
		t.Errorf("found only %d audits", len(files))
	}
}

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// The tutorial's commands are run in order, and each line that it shows under one must be printed.
func TestTheTutorial(t *testing.T) {
	text, err := os.ReadFile("../../docs/tutorial.md")
	testutil.Must(t, err)
	script := "symlink examples -> $REPO/examples\n"
	for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
		for line := range strings.Lines(block[1]) {
			line = strings.TrimSpace(line)
			if command, isCommand := strings.CutPrefix(line, "$ "); isCommand {
				script += "exec " + strings.ReplaceAll(strings.ReplaceAll(command, "'", "''"), `"`, "'") + "\n"
			} else if line != "" {
				script += "stdout '" + strings.NewReplacer("…", ".*", "'", "''").Replace(regexp.QuoteMeta(line)) + "'\n"
			}
		}
	}
	p := params()
	p.Files = []string{filepath.Join(t.TempDir(), "tutorial.txtar")}
	testutil.Must(t, os.WriteFile(p.Files[0], []byte(script), 0o600))
	testscript.Run(t, p)
}

func TestTheDemoRunsTwiceOnThePrivateServer(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	run := func(args ...string) string {
		cmd := exec.Command("cellwright", args...)
		cmd.Env = append(os.Environ(), "CELLWRIGHT_HOME="+server.Home, "CELLWRIGHT_DATABASE_URL=")
		output, _ := cmd.CombinedOutput()
		return string(output)
	}
	const escape = "SELECT set_config('transaction_read_only', NULL, true), setval('store.sweep_numbers', 99)"
	for _, step := range [][]string{
		{"stopped", "db", "status"}, {"demo.html and", "demo"}, {"demo-2.html and", "demo"}, {"running", "db", "status"},
		{"error: ", "sql", escape}, {"stopped", "db", "stop"}, {"demo-2", "plants"}, {"host=" + filepath.Dir(server.Status().Data), "db", "url"},
	} {
		if output := run(step[1:]...); !strings.Contains(output, step[0]) {
			t.Fatalf("%v does not say %q:\n%s", step[1:], step[0], output)
		}
	}
}
