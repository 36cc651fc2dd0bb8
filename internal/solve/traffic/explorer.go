package traffic

// A thread that is not at work on a proof can do four things for a large plant: anneal all of it, anneal
// regions (see region.go), improve the relaxation (see relaxed.go), or choose cells by its prices. Which
// narrows the gap soonest depends on the plant: prices do far better than annealing where machines have few
// heavy links, and worse where they have many light ones. So the thread shares its work by what each has
// lately gained for a node, and none goes without. Work is counted in nodes, so a single thread repeats.

import (
	"cmp"
	"slices"
)

const (
	// leastWeight is the weight of an activity that gains nothing, where the best has 1 more.
	leastWeight = 0.15

	// memory is the share of an activity's past gains and work that still counts after its next turn.
	memory = 0.5

	// A redesign chooses from so many cells again, up to so many. A turn has a few.
	fewestRedesigned, mostRedesigned = 6, 30
	redesignsPerTurn                 = 4
)

// activity is one way to narrow the gap.
type activity struct {
	// turn works for a while, and returns its nodes, which are 0 if it cannot work now.
	turn func() (nodes int)
	// level is what it tries to lower.
	level func() float64

	gained, nodes float64 // lately
	used          float64 // all its nodes, each divided by the weight that it then had
}

func (a *activity) rate() float64 { return a.gained / max(1, a.nodes) }

// explorer is one thread's search. It implements [solve.Heuristic].
type explorer struct {
	*annealer
	relaxed     *relaxed // nil where annealing is all that there is to do
	firstRounds int      // of annealing alone
	activities  []*activity
	lastTurn    int  // its nodes
	dived       bool // it has made a whole design from the prices
}

func newExplorer(b *board, thread int, r *relaxed) *explorer {
	e := &explorer{annealer: newAnnealer(b, thread), relaxed: r, firstRounds: 1}
	if thread == 0 && b.provable() && b.g.n <= largestQuickProof {
		e.firstRounds = warmUpRounds // which the proof waits for
	}
	cut := func() float64 { return min(b.best().cut, b.g.total) }
	e.activities = []*activity{
		{turn: e.redesign, level: cut},
		{turn: e.anneal, level: cut},
		{turn: e.annealRegions, level: cut},
		{turn: r.advance, level: func() float64 { return -b.bound() }},
	}
	return e
}

// RoundLength implements [solve.Heuristic]. Only annealing knows its length beforehand.
func (e *explorer) RoundLength() int { return max(e.annealer.RoundLength(), e.lastTurn) }

// Round implements [solve.Heuristic]. Until there are cold prices, they come first.
func (e *explorer) Round() bool {
	if e.relaxed == nil || e.rounds < e.firstRounds {
		return e.annealer.Round()
	}
	if e.relaxed.snapshot.Load() != nil {
		e.lastTurn = e.takeTurn()
	} else {
		e.lastTurn = e.relaxed.advance()
	}
	if e.lastTurn == 0 {
		e.anneal()
	}
	return !e.board.Stopped() && !e.board.closed()
}

// takeTurn runs the activity that is furthest behind its share, of those that can work.
func (e *explorer) takeTurn() (nodes int) {
	byUse := slices.SortedStableFunc(slices.Values(e.activities), func(a, b *activity) int { return cmp.Compare(a.used, b.used) })
	for _, a := range byUse {
		before := a.level()
		nodes = a.turn()
		if nodes > 0 {
			a.gained = memory*a.gained + before - a.level()
			a.nodes = memory*a.nodes + float64(nodes)
			a.used += float64(nodes) / e.weight(a)
			break
		}
	}
	return nodes
}

func (e *explorer) weight(a *activity) float64 {
	best := 0.0
	for _, other := range e.activities {
		best = max(best, other.rate())
	}
	if best == 0 {
		return leastWeight
	}
	return leastWeight + a.rate()/best
}

func (e *explorer) anneal() (nodes int) {
	before := e.tried
	e.annealer.Round()
	return e.tried - before
}

// redesign makes a whole design from the first cold prices, and afterwards chooses parts of the incumbent again.
func (e *explorer) redesign() (nodes int) {
	b := e.board
	if b.limitsMoves() { // the prices know nothing of moves
		return 0
	}
	spend := func(more int) bool {
		nodes += more
		return b.Spend(int64(more))
	}
	snapshot := e.relaxed.snapshot.Load()
	if !e.dived {
		e.dived = true
		polishing := e.polish(snapshot.Dive(&e.rng, spend))
		return nodes + polishing
	}
	for range redesignsPerTurn {
		size := b.g.limit * (fewestRedesigned + e.rng.Below(mostRedesigned-fewestRedesigned+1))
		polishing := e.polish(snapshot.Redesign(b.bestCells(), size, &e.rng, spend))
		nodes += polishing
	}
	return nodes
}

// polish brings some cells within the limits, submits them, and anneals them briefly.
func (e *explorer) polish(cells [][]int32) (nodes int) {
	b := e.board
	e.fill(b.g.partition(cells))
	e.repair()
	e.start(solution{cellOf: slices.Clone(e.slotOf), cut: b.best().cut})
	moves := leastMovesPerUnit * b.g.n
	e.cool(e.cold, moves)
	return moves
}
