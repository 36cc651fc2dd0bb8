package arrange

// Mates with one footprint can take each other's spots without disturbing anything else, and the distances
// between those spots stay the same. Sharing out the spots is then a quadratic assignment problem.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve/floor/qap"
)

// classes returns the sets of machines that can trade places, where they are too many for single swaps to sort out.
func (m *Model) classes() [][]int32 {
	const fewest, most = 6, 800 // setting up the table of the largest takes a fraction of a second
	type likeness struct {
		cell           int
		longer, narrow float64
	}
	index := map[likeness]int{}
	var classes [][]int32
	for _, i := range m.movable {
		machine := &m.Machines[i]
		if len(machine.KeepOut) > 0 || len(machine.Apart) > 0 {
			continue
		}
		t := m.typeOf(i)
		like := likeness{cell: machine.Cell, longer: max(t.Length, t.Width), narrow: min(t.Length, t.Width)}
		if _, known := index[like]; !known {
			index[like] = len(classes)
			classes = append(classes, nil)
		}
		classes[index[like]] = append(classes[index[like]], i)
	}
	return slices.DeleteFunc(classes, func(class []int32) bool { return len(class) < fewest || len(class) > most })
}

// shareWithin is the share of all traffic that runs between two machines of one class.
func (m *Model) shareWithin(classes [][]int32) float64 {
	classOf := make([]int, len(m.Machines)+len(m.Docks))
	for c, class := range classes {
		for _, i := range class {
			classOf[i] = c + 1
		}
	}
	within, total := 0.0, 0.0
	for _, link := range m.Links {
		total += link.Weight
		if classOf[link.A] > 0 && classOf[link.A] == classOf[link.B] {
			within += link.Weight
		}
	}
	if total == 0 {
		return 0
	}
	return within / total
}

// traders leaves out of a class those whose spots only they are excused on.
func (s *state) traders(class []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(class), func(i int32) bool {
		spot := s.spots[i]
		spot.Home = None
		_, blocked := s.blocker(i, &spot)
		return blocked
	})
}

// assignment states the problem of sharing out some machines' spots, with the k-th machine now on the k-th spot.
func (s *state) assignment(traders []int32) *qap.Problem {
	problem := qap.NewProblem(len(traders))
	position := slices.Repeat([]int{None}, len(s.stands))
	for k, i := range traders {
		position[i] = k
	}
	byAisle := s.Machines[traders[0]].Cell == None
	for k, i := range traders {
		for place, j := range traders[:k] {
			problem.SetDistance(k, place, s.distance(&s.stands[i], &tie{other: j, byAisle: byAisle}))
		}
		ties := s.Machines[i].ties
		for t := range ties {
			if other := position[ties[t].other]; other != None {
				problem.SetFlow(k, other, ties[t].weight)
				continue
			}
			for place, j := range traders {
				problem.AddCost(k, place, ties[t].weight*s.distance(&s.stands[j], &ties[t]))
			}
			s.work += len(traders)
		}
		for _, h := range s.typeOf(i).homes {
			home := s.atHome(i, h)
			isHome := func(j int32) bool { return s.spots[j].box.Contains(home.box) }
			if place := slices.IndexFunc(traders, isHome); place >= 0 {
				problem.AddCost(k, place, -s.OutlayWeight*s.typeOf(i).RelocationCost-s.limitPrice)
			}
		}
		s.work += len(traders) + len(ties)
	}
	return problem
}

// reassign puts each of some machines on the spot of the one that places names, and reports whether that
// changes anything and keeps the rules.
func (s *state) reassign(traders []int32, places []int) bool {
	s.boxes = s.boxes[:0]
	for _, i := range traders {
		s.boxes = append(s.boxes, s.spots[i].box)
		s.lift(i)
	}
	for k, i := range traders {
		s.putAt(i, s.boxes[places[k]])
	}
	return s.keepIfLegal()
}
