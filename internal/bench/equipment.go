package bench

import (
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
	cmd := &cobra.Command{
		Use:   "equipment [FOLDER]",
		Short: "Solve the plants of FOLDER/expected.csv (folder, flags, optimum), or generated ones; cbc is an algorithm too",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trials, err := trialsIn(cmd.Context(), args, generatedEquipment(o.limits.Seed), "folder", func(row map[string]string) []trial {
				return []trial{{name: row["folder"], params: paramsOf(row["flags"]), known: row["optimum"]}}
			})
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), equipment.Problem, trials)
		},
	}
	o.bind(cmd, time.Minute, "auto", "cbc", "transport", "gh", "mih", "sah", "sa", "msa", "progressive")
	return cmd
}

// paramsOf reads flags as a command line has them.
func paramsOf(flags string) solve.Params {
	params := solve.Params{}
	for flag := range strings.SplitSeq(strings.TrimPrefix(flags, "--"), " --") {
		name, value, hasValue := strings.Cut(flag, " ")
		if params[name] = value; !hasValue {
			params[name] = "true"
		}
	}
	return params
}

func flexible(name string, seed uint64, f plants.Flexibility, flags string) trial {
	return trial{name: name, params: paramsOf(flags), load: func() (*plant.Plant, error) { return plants.Flexible(rand.New(rand.NewPCG(seed, 0)), f), nil }}
}

func generatedEquipment(seed uint64) (trials []trial) {
	for _, size := range [][2]int{{10, 25}, {10, 80}, {25, 50}, {30, 80}} {
		f := plants.Flexibility{Parts: size[1], Steps: 1, Types: size[0], Options: size[0], Demand: 400, MaxCount: 22}
		trials = append(trials, flexible(fmt.Sprintf("ip1-%dx%d", size[0], size[1]), seed, f, "--max-cells 1"))
	}
	for _, fixed := range []float64{400, 10_000} {
		f := plants.Flexibility{Parts: 2, Steps: 15, Types: 20, Options: 20, Demand: 400, MaxCount: 22, VisitCost: 10, FixedCost: fixed}
		trials = append(trials, flexible(fmt.Sprint("ip2-fixed", fixed), seed, f, "--max-cells 1"))
	}
	large := plants.Flexibility{Parts: 500, Steps: 10, Types: 40, Options: 4, Operations: 200, Demand: 10, FixedCost: 8000, VisitCost: 2}
	return append(trials,
		flexible("cells-6x6", seed, plants.Flexibility{Parts: 6, Steps: 6, Types: 6, Options: 6, Demand: 50, FixedCost: 4000},
			"--max-cells 3 --max-cell-size 3 --move-cost 8 --cell-cost 400 --whole-steps"),
		flexible("large", seed, large, "--max-cells 10 --max-cell-size 26 --move-cost 2 --cell-cost 1000"))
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
