package bench_test

import (
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/bench"
	"github.com/cellwright/cellwright/testutil"
)

// The suite fails on any answer but 200, so this keeps its addresses those of the application.
func TestTheWebSuiteIsAnsweredEverywhere(t *testing.T) {
	var out strings.Builder
	cmd := bench.Command()
	cmd.SetOut(&out)
	cmd.SetArgs([]string{"web", "../../examples/works", "--redesign=--max-cell-size 8 --trip-cost 6", "--solve-time=1s", "--users=2", "--think=50ms", "--time=200ms"})
	testutil.Must(t, cmd.ExecuteContext(t.Context()))
	for _, row := range []string{"| solving | none |", "| drag on the floor |"} {
		if !strings.Contains(out.String(), row) {
			t.Errorf("there is no row %q in:\n%s", row, &out)
		}
	}
}
