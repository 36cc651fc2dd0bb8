package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/plants"
)

func floorCommand() *cobra.Command {
	var o options
	var redesignFlags string
	var redesignTime time.Duration
	cmd := &cobra.Command{
		Use:   "floor [FOLDER]",
		Short: "Place the machines of the plants in FOLDER, or of generated buildings",
		Long: `With an expected.csv (folder, and best_known or best_known_along_x), each plant is placed with no gap
and set beside its record. Otherwise each folder in FOLDER is a building, which is redesigned first.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx := cmd.Context()
			out := cmd.OutOrStdout()
			if len(args) == 0 {
				return o.placeBuildings(ctx, out, generatedBuildings(o.limits.Seed))
			}
			if _, err := os.Stat(filepath.Join(args[0], "expected.csv")); err == nil {
				return o.placeRecords(ctx, out, args[0])
			}
			limits := o.limits
			limits.Time = redesignTime
			buildings, err := buildingsIn(ctx, args[0], paramsOf(redesignFlags), limits)
			if err != nil {
				return err
			}
			return o.placeBuildings(ctx, out, buildings)
		},
	}
	o.bind(cmd, 30*time.Second, "auto")
	cmd.Flags().StringVar(&redesignFlags, "redesign", "--max-cell-size 8 --trip-cost 6 --discount-rate 0.08", "flags of the redesign that gives a building its cells")
	cmd.Flags().DurationVar(&redesignTime, "redesign-time", 10*time.Second, "time for that redesign")
	return cmd
}

// placeRecords sets each plant of a folder's expected.csv beside its record.
func (o *options) placeRecords(ctx context.Context, out io.Writer, folder string) error {
	rows, err := readExpected(folder)
	if err != nil {
		return err
	}
	table := newTable(out, "instance", "machines", "record", "found", "above the record", "found at")
	for _, row := range rows {
		if !o.wants(row["folder"]) {
			continue
		}
		p, err := tables.Load(ctx, tables.Recipe{}, filepath.Join(folder, row["folder"]))
		if err != nil {
			return err
		}
		request := solve.Request{Plant: p, Algorithm: "auto", Params: solve.Params{"machine-gap": "0"}}
		m, err := measure(ctx, floor.Problem, request, o.limits, o.enough(row["best_known"]))
		if err != nil || m.Best == nil {
			return noPlan(row["folder"], err)
		}
		record := row["best_known"]
		found := m.Best.Objective
		if record == "" {
			record = row["best_known_along_x"]
			found = metresAlongX(p, m.Best.Placements)
		}
		above := percent(shortfall(solve.Minimise, found, record))
		table.row(row["folder"], len(m.Best.Placements), record, fmt.Sprintf("%.9g", found), above, m.Found)
	}
	return nil
}

func noPlan(name string, err error) error {
	if err == nil {
		return fmt.Errorf("%s: no plan was found", name)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// metresAlongX is what the double-row literature counts, for a plant that has only a from-to chart.
func metresAlongX(p *plant.Plant, placements []design.Placement) float64 {
	x := map[string]float64{}
	for _, placement := range placements {
		x[placement.Machine] = placement.X
	}
	metres := 0.0
	for _, flow := range p.Flows {
		metres += flow.Trips * math.Abs(x[flow.From]-x[flow.To])
	}
	return metres
}

// building is a plant with a site, and the cells to place in it.
type building struct {
	name string
	load func() (*plant.Plant, design.Design, error)
}

func generatedBuildings(seed uint64) []building {
	var buildings []building
	for _, hall := range []plants.Hall{
		{Machines: 20, Parts: 100, Bays: 1, Depth: 9, Spare: 0.1, Columns: true},
		{Machines: 120, Parts: 1000, Bays: 2, Depth: 12, Spare: 0.1, Columns: true},
		{Machines: 500, Parts: 5000, Bays: 4, Depth: 14, Spare: 0.1, Columns: true},
	} {
		load := func() (*plant.Plant, design.Design, error) {
			p, cells := plants.Building(rand.New(rand.NewPCG(seed, 0)), hall)
			return p, cells, nil
		}
		buildings = append(buildings, building{name: fmt.Sprint("hall-", hall.Machines), load: load})
	}
	return buildings
}

func buildingsIn(ctx context.Context, folder string, params solve.Params, limits solve.Limits) ([]building, error) {
	entries, err := os.ReadDir(folder)
	var buildings []building
	for _, entry := range entries {
		if !entry.IsDir() {
			continue
		}
		load := func() (*plant.Plant, design.Design, error) {
			p, err := tables.Load(ctx, tables.Recipe{}, filepath.Join(folder, entry.Name()))
			if err != nil {
				return nil, design.Design{}, err
			}
			if !site.HasFloor(p) {
				return nil, design.Design{}, errors.New("it has no site with a floor")
			}
			result, err := redesign.Problem.Solve(ctx, solve.Request{Plant: p, Algorithm: "auto", Params: params}, limits)
			if err != nil || result.Best == nil {
				return nil, design.Design{}, noPlan("the redesign", err)
			}
			return p, result.Best.Design, nil
		}
		buildings = append(buildings, building{name: entry.Name(), load: load})
	}
	return buildings, err
}

// placeBuildings sets each building's plan beside today's metres.
func (o *options) placeBuildings(ctx context.Context, out io.Writer, buildings []building) error {
	table := newTable(out, "building", "machines", "cells", "metres today", "metres planned", "saved", "gap to the bound", "time")
	for _, b := range buildings {
		if !o.wants(b.name) {
			continue
		}
		p, cells, err := b.load()
		if err != nil {
			return fmt.Errorf("%s: %w", b.name, err)
		}
		started := time.Now()
		m, err := measure(ctx, floor.Problem, solve.Request{Plant: p, Algorithm: "auto", From: &cells}, o.limits, nil)
		if err != nil || m.Best == nil {
			return noPlan(b.name, err)
		}
		today := m.Best.Metrics[floor.TodayMetres]
		planned := m.Best.Objective
		table.row(b.name, len(m.Best.Placements), len(m.Best.Cells), fmt.Sprintf("%.0f", today), fmt.Sprintf("%.0f", planned),
			percent(1-planned/today), percent(solve.Gap(planned, *m.Bound)), time.Since(started))
	}
	fmt.Fprintf(out, "\nPeak memory: %s\n", peakMemory(os.Getpid()))
	return nil
}
