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

const singleRowFlags = "--objective handling --machine-gap 0"

func layoutCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "layout [FOLDER]",
		Short: "Solve the single rows of FOLDER/expected.csv (folder, handling), or generated rows and a large floor",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			listedRow := func(row map[string]string) []trial {
				return []trial{{name: row["folder"], params: paramsOf(singleRowFlags), known: row["handling"]}}
			}
			trials, err := trialsIn(cmd.Context(), args, generatedLayouts(o.limits.Seed), "folder", listedRow)
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), layout.Problem, trials)
		},
	}
	o.bind(cmd, 8*time.Second, "auto")
	return cmd
}

func generatedLayouts(seed uint64) []trial {
	rng := rand.New(rand.NewPCG(seed, 0))
	var trials []trial
	for _, machines := range []int{20, 24, 60} {
		trials = append(trials, trial{
			name:   fmt.Sprint("row of ", machines),
			params: paramsOf(singleRowFlags),
			load:   func() (*plant.Plant, error) { return plants.Row(rng, machines), nil },
		})
	}
	return append(trials, trial{
		name:   "500 in 50 cells",
		params: paramsOf("--floor-width 150"),
		load:   func() (*plant.Plant, error) { return plants.Floor(rng, 500, 50, 5000), nil },
	})
}

func frontCommand() *cobra.Command {
	var o options
	var seeds int
	var flags string
	cmd := &cobra.Command{
		Use:   "front PLANT [LAYOUT...]",
		Short: "Compare the layout algorithms' fronts by hypervolume and by handling, and score any given layouts",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := tables.Load(cmd.Context(), tables.Recipe{}, args[0])
			if err != nil {
				return err
			}
			request := solve.Request{Plant: p, Params: solve.Params{}}
			if flags != "" {
				request.Params = paramsOf(flags)
			}
			if len(args) > 1 {
				if err := scoreLayouts(cmd.OutOrStdout(), request, args[1:]); err != nil {
					return err
				}
			}
			if seeds < 1 {
				return nil
			}
			return o.compareFronts(cmd.Context(), cmd.OutOrStdout(), request, seeds)
		},
	}
	cmd.Flags().IntVar(&seeds, "seeds", 10, "runs of each algorithm")
	cmd.Flags().StringVar(&flags, "flags", "--floor-width 15", "the problem's flags")
	o.bind(cmd, 5*time.Second, "auto", "rns-foa", "nsga3")
	return cmd
}

var layoutObjectives = [...]string{"handling", "space", "lost_time", "stability", "closeness"}

// objectivePoint has a layout's objectives, in that order.
type objectivePoint [len(layoutObjectives)]float64

func pointOf(named map[string]float64) objectivePoint {
	var p objectivePoint
	for i, name := range layoutObjectives {
		p[i] = named[name]
	}
	return p
}

// covers reports whether p is no worse than q in any objective.
func (p objectivePoint) covers(q objectivePoint) bool {
	for i := range p {
		if p[i] > q[i] {
			return false
		}
	}
	return true
}

func scoreLayouts(out io.Writer, request solve.Request, paths []string) error {
	task, err := layout.Problem.Prepare(request)
	if err != nil {
		return err
	}
	table := newTable(out, append([]string{"layout"}, layoutObjectives[:]...)...)
	for _, path := range paths {
		d, _, err := tables.ReadDesign(tables.Path(path))
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		solution, err := task.Score(d)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		cells := []any{filepath.Base(path)}
		for _, value := range pointOf(solution.Objectives) {
			cells = append(cells, fmt.Sprintf("%.0f", value))
		}
		table.row(cells...)
	}
	fmt.Fprintln(out)
	return nil
}

// compareFronts also runs auto for handling alone, with the same seeds and budget, as the yardstick for handling.
func (o *options) compareFronts(ctx context.Context, out io.Writer, request solve.Request, seeds int) error {
	runs := make([][]*design.Solution, len(o.algorithms))
	for i, algorithm := range o.algorithms {
		request.Algorithm = algorithm
		var err error
		runs[i], err = o.layOutWithSeeds(ctx, request, seeds)
		if err != nil {
			return err
		}
	}
	request.Algorithm = "auto"
	request.Params["objective"] = "handling"
	yardsticks, err := o.layOutWithSeeds(ctx, request, seeds)
	if err != nil {
		return err
	}

	samples := sampleBox(slices.Concat(runs...))
	table := newTable(out, "algorithm", "mean hypervolume", "least", "most", "front's least handling", "saved handling", "saved backtracking")
	threeDigits := func(x float64) string { return fmt.Sprintf("%.3f", x) }
	for i, algorithm := range o.algorithms {
		var volumes, leastHandling, savedHandling, backtracking []float64
		for seed, saved := range runs[i] {
			yardstick := yardsticks[seed].Objective
			volumes = append(volumes, coveredShare(saved.Front, samples))
			leastHandling = append(leastHandling, saved.Front[0].Objectives["handling"]/yardstick)
			savedHandling = append(savedHandling, saved.Objective/yardstick)
			backtracking = append(backtracking, saved.Metrics["backtracking"])
		}
		table.row(algorithm,
			threeDigits(stat.Mean(volumes, nil)), threeDigits(slices.Min(volumes)), threeDigits(slices.Max(volumes)),
			threeDigits(stat.Mean(leastHandling, nil)), threeDigits(stat.Mean(savedHandling, nil)), percent(stat.Mean(backtracking, nil)))
	}
	return nil
}

func (o *options) layOutWithSeeds(ctx context.Context, request solve.Request, seeds int) ([]*design.Solution, error) {
	var solutions []*design.Solution
	limits := o.limits
	for range seeds {
		result, err := layout.Problem.Solve(ctx, request, limits)
		if err != nil {
			return nil, err
		}
		if result.Best == nil {
			return nil, fmt.Errorf("%s found no layout that fits the floor with seed %d", request.Algorithm, limits.Seed)
		}
		solutions = append(solutions, result.Best)
		limits.Seed++
	}
	return solutions, nil
}

// sampleBox draws points evenly between the best values of all fronts and a tenth beyond their worst.
func sampleBox(solutions []*design.Solution) []objectivePoint {
	const (
		sampleCount = 200_000 // for a standard error of about 0.001
		reach       = 1.1     // of the range, so that a front's extremes count
	)
	samples := make([]objectivePoint, sampleCount)
	rng := rand.New(rand.NewPCG(1, 1))
	for i, name := range layoutObjectives {
		low, high := math.Inf(1), math.Inf(-1)
		for _, solution := range solutions {
			for _, member := range solution.Front {
				low = min(low, member.Objectives[name])
				high = max(high, member.Objectives[name])
			}
		}
		for k := range samples {
			samples[k][i] = low + reach*(high-low)*rng.Float64()
		}
	}
	return samples
}

// coveredShare estimates a front's hypervolume, as the share of the samples that some member covers.
func coveredShare(front []design.Member, samples []objectivePoint) float64 {
	var points []objectivePoint
	for _, member := range front {
		points = append(points, pointOf(member.Objectives))
	}
	covered := 0
	for _, sample := range samples {
		if slices.ContainsFunc(points, func(p objectivePoint) bool { return p.covers(sample) }) {
			covered++
		}
	}
	return float64(covered) / float64(len(samples))
}
