package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/testutil"
)

func TestOutputThatCannotBeWrittenFailsTheCommand(t *testing.T) {
	readOnly, err := os.OpenFile(filepath.Join(t.TempDir(), "out"), os.O_RDONLY|os.O_CREATE, 0o600)
	testutil.Must(t, err)
	defer readOnly.Close()
	for _, args := range [][]string{{"problems"}, {"problems", "--json"}, {"--help"}} {
		var log strings.Builder
		status := cli.Run(t.Context(), args, nil, readOnly, &log)
		if status != 1 || !strings.Contains(log.String(), "cannot write the output") {
			t.Errorf("%v exits with %d, and says %q", args, status, log.String())
		}
	}
}
