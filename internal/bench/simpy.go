package bench

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/sim/engine"
	"github.com/cellwright/cellwright/internal/tables"
)

//go:embed simpy_shop.py
var simpyModel string

// simpyTrial sets the simulator beside a model of the same shop in SimPy.
type simpyTrial struct {
	python       string
	replications int
	seed         uint64
	flags        map[string]string
}

func simpyCommand() *cobra.Command {
	var trial simpyTrial
	cmd := &cobra.Command{
		Use:   "simpy SHOP...",
		Short: "Simulate today's shop of each folder of tables, on one thread, beside a SimPy model of it",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, folders []string) error {
			results := newTable(cmd.OutOrStdout(), "shop", "lead time", "SimPy's", "agree", "events a second", "SimPy's", "ratio")
			for _, folder := range folders {
				if err := trial.run(cmd.Context(), results, folder); err != nil {
					return fmt.Errorf("%s: %w", folder, err)
				}
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&trial.python, "python", "python3", "a Python that has SimPy 4")
	flags.IntVar(&trial.replications, "replications", 8, "of the SimPy model")
	flags.Uint64Var(&trial.seed, "seed", 1, "of both simulators")
	flags.StringToStringVar(&trial.flags, "assume", nil, "flags of simulate, such as move-hours=4,variability=1")
	return cmd
}

func (t simpyTrial) run(ctx context.Context, results table, folder string) error {
	p, err := tables.Load(ctx, tables.Recipe{}, folder)
	if err != nil {
		return err
	}
	cells, err := sim.Today(p)
	if err != nil {
		return err
	}
	today := sim.Subject{Plant: p, Design: &cells}
	study, ours, err := simulate(ctx, today, t.flags, sim.Limits{Seed: t.seed, Time: time.Minute, Threads: 1})
	if err != nil {
		return err
	}
	if ours.LeadTimeHours == nil {
		return fmt.Errorf("these cannot keep up: %v", ours.Overloaded)
	}
	ourRate, err := t.eventRate(ctx, study, ours)
	if err != nil {
		return err
	}
	input, err := t.describe(today, study, ours)
	if err != nil {
		return err
	}
	theirs, theirRate, err := t.runSimPy(ctx, input)
	if err != nil {
		return err
	}
	agree := math.Abs(ours.LeadTimeHours.Mean-theirs.Mean) <= math.Hypot(ours.LeadTimeHours.HalfWidth, theirs.HalfWidth)
	results.row(filepath.Base(folder), interval(ours.LeadTimeHours), interval(&theirs), agree,
		fmt.Sprintf("%.3g million", ourRate/1e6), fmt.Sprintf("%.3g million", theirRate/1e6), fmt.Sprintf("%.0f", ourRate/theirRate))
	return nil
}

// eventRate times the same stretches that the SimPy model times: what follows the warm-up of each replication.
func (t simpyTrial) eventRate(ctx context.Context, study *sim.Study, result sim.Result) (float64, error) {
	simulator := engine.New(study.Shop())
	var events int64
	var spent time.Duration
	for number := range t.replications {
		replication := simulator.Start(t.seed, number)
		if _, err := replication.Advance(ctx, result.WarmUpHours); err != nil {
			return 0, err
		}
		began := time.Now()
		tally, err := replication.Advance(ctx, result.ReplicationHours)
		if err != nil {
			return 0, err
		}
		spent += time.Since(began)
		events += tally.Events
	}
	return float64(events) / spent.Seconds(), nil
}

// describe gives SimPy the rows of the tables, and not our model of them, so that the model is checked too.
func (t simpyTrial) describe(today sim.Subject, study *sim.Study, result sim.Result) ([]byte, error) {
	type row = map[string]any
	assumed := study.Shop().Assumptions
	if assumed.Overlap || assumed.FamilySetup < 1 {
		return nil, fmt.Errorf("the SimPy model has no --%s or --%s", sim.OverlapFlag, sim.FamilySetupFlag)
	}
	work := flow.New(today.Plant, *today.Design)
	var stations []row
	index := map[flow.Place]int{}
	for i, load := range work.Loads() {
		index[load.Place] = i
		capacity := today.Plant.Machine(load.Machine).CapacityHours.Or(assumed.PeriodHours)
		stations = append(stations, row{"cell": load.Cell, "count": load.Count, "capacity_hours": capacity})
	}
	var parts []row
	for route := range work.Routes() {
		if route.Orders() == 0 {
			continue
		}
		var steps []row
		for _, step := range route.Steps {
			if len(step.Stops) != 1 {
				return nil, fmt.Errorf("the SimPy model does each step in one place, and %s has several", step.Machine)
			}
			stop := step.Stops[0]
			steps = append(steps, row{"station": index[stop.Place], "setup_minutes": step.SetupMinutes.Value, "run_minutes": stop.RunMinutes})
		}
		parts = append(parts, row{"demand": route.Units(), "order_size": route.OrderSize.Or(route.Units()), "steps": steps})
	}
	return json.Marshal(row{
		"stations":            stations,
		"parts":               parts,
		"period_hours":        assumed.PeriodHours,
		"arrival_variability": assumed.ArrivalVariability,
		"variability":         assumed.Variability,
		"move_hours":          assumed.MoveHours,
		"warm_up_hours":       result.WarmUpHours,
		"measured_hours":      result.ReplicationHours,
		"replications":        t.replications,
		"seed":                t.seed,
	})
}

func (t simpyTrial) runSimPy(ctx context.Context, input []byte) (leadTime sim.Estimate, eventRate float64, err error) {
	python := exec.CommandContext(ctx, t.python, "-c", simpyModel)
	python.Stdin = bytes.NewReader(input)
	python.Stderr = os.Stderr
	output, err := python.Output()
	if err != nil {
		return sim.Estimate{}, 0, fmt.Errorf("running the SimPy model with %s: %w", t.python, err)
	}
	var leadTimes []float64
	var events, seconds float64
	for decoder := json.NewDecoder(bytes.NewReader(output)); ; {
		var replication struct {
			LeadTimeHours float64 `json:"lead_time_hours"`
			Events        float64 `json:"events"`
			Seconds       float64 `json:"seconds"`
		}
		err := decoder.Decode(&replication)
		if err == io.EOF {
			break
		}
		if err != nil {
			return sim.Estimate{}, 0, err
		}
		leadTimes = append(leadTimes, replication.LeadTimeHours)
		events += replication.Events
		seconds += replication.Seconds
	}
	n := float64(len(leadTimes))
	mean, deviation := stat.MeanStdDev(leadTimes, nil)
	halfWidth := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(deviation, n)
	return sim.Estimate{Mean: mean, HalfWidth: halfWidth}, events / seconds, nil
}
