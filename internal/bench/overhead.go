package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/testutil/child"
	"github.com/cellwright/cellwright/testutil/plants"
)

// repeats is how often something short is timed, for its median.
const repeats = 11

func overheadCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "overhead",
		Short: "Time the demo, a command, a run's way through the queue, and writing back",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withRig(cmd.Context(), func(r *rig) { measureOverhead(r, cmd.OutOrStdout()) })
		},
	}
}

func measureOverhead(r *rig, out io.Writer) {
	results := newTable(out, "what", "measured")
	results.row("`demo` from an empty home", timeFirstDemo(r))

	r.run("demo", "--folder", r.path("demo"))
	for _, args := range [][]string{
		{"plants"},
		{"show", "demo/main"},
		{"diff", "demo/main@1", "demo/main@2"},
		{"report", "demo/main", "-o", r.path("demo.html")},
	} {
		took := medianTime(func() time.Duration { return r.run(args...) })
		results.row(fmt.Sprintf("`%s`, median of %d", args[0], repeats), fmt.Sprintf("%d ms", took.Milliseconds()))
	}

	const runs = 500
	queueing := r.run("queue", "demo", "--algorithm=ictmm", "--max-cell-size=5", fmt.Sprint("--seed=1..", runs))
	working := r.run("worker", "--drain")
	results.row(fmt.Sprintf("queue, claim and save, for each of %d instant runs", runs), inMilliseconds((queueing+working)/runs))

	const searchSeconds = 30
	r.run("import", "large", r.write("large", plants.Shop(rand.New(rand.NewPCG(1, 0)), largeShopMachines, 5000, 7)))
	r.run("solve", "large", "--algorithm=search", "--max-cell-size=10", "--threads=1", fmt.Sprintf("--time=%ds", searchSeconds))
	var incumbents int
	var outside float64
	r.ask("SELECT count(*) FROM audit.incumbents JOIN audit.runs USING (run) WHERE plant = 'large'", &incumbents)
	r.ask("SELECT extract(epoch FROM finished_at - started_at) - seconds FROM audit.runs WHERE plant = 'large'", &outside)
	results.row(fmt.Sprintf("a %d s run on %d machines: incumbents written, and time outside the search", searchSeconds, largeShopMachines),
		fmt.Sprintf("%d, and %.0f ms (%s)", incumbents, 1000*outside, percent(outside/searchSeconds)))
}

// timeFirstDemo includes the making of a private server.
func timeFirstDemo(r *rig) time.Duration {
	fresh, remove, err := child.TempServer("home")
	if !r.ok(err) {
		return 0
	}
	defer remove()
	demo := child.Command("", "demo")
	demo.Env = append(demo.Env, "CELLWRIGHT_HOME="+fresh.Home)
	return r.time(demo)
}

func medianTime(timed func() time.Duration) time.Duration {
	times := make([]time.Duration, repeats)
	for i := range times {
		times[i] = timed()
	}
	slices.Sort(times)
	return times[repeats/2]
}

func inMilliseconds(d time.Duration) string {
	return fmt.Sprintf("%.1f ms", float64(d)/float64(time.Millisecond))
}
