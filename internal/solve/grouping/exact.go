package grouping

import (
	"math"
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// auto gives one thread to the proof and the rest to annealing. A single thread takes turns.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	b.newScorer().score(b.treeCells(func() bool { return !s.Stopped() }))
	ceiling := b.ceiling()
	s.Bound(in.objective(ceiling))
	var proved atomic.Bool
	s.Parallel(s.Threads(), func(thread int) {
		a := newAnnealer(b, thread)
		round := func() bool {
			if best, found := b.best(); found && !in.better(ceiling, best.tally) {
				proved.Store(true)
				s.Halt()
			}
			return a.round()
		}
		solve.Repeat(func() bool { return thread == 0 && a.rounds < 30 && round() })
		owed := 0
		if thread == 0 && b.provable() && b.proveOptimal(func(work int) bool {
			const movesPerStep = 8
			if owed += movesPerStep * work; s.Threads() == 1 && owed > a.length() {
				owed -= a.length()
				a.round()
			}
			return s.Spend(int64(work))
		}) {
			proved.Store(true)
			s.Halt()
		}
		solve.Repeat(round)
	})
	if _, found := b.best(); proved.Load() && !found {
		return solve.Infeasible
	} else if proved.Load() {
		return solve.Proved
	}
	return solve.Finished
}

// ceiling is what no design beats: each part with as many of its machines as a cell holds, and no void.
func (b *board) ceiling() (t tally) {
	for _, visits := range b.m.visits {
		ones := 0
		for _, l := range visits {
			ones += int(l.count)
		}
		t.inside += min(ones, b.maxCell)
	}
	return tally{t.inside, t.inside}
}

// provable reports whether column generation has a chance.
func (b *board) provable() bool { return len(b.m.size) <= 100 && len(b.m.size)+len(b.parts) <= 400 }

// proveOptimal reports whether it has shown that nothing beats the board's design.
// For efficacy it is Dinkelbach's iteration: each better design changes q, and starts the proof again.
func (b *board) proveOptimal(spend func(work int) bool) bool {
	for !b.Stopped() {
		best, _ := b.best()
		q := b.weight(best.tally)
		current := func() bool { now, _ := b.best(); return b.weight(now.tally) == q }
		proved, cases := true, b.bareCases()
		for i := 0; i < len(cases) && proved; i++ {
			m := b.model(best, cases[i])
			m.Spend = func(work int) bool { return spend(work) && current() }
			if i == len(cases)-1 { // the others are settled
				m.Bound = func(most float64) { b.prove(q, most) }
			}
			proved = m.MinCells > m.MaxCells || m.Solve()
		}
		if current() {
			return proved
		}
	}
	return false
}

// prove turns an upper limit on inside − q·area into a bound on the objective.
func (b *board) prove(q, most float64) {
	ones := float64(b.ones)
	if !b.efficacy {
		b.Bound((1-q)*ones - most - 1e-12*ones)
	} else if ratio := q + (most-q*ones)*(1-q)/ones; ratio < 0.5 { // a better design has ones + area ≥ ones / (1 − q)
		b.Bound(ratio/(1-ratio) + 1e-12)
	}
}

// bare is one case of how many cells have no machines, and so how many parts the blocks leave out.
type bare struct{ cells, least, most int }

func (b *board) bareCases() []bare {
	parts := len(b.parts)
	switch needed := ceilDiv(parts, b.maxFamily); {
	case b.minCell > 0:
		return []bare{{}}
	case b.minFamily <= 1 && b.maxCells >= len(b.m.size)+needed:
		return []bare{{0, 0, parts}}
	default:
		var cases []bare
		for r := 0; r <= needed && r*b.minFamily <= parts; r++ {
			cases = append(cases, bare{r, r * b.minFamily, min(parts, r*b.maxFamily)})
		}
		return cases
	}
}

// model has a column for each block of machines and parts. The parts are side
// rows: once the machines are partitioned, assigning them is a flow problem.
func (b *board) model(best grouping, left bare) *cover.Model {
	q, parts, area := b.weight(best.tally), len(b.parts), float64(b.units.Count*len(b.parts))
	_, most := b.cellRange()
	m := &cover.Model{
		Items: len(b.m.size), Scale: float64(b.ones) + 1, Step: solve.Grain([]float64{1, q}), Bound: func(float64) {},
		MinCells: max(1, b.units.Pinned(), ceilDiv(b.units.Count, b.maxCell)), MaxCells: min(len(b.m.size), most-left.cells),
		Pricer: &pricer{board: b, q: q, rng: b.RNG(-1)},
	}
	if b.efficacy {
		m.Step = 1 / float64(b.ones+best.area)
	}
	for range parts {
		m.Side = append(m.Side, cover.Range{Low: 1, High: 1})
		if left.most > 0 {
			m.Side[len(m.Side)-1].Low = -lp.Inf
		}
	}
	m.Side = append(m.Side, cover.Range{Low: float64(parts - left.most), High: float64(parts - left.least)})
	m.Incumbent = func() float64 {
		now, found := b.best()
		if !found {
			return -math.Ceil(q*area) - 1
		} else if b.efficacy && best.cellOf != nil {
			now = best
		}
		return now.value(q)
	}
	scorer := b.newScorer()
	m.Accept = func(cells [][]int32) { scorer.score(cells) }
	if best.cellOf != nil {
		m.Start, m.Guide, m.GuideSide = rules.Members(best.cellOf), make([]float64, m.Items), make([]float64, parts+1)
		b.shareValue(best, q, m.Guide, m.GuideSide)
	}
	return m
}

// shareValue gives the value of each entry of a grouping's blocks half to its unit and half to its part.
func (b *board) shareValue(g grouping, q float64, units, parts []float64) {
	for unit, cell := range g.cellOf {
		for part, family := range g.familyOf {
			if cell != family {
				continue
			}
			value := -q * float64(b.m.size[unit])
			for _, l := range b.m.visits[part] {
				if int(l.to) == unit {
					value += float64(l.count)
				}
			}
			units[unit], parts[part] = units[unit]+value/2, parts[part]+value/2
		}
	}
	for part := range parts {
		parts[part] = max(0, parts[part])
	}
}
