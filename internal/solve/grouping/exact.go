package grouping

// The proof poses the problem as set partitioning, for package cover. A column is a block of
// machines and parts, worth inside − q·area. The machines are the items and the parts are side
// rows: once the machines are partitioned, assigning the parts is a flow problem, whose
// relaxation is exact.
//
// For efficacy it is Dinkelbach's iteration (1967). With q the incumbent's ratio, no design is
// better if none is worth more than the incumbent. Each better design changes q, and starts the
// proof again. Values are then multiples of 1 / (ones + area), so the proof is exact. For the
// weighted objective, a gain is negligible only beside the objective itself.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

const (
	// Beyond these sizes no pricing ends in useful time, and the master is too large.
	mostProvedUnits = 100
	mostProvedRows  = 400

	// weightDecimals are the most that q may have for the cost to be taken as a multiple of some step.
	weightDecimals = 9

	// perfectRatio is that of an efficacy of 1.
	perfectRatio = 0.5

	// pricerStream is a stream of random numbers that no thread has.
	pricerStream = -1
)

// provable reports whether column generation has a chance.
func (b *board) provable() bool {
	return len(b.m.size) <= mostProvedUnits && len(b.m.size)+len(b.parts) <= mostProvedRows
}

// prove shows that nothing beats the incumbent, or that there is no design, or gives up.
func (b *board) prove(spend func(work int) bool) solve.Stop {
	journal := cover.NewJournal(b.Checkpoint())
	b.KeepCheckpoints(journal.Checkpoint)
	for !b.Stopped() {
		start, _ := b.incumbent.Best()
		outdated := func() bool {
			now, _ := b.incumbent.Best()
			return b.weight(now.tally) != b.weight(start.tally)
		}
		proved := b.proveAtWeightOf(start, journal, func(work int) bool { return spend(work) && !outdated() })
		_, found := b.incumbent.Best()
		switch {
		case b.meetsIdeal(): // beside a cost of 0 no rounding error is negligible, so only this proves it
			return solve.Proved
		case outdated():
		case !proved:
			return solve.Finished
		case !found:
			return solve.Infeasible
		default:
			return solve.Proved
		}
	}
	return solve.Finished
}

// proveAtWeightOf reports whether no design is worth more than the incumbent, at the q that a grouping gives.
func (b *board) proveAtWeightOf(start grouping, journal *cover.Journal, spend func(work int) bool) bool {
	cases := b.residualCases()
	trees := make([]*cover.Proof, len(cases))
	question := cover.Question(b.weight(start.tally), b.m.size, b.m.parts, b.units.Apart, b.minCell, b.maxCell, b.minFamily, b.maxFamily)
	for i, residual := range cases {
		m := b.model(start, residual)
		m.Recruit = b.Recruit
		m.Journal = journal
		m.Question = question
		m.Spend = spend
		m.Record = b.recorder(&trees[i])
		if i == len(cases)-1 { // a bound must cover all cases, and now the others are settled
			m.Bound = func(value float64) { b.recordBound(b.weight(start.tally), value) }
		}
		if m.MinCells <= m.MaxCells && !m.Solve() {
			return false
		}
	}
	b.certifyTrees(start, trees)
	return true
}

// recordBound turns an upper limit on inside − q·area into a bound on the objective.
func (b *board) recordBound(q, value float64) {
	ones := float64(b.ones)
	if !b.efficacy {
		b.Bound((1-q)*ones - value - solve.RoundingTolerance*ones)
		return
	}
	// A design's ratio is q + (value − q·ones) / (ones + area), and a better one has ones + area ≥ ones / (1 − q).
	ratio := q + (value-q*ones)*(1-q)/ones
	if ratio < perfectRatio {
		b.Bound(ratio/(1-ratio) + solve.RoundingTolerance)
	}
}

// residualCase is one case of how many cells have no machines, and so of how many parts the blocks leave out.
type residualCase struct{ cells, leastParts, mostParts int }

func (b *board) residualCases() []residualCase {
	parts := len(b.parts)
	enough := ceilDiv(parts, b.maxFamily) // to hold all parts
	switch {
	case b.minCell > 0:
		return []residualCase{{}}
	case b.minFamily <= 1 && b.maxCells >= len(b.m.size)+enough: // no limit can bind
		return []residualCase{{mostParts: parts}}
	}
	var cases []residualCase
	for cells := 0; cells <= enough && cells*b.minFamily <= parts; cells++ {
		cases = append(cases, residualCase{cells, cells * b.minFamily, min(parts, cells*b.maxFamily)})
	}
	return cases
}

// model is that of one case, at the q that a grouping gives, which may be empty. The caller supplies Spend.
func (b *board) model(start grouping, residual residualCase) *cover.Model {
	q := b.weight(start.tally)
	_, mostCells := b.cellRange()
	scorer := b.newScorer()
	m := &cover.Model{
		Items:     len(b.m.size),
		MinCells:  b.units.FewestCells(b.maxCell),
		MaxCells:  min(len(b.m.size), mostCells-residual.cells),
		Side:      b.partRows(residual),
		Pricer:    &pricer{board: b, q: q, rng: b.RNG(pricerStream)},
		Step:      solve.DecimalGrain([]float64{q, 1 - q}, weightDecimals),
		Scale:     float64(b.ones) + 1,
		Incumbent: func() (value, negligible float64) { return b.valueToBeat(start) },
		Accept:    func(cells [][]int32) { scorer.score(cells) },
	}
	if b.efficacy {
		m.Step = 1 / float64(b.ones+start.area)
	}
	if start.cellOf != nil {
		m.Start = rules.Members(start.cellOf)
		m.Guide, m.GuideSide = b.shareValue(start, q)
	}
	return m
}

// partRows has a row for each part, and one for the number of parts in all blocks.
func (b *board) partRows(residual residualCase) (rows []cover.Range) {
	once := cover.Range{Low: 1, High: 1}
	if residual.mostParts > 0 {
		once.Low = -lp.Inf
	}
	for range b.parts {
		rows = append(rows, once)
	}
	parts := len(b.parts)
	return append(rows, cover.Range{Low: float64(parts - residual.mostParts), High: float64(parts - residual.leastParts)})
}

// valueToBeat is [cover.Model.Incumbent], at the q that a grouping gives.
func (b *board) valueToBeat(start grouping) (value, negligible float64) {
	q := b.weight(start.tally)
	now, found := b.incumbent.Best()
	switch {
	case !found:
		// No design is worth less than one whose blocks are all voids, so this asks for any design at all.
		allVoids := -q * float64(b.units.Count*len(b.parts))
		return math.Floor(allVoids) - 1, 0.5
	case !b.efficacy:
		return now.value(q), solve.ProofTolerance * b.objective(now.tally)
	case start.cellOf != nil:
		return start.value(q), 0
	default:
		return now.value(q), 0
	}
}

// shareValue guesses at the prices of the units and of the side rows. It gives the value of each
// entry of a grouping's blocks half to its unit and half to its part.
func (b *board) shareValue(g grouping, q float64) (units, side []float64) {
	units = make([]float64, len(g.cellOf))
	side = make([]float64, len(g.familyOf)+1)
	for part, family := range g.familyOf {
		for unit, cell := range g.cellOf {
			if cell != family {
				continue
			}
			value := -q * float64(b.m.size[unit])
			for _, l := range b.m.visits[part] {
				if int(l.to) == unit {
					value += float64(l.count)
				}
			}
			units[unit] += value / 2
			side[part] += value / 2
		}
		side[part] = max(0, side[part]) // a part's row may have no lower limit
	}
	return units, side
}
