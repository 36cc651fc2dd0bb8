package sim

// Replications run in rounds, on all threads, and are recorded in the order of their numbers.
// The size of each round follows from the results before it, so the threads change nothing.

import (
	"context"
	"errors"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/cellwright/cellwright/internal/sim/engine"
)

const (
	// fewestReplications keep a run from stopping on a variance that is small by chance.
	fewestReplications = 12
	// largestRound bounds the tallies that wait to be recorded.
	largestRound = 512
)

// experiment is one run of a study.
type experiment struct {
	study    *Study
	limits   Limits
	sides    []*side
	schedule schedule
}

func newExperiment(study *Study, limits Limits) *experiment {
	e := &experiment{study: study, limits: limits}
	for _, shop := range study.shops {
		e.sides = append(e.sides, newSide(shop))
	}
	return e
}

// running returns the sides that keep up, as far as is known.
func (e *experiment) running() []*side {
	var running []*side
	for _, side := range e.sides {
		if side.keepsUp() {
			running = append(running, side)
		}
	}
	return running
}

// replications counts those that the running sides have recorded.
func (e *experiment) replications() int {
	running := e.running()
	if len(running) == 0 {
		return 0
	}
	return len(running[0].leadTime.sums)
}

// widestInterval is the largest half width of a lead time, as a share of it.
func (e *experiment) widestInterval() float64 {
	widest := 0.0
	for _, side := range e.running() {
		estimate := side.leadTime.estimate()
		switch {
		case estimate == nil:
			return math.Inf(1)
		case estimate.Mean > 0:
			widest = max(widest, estimate.HalfWidth/estimate.Mean)
		}
	}
	return widest
}

func (e *experiment) precise() bool {
	if len(e.running()) == 0 {
		return true
	}
	return e.replications() >= fewestReplications && e.widestInterval() <= e.study.precision
}

// replicate adds replications until the lead times are known closely enough.
func (e *experiment) replicate(ctx context.Context) error {
	for !e.precise() {
		if err := e.round(ctx, e.running(), e.replications(), e.nextRound()); err != nil {
			return err
		}
	}
	return nil
}

// nextRound is the number of replications that seem to be missing, since an interval narrows
// with their square root. It at most doubles them, for an early variance is a poor guide, and
// adds at least a quarter, for a run that looks too often stops on a lucky variance.
func (e *experiment) nextRound() int {
	done := e.replications()
	if done < fewestReplications {
		return fewestReplications - done
	}
	excess := e.widestInterval() / e.study.precision
	growth := min(max(excess*excess-1, 0.25), 1)
	return min(int(math.Ceil(growth*float64(done))), largestRound)
}

// outcome is how one replication of one side ended.
type outcome struct {
	done      bool
	tally     engine.Tally
	floodedAt *int // a station
}

// round runs some replications of each side. If it is interrupted, it still records those
// that every side has finished, up to the first gap.
func (e *experiment) round(ctx context.Context, sides []*side, first, count int) error {
	outcomes := make([]outcome, count*len(sides))
	err := e.inParallel(ctx, len(outcomes), func(ctx context.Context, i int) (err error) {
		outcomes[i], err = e.runReplication(ctx, sides[i%len(sides)], first+i/len(sides))
		return err
	})
	for n := range count {
		ofSides := outcomes[n*len(sides) : (n+1)*len(sides)]
		for _, ended := range ofSides {
			if !ended.done {
				return err
			}
		}
		for k, ended := range ofSides {
			if ended.floodedAt != nil {
				sides[k].flooded[*ended.floodedAt] = true
				continue
			}
			sides[k].record(ended.tally)
		}
	}
	return err
}

func (e *experiment) runReplication(ctx context.Context, s *side, number int) (outcome, error) {
	replication := s.engine.Start(e.limits.Seed, number)
	tally, err := replication.Advance(ctx, e.schedule.warmUp)
	if err == nil {
		tally, err = replication.Advance(ctx, e.schedule.measured)
	}
	if errors.Is(err, engine.ErrFlooded) {
		return outcome{done: true, floodedAt: new(replication.LongestQueue())}, nil
	}
	return outcome{done: err == nil, tally: tally}, err
}

// inParallel does numbered tasks on the experiment's threads, beginning them in order.
func (e *experiment) inParallel(ctx context.Context, tasks int, do func(ctx context.Context, task int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, e.limits.Threads))
	for task := range tasks {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return do(ctx, task)
		})
	}
	return group.Wait()
}
