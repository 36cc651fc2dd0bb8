package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/equipment"
	"github.com/cellwright/cellwright/internal/solve/flowline"
	"github.com/cellwright/cellwright/testutil/plants"
)

func equipmentCommand() *cobra.Command {
	var o options
	var drawn int
	cmd := &cobra.Command{
		Use:   "equipment [FOLDER]",
		Short: "Solve the plants of FOLDER/expected.csv (folder, flags, optimum), or generated ones; cbc is an algorithm too",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trials, err := trialsIn(cmd.Context(), args, generatedEquipment(o.limits.Seed), "folder", func(row map[string]string) []trial {
				return []trial{{name: row["folder"], params: paramsOf(row["flags"]), known: row["optimum"]}}
			})
			if err == nil && drawn > 0 {
				trials, err = o.dissertationTrials(cmd.Context(), drawn)
			}
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), equipment.Problem, trials)
		},
	}
	o.bind(cmd, time.Minute, "auto", "cbc", "transport", "gh", "mih", "sah", "sa", "msa", "progressive")
	cmd.Flags().IntVar(&drawn, "dissertation", 0, "draw this many plants from the dissertation's table 6.1 instead, and prove their optima first")
	return cmd
}

// paramsOf reads flags as a command line has them.
func paramsOf(flags string) solve.Params {
	params := solve.Params{}
	for flag := range strings.SplitSeq(strings.TrimPrefix(flags, "--"), " --") {
		name, value, hasValue := strings.Cut(flag, " ")
		if !hasValue {
			value = "true"
		}
		params[name] = value
	}
	return params
}

func flexible(name string, seed uint64, f plants.Flexibility, flags string) trial {
	load := func() (*plant.Plant, error) { return plants.Flexible(rand.New(rand.NewPCG(seed, 0)), f), nil }
	return trial{name: name, params: paramsOf(flags), load: load}
}

// dissertationPlant has six parts of six operations and six types, with times, rates, fixed costs
// and demands in the ranges of table 6.1. The table gives no capacity, so it is that of the other generated plants.
func dissertationPlant(rng *rand.Rand) *plant.Plant {
	between := func(low, high int) float64 { return float64(low + rng.IntN(high-low+1)) }
	p := plants.Flexible(rng, plants.Flexibility{Parts: 6, Steps: 6, Types: 6, Options: 6, Demand: 60, FixedCost: 100})
	for i := range p.Options {
		p.Options[i].RunMinutes = 60 * between(1, 8)
		p.Options[i].HourlyRate = plant.Some(between(1, 12))
	}
	return p
}

// dissertationTrials poses each plant with one cell and with three, and has auto prove the optima.
func (o *options) dissertationTrials(ctx context.Context, count int) (trials []trial, err error) {
	settings := []struct{ name, flags string }{
		{"one-cell", "--max-cells 1"},
		{"three-cells", "--max-cells 3 --max-cell-size 6 --move-cost 2 --cell-cost 100 --whole-steps"},
	}
	for _, setting := range settings {
		for i := range count {
			p := dissertationPlant(rand.New(rand.NewPCG(o.limits.Seed, uint64(i))))
			t := trial{
				name:   fmt.Sprintf("%s-%d", setting.name, i+1),
				params: paramsOf(setting.flags),
				load:   func() (*plant.Plant, error) { return p, nil },
			}
			if !o.wants(t.name) {
				continue
			}
			result, err := equipment.Problem.Solve(ctx, solve.Request{Plant: p, Algorithm: "auto", Params: t.params}, o.limits)
			if err != nil {
				return nil, err
			}
			if result.Optimal() {
				t.known = fmt.Sprintf("%.2f", result.Best.Objective)
			}
			trials = append(trials, t)
		}
	}
	return trials, nil
}

// manyTypes has no options, and parts that mostly keep to one block of ten machines.
func manyTypes(types int, seed uint64, flags string) trial {
	const block, steps, strayOnceIn = 10, 5, 10
	load := func() (*plant.Plant, error) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := &plant.Plant{}
		numbers := rng.Perm(types)
		for _, m := range numbers {
			cost := plant.Some(float64(1000 + rng.IntN(8000)))
			p.Machines = append(p.Machines, plant.Machine{Name: plants.Machine(m), CapacityHours: plant.Some(2000), FixedCost: cost})
		}
		for j := range 2 * types {
			first := block * rng.IntN(types/block)
			routing := plant.Routing{Part: plants.Part(j)}
			for i := range steps {
				m := numbers[first+rng.IntN(block)]
				if rng.IntN(strayOnceIn) == 0 {
					m = rng.IntN(types)
				}
				minutes := plant.Some(float64(1 + rng.IntN(30)))
				routing.Steps = append(routing.Steps, plant.Step{Number: float64(i + 1), Machine: plants.Machine(m), RunMinutes: minutes})
			}
			p.Routings = append(p.Routings, routing)
			p.Parts = append(p.Parts, plant.Part{Name: routing.Part, Demand: plant.Some(float64(10 + rng.IntN(1000)))})
		}
		p.Sort()
		return p, nil
	}
	return trial{name: fmt.Sprint("types-", types), params: paramsOf(flags), load: load}
}

func generatedEquipment(seed uint64) (trials []trial) {
	for _, size := range []struct{ types, parts int }{{10, 25}, {10, 80}, {25, 50}, {30, 80}} {
		f := plants.Flexibility{Parts: size.parts, Steps: 1, Types: size.types, Options: size.types, Demand: 400, MaxCount: 22}
		trials = append(trials, flexible(fmt.Sprintf("ip1-%dx%d", size.types, size.parts), seed, f, "--max-cells 1"))
	}
	for _, fixed := range []float64{400, 10_000} {
		f := plants.Flexibility{Parts: 2, Steps: 15, Types: 20, Options: 20, Demand: 400, MaxCount: 22, VisitCost: 10, FixedCost: fixed}
		trials = append(trials, flexible(fmt.Sprint("ip2-fixed", fixed), seed, f, "--max-cells 1"))
	}
	large := plants.Flexibility{Parts: 500, Steps: 10, Types: 40, Options: 4, Operations: 200, Demand: 10, FixedCost: 8000, VisitCost: 2}
	return append(trials,
		flexible("cells-6x6", seed, plants.Flexibility{Parts: 6, Steps: 6, Types: 6, Options: 6, Demand: 50, FixedCost: 4000},
			"--max-cells 3 --max-cell-size 3 --move-cost 8 --cell-cost 400 --whole-steps"),
		flexible("large", seed, large, "--max-cells 10 --max-cell-size 26 --move-cost 2 --cell-cost 1000"),
		manyTypes(2000, seed, "--max-cell-size 10"),
		manyTypes(20_000, seed, "--max-cell-size 10 --move-cost 1"))
}

func flowlineCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use: "flowline", Short: "Solve generated plants", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var trials []trial
			for _, parts := range []int{5, 20, 100, 2000} {
				f := plants.Flexibility{Parts: parts, Steps: 7, Types: 8, Options: 3, Operations: 15, Demand: 100, FixedCost: 8000}
				trials = append(trials, flexible(fmt.Sprint(parts, " parts"), o.limits.Seed, f, "--similarity 0.6"))
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), flowline.Problem, trials)
		},
	}
	o.bind(cmd, 10*time.Second, "shortest-path", "ies", "greedy")
	return cmd
}
