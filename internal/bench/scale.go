package bench

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil/child"
	"github.com/cellwright/cellwright/testutil/plants"
)

func scaleCommand() *cobra.Command {
	var parts, revisions int
	cmd := &cobra.Command{
		Use: "scale", Short: "Import, compare and report a plant of a million routing rows", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withRig(cmd.Context(), func(r *rig) { measureScale(r, cmd.OutOrStdout(), parts, revisions) })
		},
	}
	cmd.Flags().IntVar(&parts, "parts", 100_000, "parts, of ten steps each")
	cmd.Flags().IntVar(&revisions, "revisions", 200, "revisions to make, of one changed row each")
	return cmd
}

const storedBytes = "SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relnamespace = 'store'::regnamespace AND relkind = 'r'"

func measureScale(r *rig, out io.Writer, parts, revisions int) {
	shop := func(parts int) *plant.Plant { return plants.Shop(rand.New(rand.NewPCG(1, 0)), 500, parts, 10) }
	large := shop(parts)
	small, whole := filepath.Join(r.write("small", shop(parts/10)), "routings.csv"), filepath.Join(r.write("large", large), "routings.csv")
	table := newTable(out, "step", "time", "note")
	tenth := r.run("import", "small", small)
	table.row(fmt.Sprintf("import %d rows", parts), tenth, "")
	empty := r.ask(storedBytes, 1)[0]
	first, memory := r.runWatched("import", "shop", whole)
	filled := r.ask(storedBytes, 1)[0]
	table.row(fmt.Sprintf("import %d rows", 10*parts), first, fmt.Sprintf("%.1f times the above; %s of memory; stores %.1f MB", float64(first)/float64(tenth), memory, (filled-empty)/1e6))
	if psql, err := exec.LookPath("psql"); err == nil {
		r.ask("CREATE TABLE public.plain (part text, step float8, machine text, PRIMARY KEY (part, step))", 0)
		plain := r.time(exec.CommandContext(r.ctx, psql, r.server.URL(), "-c", `\copy public.plain FROM '`+whole+`' CSV HEADER`))
		table.row("psql's \\copy into one indexed table", plain, fmt.Sprintf("the import takes %.1f times this", float64(first)/float64(plain)))
	}
	large.Routings[0].Steps[1].Machine = plants.Machine(499)
	r.write("large", large)
	again := r.run("import", "shop", whole)
	table.row("import with one row changed", again, fmt.Sprintf("stores %.3f%% of the first", 100*(r.ask(storedBytes, 1)[0]-filled)/(filled-empty)))
	r.run("import", "shop", r.path("large"))
	r.run("solve", "shop", "--max-cell-size=10", "--algorithm=ictmm")
	r.run("solve", "shop", "--max-cell-size=10", "--time=2s")
	queries := func(when string) {
		for _, args := range [][]string{
			{"diff", "shop@1", "shop@2"}, {"diff", "shop@3", "shop"}, {"diff", "shop/main@1", "shop/main@2"}, {"show", "shop/main"},
			{"sql", "SELECT audit.traffic('shop/main', 'shop')"},
		} {
			table.row(fmt.Sprintf("`%s %s`", args[0], strings.Join(args[1:], " ")), r.run(args...), when)
		}
	}
	queries("at 3 revisions")
	page := r.path("report.html")
	took := r.run("report", "shop/main", "-o", page)
	if info, err := os.Stat(page); err == nil {
		table.row("report as HTML", took, fmt.Sprintf("%.2f MB", float64(info.Size())/1e6))
	}
	for i := 0; i < revisions && r.err == nil; i++ {
		r.run("import", "shop", "--merge", r.write("one", &plant.Plant{Routings: []plant.Routing{plants.Route(plants.Part(i), "M1", "M2")}}))
	}
	queries(fmt.Sprintf("after %d more", revisions))
}

// runWatched also returns the command's peak memory.
func (r *rig) runWatched(args ...string) (took time.Duration, memory string) {
	if r.err != nil {
		return 0, ""
	}
	cmd, began, ended := child.Command(r.server.URL(), args...), time.Now(), make(chan error)
	if r.err = cmd.Start(); r.err != nil {
		return 0, ""
	}
	go func() { ended <- cmd.Wait() }()
	for memory = unknown; ; {
		select {
		case r.err = <-ended:
			return time.Since(began), memory
		case <-time.After(20 * time.Millisecond):
			if now := peakMemory(cmd.Process.Pid); now != unknown {
				memory = now
			}
		}
	}
}

func overheadCommand() *cobra.Command {
	return &cobra.Command{
		Use: "overhead", Short: "Time the demo, a command, a run's way through the queue, and writing back", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withRig(cmd.Context(), func(r *rig) { measureOverhead(r, cmd.OutOrStdout()) })
		},
	}
}

func measureOverhead(r *rig, out io.Writer) {
	table := newTable(out, "what", "measured")
	fresh, remove, err := child.TempServer("home")
	if r.err = cmp.Or(r.err, err); r.err != nil {
		return
	}
	defer remove()
	demo := child.Command("", "demo")
	demo.Env = append(demo.Env, "CELLWRIGHT_HOME="+fresh.Home)
	table.row("`demo` from an empty home", r.time(demo))
	r.run("demo", "--folder", r.path("demo"))
	for _, args := range [][]string{{"plants"}, {"show", "demo/main"}, {"diff", "demo/main@1", "demo/main@2"}, {"report", "demo/main", "-o", r.path("demo.html")}} {
		var times []time.Duration
		for range 11 {
			times = append(times, r.run(args...))
		}
		slices.Sort(times)
		table.row("`"+args[0]+"`, median of 11", fmt.Sprintf("%d ms", times[5].Milliseconds()))
	}
	const runs = 500
	queued := r.run("queue", "demo", "--algorithm=ictmm", "--max-cell-size=5", fmt.Sprint("--seed=1..", runs))
	worked := r.run("worker", "--drain")
	table.row(fmt.Sprintf("queue, claim and save, for each of %d instant runs", runs), fmt.Sprintf("%.1f ms", (queued+worked).Seconds()*1000/runs))

	r.run("import", "large", r.write("large", plants.Shop(rand.New(rand.NewPCG(1, 0)), 500, 5000, 7)))
	r.run("solve", "large", "--algorithm=search", "--max-cell-size=10", "--threads=1", "--time=30s")
	f := r.ask("SELECT count(*), (SELECT extract(epoch FROM finished_at - started_at) - seconds FROM audit.runs WHERE plant = 'large') FROM audit.incumbents JOIN audit.runs USING (run) WHERE plant = 'large'", 2)
	table.row("a 30 s run on 500 machines: incumbents written, and time outside the search", fmt.Sprintf("%v, and %.0f ms (%s)", f[0], 1000*f[1], percent(f[1]/30)))
}
