package traffic

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// provable reports whether column generation has a chance, if only of a good bound.
func (b *board) provable() bool {
	return b.g.dense != nil && (b.g.n <= 120 || b.g.limit <= 25)
}

// proveOptimal reports whether it has shown that nothing beats the board's design.
func (b *board) proveOptimal(spend func(work int) bool) bool {
	m := b.model(0, spend)
	m.Bound = func(kept float64) { b.prove(b.g.total - kept) }
	return m.Solve()
}

// spareMoves looks for an equally good design that moves fewer machines, with a
// few times the work that the proof took. It does so exactly where the traffic is
// in whole units.
func (b *board) spareMoves(a *annealer) {
	cellOf, _, moves := b.best()
	if moves == 0 {
		return
	}
	allowed := 2*b.Nodes() + 200_000
	a.start(cellOf)
	a.calibrate()
	if a.cool(a.cold, 400*b.g.n); b.g.grain > 0 && b.provable() {
		m := b.model(a.nudge, func(work int) bool {
			allowed -= int64(work)
			return allowed > 0 && b.Spend(int64(work))
		})
		m.Bound = func(float64) {}
		m.Solve()
	}
}

// model is the set-partitioning model, in which a cell is worth the traffic that it
// keeps inside, and a bonus for each machine that stays where it was.
//
// Where moves matter, a cell may claim one cell of the reference design, and then
// keeps the machines that the two share. Side rows let each be claimed once, and
// ask for enough machines to be kept.
func (b *board) model(bonus float64, spend func(int) bool) *cover.Model {
	g, count := b.g, b.units.Count
	p := &pricer{graph: g, minSize: b.minSize, bonus: bonus, rng: b.RNG(-1)}
	m := &cover.Model{
		Items: g.n, MinCells: max(b.units.Pinned(), (count+g.limit-1)/g.limit), MaxCells: min(g.n, count/b.minSize),
		Pricer: p, Step: g.grain, Scale: g.total + 1e-9, Spend: spend,
	}
	if b.maxCells > 0 {
		m.MaxCells = min(m.MaxCells, b.maxCells)
	}
	if g.total == 0 {
		m.Step, m.Scale = 1, 1
	}
	known := 0.0
	if b.maxMoves >= 0 || bonus > 0 {
		p.homes, p.claims = b.homes(), len(b.reference.Cells)
		for _, homes := range p.homes {
			for _, home := range homes {
				known += home.weight
			}
		}
		for range p.claims {
			m.Side = append(m.Side, cover.Range{Low: -lp.Inf, High: 1})
		}
		kept := cover.Range{High: known}
		if b.maxMoves >= 0 {
			kept.Low = max(0, known-float64(b.maxMoves))
		}
		m.Side = append(m.Side, kept)
	}
	if bonus > 0 {
		m.Step = bonus
	}
	m.Incumbent = func() float64 {
		_, cut, moves := b.best()
		if math.IsInf(cut, 1) {
			return -max(m.Step, m.Scale/100)
		}
		return g.total - cut + bonus*(known-float64(moves))
	}
	m.Accept = func(cells [][]int32) {
		cellOf := make([]int32, g.n)
		for cell, units := range cells {
			for _, v := range units {
				cellOf[v] = int32(cell)
			}
		}
		b.submit(cellOf)
	}
	if cellOf, _, _ := b.best(); cellOf != nil {
		m.Start, m.Guide = rules.Members(cellOf), make([]float64, g.n)
		for v, links := range g.links {
			for _, l := range links {
				if cellOf[l.to] == cellOf[v] {
					m.Guide[v] += l.weight / 2
				}
			}
		}
	}
	return m
}
