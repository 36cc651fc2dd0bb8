package bench

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/jobs"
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

// One mishap in six is a crash of the server, and the others kill a worker. The first
// crash comes early, so that a short soak has one too.
const (
	mishapsPerCrash = 6
	firstCrash      = 2
)

func soakCommand() *cobra.Command {
	var s Soak
	cmd := &cobra.Command{
		Use:   "soak",
		Short: "Put short runs through workers that are killed at random, on a server that crashes",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return s.Run(cmd.Context(), cmd.OutOrStdout()) },
	}
	cmd.Flags().IntVar(&s.Runs, "runs", 1000, "runs, up to 1000")
	cmd.Flags().IntVar(&s.Workers, "workers", 4, "workers")
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "seed of the plant and the mishaps")
	cmd.Flags().DurationVar(&s.Lease, "lease", jobs.DefaultLease, "the workers' lease")
	cmd.Flags().DurationVar(&s.Every, "every", 1500*time.Millisecond, "mean time between mishaps")
	return cmd
}

// longestRestart is the most time from the event before a takeover to the one after it.
const longestRestart = `SELECT coalesce(max(extract(epoch FROM wait)), 0) FROM (
		SELECT action, lead(at) OVER w - lag(at) OVER w AS wait FROM audit.events WINDOW w AS (PARTITION BY subject ORDER BY at)
	) e WHERE action = 'take over'`

// Run writes the figures, and fails unless every run is done with one version that SQL confirms.
func (s Soak) Run(ctx context.Context, out io.Writer) error {
	return withRig(ctx, func(r *rig) {
		rng := rand.New(rand.NewPCG(s.Seed, 0))
		began := time.Now()
		r.run("import", "shop", r.write("shop", plants.Shop(rng, 60, 300, 6)))
		r.run("queue", "shop", "--algorithm=search", "--max-cell-size=7", "--threads=1", "--time=250ms", fmt.Sprintf("--seed=1..%d", s.Runs))
		kills, crashes := s.inflictMishaps(r, rng)

		var done, takeovers, versions, confirmed int
		var restartSeconds float64
		r.ask("SELECT count(*) FILTER (WHERE state = 'done'), sum(takeovers) FROM audit.runs", &done, &takeovers)
		r.ask("SELECT count(*), count(DISTINCT run) FILTER (WHERE objective = audit.traffic(ref)) FROM audit.designs", &versions, &confirmed)
		r.ask(longestRestart, &restartSeconds)
		newTable(out, "runs", "workers killed", "server crashes", "takeovers", "longest from start to restart", "done", "versions", "confirmed by SQL", "time").
			row(s.Runs, kills, crashes, takeovers, fmt.Sprintf("%.1f s", restartSeconds), done, versions, confirmed, time.Since(began))
		if done != s.Runs || versions != s.Runs || confirmed != s.Runs {
			r.ok(fmt.Errorf("of %d runs, %d are done with %d versions, of which %d are confirmed", s.Runs, done, versions, confirmed))
		}
	})
}

// inflictMishaps keeps the workers going until no run is left.
func (s Soak) inflictMishaps(r *rig, rng *rand.Rand) (kills, crashes int) {
	workers := make([]*exec.Cmd, s.Workers)
	for i := range workers {
		workers[i] = s.startWorker(r)
	}
	defer func() {
		for _, w := range workers {
			killWorker(w)
		}
	}()
	deadline := time.Now().Add(5*time.Minute + time.Duration(s.Runs)*time.Second)
	for r.err == nil {
		time.Sleep(time.Duration((0.5 + rng.Float64()) * float64(s.Every)))
		var unfinished, unstarted int
		r.ask("SELECT count(*), count(*) FILTER (WHERE attempts = 0) FROM audit.runs WHERE finished_at IS NULL", &unfinished, &unstarted)
		switch {
		case unfinished == 0:
			return kills, crashes
		case time.Now().After(deadline):
			r.ok(fmt.Errorf("%d runs never ended", unfinished))
		case unstarted == 0: // only the takeovers are left, and a run that lost every worker would rightly fail
		case (kills+crashes)%mishapsPerCrash == firstCrash:
			crashes++
			r.ok(r.server.Crash(r.ctx))
			r.ok(r.server.Start(r.ctx))
		default:
			kills++
			victim := rng.IntN(len(workers))
			killWorker(workers[victim])
			workers[victim] = s.startWorker(r)
		}
	}
	return kills, crashes
}

func (s Soak) startWorker(r *rig) *exec.Cmd {
	cmd := child.Command(r.server.URL(), "worker", "--lease", s.Lease.String())
	r.ok(cmd.Start())
	return cmd
}

func killWorker(cmd *exec.Cmd) {
	if cmd.Process == nil {
		return
	}
	_ = cmd.Process.Kill() // it may have ended already
	_ = cmd.Wait()
}
