package flow

// Load is the work in one place.
type Load struct {
	Place
	Count    int
	Hours    float64
	Capacity float64 // hours of all Count machines; 0 if not known
}

// Utilisation is the share of the capacity that is used, and 0 if the capacity is not known.
func (l Load) Utilisation() float64 {
	if l.Capacity == 0 {
		return 0
	}
	return l.Hours / l.Capacity
}

// Loads lists the work of each of the design's holdings, in their order, and then that of
// the machines which it does not know, with the count that the shop owns.
func (s *Shop) Loads() []Load {
	var loads []Load
	index := map[Place]int{}
	add := func(place Place, count int) {
		index[place] = len(loads)
		capacity := float64(count) * s.plant.Machine(place.Machine).CapacityHours.Value
		loads = append(loads, Load{Place: place, Count: count, Capacity: capacity})
	}
	for _, holding := range s.holdings {
		add(Place{holding.Type, holding.Cell}, holding.Count)
	}
	for route := range s.Routes() {
		for _, step := range route.Steps {
			for _, stop := range step.Stops {
				if _, known := index[stop.Place]; !known {
					add(stop.Place, s.plant.Machine(stop.Machine).Owned())
				}
				loads[index[stop.Place]].Hours += stop.Hours
			}
		}
	}
	return loads
}
