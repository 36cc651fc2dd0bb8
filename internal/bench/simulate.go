package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/internal/tables"
)

func simulateCommand() *cobra.Command {
	var o options
	var assumed map[string]string
	cmd := &cobra.Command{
		Use:   "simulate FOLDER",
		Short: "Simulate the shops of FOLDER/expected.csv (folder, flags), today and redesigned, beside the queueing approximation",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			rows, err := readExpected(args[0])
			if err != nil {
				return err
			}
			results := newTable(cmd.OutOrStdout(),
				"shop", "cells", "highest load", "lead time", "approximation", "its error", "replications", "time", "peak memory")
			for _, row := range rows {
				if !o.wants(row["folder"]) {
					continue
				}
				if err := o.simulateShop(cmd.Context(), results, filepath.Join(args[0], row["folder"]), row["flags"], assumed); err != nil {
					return fmt.Errorf("%s: %w", row["folder"], err)
				}
			}
			return nil
		},
	}
	o.bind(cmd, 3*time.Second, "auto")
	cmd.Flags().Lookup("time").Usage = "time for each redesign"
	cmd.Flags().StringToStringVar(&assumed, "assume", nil, "flags of simulate, such as move-hours=4,variability=1")
	return cmd
}

// simulateShop measures today's shop, and then its redesign.
func (o *options) simulateShop(ctx context.Context, results table, folder, flags string, assumed map[string]string) error {
	p, err := tables.Load(ctx, tables.Recipe{}, folder)
	if err != nil {
		return err
	}
	measureOne := func(cells string, subject sim.Subject) error {
		began := time.Now()
		_, result, err := simulate(ctx, subject, assumed, sim.Limits{Seed: o.limits.Seed, Time: time.Minute, Threads: o.limits.Threads})
		if err != nil {
			return err
		}
		approximation, deviation := approximationOf(result.Performance)
		results.row(filepath.Base(folder), cells, fmt.Sprintf("%.0f%%", 100*highestLoad(result.Stations)), interval(result.LeadTimeHours),
			approximation, deviation, result.Replications, time.Since(began), peakMemory(os.Getpid()))
		return nil
	}
	if err := measureOne("today's", sim.Subject{Plant: p}); err != nil {
		return err
	}
	request := solve.Request{Plant: p, Algorithm: o.algorithms[0], Params: paramsOf(flags)}
	solved, err := measure(ctx, redesign.Problem, request, o.limits, nil)
	if err != nil {
		return err
	}
	return measureOne("redesigned", sim.Subject{Plant: p, Design: &solved.Best.Design})
}

func simulate(ctx context.Context, subject sim.Subject, flags map[string]string, limits sim.Limits,
) (*sim.Study, sim.Result, error) {
	params, err := sim.Parse(flags)
	if err != nil {
		return nil, sim.Result{}, err
	}
	study, err := sim.Prepare(subject, nil, params)
	if err != nil {
		return nil, sim.Result{}, err
	}
	result, err := study.Run(ctx, limits)
	return study, result, err
}

func interval(hours *sim.Estimate) string {
	if hours == nil {
		return "overloaded"
	}
	return fmt.Sprintf("%.1f ± %.1f h", hours.Mean, hours.HalfWidth)
}

func approximationOf(p sim.Performance) (hours, deviation string) {
	if p.LeadTimeHours == nil {
		return "", ""
	}
	return fmt.Sprintf("%.1f h", *p.ApproximateHours), fmt.Sprintf("%+.1f%%", 100*(*p.ApproximateHours/p.LeadTimeHours.Mean-1))
}

func highestLoad(stations []sim.Station) float64 {
	highest := 0.0
	for _, station := range stations {
		if station.Utilisation != nil {
			highest = max(highest, *station.Utilisation)
		}
	}
	return highest
}
