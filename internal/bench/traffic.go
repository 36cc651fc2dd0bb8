package bench

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/plants"
)

func trafficCommand() *cobra.Command {
	var o options
	var cellSize int
	cmd := &cobra.Command{
		Use:   "traffic [FOLDER | PLANT... --max-cell-size N]",
		Short: "Solve the instances of FOLDER/expected.csv (file, max_cell_size, best), given plants or generated ones; metis, kahip and cbc are algorithms too",
		RunE: func(cmd *cobra.Command, args []string) error {
			if cellSize > 0 {
				return o.compare(cmd.Context(), cmd.OutOrStdout(), traffic.Problem, givenPlants(cmd.Context(), args, cellSize))
			}
			if len(args) > 1 {
				return errors.New("give one folder with an expected.csv, or plants and --max-cell-size")
			}
			trials, err := trialsIn(cmd.Context(), args, generatedTraffic(o.limits.Seed), "file", trafficTrials)
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), traffic.Problem, trials)
		},
	}
	cmd.Flags().IntVar(&cellSize, "max-cell-size", 0, "take the arguments as plants, and solve each with this limit")
	o.bind(cmd, 30*time.Second, "auto", "bdfs", "ictmm", "density", "metis", "kahip", "cbc")
	return cmd
}

func givenPlants(ctx context.Context, paths []string, cellSize int) (trials []trial) {
	for _, path := range paths {
		trials = append(trials, trial{
			name:   filepath.Base(path),
			load:   func() (*plant.Plant, error) { return tables.Load(ctx, tables.Recipe{}, path) },
			params: solve.Params{"max-cell-size": strconv.Itoa(cellSize)},
		})
	}
	return trials
}

func trafficTrials(row map[string]string) []trial {
	return []trial{{name: row["file"], params: solve.Params{"max-cell-size": row["max_cell_size"]}, known: row["best"]}}
}

// generatedTraffic has plants of blocks, as Ghosh et al. made them, and then shops as they really are.
func generatedTraffic(seed uint64) (trials []trial) {
	add := func(name string, cellSize int, generate func(*rand.Rand) *plant.Plant) {
		rng := rand.New(rand.NewPCG(seed, uint64(len(trials))))
		trials = append(trials, trial{
			name:   name,
			load:   func() (*plant.Plant, error) { return generate(rng), nil },
			params: solve.Params{"max-cell-size": strconv.Itoa(cellSize)},
		})
	}
	sizes := []struct{ machines, blocks, parts int }{{20, 3, 60}, {30, 4, 90}, {30, 5, 60}, {50, 6, 150}, {50, 8, 100}, {100, 20, 200}}
	for _, size := range sizes {
		for _, pollution := range []int{10, 20, 30} { // per cent
			name := fmt.Sprintf("blocks-m%03d-b%02d-p%d", size.machines, size.blocks, pollution)
			add(name, size.machines/(size.blocks-1), func(rng *rand.Rand) *plant.Plant {
				return plants.Blocks(rng, size.machines, size.blocks, size.parts, float64(pollution)/100)
			})
		}
	}
	const cellSize, partsPerMachine, steps = 8, 10, 7
	for _, machines := range []int{30, 50, 100, 200, 300, 500, 5000} {
		add(fmt.Sprintf("shop-m%04d", machines), cellSize, func(rng *rand.Rand) *plant.Plant {
			return plants.Shop(rng, machines, partsPerMachine*machines, steps)
		})
	}
	for _, size := range []int{5, 10, 20} {
		add(fmt.Sprintf("hubs-m1000-c%02d", size), size, func(rng *rand.Rand) *plant.Plant { return plants.Hubs(rng, 1000) })
	}
	return trials
}
