package redesign

// A sketch is a design that someone is editing. Its steps keep the machines that they have in the design that
// was opened. Only those move whose machine has gone or is overloaded, and those that can now save a trip.
//
// It is then counted as the evaluator counts, but by numbers and not by names, which takes a tenth of the time.
// The sums run in the evaluator's order, so the two agree to the last digit.

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// sketcher holds what no change alters.
type sketcher struct {
	*instance
	holdings []design.Holding // of the design that was opened
	numbered numbered         // likewise

	order   []*job      // as package flow visits them
	traffic [][]float64 // by scenario and then by order: of one move of the job
	hours   [][]float64 // by scenario and then by choice
	rates   []float64   // by choice
}

// Sketcher implements [solve.Editable].
func (in *instance) Sketcher(start design.Design) (solve.Sketcher, error) {
	s := &sketcher{instance: in, holdings: start.Holdings(in.plant)}
	s.numbered = in.number(s.holdings, start.Assignments)
	s.traffic = make([][]float64, len(in.scenarios))
	s.hours = make([][]float64, len(in.scenarios))
	for product := range in.plant.EachProduct() {
		if index, isJob := in.jobIndex[product.Name]; isJob {
			s.order = append(s.order, &in.jobs[index])
		}
	}
	for scenario := range in.scenarios {
		for _, j := range s.order {
			s.traffic[scenario] = append(s.traffic[scenario], j.demands[scenario].Weight())
		}
	}
	for _, j := range in.jobs {
		for step, options := range j.options {
			for _, o := range options {
				s.rates = append(s.rates, o.hourlyRate)
				for scenario := range in.scenarios {
					s.hours[scenario] = append(s.hours[scenario], j.hours(step, o, scenario))
				}
			}
		}
	}
	return s.sketch, nil
}

func (s *sketcher) sketch(changed design.Design) (solve.Sketch, error) {
	t := &tally{holdings: changed.Holdings(s.plant)}
	var breaches design.Breaches
	for _, holding := range t.holdings {
		err := s.checkHolding(holding)
		if _, known := s.typeIndex[holding.Type]; !known {
			return solve.Sketch{}, err
		}
		breaches.Add(err, holding.Cell, holding.Type)
	}
	if err := s.countTypes(t); err != nil {
		return solve.Sketch{}, err
	}
	for machine := range s.types {
		s.countChanges(t, machine)
	}
	n, lacking := s.repair(t.holdings)
	if lacking != nil {
		breaches.Add(lacking, "")
		return solve.Sketch{Breaches: breaches}, nil
	}
	s.countPicks(t, n)
	sketch := solve.Sketch{
		Solution: s.score(t),
		Scored:   true,
		Breaches: slices.Concat(breaches, overloadsOf(t), s.breaches(t)),
		Pulls:    s.pulls(t, n),
		Design:   func() design.Design { return s.name(&shop.Solution{Holding: n.stocks, Picks: n.picks}, n.cellName) },
	}
	for _, holding := range t.holdings {
		place := flow.Place{Machine: holding.Type, Cell: holding.Cell}
		capacity := float64(holding.Count) * s.types[s.typeIndex[holding.Type]].CapacityHours.Value
		sketch.Loads = append(sketch.Loads, flow.Load{Place: place, Count: holding.Count, Hours: t.peakHours[place], Capacity: capacity})
	}
	return sketch, nil
}

// repair gives the steps to some machines. It fails only if a step has no machine at all.
func (s *sketcher) repair(holdings []design.Holding) (numbered, *Misfit) {
	n := s.numberAmong(s.numbered.cells, holdings)
	switch {
	case s.numbered.complete && maps.Equal(setOf(holdings), setOf(s.holdings)):
		n.picks = s.numbered.picks
		return n, nil
	case s.hasToday && s.isToday(holdings): // which then saves exactly nothing
		n.picks = s.todayPlan.Picks
		return n, nil
	}
	plan := shop.NewPlan(s.shop.WithCells(len(n.cells)))
	if step := plan.Load(n.stocks, s.numbered.picks); step >= 0 {
		return n, &Misfit{Machine: s.types[s.shop.ChoicesOf(step)[0].Type].Name}
	}
	plan.Repair()
	n.picks = plan.Solution().Picks
	return n, nil
}

func setOf(holdings []design.Holding) map[design.Holding]bool {
	set := make(map[design.Holding]bool, len(holdings))
	for _, holding := range holdings {
		set[holding] = true
	}
	return set
}

// countPicks is [instance.countWork] by numbers. It forms no families.
func (s *sketcher) countPicks(t *tally, n numbered) {
	slots := s.shop.WithCells(len(n.cells))
	chart := s.chartOf(t).Traffic()
	slotHours := make([]float64, slots.Slots())
	t.peakHours = map[flow.Place]float64{}
	var allTrips, completeTrips float64
	for k, scenario := range s.scenarios {
		result := design.Scenario{Name: scenario.Name, Weight: scenario.Weight, Trips: chart}
		clear(slotHours)
		for i, j := range s.order {
			traffic := s.traffic[k][i]
			picks := n.picks[j.first : j.first+len(j.Steps)]
			for step, pick := range picks {
				if step > 0 && slots.PlaceOf(pick) != slots.PlaceOf(picks[step-1]) {
					result.Trips += traffic
				}
				hours := s.hours[k][pick.Choice]
				slotHours[slots.Slot(slots.TypeOf(pick), int(pick.Cell))] += hours
				result.RunningCost += hours * s.rates[pick.Choice]
			}
			allTrips += scenario.Weight * traffic
			if keepsToOneCell(picks) {
				completeTrips += scenario.Weight * traffic
			}
		}
		hours := make(map[flow.Place]float64, len(n.stocks))
		for _, stock := range n.stocks {
			hours[s.placeOf(n, stock)] = slotHours[slots.Slot(stock.Type, stock.Cell)]
		}
		s.countLoads(t, hours, &result)
		t.scenarios = append(t.scenarios, result)
	}
	if allTrips > 0 {
		t.completeInCell = completeTrips / allTrips
	}
}

func keepsToOneCell(picks []shop.Pick) bool {
	home := int32(shop.Outside)
	for _, pick := range picks {
		switch {
		case pick.Cell == shop.Outside:
		case home == shop.Outside:
			home = pick.Cell
		case pick.Cell != home:
			return false
		}
	}
	return true
}

func (s *sketcher) placeOf(n numbered, stock shop.Stock) flow.Place {
	place := flow.Place{Machine: s.types[stock.Type].Name}
	if stock.Cell != shop.Outside {
		place.Cell = n.cells[stock.Cell]
	}
	return place
}

// overloadsOf names each overloaded place once, in the scenario that loads it most.
func overloadsOf(t *tally) design.Breaches {
	var breaches design.Breaches
	named := map[flow.Place]bool{}
	for _, misfit := range t.misfits {
		place := flow.Place{Machine: misfit.Machine, Cell: misfit.Cell}
		if !named[place] && misfit.Hours == t.peakHours[place] {
			named[place] = true
			breaches.Add(misfit, misfit.Cell, misfit.Machine)
		}
	}
	return breaches
}

// pulls adds up the trips between each stock and each cell, over the scenarios by weight.
func (s *sketcher) pulls(t *tally, n numbered) []solve.Pull {
	slots := s.shop.WithCells(len(n.cells))
	tripsOf := make([][]float64, slots.Slots()) // by slot, and then by cell
	for _, stock := range n.stocks {
		tripsOf[slots.Slot(stock.Type, stock.Cell)] = make([]float64, len(n.cells))
	}
	add := func(machineType, cell, otherCell int, trips float64) {
		// A chart may name a type of which the design has no machine.
		if byCell := tripsOf[slots.Slot(machineType, cell)]; byCell != nil && otherCell != shop.Outside {
			byCell[otherCell] += trips
		}
	}
	for i, j := range s.order {
		trips := 0.0
		for k, scenario := range s.scenarios {
			trips += scenario.Weight * s.traffic[k][i]
		}
		for step := j.first + 1; step < j.first+len(j.Steps); step++ {
			from, to := n.picks[step-1], n.picks[step]
			if from.Cell != to.Cell || slots.TypeOf(from) != slots.TypeOf(to) {
				add(slots.TypeOf(from), int(from.Cell), int(to.Cell), trips)
				add(slots.TypeOf(to), int(to.Cell), int(from.Cell), trips)
			}
		}
	}
	for _, link := range s.chartOf(t).Links() {
		// The empty name is not among the cells, so it is numbered -1, as shop.Outside is.
		from, to := slices.Index(n.cells, link.From.Cell), slices.Index(n.cells, link.To.Cell)
		add(s.typeIndex[link.From.Machine], from, to, link.Traffic)
		add(s.typeIndex[link.To.Machine], to, from, link.Traffic)
	}
	var pulls []solve.Pull
	for _, stock := range n.stocks {
		for cell, trips := range tripsOf[slots.Slot(stock.Type, stock.Cell)] {
			if trips > 0 {
				pulls = append(pulls, solve.Pull{Place: s.placeOf(n, stock), Cell: n.cells[cell], Trips: trips})
			}
		}
	}
	return pulls
}
