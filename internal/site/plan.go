package site

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Plan is a design's machines in a building, with the traffic between them.
type Plan struct {
	Building *Building
	// Stations are the design's placements, in their order, and then the docks and subcontractors that have trips.
	Stations []Station
	// Links join single machines. Like machines in a cell share their trips evenly. The heaviest come first.
	Links []Link
	// Passages are the same traffic before it is shared out, with the mean distance of each. The heaviest come first.
	Passages []Passage
	// Metres is the sum of trips × distance in a period, over the scenarios by weight.
	Metres float64
	// ScenarioMetres has that sum for each scenario.
	ScenarioMetres []float64
}

// Station is where trips start and end: one machine, a dock, or a subcontractor at its dock.
type Station struct {
	design.Machine        // with a Copy of 0 for what takes no floor
	Cell           string // empty outside all cells
	Dock           string // empty for a machine
	Stand
}

// Link is the trips from one station to another in a period, over the scenarios by weight.
// As everywhere, each trip is weighted by its part's cost_factor.
type Link struct {
	From, To     int // indices of stations
	BetweenCells bool
	Trips        float64
	Distance     float64
}

// Passage is the trips from the machines of one type in one cell to those of another.
type Passage struct {
	From, To     flow.Place
	BetweenCells bool
	Trips        float64
	Distance     float64

	scenarioTrips []float64
}

// Passages adds up a design's traffic over some scenarios. The distances are left at 0.
func Passages(p *plant.Plant, d design.Design, scenarios []plant.Scenario) []Passage {
	var passages []Passage
	index := map[[2]flow.Place]int{}
	shop := flow.New(p, d)
	for k, scenario := range scenarios {
		for move := range shop.Under(scenario).Moves() {
			if move.Traffic == 0 {
				continue
			}
			ends := [2]flow.Place{move.From, move.To}
			i, known := index[ends]
			if !known {
				i = len(passages)
				index[ends] = i
				passages = append(passages, Passage{
					From: move.From, To: move.To, BetweenCells: move.LeavesCell(),
					scenarioTrips: make([]float64, len(scenarios)),
				})
			}
			passages[i].Trips += scenario.Weight * move.Traffic
			passages[i].scenarioTrips[k] += move.Traffic
		}
	}
	slices.SortStableFunc(passages, func(a, b Passage) int { return cmp.Compare(b.Trips, a.Trips) })
	return passages
}

// Docks maps each dock's name to itself, and each subcontractor to the dock through which it is reached.
func (b *Building) Docks(p *plant.Plant) map[string]string {
	docks := map[string]string{}
	for _, f := range b.Features {
		if f.Kind == plant.Dock {
			docks[f.Name] = f.Name
		}
	}
	for _, rule := range p.Rules {
		if rule.Kind == plant.Outside {
			docks[rule.A] = rule.B
		}
	}
	return docks
}

// Dock returns the rectangle of the dock through which a subcontractor, or the dock itself, is reached.
func (b *Building) Dock(user, name string) (Rect, error) {
	rects := b.Named(plant.Dock, name)
	switch len(rects) {
	case 0:
		return Rect{}, fault.New("%s is reached through the dock %q, which the site lacks", user, name).
			Fix("add a row of the kind dock with that name to the site table, or correct the rule")
	case 1:
		return rects[0], nil
	default:
		return Rect{}, fault.New("the site has %d docks called %q", len(rects), name).Fix("give each dock a name of its own")
	}
}

// Plan measures a design's traffic between its placements. It fails if a machine that has
// trips has no placement, or if no path joins the two ends of a move.
func (b *Building) Plan(p *plant.Plant, d design.Design, scenarios []plant.Scenario) (*Plan, error) {
	plan := &Plan{Building: b, Passages: Passages(p, d, scenarios), ScenarioMetres: make([]float64, len(scenarios))}
	keep := func(link Link) { plan.Links = append(plan.Links, link) }
	if err := plan.measure(p, d.Placements, keep); err != nil {
		return nil, err
	}
	slices.SortStableFunc(plan.Links, func(a, b Link) int { return cmp.Compare(b.Trips, a.Trips) })
	return plan, nil
}

// ScenarioMetres is that field of [Building.Plan], where the passages under so many scenarios are known already.
func (b *Building) ScenarioMetres(p *plant.Plant, placements []design.Placement, passages []Passage, scenarios int) ([]float64, error) {
	plan := &Plan{Building: b, Passages: slices.Clone(passages), ScenarioMetres: make([]float64, scenarios)}
	err := plan.measure(p, placements, func(Link) {})
	return plan.ScenarioMetres, err
}

// measure gives the passages their distances, adds up the metres, and hands each link to visit.
func (plan *Plan) measure(p *plant.Plant, placements []design.Placement, visit func(Link)) error {
	stations, err := plan.addStations(p, placements)
	if err != nil {
		return err
	}
	for i := range plan.Passages {
		passage := &plan.Passages[i]
		if err := plan.shareOut(passage, stations[passage.From], stations[passage.To], visit); err != nil {
			return err
		}
		plan.Metres += passage.Trips * passage.Distance
		for k, trips := range passage.scenarioTrips {
			plan.ScenarioMetres[k] += trips * passage.Distance
		}
	}
	return nil
}

// addStations returns the stations of each place.
func (plan *Plan) addStations(p *plant.Plant, placements []design.Placement) (map[flow.Place][]int, error) {
	b := plan.Building
	stations := map[flow.Place][]int{}
	add := func(place flow.Place, station Station) {
		stations[place] = append(stations[place], len(plan.Stations))
		plan.Stations = append(plan.Stations, station)
	}
	for _, placement := range placements {
		station := Station{Machine: placement.Which(), Cell: placement.Cell, Stand: b.Stand(Point{X: placement.X, Y: placement.Y})}
		add(flow.Place{Machine: placement.Machine, Cell: placement.Cell}, station)
	}
	docks := b.Docks(p)
	var missing []string
	for _, passage := range plan.Passages {
		for _, place := range []flow.Place{passage.From, passage.To} {
			dock, floorless := docks[place.Machine]
			switch {
			case len(stations[place]) > 0:
			case floorless:
				rect, err := b.Dock(place.Machine, dock)
				if err != nil {
					return nil, err
				}
				add(place, Station{Machine: design.Machine{Type: place.Machine}, Dock: dock, Stand: b.Stand(rect.Centre())})
			case !slices.Contains(missing, place.Machine):
				missing = append(missing, place.Machine)
			}
		}
	}
	if len(missing) > 0 {
		slices.SortFunc(missing, plant.CompareNames)
		return nil, fault.New("these machines have trips, and no position: %s", fault.List(missing)).Fix("give each a row with its x and y")
	}
	return stations, nil
}

// shareOut visits the links of a passage, and gives it their mean distance.
func (plan *Plan) shareOut(passage *Passage, from, to []int, visit func(Link)) error {
	pairs := float64(len(from) * len(to))
	for _, i := range from {
		for _, j := range to {
			link := Link{From: i, To: j, BetweenCells: passage.BetweenCells, Trips: passage.Trips / pairs}
			link.Distance = plan.distance(link)
			if math.IsInf(link.Distance, 1) {
				return plan.noPath(link)
			}
			passage.Distance += link.Distance / pairs
			visit(link)
		}
	}
	return nil
}

func (plan *Plan) distance(link Link) float64 {
	from := &plan.Stations[link.From]
	to := &plan.Stations[link.To]
	switch {
	case plan.staysOutside(link):
		return 0
	case link.BetweenCells:
		return plan.Building.ByAisle(&from.Stand, &to.Stand)
	default:
		return plan.Building.Direct(&from.Stand, &to.Stand)
	}
}

// staysOutside reports whether both ends of a link are at one dock, so that it never enters the building.
func (plan *Plan) staysOutside(link Link) bool {
	dock := plan.Stations[link.From].Dock
	return dock != "" && dock == plan.Stations[link.To].Dock
}

func (plan *Plan) noPath(link Link) error {
	b := plan.Building
	rooms := b.Rooms()
	inner := &plan.Stations[link.From]
	outer := &plan.Stations[link.To]
	if rooms[b.RoomOf(&inner.Stand)].Area > rooms[b.RoomOf(&outer.Stand)].Area {
		inner, outer = outer, inner
	}
	return b.Sealed(rooms[b.RoomOf(&inner.Stand)], inner.String(), outer.String())
}

// Sealed is the error for something in a room that has no way to something else.
func (b *Building) Sealed(room Room, inside, outside string) error {
	return fault.New("%s is sealed in %s: no path leads from it to %s", inside, b.DescribeRoom(room), outside).
		Fix("leave a gap between two walls where the door is, or join the floors in the site table")
}

// Path returns the way of a link, from centre to centre.
func (plan *Plan) Path(link Link) Path {
	from := &plan.Stations[link.From]
	if plan.staysOutside(link) {
		return Path{from.Centre()}
	}
	return plan.Building.Path(&from.Stand, &plan.Stations[link.To].Stand, link.BetweenCells)
}
