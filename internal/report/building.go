package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/site"
)

// floors are a building with its machines as a design has them, beside those of what came before.
type floors struct {
	plant    *plant.Plant
	building *site.Building
	// before is nil where there is nothing to compare with. In the report of a revision, after is today's.
	before, after *floorState
	// steps lead from one to the other.
	steps []site.Step
	// colours number the cells, so that a cell has one colour in every picture.
	colours map[string]int
	// isCopied holds the types of which there are several machines.
	isCopied map[string]bool
}

// floorState is where the machines stand at one time.
type floorState struct {
	name       string
	placements []design.Placement
	// design and plan are nil if some machine has no position, or no path.
	design *design.Design
	plan   *site.Plan
}

// floors returns nil for a report that has no building.
func (r Report) floors() *floors {
	s := r.Solution()
	var flags map[string]string
	switch {
	case r.Sweep != nil || s != nil && !s.Facets.Building:
		return nil
	case s != nil:
		flags = r.Outcome.Parameters
	}
	building, err := site.Of(r.Plant, flags)
	if err != nil {
		return nil
	}
	f := &floors{plant: r.Plant, building: building, colours: map[string]int{}, isCopied: map[string]bool{}}
	today := &floorState{name: app.Today, placements: site.Today(r.Plant)}
	switch {
	case s == nil:
		f.after = cmp.Or(f.stateOf(today.name, r.TodaysShop, r.TodaysShop), today)
	case r.Comparison != nil && r.Comparison.Earlier.Solution.Facets.Building:
		f.after = f.stateOf(r.Title(), s, s)
		f.before = cmp.Or(f.stateOf(r.BeforeName, r.Before, s), &floorState{name: r.BeforeName, placements: r.Earlier.Placements})
		f.steps = site.Rigging(site.Renumber(f.before.placements, s.Placements), s.Placements)
	default:
		f.after = f.stateOf(r.Title(), s, s)
		if len(today.placements) > 0 {
			f.before = cmp.Or(f.stateOf(today.name, r.TodaysShop, s), today)
		}
		f.steps = site.Rigging(today.placements, s.Placements)
	}
	f.index()
	return f
}

// stateOf measures a solution, if there is one, under the scenarios of another.
func (f *floors) stateOf(name string, s, under *design.Solution) *floorState {
	if s == nil {
		return nil
	}
	state := &floorState{name: name, placements: s.Placements}
	if plan, err := f.building.Plan(f.plant, s.Design, review.Scenarios(f.plant, under)); err == nil {
		state.design = &s.Design
		state.plan = plan
	}
	return state
}

// states lists the one or two that there are, the earlier first.
func (f *floors) states() []*floorState {
	if f.before == nil {
		return []*floorState{f.after}
	}
	return []*floorState{f.before, f.after}
}

// measured lists the states whose traffic is known.
func (f *floors) measured() []*floorState {
	return slices.DeleteFunc(f.states(), func(state *floorState) bool { return state.plan == nil })
}

func (f *floors) index() {
	var cells []string
	for _, state := range f.states() {
		for _, placement := range state.placements {
			cells = append(cells, placement.Cell)
			f.isCopied[placement.Machine] = f.isCopied[placement.Machine] || placement.Copy > 1
		}
	}
	slices.SortFunc(cells, plant.CompareNames)
	f.colours = plant.Index(slices.DeleteFunc(slices.Compact(cells), func(cell string) bool { return cell == "" }))
	f.colours[""] = noCell
}

// noCell is the colour of a machine outside all cells.
const noCell = -1

func (f *floors) hasCells() bool { return len(f.colours) > 1 }

// heading leaves the name of a version as it is written.
func (state *floorState) heading() string {
	if state.name == app.Today {
		return capital(state.name)
	}
	return state.name
}

// label names a machine, with its copy where there are several.
func (f *floors) label(m design.Machine) string {
	if !f.isCopied[m.Type] {
		return m.Type
	}
	return m.String()
}

// sections lead with the pictures, and then say what is to be done.
func (f *floors) sections(r Report) []Section {
	all := []Section{pictured("The floor", f.drawOverview())}
	if r.Solution() != nil {
		all = append(all, Section{Table: f.riggersList(r.currency()), isWhole: true})
	}
	moves := f.moves()
	return append(all,
		pictured("The floor in detail", f.drawDetails()),
		Section{Table: f.aisleLoads(), Pictures: f.drawAisleLoads()},
		Section{Table: moves, onPage: new(moves.First(mostMovesOnPage, "the workbook")), Pictures: f.drawDistanceIntensity()},
	)
}

// summary is the tables that a terminal shows of a design.
func (f *floors) summary(r Report) []Table {
	const mostMovesInSummary = 5
	moves := f.moves()
	moves.Rows = moves.Rows[:min(len(moves.Rows), mostMovesInSummary)]
	return []Table{f.riggersList(r.currency()), r.purchases(), r.floorCells(), f.aisleLoads(), moves, r.scenarios()}
}

// floorCells has no rows for a design with no cells, all of whose machines count as shared.
func (r Report) floorCells() Table {
	if len(r.Solution().Cells) == 0 {
		return Table{}
	}
	return r.families()
}

// designSections are all those of a design, up to its measures.
func (f *floors) designSections(r Report) []Section {
	ladder := Section{Table: r.ladder(), Pictures: []*Picture{r.drawLadder()}}
	return append(f.sections(r), ladder, Section{Table: r.purchases()}, Section{Table: r.floorCells()}, Section{Table: r.scenarios()})
}

// withMetres adds to the answer of a floor design what becomes of the metres, and leads with that where there is no money.
func (r Report) withMetres(a Answer) Answer {
	s := r.Solution()
	if !s.Facets.Building || r.Comparison != nil {
		return a
	}
	metres := s.Metrics["metres"]
	today, known := s.Metrics["today_metres"]
	a.Figures = slices.DeleteFunc(a.Figures, func(f Figure) bool { return f.Key == "cells" && (len(s.Cells) == 0 || s.HasMoney()) })
	switch {
	case s.HasMoney() && today > 0:
		a.Figures = append(a.Figures, Figure{Label: lessOrMore(metres, today) + " travel", Value: Share(math.Abs(1 - metres/today))})
	case s.HasMoney():
	case known && today > 0 && Number(today) != Number(metres):
		a.Headline = fmt.Sprintf("Parts travel %s %s than today", Share(math.Abs(1-metres/today)), lessOrMore(metres, today))
		a.Detail = capital(r.effect()) + ". " + a.Detail
	default:
		a.Headline = "Parts travel " + sum(metres, design.Metres) + " in a period"
	}
	return a
}

func lessOrMore(after, before float64) string {
	if after > before {
		return "more"
	}
	return "less"
}
