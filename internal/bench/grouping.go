package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/testutil/plants"
)

func groupingCommand() *cobra.Command {
	var o options
	var paper, anyCells bool
	cmd := &cobra.Command{
		Use:   "grouping [FOLDER]",
		Short: "Solve the matrices of FOLDER/expected.csv, by Boctor's settings or for efficacy, or large generated ones",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trials, err := trialsIn(cmd.Context(), args, generatedGrouping(o.limits.Seed), "file", groupingTrials)
			if err != nil {
				return err
			}
			if paper {
				trials = paperSettings(trials)
			}
			if anyCells {
				for _, t := range trials {
					delete(t.params, "max-cells")
				}
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), grouping.Problem, trials)
		},
	}
	cmd.Flags().BoolVar(&paper, "paper", false, "keep only the 70 of Boctor's settings that Lozano et al. ran")
	cmd.Flags().BoolVar(&anyCells, "any-cells", false, "drop the limit on the number of cells, as Lozano et al. did; the known values still have it")
	o.bind(cmd, 30*time.Second, "auto", "ts-one", "mst", "roc")
	return cmd
}

// generatedGrouping has matrices with clear families, with families and hubs, and with hubs alone, for both objectives.
func generatedGrouping(seed uint64) (trials []trial) {
	add := func(name string, params solve.Params, generate func(*rand.Rand) *plant.Plant) {
		load := func() (*plant.Plant, error) { return generate(rand.New(rand.NewPCG(seed, 0))), nil }
		trials = append(trials, trial{name: name, load: load, params: params})
	}
	const steps, density, strays = 7, 0.7, 0.15
	for _, machines := range []int{150, 300, 1000} {
		for _, objective := range []string{"weighted", "efficacy"} {
			params := solve.Params{"objective": objective}
			name := fmt.Sprintf("-m%04d %s", machines, objective)
			add("families"+name, params, func(rng *rand.Rand) *plant.Plant { return plants.Families(rng, machines, 4*machines, density, strays) })
			add("shop"+name, params, func(rng *rand.Rand) *plant.Plant { return plants.Shop(rng, machines, 10*machines, steps) })
			add("hubs"+name, params, func(rng *rand.Rand) *plant.Plant { return plants.Hubs(rng, machines) })
		}
	}
	manyParts := func(rng *rand.Rand) *plant.Plant { return plants.Shop(rng, 300, 10_000, steps) }
	add("300x10000 efficacy", solve.Params{"objective": "efficacy"}, manyParts)
	add("300x10000 limited", solve.Params{"max-cell-size": "10", "max-family-size": "300"}, manyParts)
	return trials
}

// groupingTrials reads a row of Boctor's settings, which count exceptional elements alone, or of the efficacy set.
func groupingTrials(row map[string]string) []trial {
	name := strings.TrimSuffix(row["file"], ".csv")
	if row["efficacy"] == "" {
		return []trial{{
			name:   fmt.Sprintf("%s %s×%s", name, row["max_cells"], row["max_cell_size"]),
			known:  row["exceptional_elements"],
			params: solve.Params{"void-weight": "0", "min-family-size": "0", "max-cells": row["max_cells"], "max-cell-size": row["max_cell_size"]},
		}}
	}
	plain := trial{name: name + " plain", known: row["efficacy"], params: solve.Params{"objective": "efficacy"}}
	residual := trial{
		name:   name + " residual",
		known:  row["efficacy_with_residual_cells"],
		params: solve.Params{"objective": "efficacy", "min-cell-size": "0", "min-family-size": "0"},
	}
	return []trial{plain, residual}
}

// paperSettings keeps three cells of 6 to 9 machines, and two of 10 to 12.
func paperSettings(trials []trial) (kept []trial) {
	for _, t := range trials {
		cells := 2
		if t.params.Int("max-cell-size") <= 9 {
			cells = 3
		}
		if t.params.Int("max-cells") == cells {
			kept = append(kept, t)
		}
	}
	return kept
}
