package rollout

// A phase is chosen on an estimate, since routing every candidate shop would take too long. Suppose that
// each machine already does the work that the design gives it, wherever it stands for now. Let w(i, j) be
// the traffic between machines i and j, with like machines in one cell sharing theirs evenly. Then
//
//	trips(x) = Σ w(i, j) over the pairs that stand in different cells,
//
// where machine i stands in its new cell if x(i) = 1, and in today's if not. The work of a machine that is
// not yet bought waits where most of its type stand today. Once all is done, the estimate is exact.

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
)

// estimate has a machine for each action, in their order, and then one for those of each place that stay.
type estimate struct {
	machines []machine
	byPlace  map[flow.Place][]int // the machines of each of the design's places
}

type machine struct {
	waits, arrives string  // its cell before and after its action
	share          float64 // of its place's work
	links          []link
}

type link struct {
	other  int
	weight float64
}

func newEstimate(p *plant.Plant, target *design.Solution, actions []action) *estimate {
	e := &estimate{byPlace: map[flow.Place][]int{}}
	holdings := target.Holdings(p)
	counts := map[flow.Place]int{}
	for _, holding := range holdings {
		counts[flow.Place{Machine: holding.Type, Cell: holding.Cell}] = holding.Count
	}
	add := func(place flow.Place, waits string, count int) {
		e.byPlace[place] = append(e.byPlace[place], len(e.machines))
		e.machines = append(e.machines, machine{waits: waits, arrives: place.Cell, share: float64(count) / float64(counts[place])})
	}
	mainCell := mainCells(holdingsAfter(holdings, actions, make([]bool, len(actions))))
	for _, a := range actions {
		waits := a.from
		if a.purchase {
			waits = mainCell[a.machine]
		}
		add(flow.Place{Machine: a.machine, Cell: a.to}, waits, 1)
	}
	for _, holding := range holdings {
		place := flow.Place{Machine: holding.Type, Cell: holding.Cell}
		if staying := holding.Count - len(e.byPlace[place]); staying > 0 {
			add(place, place.Cell, staying)
		}
	}

	total := 0.0
	shop := flow.New(p, target.Design)
	for _, scenario := range review.Scenarios(p, target) {
		for _, l := range shop.Under(scenario).Links() {
			e.join(l.From, l.To, scenario.Weight*l.Traffic)
			total += scenario.Weight * l.Traffic
		}
	}
	e.addRules(p, holdings, 1+total)
	return e
}

// mainCells gives each type the cell that holds most of it.
func mainCells(holdings []design.Holding) map[string]string {
	cells := map[string]string{}
	most := map[string]int{}
	for _, holding := range holdings {
		if holding.Count > most[holding.Type] {
			most[holding.Type] = holding.Count
			cells[holding.Type] = holding.Cell
		}
	}
	return cells
}

// join spreads some traffic over the machines of two places. That of a shared machine never changes.
func (e *estimate) join(a, b flow.Place, traffic float64) {
	if a.Cell == "" || b.Cell == "" {
		return
	}
	for _, i := range e.byPlace[a] {
		for _, j := range e.byPlace[b] {
			weight := traffic * e.machines[i].share * e.machines[j].share
			e.machines[i].links = append(e.machines[i].links, link{other: j, weight: weight})
			e.machines[j].links = append(e.machines[j].links, link{other: i, weight: weight})
		}
	}
}

// addRules makes keeping a rule on the way worth more than all the traffic: types that belong together
// attract each other, and those that must be apart repel.
func (e *estimate) addRules(p *plant.Plant, holdings []design.Holding, weight float64) {
	places := map[string][]flow.Place{}
	for _, holding := range holdings {
		places[holding.Type] = append(places[holding.Type], flow.Place{Machine: holding.Type, Cell: holding.Cell})
	}
	for _, rule := range p.Rules {
		for _, a := range places[rule.A] {
			for _, b := range places[rule.B] {
				switch {
				case rule.Kind == plant.Together && a.Cell == b.Cell:
					e.join(a, b, weight)
				case rule.Kind == plant.Apart:
					e.join(a, b, -weight)
				}
			}
		}
	}
}

// cell is where a machine stands once some actions are done.
func (e *estimate) cell(i int, done []bool) string {
	if i < len(done) && !done[i] {
		return e.machines[i].waits
	}
	return e.machines[i].arrives
}

// toggle does an action, or undoes it, and returns the trips that this saves.
func (e *estimate) toggle(i int, done []bool) float64 {
	left := e.cell(i, done)
	done[i] = !done[i]
	entered := e.cell(i, done)
	saved := 0.0
	for _, l := range e.machines[i].links {
		other := e.cell(l.other, done)
		if other == entered {
			saved += l.weight
		}
		if other == left {
			saved -= l.weight
		}
	}
	return saved
}

// redirect gives each of the design's assignments the cell in which its machine stands for now. Where the
// machines of its place stand in several, it keeps its cell if any has arrived.
func (e *estimate) redirect(assignments []design.Assignment, done []bool) []design.Assignment {
	cells := map[flow.Place]string{}
	for place, machines := range e.byPlace {
		cells[place] = e.cell(machines[0], done)
		for _, i := range machines {
			if e.cell(i, done) == place.Cell {
				cells[place] = place.Cell
			}
		}
	}
	redirected := make([]design.Assignment, len(assignments))
	for i, a := range assignments {
		a.Cell = cells[flow.Place{Machine: a.Machine, Cell: a.Cell}]
		redirected[i] = a
	}
	return redirected
}
