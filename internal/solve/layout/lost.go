package layout

// A route of n stages, with times T = minutes + metres / speed, loses
//
//	trips × (n × max T − Σ T).
//
// The maximum makes this costly: it must be found again for every route after every move. But
// while a route's slowest stage, its bottleneck, stays the same, the loss is linear in the
// distances. So only the heavy routes, those with the most trips, are followed at every move.
// The light ones are folded into the flows' rates, where they cost nothing more, and their
// bottlenecks are found again from time to time. In between, the sum can only be too low,
// since no stage takes longer than the slowest.

import (
	"cmp"
	"slices"
)

// The most legs that are followed at every move. With four other objectives
// to serve, more moves pay better than more exact ones.
const (
	heavyLegsAlone   = 1500
	heavyLegsInFront = 300
)

// lostTimeModel is a state's division of the routes.
type lostTimeModel struct {
	heavy, light []route
	lightFlows   []int32 // the flow of each leg of the light routes, in order
	lightBase    float64 // their lost time if no transfer took any
}

// splitRoutes makes the routes with the most trips heavy, as far as their legs allow.
func (s *state) splitRoutes() {
	legsLeft := heavyLegsAlone
	if s.seeksFront {
		legsLeft = heavyLegsInFront
	}
	routes := slices.Clone(s.routes)
	slices.SortStableFunc(routes, func(p, q route) int { return cmp.Compare(q.trips, p.trips) })
	heavy := 0
	for heavy < len(routes) && legsLeft > 0 {
		for _, st := range routes[heavy].stages {
			legsLeft -= len(st.legs)
		}
		heavy++
	}
	s.lost = lostTimeModel{heavy: routes[:heavy], light: routes[heavy:]}

	flowOf := make(map[[2]int32]int32, len(s.flows))
	for i, f := range s.flows {
		flowOf[[2]int32{f.a, f.b}] = int32(i)
	}
	for _, r := range s.lost.light {
		for _, st := range r.stages {
			for _, leg := range st.legs {
				s.lost.lightFlows = append(s.lost.lightFlows, flowOf[[2]int32{leg.a, leg.b}])
			}
		}
	}
}

// isExact reports whether every score is exact, because no route is light.
func (s *state) isExact() bool { return len(s.lost.light) == 0 }

// findBottlenecks finds the slowest stage of each light route again, which makes the next score exact.
func (s *state) findBottlenecks() {
	if s.isExact() {
		return
	}
	s.score() // places the cells
	for i := range s.rates {
		s.rates[i].minutes = 0
	}
	s.lost.lightBase = 0
	flows := s.lost.lightFlows
	for _, r := range s.lost.light {
		_, bottleneck := s.lostOn(r)
		for i, st := range r.stages {
			lostPerMinute := -r.trips
			if i == bottleneck {
				lostPerMinute += r.trips * float64(len(r.stages))
			}
			s.lost.lightBase += lostPerMinute * st.minutes
			for j, leg := range st.legs {
				s.rates[flows[j]].minutes += lostPerMinute * leg.weight / s.speed
			}
			flows = flows[len(st.legs):]
		}
	}
	s.sumRates()
	s.updateAll()
}

// lostTimeBesidesRates is all of the lost time but what the flows' rates add.
func (s *state) lostTimeBesidesRates() float64 {
	sum := s.lost.lightBase
	for _, r := range s.lost.heavy {
		lost, _ := s.lostOn(r)
		sum += lost
	}
	return sum
}

func (s *state) lostOn(r route) (lost float64, bottleneck int) {
	longest, sum := 0.0, 0.0
	for i, st := range r.stages {
		metres := 0.0
		for _, leg := range st.legs {
			from, to := s.machines[leg.a].cell, s.machines[leg.b].cell
			if from == to {
				metres += leg.weight * s.within(leg.a, leg.b)
			} else {
				betweenCells := manhattan(s.exits[from], s.entries[to])
				metres += leg.weight * (s.spots[leg.a].toExit + betweenCells + s.spots[leg.b].toEntry)
			}
		}
		minutes := st.minutes + metres/s.speed
		sum += minutes
		if minutes > longest {
			longest = minutes
			bottleneck = i
		}
	}
	return r.trips * (longest*float64(len(r.stages)) - sum), bottleneck
}
