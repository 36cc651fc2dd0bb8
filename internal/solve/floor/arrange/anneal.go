package arrange

// One round of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over all kinds of move.
//
// Each kind's share of the work follows how much its accepted moves have changed the cost for the work
// that they took. Moves of whole groups cost far more than moves of single machines, so a round starts
// at a temperature for the former, and the latter run no hotter than their own.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// workPerNode makes a node about half a microsecond.
const workPerNode = 100

// kind is one kind of move, and how it has been doing.
type kind struct {
	// sketch proposes a move, and reports whether it came to anything.
	sketch  func(*state) bool
	isWhole bool // it moves groups

	share float64 // of the work
	// work and effect fade from stage to stage. The effect is Σ Δ² over the moves that were taken.
	work, effect float64
	// spent is the work that it has had in this stage, over its share. The kind with the least goes next.
	spent float64
}

func (m *Model) kinds() []kind {
	kinds := []kind{
		{sketch: (*state).swap},
		{sketch: (*state).swapInRows},
		{sketch: (*state).insert},
		{sketch: (*state).turn},
		{sketch: (*state).slide},
		{sketch: (*state).swapTails},
		{sketch: (*state).hop},
		{sketch: (*state).reseat},
	}
	if m.Cells > 0 {
		kinds = append(kinds,
			kind{sketch: (*state).reshape, isWhole: true},
			kind{sketch: (*state).swapPlots, isWhole: true},
			kind{sketch: (*state).sharePlot, isWhole: true},
			kind{sketch: (*state).resettle, isWhole: true},
			kind{sketch: (*state).mirror, isWhole: true},
			kind{sketch: (*state).shift, isWhole: true},
			kind{sketch: (*state).swapWhole, isWhole: true},
		)
	}
	if m.homesMatter() {
		kinds = append(kinds, kind{sketch: (*state).goHome})
		if m.Cells > 0 {
			kinds = append(kinds, kind{sketch: (*state).gather, isWhole: true})
		}
	}
	return kinds
}

// homesMatter reports whether there is anything to gain by leaving a machine where it stands.
func (m *Model) homesMatter() bool { return len(m.Homes) > 0 && (m.OutlayWeight > 0 || m.isLimited()) }

func (m *Model) isLimited() bool { return !math.IsInf(m.MostMoves, 1) || !math.IsInf(m.Budget, 1) }

// excess is how far some totals are over the limits, in machines.
func (m *Model) excess(t totals) float64 {
	const rounding = 1e-9 // of a machine: what the running sum of the outlay may be out by
	return max(0, float64(t.moves)-m.MostMoves) + max(0, (t.outlay-m.Budget)/cmp.Or(m.meanCost, 1)-rounding)
}

// merit is the objective without its base, and with the charge for untidiness.
func (s *state) merit(t totals) float64 {
	return t.travel + s.OutlayWeight*t.outlay + t.untidiness + upheavalCharge*s.meanWeight*float64(t.moves)
}

// cost is what the annealer minimises among floors that leave the same machines out.
func (s *state) cost(t totals) float64 { return s.merit(t) + s.limitPrice*s.excess(t) }

func (s *state) isFeasible() bool {
	if s.totals.absent > 0 || s.excess(s.totals) > 0 {
		return false
	}
	if math.IsInf(s.Budget, 1) {
		return true
	}
	_, outlay := s.relocations()
	return outlay <= s.Budget
}

// appraise checks and prices the sketch. If it comes to nothing, breaks a rule or costs more than
// a threshold, appraise undoes it. Leaving less out counts before any cost.
func (s *state) appraise(threshold float64) (after totals, change float64, passed bool) {
	// Among many single machines, checking a long row takes as long as pricing it, and most rows fail on their price.
	const shortRow = 2
	checkFirst := s.Cells > 0 || len(s.journal) <= shortRow
	s.prune()
	if len(s.journal) == 0 || !s.isOnFloor() || checkFirst && !s.isUncrowded() {
		s.undo()
		return after, 0, false
	}
	s.locate()
	after = s.price()
	change = s.cost(after) - s.cost(s.totals)
	passed = change < threshold
	if after.absent+s.totals.absent > 0 && !solve.Near(after.urgency, s.totals.urgency, solve.AgreementTolerance) {
		passed = after.urgency < s.totals.urgency
	}
	if !passed || !checkFirst && !s.isUncrowded() {
		s.undo()
		return after, change, false
	}
	return after, change, true
}

// try makes one move if it costs less than a threshold, and returns how much it changed the cost.
func (s *state) try(sketch func(*state) bool, threshold float64) (change float64, taken bool) {
	const overhead = 10 // of drawing a move, in distances measured
	s.work += overhead
	if !sketch(s) {
		s.undo()
		return 0, false
	}
	after, change, passed := s.appraise(threshold)
	if !passed {
		return 0, false
	}
	if after.absent == 0 {
		after.urgency = 0
	}
	s.commit(after)
	return change, true
}

// annealer walks one state.
type annealer struct {
	*state
	kinds  []kind
	submit func(Plan)

	// The temperatures are measured once, on the first floor.
	hotWhole, hotSingle, cold float64

	best      Plan // of this round, by merit; it has no spots until one is feasible
	bestMerit float64
	debt      int // work done beyond what the budget has been charged
	// admitSpent is the work that finding room for absent machines has had beyond its share.
	admitSpent int
}

// measureTemperatures samples what moves cost on the present floor.
func (a *annealer) measureTemperatures() {
	const (
		samples = 40 // of each kind
		draws   = 400
		// These are the shares of the costlier moves that are taken.
		takenWhole  = 0.25
		takenSingle = 0.25
		// mostHotter keeps a few huge cells from spending the round on temperatures that only they feel.
		mostHotter = 20.0
		// coolingFactor leads from the hottest temperature of single machines to the last.
		coolingFactor = 200.0
	)
	var whole, single []float64
	for _, k := range a.kinds {
		found := 0
		for draw := 0; draw < draws && found < samples && !a.stopped(); draw++ {
			if !k.sketch(a.state) {
				a.undo()
				continue
			}
			after, _, legal := a.appraise(math.Inf(1))
			a.undo()
			change := math.Abs(a.merit(after) - a.merit(a.totals))
			if !legal || change <= solve.AgreementTolerance*a.merit(a.totals) {
				continue
			}
			found++
			if k.isWhole {
				whole = append(whole, change)
			} else {
				single = append(single, change)
			}
		}
	}
	if len(single) == 0 {
		single = whole
	}
	a.hotSingle = solve.Temperature(single, takenSingle)
	a.cold = a.hotSingle / coolingFactor
	a.hotWhole = a.hotSingle
	if len(whole) > 0 {
		a.hotWhole = min(max(a.hotSingle, solve.Temperature(whole, takenWhole)), mostHotter*a.hotSingle)
	}
}

// anneal runs one round of some nodes. Its heat goes from 0, which only polishes, to 1, which forgets the start.
func (a *annealer) anneal(budget *solve.Budget, nodes int, heat float64) bool {
	const (
		stages        = 100
		batch         = 200
		shortestStage = 200
	)
	a.best = Plan{}
	a.bestMerit = math.Inf(1)
	a.remember()
	a.publish()
	if a.cold == 0 {
		a.measureTemperatures()
	}
	cooling := solve.Cooling{
		Hot: a.cold * math.Pow(a.hotWhole/a.cold, heat), Cold: a.cold,
		Stages: stages, Moves: nodes, Batch: batch, ShortestStage: shortestStage,
	}
	lasted := cooling.Run(budget, solve.Walk{
		Begin: func(solve.Stage) { a.shareOutWork() },
		Try: func(stage solve.Stage, nodes int) {
			a.walk(stage, nodes)
			a.adjustLimitPrice(stage, float64(nodes*stages)/float64(cooling.Moves))
		},
		End: func(solve.Stage) {
			a.recount()
			a.publish()
		},
	})
	if a.homesMatter() && a.best.Spots != nil {
		a.load(a.best.Spots)
		a.dropUnpaidMoves()
		a.submit(a.plan())
	}
	return lasted
}

func (a *annealer) publish() {
	if a.best.Spots != nil {
		a.submit(a.best)
	}
}

// remember keeps the floor if it is the round's best.
func (a *annealer) remember() {
	if merit := a.merit(a.totals); merit < a.bestMerit && a.isFeasible() {
		a.bestMerit = merit
		a.best = a.plan()
		a.work += len(a.spots)
	}
}

// walk tries moves for some nodes' worth of work.
func (a *annealer) walk(stage solve.Stage, nodes int) {
	a.debt -= nodes * workPerNode
	for a.debt < 0 && !a.stopped() {
		a.debt += a.work
		a.work = 0
		if a.totals.absent > 0 && a.admitSpent <= 0 {
			a.try((*state).admit, stage.Temperature*a.rng.Exponential())
			a.admitSpent += a.work
			a.remember()
			continue
		}
		k := a.nextKind()
		temperature := stage.Temperature
		if !k.isWhole {
			temperature = min(temperature, a.hotSingle)
		}
		change, taken := a.try(k.sketch, temperature*a.rng.Exponential())
		if taken {
			k.effect += change * change
			a.remember()
		}
		k.work += float64(a.work)
		k.spent += float64(a.work) / k.share
		const admitShare = 3 // times the work of all other moves, while a machine is left out
		a.admitSpent = max(0, a.admitSpent-admitShare*a.work)
	}
}

func (a *annealer) nextKind() *kind {
	next := &a.kinds[0]
	for k := range a.kinds {
		if a.kinds[k].spent < next.spent {
			next = &a.kinds[k]
		}
	}
	return next
}

// shareOutWork gives each kind its share of the next stage.
func (a *annealer) shareOutWork() {
	const (
		evenShare = 0.25 // of the work is divided equally, so that no kind dies out
		memory    = 0.7  // of a kind's record is kept from one stage to the next
	)
	yields := make([]float64, len(a.kinds))
	total := 0.0
	for k := range a.kinds {
		yields[k] = a.kinds[k].effect / max(1, a.kinds[k].work)
		total += yields[k]
	}
	for k := range a.kinds {
		kind := &a.kinds[k]
		kind.share = evenShare / float64(len(a.kinds))
		if slices.Max(yields) > 0 {
			kind.share += (1 - evenShare) * yields[k] / total
		}
		kind.work *= memory
		kind.effect *= memory
		kind.spent = 0
	}
}

// adjustLimitPrice raises the price of exceeding the limits while they are exceeded, and lowers it while they
// are not. So the walk keeps near the edge of what is allowed, which is where the best plans are.
// It is called after some share of a stage.
func (a *annealer) adjustLimitPrice(stage solve.Stage, share float64) {
	const (
		// The factors are for a whole stage. A long stage counts as several, so that the price keeps up with the walk.
		rise, fall = 1.25, 0.9
		leastShare = 0.02
		// The price stays within these multiples of the temperature, so that it can soon come back.
		lowest, highest = 0.1, 1e6
	)
	if !a.isLimited() {
		return
	}
	if a.excess(a.totals) > 0 {
		a.limitPrice *= math.Pow(rise, max(share, leastShare))
	} else {
		a.limitPrice *= math.Pow(fall, max(share, leastShare))
	}
	a.limitPrice = min(max(a.limitPrice, lowest*stage.Temperature), highest*a.hotWhole)
}
