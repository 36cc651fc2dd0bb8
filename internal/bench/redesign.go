package bench

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/testutil/plants"
)

func redesignCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "redesign [FOLDER]",
		Short: "Solve the shops of FOLDER/expected.csv (folder, flags, seconds, best_known), or generated ones; cbc is an algorithm too",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			times := map[string]time.Duration{}
			trials, err := trialsIn(cmd.Context(), args, generatedShops(o.limits.Seed), "folder", func(row map[string]string) []trial {
				seconds, _ := strconv.Atoi(row["seconds"])
				if seconds > 0 && !cmd.Flags().Changed("time") {
					times[row["folder"]] = time.Duration(seconds) * time.Second
				}
				return []trial{{name: row["folder"], params: paramsOf(row["flags"]), known: row["best_known"]}}
			})
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("algorithms") {
				return o.compare(cmd.Context(), cmd.OutOrStdout(), redesign.Problem, trials)
			}
			return o.followRedesigns(cmd.Context(), cmd.OutOrStdout(), trials, times)
		},
	}
	o.bind(cmd, 30*time.Second, "auto")
	return cmd
}

func generatedShops(seed uint64) []trial {
	shop := func(name string, size plants.JobShop, cellSize int) trial {
		return trial{
			name:   name,
			params: paramsOf(fmt.Sprintf("--max-cell-size %d --trip-cost 6 --discount-rate 0.08", cellSize)),
			load:   func() (*plant.Plant, error) { return plants.Departments(rand.New(rand.NewPCG(seed, 0)), size), nil },
		}
	}
	return []trial{
		shop("tiny", plants.JobShop{Types: 5, Parts: 15, Families: 3, Departments: 3}, 4),
		shop("small", plants.JobShop{Types: 11, Parts: 60, Families: 4, Departments: 4, Shared: 1}, 6),
		shop("medium", plants.JobShop{Types: 22, Parts: 400, Families: 7, Departments: 6, Shared: 2, Forecasts: true}, 8),
		shop("large", plants.JobShop{Types: 60, Parts: 1500, Families: 16, Departments: 9, Shared: 3, Forecasts: true}, 10),
	}
}

// firstLook is when a user who watches a run forms a view of it.
const firstLook = 2 * time.Second

// followRedesigns runs auto on each trial for its own time, if it has one, and reports an early design beside the last.
func (o *options) followRedesigns(ctx context.Context, out io.Writer, trials []trial, times map[string]time.Duration) error {
	table := newTable(out, "shop", "today", "known", "design", "against known", "after 2 s", "bound", "gap", "time")
	for _, t := range trials {
		if !o.wants(t.name) {
			continue
		}
		p, err := t.load()
		if err != nil {
			return err
		}
		limits := o.limits
		if own, has := times[t.name]; has {
			limits.Time = own
		}
		result, early, err := followRedesign(ctx, solve.Request{Plant: p, Algorithm: "auto", Params: t.params}, limits)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		if result.Best == nil || result.Bound == nil {
			table.row(t.name, "", t.known, "none", "", "", "", "", result.Elapsed)
			continue
		}
		objective := result.Best.Objective
		against := ""
		if t.known != "" {
			against = percent(shortfall(solve.Minimise, objective, t.known))
		}
		gap := percent(solve.Gap(objective, *result.Bound))
		if result.Optimal() {
			gap = "proved"
		}
		today := result.Best.Metrics[redesign.TodayObjective]
		whole := func(x float64) string { return fmt.Sprintf("%.0f", x) }
		table.row(t.name, whole(today), t.known, whole(objective), against, "+"+percent(early/objective-1), whole(*result.Bound), gap, result.Elapsed)
	}
	fmt.Fprintf(out, "\nPeak memory: %s\n", peakMemory(os.Getpid()))
	return nil
}

// followRedesign also returns the objective at the first look, which counts the time to pose the problem.
func followRedesign(ctx context.Context, request solve.Request, limits solve.Limits) (result solve.Result, early float64, err error) {
	look := time.NewTimer(firstLook)
	defer look.Stop()
	task, err := redesign.Problem.Prepare(request)
	if err != nil {
		return result, 0, err
	}
	search := task.NewSearch(limits, solve.Progress{})
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = search.Run(ctx)
	}()
	select {
	case <-look.C:
	case <-done:
	}
	early, _ = search.Best()
	<-done
	return result, early, err
}
