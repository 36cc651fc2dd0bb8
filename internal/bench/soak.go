package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/worker"
	"github.com/cellwright/cellwright/testutil/child"
	"github.com/cellwright/cellwright/testutil/plants"
)

// Soak is a night in which everything goes wrong.
type Soak struct {
	Runs, Workers int
	Seed          uint64
	Lease         time.Duration
	Every         time.Duration // the mean time between mishaps
}

func soakCommand() *cobra.Command {
	var s Soak
	cmd := &cobra.Command{
		Use: "soak", Short: "Put short runs through workers that are killed at random, on a server that crashes", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return s.Run(cmd.Context(), cmd.OutOrStdout()) },
	}
	cmd.Flags().IntVar(&s.Runs, "runs", 1000, "runs, up to 1000")
	cmd.Flags().IntVar(&s.Workers, "workers", 4, "workers")
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "seed of the plant and the mishaps")
	cmd.Flags().DurationVar(&s.Lease, "lease", worker.DefaultLease, "the workers' lease")
	cmd.Flags().DurationVar(&s.Every, "every", 1500*time.Millisecond, "mean time between mishaps")
	return cmd
}

// Run writes the figures, and fails unless every run is done with one version that SQL confirms.
func (s Soak) Run(ctx context.Context, out io.Writer) error {
	return withRig(ctx, func(r *rig) {
		rng, began := rand.New(rand.NewPCG(s.Seed, 0)), time.Now()
		r.run("import", "shop", r.write("shop", plants.Shop(rng, 60, 300, 6)))
		r.run("queue", "shop", "--algorithm=search", "--max-cell-size=7", "--threads=1", "--time=250ms", fmt.Sprintf("--seed=1..%d", s.Runs))
		kills, crashes := s.torment(r, rng)
		f := r.ask(`SELECT count(*) FILTER (WHERE state = 'done'), (SELECT count(*) FROM audit.designs),
			(SELECT count(DISTINCT run) FROM audit.designs WHERE objective = audit.traffic(ref)), sum(takeovers),
			(SELECT coalesce(max(extract(epoch FROM wait)), 0) FROM (
				SELECT action, lead(at) OVER w - lag(at) OVER w AS wait FROM audit.events WINDOW w AS (PARTITION BY subject ORDER BY at)
			) e WHERE action = 'take over')
			FROM audit.runs`, 5)
		newTable(out, "runs", "workers killed", "server crashes", "takeovers", "longest from start to restart", "done", "versions", "confirmed by SQL", "time").
			row(s.Runs, kills, crashes, f[3], fmt.Sprintf("%.1f s", f[4]), f[0], f[1], f[2], time.Since(began))
		if runs := float64(s.Runs); r.err == nil && (f[0] != runs || f[1] != runs || f[2] != runs) {
			r.err = fmt.Errorf("of %d runs, %v are done with %v versions, of which %v are confirmed", s.Runs, f[0], f[1], f[2])
		}
	})
}

// torment keeps the workers going until no run is left. Every sixth mishap is a crash of the server.
func (s Soak) torment(r *rig, rng *rand.Rand) (kills, crashes int) {
	workers := make([]*exec.Cmd, s.Workers)
	kill := func(i int) {
		if workers[i] != nil && workers[i].Process != nil {
			_, _ = workers[i].Process.Kill(), workers[i].Wait() // it may have ended already
		}
	}
	replace := func(i int) {
		kill(i)
		if workers[i] = child.Command(r.server.URL(), "worker", "--lease", s.Lease.String()); r.err == nil {
			r.err = workers[i].Start()
		}
	}
	for i := range workers {
		replace(i)
		defer kill(i)
	}
	deadline := time.Now().Add(5*time.Minute + time.Duration(s.Runs)*time.Second)
	for r.err == nil {
		time.Sleep(time.Duration((0.5 + rng.Float64()) * float64(s.Every)))
		left := r.ask("SELECT count(*), count(*) FILTER (WHERE attempts = 0) FROM audit.runs WHERE finished_at IS NULL", 2)
		switch {
		case left[0] == 0:
			return kills, crashes
		case time.Now().After(deadline):
			r.err = fmt.Errorf("%v runs never ended", left[0])
		case left[1] == 0: // only the takeovers are left, and a run that lost every worker would rightly fail
		case (kills+crashes)%6 == 2:
			if crashes++; r.err == nil {
				r.err = cmp.Or(r.server.Crash(r.ctx), r.server.Start(r.ctx))
			}
		default:
			kills++
			replace(rng.IntN(len(workers)))
		}
	}
	return kills, crashes
}
