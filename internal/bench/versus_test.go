package bench_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/bench"
	"github.com/cellwright/cellwright/testutil"
)

func TestVersusSolvesTheChosenInstancesWithBothBinaries(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"line.csv":     "from,to,trips\nSaw,Mill,9\nMill,Drill,2\nDrill,Paint,7\n",
		"expected.csv": "file,max_cell_size,best\nline.csv,2,2\nabsent.csv,2,0\n",
	} {
		testutil.Must(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	self, err := os.Executable()
	testutil.Must(t, err)
	t.Setenv("CELLWRIGHT_CHILD", "1") // which makes this program the other cellwright too

	var out strings.Builder
	command := bench.Command()
	command.SetOut(&out)
	command.SetArgs([]string{"versus", "--other", self, folder, "--only", "line*"})
	testutil.Must(t, command.ExecuteContext(t.Context()))
	if strings.Count(out.String(), "**2** proved") != 2 || !strings.Contains(out.String(), "Both proved 1,") {
		t.Errorf("got:\n%s", &out)
	}
}
