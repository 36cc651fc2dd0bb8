// Package explain answers the questions that a design raises: why does this machine stand here, and
// where does this part belong? It is pure.
package explain

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign"
)

// Machine explains the machines of one type. An empty cell is outside all cells.
type Machine struct {
	Name         string        `json:"machine"`
	Today        []Standing    `json:"today"`
	Standing     []Standing    `json:"standing"`
	Trips        []Trips       `json:"trips"`
	Alternatives []Alternative `json:"alternatives"`
}

// Standing is how many of them a cell holds.
type Standing struct {
	Cell  string `json:"cell"`
	Count int    `json:"count"`
}

// Trips are those between the machines in one cell and all others in a cell, in either direction.
type Trips struct {
	In    string  `json:"in"`
	Cell  string  `json:"cell"`
	Trips float64 `json:"trips"`
}

// Alternative is the design with one machine elsewhere, or where work centres are kept whole, with all of the type.
type Alternative struct {
	From      string   `json:"from"`
	To        string   `json:"to"`        // empty if it is not bought
	Today     bool     `json:"today"`     // this leaves it where it was, or unbought
	Objective *float64 `json:"objective"` // nil if the work would not fit
	Change    *float64 `json:"change"`    // from the design's objective
	Objection string   `json:"objection"` // the limit or the rule that it breaks, or why the work does not fit
}

// mostCellsTried for each place, besides today's, are those with which it has most trips. Each is a routing of the whole shop.
const mostCellsTried = 15

// OfMachine explains a machine type in a solution of a task.
func OfMachine(ctx context.Context, task *solve.Task, s *design.Solution, name string) (Machine, error) {
	p := task.Request.Plant
	names := p.MachineNames()
	machine, known := design.ParseMachine(name, plant.Index(names))
	if !known {
		return Machine{}, fault.NotFound("the plant has no machine %q", name).Fix("name one of %s", fault.List(names))
	}
	today, _ := design.Today(p)
	m := Machine{
		Name:         machine.Type,
		Today:        standingOf(today.Holdings(p), machine.Type),
		Standing:     standingOf(s.Holdings(p), machine.Type),
		Trips:        tripsOf(p, s, machine.Type),
		Alternatives: []Alternative{},
	}
	if !s.Facets.WholeCentres && task.Problem != redesign.Problem {
		return m, nil
	}
	for _, standing := range m.Standing {
		for _, alternative := range m.alternativesTo(standing.Cell, today, s) {
			if err := ctx.Err(); err != nil {
				return Machine{}, err
			}
			m.Alternatives = append(m.Alternatives, score(task, s, m.Name, alternative))
		}
	}
	return m, nil
}

func standingOf(holdings []design.Holding, machine string) []Standing {
	standing := []Standing{}
	for _, holding := range holdings {
		if holding.Type == machine {
			standing = append(standing, Standing{Cell: holding.Cell, Count: holding.Count})
		}
	}
	return standing
}

// tripsOf averages over the scenarios, and lists the most first for each of the type's cells.
func tripsOf(p *plant.Plant, s *design.Solution, machine string) []Trips {
	sums := map[Trips]float64{}
	shop := flow.New(p, s.Design)
	for _, scenario := range review.Scenarios(p, s) {
		for _, link := range shop.Under(scenario).Links() {
			if link.From.Machine == machine {
				sums[Trips{In: link.From.Cell, Cell: link.To.Cell}] += scenario.Weight * link.Traffic
			}
			if link.To.Machine == machine {
				sums[Trips{In: link.To.Cell, Cell: link.From.Cell}] += scenario.Weight * link.Traffic
			}
		}
	}
	trips := []Trips{}
	for _, key := range slices.Collect(maps.Keys(sums)) {
		trips = append(trips, Trips{In: key.In, Cell: key.Cell, Trips: solve.Tidy(sums[key])})
	}
	slices.SortFunc(trips, func(a, b Trips) int {
		return cmp.Or(plant.CompareNames(a.In, b.In), cmp.Compare(b.Trips, a.Trips), plant.CompareNames(a.Cell, b.Cell))
	})
	return trips
}

// alternativesTo lists, unscored, the ways back to today for the machines in a cell, and then the other cells.
func (m Machine) alternativesTo(from string, today design.Design, s *design.Solution) []Alternative {
	var alternatives []Alternative
	add := func(to string, isToday bool) {
		if to != from && !slices.ContainsFunc(alternatives, func(a Alternative) bool { return a.To == to }) {
			alternatives = append(alternatives, Alternative{From: from, To: to, Today: isToday})
		}
	}
	for _, relocation := range s.Relocations {
		if relocation.Machine == m.Name && relocation.To == from {
			add(relocation.From, true)
		}
	}
	if slices.ContainsFunc(s.Purchases, func(p design.Purchase) bool { return p.Machine == m.Name && p.Cell == from }) {
		alternatives = append(alternatives, Alternative{From: from, Today: true})
	}
	if from == "" { // a shared machine has no other place
		return alternatives
	}
	if s.Facets.WholeCentres && len(m.Today) == 1 {
		add(successorOf(m.Today[0].Cell, today, s.Design), true)
	}
	most := len(alternatives) + mostCellsTried
	for _, trips := range m.Trips {
		if trips.In == from && trips.Cell != "" {
			add(trips.Cell, false)
		}
	}
	for _, cell := range s.Cells {
		add(cell.Name, false)
	}
	return alternatives[:min(len(alternatives), most)]
}

// successorOf names the cell of a design that one of today's has become. If none has, the old cell keeps
// its name, unless the design has given that to another.
func successorOf(cell string, today, d design.Design) string {
	match, _ := design.Match(today, d)
	for k, j := range match {
		if j >= 0 && today.Cells[j].Name == cell {
			return d.Cells[k].Name
		}
	}
	if slices.ContainsFunc(d.Cells, func(c design.Cell) bool { return c.Name == cell }) {
		return cell + " of today"
	}
	return cell
}

// score fills in what an alternative would come to.
func score(task *solve.Task, s *design.Solution, machine string, alternative Alternative) Alternative {
	holdings := s.Holdings(task.Request.Plant)
	i := slices.IndexFunc(holdings, func(h design.Holding) bool { return h.Type == machine && h.Cell == alternative.From })
	var other design.Solution
	var err error
	if s.Facets.WholeCentres {
		holdings[i].Cell = alternative.To
		other, err = task.Problem.Rescore(task.Request, withFamiliesOf(s.Design, design.FromHoldings(holdings)))
	} else {
		holdings[i].Count--
		if alternative.To != "" {
			holdings = append(holdings, design.Holding{Type: machine, Cell: alternative.To, Count: 1})
		}
		other, err = redesign.Route(task, holdings, s.Assignments)
	}
	if err != nil {
		alternative.Objection = err.Error()
		return alternative
	}
	alternative.Objective = &other.Objective
	alternative.Change = new(solve.Tidy(other.Objective - s.Objective))
	if _, err := task.Instance.Evaluate(other.Design); err != nil {
		alternative.Objection = err.Error()
	}
	return alternative
}

// withFamiliesOf gives the cells of one design the parts that their namesakes have in another.
func withFamiliesOf(source, d design.Design) design.Design {
	for k, cell := range d.Cells {
		if j := slices.IndexFunc(source.Cells, func(c design.Cell) bool { return c.Name == cell.Name }); j >= 0 {
			d.Cells[k].Parts = source.Cells[j].Parts
		}
	}
	return d
}
