package traffic

// The proof poses the problem as set partitioning, for package cover: a cell is worth the traffic
// that it keeps inside, and the cut is the total less the value of a design. So an upper limit on
// the value is a lower limit on the cut.
//
// That difference has the rounding error of the total, which may dwarf the cut. Two things keep a
// proof true all the same. The model is posed on a graph whose huge links are capped (see
// [graph.cappedFor]), and a gain is negligible only beside the cut itself.
//
// Where moves matter, a cell may claim one cell of the reference design, and then keeps the
// machines that the two share. Side rows let each be claimed once, and ask for enough machines to
// be kept. With the cells chosen that is a matching problem, whose relaxation is exact.

import (
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

const (
	// Pricing ends in useful time only if the plant is small or its cells are.
	smallPlant = 120 // units
	smallCell  = 25  // machines

	// The search for fewer moves gets a multiple of the proof's work, and some more for a short proof.
	sparingWorkFactor = 2
	sparingWorkExtra  = 200_000

	// pricerStream is a stream of random numbers that no thread has.
	pricerStream = -1
)

// provable reports whether column generation has a chance, if only of a good bound.
func (b *board) provable() bool {
	return b.g.dense != nil && (b.g.n <= smallPlant || b.g.limit <= smallCell)
}

// proveOptimal reports whether it has shown that nothing beats the board's design. It starts
// again whenever the incumbent has become so good that the graph's links swamp its cut.
func (b *board) proveOptimal(spend func(work int) bool) bool {
	journal := cover.NewJournal(b.Checkpoint())
	b.KeepCheckpoints(journal.Checkpoint)
	for !b.closed() {
		g := b.g.cappedFor(b.best().cut)
		outgrown := func() bool { return g.swamps(b.best().cut) }
		m := b.model(g, 0)
		m.Recruit = b.Recruit
		m.Journal = journal
		m.Question = cover.Question(g.limit, g.size, g.apart, g.links, b.minSize, b.homes())
		m.Spend = func(work int) bool { return spend(work) && !outgrown() }
		m.Bound = func(kept float64) { b.recordBound(g.safeBound(g.total - kept)) }
		m.Record = b.recorder(g)
		if m.Solve() {
			return true
		}
		if b.Stopped() || !outgrown() {
			return false
		}
	}
	return true
}

// spareMoves looks for an equally good design that moves fewer machines. It does so exactly
// where the traffic has a grain, unless that takes much longer than the proof did.
func (b *board) spareMoves(a *annealer) {
	best := b.best()
	if best.moves == 0 {
		return
	}
	workLeft := sparingWorkFactor*b.Nodes() + sparingWorkExtra
	a.start(best)
	a.calibrate()
	a.cool(a.cold, mostMovesPerUnit*b.g.n)
	if a.g.grain == 0 || !b.provable() {
		return
	}
	m := b.model(a.g, a.moveCost)
	m.Spend = func(work int) bool {
		workLeft -= int64(work)
		return workLeft > 0 && b.Spend(int64(work))
	}
	m.Solve()
}

// model is the set-partitioning model on a graph, with a bonus for each machine that stays where
// it was. The caller supplies Spend.
func (b *board) model(g *graph, bonus float64) *cover.Model {
	p := &pricer{graph: g, minSize: b.minSize, bonus: bonus, peels: g.suitsPeeling(), rng: b.RNG(pricerStream)}
	m := &cover.Model{
		Items:    g.n,
		MinCells: b.units.FewestCells(g.limit),
		MaxCells: min(g.n, b.units.Count/b.minSize),
		Pricer:   p,
		Step:     g.grain,
		Scale:    g.total,
		Accept:   b.submitCells,
	}
	if b.maxCells > 0 {
		m.MaxCells = min(m.MaxCells, b.maxCells)
	}
	if g.total == 0 { // every design is worth 0, and the only question is whether there is one
		m.Step, m.Scale = 1, 1
	}
	if bonus > 0 {
		m.Step = bonus
	}
	seated := 0
	if b.limitsMoves() || bonus > 0 {
		seated = b.addClaims(m, p)
	}
	m.Incumbent = func() (value, negligible float64) {
		best := b.best()
		switch {
		case best.cellOf == nil:
			// No design is worth less than 0, so any target below that asks for any design at all.
			const belowZero = 0.01
			value = -max(m.Step, belowZero*m.Scale)
			return value, -value / 2
		case bonus > 0:
			return g.total - best.cut + bonus*float64(seated-best.moves), 0
		default:
			return g.total - best.cut, solve.ProofTolerance * best.cut
		}
	}
	if cellOf := b.best().cellOf; cellOf != nil {
		m.Start = rules.Members(cellOf)
		m.Guide = g.keptShares(cellOf)
	}
	return m
}

// addClaims adds a side row for each cell of the reference design, and one for the machines that
// stay. It returns how many could.
func (b *board) addClaims(m *cover.Model, p *pricer) (seated int) {
	p.homes = b.homes()
	p.claims = len(b.reference.Cells)
	for _, homes := range p.homes {
		for _, home := range homes {
			seated += home.machines
		}
	}
	for range p.claims {
		m.Side = append(m.Side, cover.Range{Low: -lp.Inf, High: 1})
	}
	staying := cover.Range{High: float64(seated)}
	if b.limitsMoves() {
		staying.Low = float64(max(0, seated-b.maxMoves))
	}
	m.Side = append(m.Side, staying)
	return seated
}

func (b *board) submitCells(cells [][]int32) { b.submit(b.g.partition(cells)) }

// keptShares gives each unit half of every link of its own that a partition keeps inside.
func (g *graph) keptShares(cellOf []int32) []float64 {
	shares := make([]float64, g.n)
	for v, links := range g.links {
		for _, l := range links {
			if cellOf[l.to] == cellOf[v] {
				shares[v] += l.weight / 2
			}
		}
	}
	return shares
}
