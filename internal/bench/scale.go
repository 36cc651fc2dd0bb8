package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/testutil/child"
	"github.com/cellwright/cellwright/testutil/plants"
)

const (
	largeShopMachines = 500
	largeShopSteps    = 10
	bytesPerMegabyte  = 1_000_000
	memoryPoll        = 20 * time.Millisecond
)

func scaleCommand() *cobra.Command {
	var parts, revisions int
	cmd := &cobra.Command{
		Use:   "scale",
		Short: "Import, compare and report a plant of a million routing rows",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withRig(cmd.Context(), func(r *rig) { measureScale(r, cmd.OutOrStdout(), parts, revisions) })
		},
	}
	cmd.Flags().IntVar(&parts, "parts", 100_000, "parts, of ten steps each")
	cmd.Flags().IntVar(&revisions, "revisions", 200, "revisions to make, of one changed row each")
	return cmd
}

func measureScale(r *rig, out io.Writer, parts, revisions int) {
	results := newTable(out, "step", "time", "note")
	measureImports(r, results, parts)
	r.run("import", "shop", r.path("large"))
	r.run("solve", "shop", "--max-cell-size=10", "--algorithm=ictmm")
	r.run("solve", "shop", "--max-cell-size=10", "--time=2s")
	measureReading(r, results, "at 3 revisions")

	page := r.path("report.html")
	took := r.run("report", "shop/main", "-o", page)
	if info, err := os.Stat(page); err == nil {
		results.row("report as HTML", took, fmt.Sprintf("%.2f MB", float64(info.Size())/bytesPerMegabyte))
	}
	for i := 0; i < revisions && r.err == nil; i++ {
		oneRouting := &plant.Plant{Routings: []plant.Routing{plants.Route(plants.Part(i), "M1", "M2")}}
		r.run("import", "shop", "--merge", r.write("one", oneRouting))
	}
	measureReading(r, results, fmt.Sprintf("after %d more", revisions))
}

// measureImports leaves plant shop with two revisions of its routings, and all its files in folder large.
func measureImports(r *rig, results table, parts int) {
	shop := func(parts int) *plant.Plant {
		return plants.Shop(rand.New(rand.NewPCG(1, 0)), largeShopMachines, parts, largeShopSteps)
	}
	large := shop(parts)
	smallFile := filepath.Join(r.write("small", shop(parts/10)), "routings.csv")
	largeFile := filepath.Join(r.write("large", large), "routings.csv")
	rows := parts * largeShopSteps

	smallTime := r.run("import", "small", smallFile)
	results.row(fmt.Sprintf("import %d rows", rows/10), smallTime, "")

	before := r.storedBytes()
	largeTime, memory := r.runWatched("import", "shop", largeFile)
	filled := r.storedBytes()
	results.row(fmt.Sprintf("import %d rows", rows), largeTime, fmt.Sprintf("%.1f times the above; %s of memory; stores %.1f MB",
		float64(largeTime)/float64(smallTime), memory, (filled-before)/bytesPerMegabyte))

	if psql, err := exec.LookPath("psql"); err == nil {
		r.ask("CREATE TABLE public.plain (part text, step float8, machine text, PRIMARY KEY (part, step))")
		copyTime := r.time(exec.CommandContext(r.ctx, psql, r.server.URL(), "-c", `\copy public.plain FROM '`+largeFile+`' CSV HEADER`))
		results.row(`psql's \copy into one indexed table`, copyTime, fmt.Sprintf("the import takes %.1f times this", float64(largeTime)/float64(copyTime)))
	}

	large.Routings[0].Steps[1].Machine = plants.Machine(largeShopMachines - 1)
	r.write("large", large)
	changeTime := r.run("import", "shop", largeFile)
	results.row("import with one row changed", changeTime, fmt.Sprintf("stores %.3f%% of the first", 100*(r.storedBytes()-filled)/(filled-before)))
}

func measureReading(r *rig, results table, when string) {
	for _, args := range [][]string{
		{"diff", "shop@1", "shop@2"},
		{"diff", "shop@3", "shop"},
		{"diff", "shop/main@1", "shop/main@2"},
		{"show", "shop/main"},
		{"sql", "SELECT audit.traffic('shop/main', 'shop')"},
	} {
		results.row("`"+strings.Join(args, " ")+"`", r.run(args...), when)
	}
}

func (r *rig) storedBytes() float64 {
	var size float64
	r.ask("SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relnamespace = 'store'::regnamespace AND relkind = 'r'", &size)
	return size
}

// runWatched is [rig.run] that also returns the command's peak memory.
func (r *rig) runWatched(args ...string) (took time.Duration, memory string) {
	cmd := child.Command(r.server.URL(), args...)
	began := time.Now()
	if r.err != nil || !r.ok(cmd.Start()) {
		return 0, ""
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	memory = unknown
	for {
		select {
		case err := <-ended:
			r.ok(err)
			return time.Since(began), memory
		case <-time.After(memoryPoll):
			if peak := peakMemory(cmd.Process.Pid); peak != unknown {
				memory = peak
			}
		}
	}
}
