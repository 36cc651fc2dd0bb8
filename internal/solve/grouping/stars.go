package grouping

// A large matrix gets its bound from package star. The machines of a unit are given to it one by one, and
// a part that visits some of them is said to visit the first so many. That changes no design's value, since a
// unit is never divided.
//
// For efficacy a limit on the value at any q gives a bound (see [board.recordBound]). It is tightest where
// that limit is just q·ones, so q moves there as the multipliers improve.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve/grouping/star"
)

const (
	// Up to this many units a proof gives a good bound soon, if it can be tried at all.
	mostUnitsWithoutStars = 50

	// A descent has fewer rounds than it would like if they would take more than this share of the budget.
	// Where a single round is very long, it is given up at a multiple of that share.
	shareOfDescent = 0.2
	longestOverrun = 1.5

	// weightStep is the share of the way that q moves in a round. The limit falls with q about as fast as twice the ones.
	weightStep = 0.25
)

// descent is one run of the multipliers, whose steps shrink from the first to the last.
type descent struct {
	bandFactor          float64
	rounds              int
	firstStep, lastStep float64
}

// descents begin coarsely, since the budget may be short. More of them would gain next to nothing.
var descents = []descent{
	{bandFactor: 1.25, rounds: 40, firstStep: 0.15, lastStep: 0.01},
	{bandFactor: 1.04, rounds: 160, firstStep: 0.04, lastStep: 0.001},
}

// bounder is an annealer that also works on the bound, until that is done. It implements [solve.Heuristic].
type bounder struct {
	*annealer
	pending    []descent
	relaxation *star.Relaxation
	q          float64
	lastNodes  int // of the last round's descent
}

// needsStars reports whether a proof may give no bound in time.
func (b *board) needsStars() bool { return !b.provable() || len(b.m.size) > mostUnitsWithoutStars }

// RoundLength implements [solve.Heuristic].
func (d *bounder) RoundLength() int { return max(d.annealer.RoundLength(), d.lastNodes) }

// Round implements [solve.Heuristic]. A descent follows each of the first rounds of annealing.
func (d *bounder) Round() bool {
	d.lastNodes = 0
	if !d.annealer.Round() {
		return false
	}
	if len(d.pending) > 0 {
		d.descend(d.pending[0])
		d.pending = d.pending[1:]
	}
	return d.scorer.running()
}

func (d *bounder) descend(plan descent) {
	b := d.scorer.board
	if d.relaxation == nil {
		best, _ := b.incumbent.Best()
		d.q = b.weight(best.tally)
		d.relaxation = star.New(b.forStars(), d.q)
	}
	d.relaxation.Divide(plan.bandFactor, d.q)
	usedBefore := b.Used()
	shareGone := func() float64 { return (b.Used() - usedBefore) / shareOfDescent }
	spend := func(nodes int) bool {
		d.lastNodes += nodes
		return b.Spend(int64(nodes)) && shareGone() < longestOverrun
	}
	for progress := 0.0; progress < 1; {
		value, complete := d.relaxation.Bound(d.q, spend)
		if !complete {
			return
		}
		d.record(value)
		d.relaxation.Descend(plan.firstStep * math.Pow(plan.lastStep/plan.firstStep, progress))
		progress = max(progress+1/float64(plan.rounds), shareGone())
	}
}

// record takes a limit on the value at the present q, and moves q.
func (d *bounder) record(value float64) {
	b := d.scorer.board
	if !b.efficacy {
		b.recordBound(d.q, value)
		return
	}
	ones := float64(b.ones)
	// A limit below q·ones shows that no ratio reaches q, but not by how much.
	b.recordBound(d.q, max(value, d.q*ones))
	d.q += weightStep * (value/ones - d.q)
	d.q = max(0, min(d.q, perfectRatio))
}

func (b *board) forStars() star.Matrix {
	m := star.Matrix{MinCell: b.minCell, MaxCell: b.maxCell, Visits: make([][]int32, len(b.parts))}
	_, m.MaxCells = b.cellRange()
	for unit, size := range b.m.size {
		for _, l := range b.m.parts[unit] {
			for machine := range l.count {
				m.Visits[l.to] = append(m.Visits[l.to], int32(m.Machines)+machine)
			}
		}
		m.Machines += size
	}
	return m
}
