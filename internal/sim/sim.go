// Package sim tells what a design does to lead time and work in progress. It finds a warm-up,
// runs replications until the lead time is known closely enough, and compares two shops on
// common random numbers. It does no I/O.
//
// Package model builds the network of queues, engine runs one replication of it, and queueing
// approximates it. The result depends on the seed, and not on the number of threads, unless
// the time runs out before the precision is reached.
package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/sim/engine"
	"github.com/cellwright/cellwright/internal/sim/model"
	"github.com/cellwright/cellwright/internal/solve"
)

// Subject is a plant's work in a design's cells.
type Subject struct {
	Plant  *plant.Plant
	Design *design.Design // nil for the shop as it stands
}

// Study is one shop, or two to compare, under one set of assumptions.
type Study struct {
	shops     []*model.Shop
	precision float64
}

// Limits say what a simulation may spend, and which random numbers it uses.
type Limits struct {
	Seed    uint64
	Time    time.Duration
	Threads int
}

// mostOrdersAtWork leaves the engine room for the queues, so that a flood of orders always means an overload.
const mostOrdersAtWork = engine.MostLots / 4

// Prepare models a subject and, unless it is nil, another to set it against. The flags
// come from [Parse]. Both sides have the subject's families, and periods of one length.
func Prepare(subject Subject, against *Subject, params solve.Params) (*Study, error) {
	subjects := []Subject{subject}
	if against != nil {
		subjects = append(subjects, *against)
	}
	periodHours := 0.0
	for i, side := range subjects {
		periodHours = max(periodHours, model.LargestCapacity(side.Plant))
		if side.Design != nil {
			continue
		}
		today, err := Today(side.Plant)
		if err != nil {
			return nil, err
		}
		subjects[i].Design = &today
	}
	families := model.FamiliesOf(subject.Plant, *subjects[0].Design)
	study := &Study{precision: params.Float(PrecisionFlag)}
	for _, side := range subjects {
		demanded, err := underScenario(side.Plant, params[ScenarioFlag])
		if err != nil {
			return nil, err
		}
		shop, err := model.Build(demanded, *side.Design, families, assumptionsIn(params, periodHours))
		if err != nil {
			return nil, err
		}
		if orders := shop.OrdersAtWork(); orders > mostOrdersAtWork {
			return nil, fault.New("%.0f orders would be on machines or on the move at once, which is too many to simulate", orders).
				Fix("check --move-hours and --period-hours, the parts' order_size, and the units of the times")
		}
		study.shops = append(study.shops, shop)
	}
	return study, nil
}

func underScenario(p *plant.Plant, name string) (*plant.Plant, error) {
	if name == "" {
		return p, nil
	}
	scenarios, err := p.Scenarios(name)
	if err != nil {
		return nil, err
	}
	return p.Under(scenarios[0]), nil
}

// Shop is the model of the study's first side.
func (s *Study) Shop() *model.Shop { return s.shops[0] }

// Warnings name what the tables lack.
func (s *Study) Warnings() []string {
	warnings := []string{}
	for _, shop := range s.shops {
		for _, warning := range shop.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// Run simulates until the precision is reached or the time is spent.
func (s *Study) Run(ctx context.Context, limits Limits) (Result, error) {
	e := newExperiment(s, limits)
	timed, cancel := context.WithTimeout(ctx, limits.Time)
	defer cancel()
	breakEven, err := e.conduct(timed)
	switch {
	case ctx.Err() != nil:
		return Result{}, ctx.Err()
	case err != nil && !errors.Is(err, context.DeadlineExceeded):
		return Result{}, err
	case math.IsInf(e.widestInterval(), 1):
		return Result{}, fault.Usage("%s was too short to simulate this shop twice", limits.Time).Fix("give more --time")
	}
	return e.result(breakEven), nil
}

// shareBeforeBreakEven of the time may go to a comparison that finds the design slower.
// The rest is kept for the search for the setup saving that breaks even.
const shareBeforeBreakEven = 0.65

// conduct does the experiment's stages in turn, until its context ends.
func (e *experiment) conduct(ctx context.Context) (*BreakEven, error) {
	early, cancel := context.WithTimeout(ctx, time.Duration(shareBeforeBreakEven*float64(e.limits.Time)))
	defer cancel()
	if err := e.findSchedule(ctx); err != nil {
		return nil, err
	}
	err := e.replicate(early)
	if errors.Is(err, context.DeadlineExceeded) && e.verdict() != Slower {
		err = e.replicate(ctx)
	}
	if e.verdict() != Slower {
		return nil, err
	}
	return e.breakEven(ctx)
}

func (e *experiment) result(breakEven *BreakEven) Result {
	result := Result{
		Performance:  e.sides[0].performance(),
		PeriodHours:  e.study.Shop().PeriodHours,
		Replications: e.replications(),
		Stop:         StopOverloaded,
		Warnings:     e.study.Warnings(),
	}
	for _, side := range e.running() {
		result.Events += side.total.Events
		result.WarmUpHours = e.schedule.warmUp
		result.ReplicationHours = e.schedule.measured
		result.Stop = StopPrecision
	}
	if !e.precise() {
		result.Stop = StopTime
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the time ran out after %d replications, with the lead time known to within %.2g%%; more --time would narrow it",
			result.Replications, 100*e.widestInterval()))
	}
	if len(e.running()) > 0 && e.schedule.cutShortBy != "" {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the queue at %s settles more slowly than this --time allows, so the true lead time may be longer",
			e.schedule.cutShortBy))
	}
	if len(e.sides) > 1 {
		result.Against = e.comparison(breakEven)
	}
	return result
}
