package layout

import (
	"cmp"
	"slices"
)

// lightRoutes are those that a large plant cannot afford to follow at every step of
// a search. While a route's slowest stage stays the same, its lost time is linear in
// the distances. So it is folded into the flows' rates, and costs nothing more.
type lightRoutes struct {
	routes []route
	flows  []int32 // of each leg, in order
	base   float64 // their lost time if no transfer took any
}

// splitRoutes follows the routes with the most trips, as far as their legs allow.
func (s *state) splitRoutes() {
	if !s.seeks(lostTime) {
		return
	}
	mostLegs := 1500
	if s.front { // with four other objectives, more steps pay better
		mostLegs = 300
	}
	routes := slices.Clone(s.routes)
	slices.SortStableFunc(routes, func(p, q route) int { return cmp.Compare(q.trips, p.trips) })
	index, legs := map[[2]int32]int32{}, 0
	for i, flow := range s.flows {
		index[[2]int32{flow.a, flow.b}] = int32(i)
	}
	for i, r := range routes {
		if legs < mostLegs {
			s.heavy, s.light.routes = routes[:i+1], routes[i+1:]
		}
		for _, st := range r.stages {
			for _, leg := range st.legs {
				if legs++; i >= len(s.heavy) {
					s.light.flows = append(s.light.flows, index[[2]int32{leg.a, leg.b}])
				}
			}
		}
	}
}

// isExact reports whether every score is exact, with no need to settle.
func (s *state) isExact() bool { return len(s.light.routes) == 0 }

// settle finds the slowest stage of each light route again, which makes the next score exact.
func (s *state) settle() {
	if s.isExact() {
		return
	}
	s.score() // places the cells
	for i := range s.rates {
		s.rates[i].minutes = 0
	}
	flows := s.light.flows
	s.light.base = 0
	for _, r := range s.light.routes {
		_, slowest := s.lostOn(r)
		for i, st := range r.stages {
			weight := -r.trips
			if i == slowest {
				weight += r.trips * float64(len(r.stages))
			}
			s.light.base += weight * st.minutes
			for _, leg := range st.legs {
				s.rates[flows[0]].minutes += weight * leg.weight / s.speed
				flows = flows[1:]
			}
		}
	}
	s.gather()
	s.updateAll()
}

// lostTime is all of it but what the flows' rates add.
func (s *state) lostTime() float64 {
	sum := s.light.base
	for _, r := range s.heavy {
		lost, _ := s.lostOn(r)
		sum += lost
	}
	return sum
}

func (s *state) lostOn(r route) (lost float64, slowest int) {
	longest, sum := 0.0, 0.0
	for i, st := range r.stages {
		metres := 0.0
		for _, leg := range st.legs {
			if from, to := s.site.machines[leg.a].cell, s.site.machines[leg.b].cell; from == to {
				metres += leg.weight * s.within(leg.a, leg.b)
			} else {
				metres += leg.weight * (s.toExit[leg.a] + apart(s.exits[from], s.entries[to]) + s.toEntry[leg.b])
			}
		}
		minutes := st.minutes + metres/s.speed
		if sum += minutes; minutes > longest {
			longest, slowest = minutes, i
		}
	}
	return r.trips * (longest*float64(len(r.stages)) - sum), slowest
}
