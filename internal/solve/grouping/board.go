package grouping

import (
	"math"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// matrix is the incidence between units of machines and parts.
type matrix struct {
	size   []int    // machines of each unit
	parts  [][]link // by unit
	visits [][]link // by part
}

// link counts the machines of a unit that a part visits.
type link struct{ to, count int32 }

func (in *instance) buildMatrix() *matrix {
	m := &matrix{parts: make([][]link, len(in.units.Machines)), visits: make([][]link, len(in.parts))}
	for _, machines := range in.units.Machines {
		m.size = append(m.size, len(machines))
	}
	index := plant.Index(in.parts)
	for one := range in.plant.Incidence() {
		unit, inCell := in.units.Of(one.Machine)
		visits := &m.visits[index[one.Part]]
		if i := slices.IndexFunc(*visits, func(l link) bool { return l.to == unit }); inCell && i >= 0 {
			(*visits)[i].count++
		} else if inCell {
			*visits = append(*visits, link{unit, 1})
		}
	}
	for part, visits := range m.visits {
		for _, l := range visits {
			m.parts[l.to] = append(m.parts[l.to], link{int32(part), l.count})
		}
	}
	return m
}

// grouping gives each unit and each part the number of its cell. It is never changed in place.
type grouping struct {
	cellOf, familyOf []int32
	tally
}

// board holds the best grouping, for all the threads of a search.
type board struct {
	*instance
	*solve.Search
	m *matrix

	mu     sync.Mutex
	leader grouping // with no cellOf until one is feasible
}

func newBoard(in *instance, s *solve.Search) *board {
	b := &board{instance: in, Search: s, m: in.matrix()}
	if start := s.Start(); start != nil {
		g, placed := grouping{cellOf: in.units.CellsOf(start.Design)}, start.PartCells()
		for _, part := range in.parts {
			g.familyOf = append(g.familyOf, int32(placed[part]))
		}
		blocks := design.CountBlocks(in.plant, start.Design)
		g.tally = tally{blocks.Ones - blocks.Exceptional, blocks.Ones - blocks.Exceptional + blocks.Voids}
		b.submit(g)
	}
	return b
}

func (b *board) best() (g grouping, found bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.leader, b.leader.cellOf != nil
}

func (b *board) submit(g grouping) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.leader.cellOf == nil || b.better(g.tally, b.leader.tally) {
		b.leader = g
		b.Offer(b.objective(g.tally), func() design.Design { return b.design(g) })
	}
}

// scorer completes partitions of the units with their best families. Each thread has its own.
type scorer struct {
	*board
	families families
}

func (b *board) newScorer() *scorer {
	return &scorer{b, families{parts: len(b.parts), stopped: b.Stopped}}
}

// score submits a partition, and reports whether it keeps the rules and limits.
func (s *scorer) score(cells [][]int32) (grouping, bool) {
	g := grouping{cellOf: make([]int32, len(s.m.size))}
	if len(cells) > s.maxCells {
		return g, false
	}
	s.families.truncate(0)
	for k, units := range cells {
		if !s.allowed(units) {
			return g, false
		}
		s.families.add(s.load(units), s.minFamily, s.maxFamily)
		for _, unit := range units {
			g.cellOf[unit] = int32(k)
			for _, l := range s.m.parts[unit] {
				s.families.visits[k][l.to] += l.count
			}
		}
	}
	var ok bool
	if g.familyOf, g.tally, ok = s.bestFamilies(&s.families, tally{}); ok {
		s.submit(g)
	}
	return g, ok
}

func (b *board) load(units []int32) (machines int) {
	for _, unit := range units {
		machines += b.m.size[unit]
	}
	return machines
}

func (b *board) clashes(unit int32, with []int32) bool {
	return slices.ContainsFunc(b.units.Apart[unit], func(other int32) bool { return slices.Contains(with, other) })
}

func (b *board) allowed(units []int32) bool {
	load := b.load(units)
	return load >= b.minCell && load <= b.maxCell && !slices.ContainsFunc(units, func(unit int32) bool { return b.clashes(unit, units) })
}

// fit changes a partition as little as comes easily, so that it keeps the rules
// and limits, of which the papers' constructions know only some. It may fail to.
func (b *board) fit(cells [][]int32) [][]int32 {
	fewest, most := b.cellRange()
	var fitted [][]int32
	// host is the smallest of some cells that can take a unit, or -1.
	host := func(unit int32, from int) int {
		best, smallest := -1, math.MaxInt
		for k := from; k < len(fitted); k++ {
			if load := b.load(fitted[k]); load < smallest && load+b.m.size[unit] <= b.maxCell && !b.clashes(unit, fitted[k]) {
				best, smallest = k, load
			}
		}
		return best
	}
	place := func(unit int32, from int) {
		if k := host(unit, from); k >= 0 {
			fitted[k] = append(fitted[k], unit)
		} else {
			fitted = append(fitted, []int32{unit})
		}
	}
	for _, units := range cells {
		first := len(fitted)
		for _, unit := range units {
			place(unit, first)
		}
	}
	for range 2 * len(b.m.size) {
		slices.SortStableFunc(fitted, func(x, y []int32) int { return b.load(y) - b.load(x) })
		last := len(fitted) - 1
		switch short := b.load(fitted[last]) < b.minCell; {
		case len(fitted) > most || short && len(fitted) > fewest:
			smallest := fitted[last]
			fitted = fitted[:last]
			for _, unit := range smallest {
				place(unit, 0)
			}
		case len(fitted[0]) < 2:
			return fitted
		case short:
			fitted[last], fitted[0] = append(fitted[last], fitted[0][0]), fitted[0][1:]
		case len(fitted) < fewest && b.minCell > 0:
			fitted = append(fitted, []int32{fitted[0][0]})
			fitted[0] = fitted[0][1:]
		default:
			return fitted
		}
	}
	return fitted
}
