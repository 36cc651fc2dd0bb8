package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/layout"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/plants"
)

func layoutCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "layout [FOLDER]",
		Short: "Solve the single rows of FOLDER/expected.csv (folder, handling), or generated rows and a large floor",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			rng, singleRow := rand.New(rand.NewPCG(o.limits.Seed, 0)), paramsOf("--objective handling --machine-gap 0")
			row := func(n int) trial {
				return trial{name: fmt.Sprint("row of ", n), params: singleRow, load: func() (*plant.Plant, error) { return plants.Row(rng, n), nil }}
			}
			generated := []trial{row(20), row(24), row(60), {
				name: "500 in 50 cells", params: paramsOf("--floor-width 150"),
				load: func() (*plant.Plant, error) { return plants.Floor(rng, 500, 50, 5000), nil },
			}}
			trials, err := trialsIn(cmd.Context(), args, generated, "folder", func(row map[string]string) []trial {
				return []trial{{name: row["folder"], params: singleRow, known: row["handling"]}}
			})
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), layout.Problem, trials)
		},
	}
	o.bind(cmd, 8*time.Second, "auto")
	return cmd
}

func frontCommand() *cobra.Command {
	var o options
	var seeds int
	var flags string
	cmd := &cobra.Command{
		Use:   "front PLANT [LAYOUT...]",
		Short: "Compare the layout algorithms' fronts by hypervolume, and count the given layouts that each dominates",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := tables.Load(cmd.Context(), tables.Recipe{}, args[0])
			if err != nil {
				return err
			}
			request := solve.Request{Plant: p, Params: paramsOf(flags)}
			given, err := scoreLayouts(cmd.OutOrStdout(), request, args[1:])
			if err != nil {
				return err
			}
			return o.compareFronts(cmd.Context(), cmd.OutOrStdout(), request, seeds, given)
		},
	}
	cmd.Flags().IntVar(&seeds, "seeds", 10, "runs of each algorithm")
	cmd.Flags().StringVar(&flags, "flags", "--floor-width 15", "the problem's flags")
	o.bind(cmd, 5*time.Second, "auto", "rns-foa", "nsga3")
	return cmd
}

type point = [5]float64

var objectives = []string{"handling", "space", "lost_time", "stability", "closeness"}

func pointOf(named map[string]float64) (p point) {
	for i, name := range objectives {
		p[i] = named[name]
	}
	return p
}

func scoreLayouts(out io.Writer, request solve.Request, paths []string) (points []point, err error) {
	task, err := layout.Problem.Prepare(request)
	if err != nil {
		return nil, err
	}
	table := newTable(out, append([]string{"layout"}, objectives...)...)
	for _, path := range paths {
		var s design.Solution
		d, _, err := tables.ReadDesign(path)
		if err == nil {
			s, err = task.Score(d)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		cells := []any{filepath.Base(path)}
		for _, value := range pointOf(s.Objectives) {
			cells = append(cells, fmt.Sprintf("%.0f", value))
		}
		table.row(cells...)
		points = append(points, pointOf(s.Objectives))
	}
	fmt.Fprintln(out)
	return points, nil
}

func (o *options) compareFronts(ctx context.Context, out io.Writer, request solve.Request, seeds int, given []point) error {
	fronts := make([][][]point, len(o.algorithms))
	var all []point
	for i, algorithm := range o.algorithms {
		for seed := range uint64(seeds) {
			limits := o.limits
			limits.Seed, request.Algorithm = o.limits.Seed+seed, algorithm
			result, err := layout.Problem.Solve(ctx, request, limits)
			if err != nil {
				return err
			}
			var front []point
			for k := 0; result.Best != nil && k < len(result.Best.Front); k++ {
				front = append(front, pointOf(result.Best.Front[k].Objectives))
			}
			fronts[i], all = append(fronts[i], front), append(all, front...)
		}
	}
	samples := sampleBox(all)
	table := newTable(out, "algorithm", "mean hypervolume", "least", "most", "fewest given layouts dominated")
	for i, algorithm := range o.algorithms {
		var volumes, beaten []float64
		for _, front := range fronts[i] {
			volumes, beaten = append(volumes, dominated(front, samples)/float64(len(samples))), append(beaten, dominated(front, given))
		}
		three := func(x float64) string { return fmt.Sprintf("%.3f", x) }
		table.row(algorithm, three(stat.Mean(volumes, nil)), three(slices.Min(volumes)), three(slices.Max(volumes)), fmt.Sprintf("%v of %d", slices.Min(beaten), len(given)))
	}
	return nil
}

// sampleBox draws points evenly between the best values of all fronts and a tenth beyond their worst.
func sampleBox(all []point) []point {
	samples, rng := make([]point, 200_000), rand.New(rand.NewPCG(1, 1))
	for i := range objectives {
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range all {
			low, high = min(low, p[i]), max(high, p[i])
		}
		for k := range samples {
			samples[k][i] = low + 1.1*(high-low)*rng.Float64()
		}
	}
	return samples
}

func dominated(front, points []point) (count float64) {
	for _, q := range points {
		if slices.ContainsFunc(front, func(p point) bool {
			return p != q && p[0] <= q[0] && p[1] <= q[1] && p[2] <= q[2] && p[3] <= q[3] && p[4] <= q[4]
		}) {
			count++
		}
	}
	return count
}
