package grouping

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// grouping gives each unit and each part the number of its cell. It is never changed in place.
type grouping struct {
	cellOf, familyOf []int32
	tally
}

// board is what the threads of one search share: the problem and the incumbent.
type board struct {
	*instance
	*solve.Search
	m         *matrix
	ideal     tally // see [matrix.ideal]
	incumbent *solve.Incumbent[grouping]
}

func newBoard(in *instance, s *solve.Search) *board {
	b := &board{instance: in, Search: s, m: in.matrix()}
	b.ideal = b.m.ideal(in.maxCell)
	b.incumbent = solve.NewIncumbent(
		func(candidate, best grouping) bool { return in.better(candidate.tally, best.tally) },
		func(best grouping) {
			s.Offer(in.objective(best.tally), func() design.Design { return in.design(best) })
		},
	)
	s.Certify(b.idealCertificate)
	if start := s.Start(); start != nil {
		b.incumbent.Submit(in.groupingOf(start.Design))
	}
	return b
}

func (in *instance) groupingOf(d design.Design) grouping {
	g := grouping{cellOf: in.units.CellsOf(d), tally: tallyOf(design.CountBlocks(in.plant, d))}
	placed := d.PartCells()
	for _, part := range in.parts {
		g.familyOf = append(g.familyOf, int32(placed[part]))
	}
	return g
}

// meetsIdeal reports whether the incumbent is as good as any design could be.
func (b *board) meetsIdeal() bool {
	best, found := b.incumbent.Best()
	return found && !b.better(b.ideal, best.tally)
}

// running is the goOn of a construction that costs no nodes.
func (b *board) running() bool { return !b.Stopped() }

// clashes reports whether a rule keeps a unit apart from any of some others.
func (b *board) clashes(unit int32, with []int32) bool {
	return slices.ContainsFunc(b.units.Apart[unit], func(other int32) bool { return slices.Contains(with, other) })
}

// allowed reports whether some units may be the machines of a cell.
func (b *board) allowed(units []int32) bool {
	load := b.m.load(units)
	if load < b.minCell || load > b.maxCell {
		return false
	}
	return !slices.ContainsFunc(units, func(unit int32) bool { return b.clashes(unit, units) })
}

// scorer completes partitions of the units with their best families. Each thread has its own.
type scorer struct {
	*board
	families families
}

func (b *board) newScorer() *scorer {
	return &scorer{board: b, families: families{parts: len(b.parts), stopped: b.Stopped}}
}

// score submits a partition, and reports whether it keeps the rules and limits.
func (s *scorer) score(cells [][]int32) (g grouping, feasible bool) {
	if len(cells) > s.maxCells {
		return g, false
	}
	g.cellOf = make([]int32, len(s.m.size))
	s.families.truncate(0)
	for k, units := range cells {
		if !s.allowed(units) {
			return g, false
		}
		s.families.add(s.m.load(units), s.minFamily, s.maxFamily)
		for _, unit := range units {
			g.cellOf[unit] = int32(k)
			for _, l := range s.m.parts[unit] {
				s.families.visits[k][l.to] += l.count
			}
		}
	}
	best := s.bestFamilies(&s.families, tally{})
	if best.familyOf == nil {
		return g, false
	}
	g.familyOf = best.familyOf
	g.tally = best.tally
	s.incumbent.Submit(g)
	return g, true
}
