package bench_test

import (
	"os"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/bench"
	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/child"
)

func TestMain(m *testing.M) {
	if child.Is() {
		cli.Main()
	}
	os.Exit(m.Run())
}

func TestAShortSoakLosesNoRun(t *testing.T) {
	soak := bench.Soak{Runs: 60, Workers: 4, Seed: 1, Lease: 2 * time.Second, Every: 600 * time.Millisecond}
	testutil.Must(t, soak.Run(t.Context(), t.Output()))
}
