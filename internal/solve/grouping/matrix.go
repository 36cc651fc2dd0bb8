package grouping

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// matrix is the incidence between units of machines and parts. Shared machines are left out.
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
		if !inCell {
			continue
		}
		part := index[one.Part]
		i := slices.IndexFunc(m.visits[part], func(l link) bool { return l.to == unit })
		if i >= 0 {
			m.visits[part][i].count++
		} else {
			m.visits[part] = append(m.visits[part], link{to: unit, count: 1})
		}
	}
	for part, visits := range m.visits {
		for _, l := range visits {
			m.parts[l.to] = append(m.parts[l.to], link{to: int32(part), count: l.count})
		}
	}
	return m
}

// load counts the machines of some units.
func (m *matrix) load(units []int32) (machines int) {
	for _, unit := range units {
		machines += m.size[unit]
	}
	return machines
}

// ideal is what no design beats: each part with as many of its machines as a cell holds, and no void.
func (m *matrix) ideal(maxCell int) tally {
	inside := 0
	for _, visits := range m.visits {
		ones := 0
		for _, l := range visits {
			ones += int(l.count)
		}
		inside += min(ones, maxCell)
	}
	return tally{inside: inside, area: inside}
}
