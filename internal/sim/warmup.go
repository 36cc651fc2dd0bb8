package sim

// A replication starts with an empty shop, whose first orders are too quick, so its first hours
// are left out. Their number is the larger of two estimates.
//
// Theory: the approximation says how many orders each queue still lacks at a given time. The
// warm-up lasts until what they all lack, on average over the stretch that is then measured, is
// a tenth of the wanted precision. This sees a slow queue that the noise of a pilot run hides.
//
// Observation: pilot runs give the work in progress over time, and MSER (White, "An Effective
// Truncation Heuristic for Bias Reduction in Simulation Output", 1997) cuts off the start that
// leaves the rest with the least standard error. A cut in the second half means that the
// pilot was too short, and it is run on to twice its length. This sees what the theory leaves out.

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cellwright/cellwright/internal/sim/engine"
	"github.com/cellwright/cellwright/internal/sim/model"
	"github.com/cellwright/cellwright/internal/sim/queueing"
)

const (
	// measuredPerWarmUp spends a sixth of the work on warm-ups.
	measuredPerWarmUp = 5
	// ordersAtFullWidth, divided by the precision, is the fewest orders in a replication: 2,000 by
	// default. Its mean is then near enough to normal, and a fine precision does not need millions of replications.
	ordersAtFullWidth = 20
	// biasPerPrecision takes half a point from the 95% of intervals that hold the truth.
	biasPerPrecision = 0.1
	// A warm-up that the time cuts short is warned of if it leaves this much, or if the pilots
	// have not settled in so many times the theory's warm-up, which noise alone hardly does.
	alarmingBiasPerPrecision = 0.5
	alarmingPilotGrowth      = 8
	// roughestPrecision is assumed where a rougher one is asked for, since the fewest replications may well reach it.
	roughestPrecision = 0.02
	// Even a shop with no queues must first fill, and have each machine set up once: so many
	// orders come, and then so many lead times pass.
	ordersToFill    = 50
	leadTimesToFill = 3

	// warmUpEventsPerSecond of the time limit is the longest warm-up. The pilots and the fewest
	// replications of two sides take some 160 warm-ups, which one thread then manages in time.
	// It depends on the limit and not on the clock, so that one seed gives one result.
	warmUpEventsPerSecond = 50_000

	pilotRuns     = 2
	pilotWarmUps  = 3  // the length of a pilot, at first
	pilotSlices   = 60 // its readings of the work in progress, at first
	probeOrders   = 20_000
	probeNumber   = -1 // pilots count down from here, so that they share nothing with the replications
	longerByAStep = 1.1
)

// schedule is the length of each replication. Both sides have the same, and so the same orders.
type schedule struct {
	warmUp     float64
	measured   float64
	cutShortBy string // the station that needs a longer warm-up than the time allows, if any
}

func (e *experiment) findSchedule(ctx context.Context) error {
	for _, side := range e.sides {
		if err := e.probeSetups(ctx, side); err != nil {
			return err
		}
	}
	for _, side := range e.running() {
		if err := e.lengthenSchedule(ctx, side); err != nil {
			return err
		}
	}
	return nil
}

// lengthenSchedule makes the replications long enough for one side, as far as the time allows.
func (e *experiment) lengthenSchedule(ctx context.Context, s *side) error {
	longest := e.longestWarmUp(s.shop)
	network := s.network()
	precision := min(e.study.precision, roughestPrecision)
	warmUp := warmUpInTheory(network, biasPerPrecision*precision)
	unsettled := warmUpInTheory(network, alarmingBiasPerPrecision*precision) > longest
	if warmUp < longest {
		observed, err := e.warmUpInPilots(ctx, s, warmUp, longest)
		if err != nil || !s.keepsUp() {
			return err
		}
		unsettled = observed > longest && longest > alarmingPilotGrowth*warmUp
		warmUp = max(warmUp, observed)
	}
	if unsettled {
		e.schedule.cutShortBy = slowestStation(network, longest)
	}
	warmUp = min(warmUp, longest)
	enoughOrders := ordersAtFullWidth / e.study.precision / s.shop.OrderRate()
	e.schedule.warmUp = max(e.schedule.warmUp, warmUp)
	e.schedule.measured = max(e.schedule.measured, measuredPerWarmUp*warmUp, min(enoughOrders, measuredPerWarmUp*longest))
	return nil
}

// longestWarmUp is the most hours that the time limit allows.
func (e *experiment) longestWarmUp(shop *model.Shop) float64 {
	eventRate := shop.OrderRate()
	for _, visit := range shop.Visits {
		eventRate += visit.OrderRate * float64(shop.Parts[visit.Part].Batches)
	}
	return warmUpEventsPerSecond * e.limits.Time.Seconds() / eventRate
}

// probeSetups finds by a short run how much setup time each station saves, for its load depends on that.
func (e *experiment) probeSetups(ctx context.Context, s *side) error {
	if s.shop.FamilySetup == 1 {
		return nil
	}
	hours := min(probeOrders/s.shop.OrderRate(), measuredPerWarmUp*e.longestWarmUp(s.shop))
	tally, err := s.engine.Start(e.limits.Seed, probeNumber).Advance(ctx, hours)
	if err != nil && !errors.Is(err, engine.ErrFlooded) {
		return err
	}
	s.learnSetups(tally)
	return nil
}

// warmUpInTheory is the time after which the queues lack only a share of their orders.
func warmUpInTheory(network queueing.Network, share float64) float64 {
	allowed := share * floats.Sum(ordersLacking(network, 0))
	hours := ordersToFill/network.Shop.OrderRate() + leadTimesToFill*network.LeadTimeHours()
	for floats.Sum(ordersLacking(network, hours)) > allowed {
		hours *= longerByAStep
	}
	return hours
}

// ordersLacking says how far each station is below its long-run mean, over the stretch that follows a warm-up.
func ordersLacking(network queueing.Network, warmUp float64) []float64 {
	lacking := make([]float64, len(network.Queues))
	for i, queue := range network.Queues {
		for part := range measuredPerWarmUp {
			middle := warmUp * (1.5 + float64(part))
			lacking[i] += queue.OrdersLacking(middle) / measuredPerWarmUp
		}
	}
	return lacking
}

func slowestStation(network queueing.Network, hours float64) string {
	return network.Shop.Stations[floats.MaxIdx(ordersLacking(network, hours))].Name()
}

// warmUpInPilots returns the warm-up that MSER finds, or an infinite one if the pilots
// outgrow the longest that is allowed.
func (e *experiment) warmUpInPilots(ctx context.Context, s *side, guess, longest float64) (float64, error) {
	slice := pilotWarmUps * guess / pilotSlices
	pilots := make([]pilot, pilotRuns)
	for i := range pilots {
		pilots[i].replication = s.engine.Start(e.limits.Seed, probeNumber-1-i)
	}
	for slices := pilotSlices; float64(slices)*slice <= pilotWarmUps*longest; slices *= 2 {
		err := e.inParallel(ctx, len(pilots), func(ctx context.Context, i int) error {
			return pilots[i].extend(ctx, slices, slice)
		})
		if err != nil {
			return 0, err
		}
		wip := make([]float64, slices)
		for _, p := range pilots {
			if p.flooded {
				s.flooded[p.replication.LongestQueue()] = true
				return 0, nil
			}
			floats.Add(wip, p.wip)
		}
		if cut, settled := truncation(wip); settled {
			return float64(cut) * slice, nil
		}
	}
	return math.Inf(1), nil
}

// pilot is a run that is made only to watch the shop fill.
type pilot struct {
	replication *engine.Replication
	wip         []float64 // the mean in each slice of time
	flooded     bool
}

func (p *pilot) extend(ctx context.Context, slices int, sliceHours float64) error {
	for len(p.wip) < slices {
		tally, err := p.replication.Advance(ctx, sliceHours)
		if errors.Is(err, engine.ErrFlooded) {
			p.flooded = true
			return nil
		}
		if err != nil {
			return err
		}
		p.wip = append(p.wip, tally.OrderHours/sliceHours)
	}
	return nil
}

// truncation is MSER: the number of first readings without which the rest has the least squared
// standard error. It looks only at the first half, and the series has not settled if the best cut is its end.
func truncation(series []float64) (cut int, settled bool) {
	half := len(series) / 2
	least := math.Inf(1)
	for d := 0; d <= half; d++ {
		rest := series[d:]
		squaredError := stat.PopVariance(rest, nil) / float64(len(rest))
		if squaredError < least {
			least = squaredError
			cut = d
		}
	}
	return cut, cut < half
}
