package floor

// A task is a posed problem as the search sees it: in numbers.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve/floor/arrange"
)

// mostMachines keeps the links between single machines, which grow with the square of their number, within memory.
const mostMachines = 2000

type task struct {
	*instance
	model  *arrange.Model
	source design.Design

	seats     []flow.Place           // of the model's machines
	seatsOf   map[flow.Place][]int32 // the ends of links: machines, and docks after them
	dockNames []string               // of the model's docks
	held      map[string]int         // the machines of each type
	// homePlacements are today's placements of the model's homes.
	homePlacements []design.Placement
	purchases      float64  // their price
	sealed         []string // the rooms that no door leads to
}

func (in *instance) newTask() (*task, error) {
	t := &task{instance: in, source: in.source(), seatsOf: map[flow.Place][]int32{}, held: map[string]int{}}
	t.model = &arrange.Model{
		Building:  in.building,
		Gap:       in.params.Float("machine-gap"),
		KeepApart: in.params.Float("keep-apart"),
		Cells:     len(t.source.Cells),
		MostMoves: math.Inf(1),
	}
	if in.params.Has("max-moves") {
		t.model.MostMoves = in.params.Float("max-moves")
	}
	if err := t.addMachines(); err != nil {
		return nil, err
	}
	t.addHomes()
	if err := t.addPins(); err != nil {
		return nil, err
	}
	t.addRules()
	if err := t.addLinks(); err != nil {
		return nil, err
	}
	if err := t.chooseRoom(); err != nil {
		return nil, err
	}
	t.model.Budget = in.budget() - t.purchases
	t.model.Prepare()
	t.warnOfSource()
	return t, t.checkFeasible()
}

func (t *task) cellIndex(cell string) int {
	if cell == "" {
		return arrange.None
	}
	if k := slices.IndexFunc(t.source.Cells, func(c design.Cell) bool { return c.Name == cell }); k >= 0 {
		return k
	}
	return len(t.source.Cells)
}

func (t *task) addMachines() error {
	holdings := t.standing(t.source)
	total := 0
	for _, holding := range holdings {
		t.held[holding.Type] += holding.Count
		total += holding.Count
	}
	if total == 0 || total > mostMachines {
		return fault.New("a floor plan has from 1 to %d machines, not %d", mostMachines, total).
			Fix("check the counts in the machines table, or plan one building at a time")
	}
	for _, machine := range t.types {
		row := t.plant.Machine(machine)
		length, width := site.Size(row)
		t.model.Types = append(t.model.Types, arrange.Type{Length: length, Width: width, RelocationCost: row.RelocationCost.Value})
		t.purchases += float64(max(0, t.held[machine]-row.Owned())) * row.Price.Value
	}
	typeIndex := plant.Index(t.types)
	for _, holding := range holdings {
		place := flow.Place{Machine: holding.Type, Cell: holding.Cell}
		machine := arrange.Machine{Type: typeIndex[holding.Type], Cell: t.cellIndex(holding.Cell), FixedAt: arrange.None}
		for range holding.Count {
			t.seatsOf[place] = append(t.seatsOf[place], int32(len(t.seats)))
			t.seats = append(t.seats, place)
			t.model.Machines = append(t.model.Machines, machine)
		}
	}
	return nil
}

func (t *task) addHomes() {
	typeIndex := plant.Index(t.types)
	var fixtures []design.Placement
	var fixtureHomes []int
	for _, home := range t.today {
		if t.held[home.Machine] == 0 {
			continue
		}
		if t.fixed[home.Machine] {
			fixtures = append(fixtures, home)
			fixtureHomes = append(fixtureHomes, len(t.homePlacements))
		}
		machineType := &t.model.Types[typeIndex[home.Machine]]
		machineType.Standing = min(machineType.Standing+1, t.held[home.Machine])
		t.homePlacements = append(t.homePlacements, home)
		t.model.Homes = append(t.model.Homes, arrange.Home{
			Type:   typeIndex[home.Machine],
			Centre: site.Point{X: home.X, Y: home.Y},
			Turned: site.IsTurned(home.Rotation),
			Cell:   t.cellIndex(home.Cell),
		})
	}
	site.Seat(fixtures, t.standing(t.source))
	taken := map[flow.Place]int{}
	for k, fixture := range fixtures {
		place := flow.Place{Machine: fixture.Machine, Cell: fixture.Cell}
		t.model.Machines[t.seatsOf[place][taken[place]]].FixedAt = fixtureHomes[k]
		taken[place]++
	}
}

// addRules gives each machine what its zones and its X grades keep it from.
func (t *task) addRules() {
	// A machine at home may stand off the floor, so the outside of a zone must reach beyond it.
	plane := t.building.Bounds.Grow(longest)
	outside := map[string][]site.Rect{}
	for i, seat := range t.seats {
		for _, zone := range t.zones[seat.Machine] {
			if outside[zone] == nil {
				outside[zone] = site.Subtract([]site.Rect{plane}, t.building.Named(plant.Zone, zone))
			}
			t.model.Machines[i].KeepOut = append(t.model.Machines[i].KeepOut, outside[zone]...)
		}
	}
	for _, grade := range t.xGrades() {
		t.keepApart(grade.Kind, grade.A, grade.B)
		t.keepApart(grade.Kind, grade.B, grade.A)
	}
}

func (t *task) keepApart(kind, these, those string) {
	for i, seat := range t.seats {
		if !isGraded(kind, these, seat.Machine, seat.Cell) {
			continue
		}
		machine := &t.model.Machines[i]
		for j, other := range t.seats {
			if j != i && isGraded(kind, those, other.Machine, other.Cell) {
				machine.Apart = append(machine.Apart, int32(j))
			}
		}
		for _, dock := range t.gradedDocks(kind, those) {
			machine.KeepOut = append(machine.KeepOut, dock.Grow(t.model.KeepApart))
		}
	}
}

// metreWeight is what one metre in a period adds to the objective.
func (in *instance) metreWeight() float64 {
	if !in.inMoney() {
		return 1
	}
	return in.money.Annuity() * in.money.PeriodsPerYear * in.params.Float("metre-cost")
}

// addLinks shares the traffic out among single machines, and adds up the two ways of each pair.
func (t *task) addLinks() error {
	index := map[[2]int32]int{}
	var links []arrange.Link
	for _, passage := range site.Passages(t.plant, t.source, t.scenarios) {
		from, err := t.endsOf(passage.From)
		if err != nil {
			return err
		}
		to, err := t.endsOf(passage.To)
		if err != nil {
			return err
		}
		for _, a := range from {
			for _, b := range to {
				ends := [2]int32{min(a, b), max(a, b)}
				if _, known := index[ends]; !known {
					index[ends] = len(links)
					links = append(links, arrange.Link{A: ends[0], B: ends[1], ByAisle: passage.BetweenCells})
				}
				links[index[ends]].Weight += t.metreWeight() * passage.Trips / float64(len(from)*len(to))
			}
		}
	}
	t.model.Base = t.objective(t.purchases, t.mean(t.periods(t.source)))
	if t.inMoney() {
		t.model.OutlayWeight = 1
	}
	machines := int32(len(t.seats))
	for _, link := range links {
		switch {
		case link.A < machines:
			t.model.Links = append(t.model.Links, link)
		case link.A != link.B:
			t.model.Base += link.Weight * t.building.ByAisle(&t.model.Docks[link.A-machines], &t.model.Docks[link.B-machines])
		}
	}
	return nil
}

// endsOf returns the machines of a place, or its dock.
func (t *task) endsOf(place flow.Place) ([]int32, error) {
	if ends, known := t.seatsOf[place]; known {
		return ends, nil
	}
	dock := t.docks[place.Machine]
	if !slices.Contains(t.dockNames, dock) {
		rect, err := t.building.Dock(place.Machine, dock)
		if err != nil {
			return nil, err
		}
		t.dockNames = append(t.dockNames, dock)
		t.model.Docks = append(t.model.Docks, t.building.Stand(rect.Centre()))
	}
	t.seatsOf[place] = []int32{int32(len(t.seats) + slices.Index(t.dockNames, dock))}
	return t.seatsOf[place], nil
}
