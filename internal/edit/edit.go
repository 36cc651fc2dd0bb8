// Package edit changes a design by hand, one machine at a time. It is pure, and keeps no draft: a draft is
// the list of the machines that differ from the design that was opened, and the same list always scores the same.
package edit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// Machine is one thing that can be moved: a machine, or a work centre where the problem keeps those whole.
type Machine struct {
	Type string `json:"machine"`
	// Copy counts from 1. On a floor it is the shop's own number, and in cells it only tells like machines apart.
	Copy int    `json:"copy"`
	Cell string `json:"cell"` // empty outside all cells; a floor plan's cells are not edited

	X        float64 `json:"x,omitempty"`
	Y        float64 `json:"y,omitempty"`
	Rotation int     `json:"rotation,omitempty"`

	// Pinned asks a search to leave it where it is. It changes no score.
	Pinned bool `json:"pinned,omitempty"`
	// Returned takes a machine out of a design that had bought one.
	Returned bool `json:"returned,omitempty"`
}

func (m Machine) which() design.Machine { return design.Machine{Type: m.Type, Copy: m.Copy} }

func compareMachines(a, b Machine) int {
	if a.Type == b.Type {
		return cmp.Compare(a.Copy, b.Copy)
	}
	return plant.CompareNames(a.Type, b.Type)
}

// Editor scores the changes to one design. It is safe for concurrent use.
type Editor struct {
	task      *solve.Task
	facets    design.Facets
	opened    design.Solution
	machines  []Machine // of the opened design, by type and copy
	index     map[design.Machine]int
	sketcher  solve.Sketcher
	unchanged Score
	shop      func() (Shop, error)
}

// Open prepares to edit one of a task's solutions.
func Open(task *solve.Task, opened design.Solution) (*Editor, error) {
	editable, isEditable := task.Instance.(solve.Editable)
	if !isEditable {
		return nil, fault.Usage("a design of the %s problem cannot be edited here", task.Problem.Name).
			Fix("change its file, and read that with `cellwright design import`")
	}
	e := &Editor{task: task, facets: task.Problem.Facets, opened: opened, index: map[design.Machine]int{}}
	e.machines = e.machinesOf(opened.Design)
	for i, machine := range e.machines {
		e.index[machine.which()] = i
	}
	var err error
	e.sketcher, err = editable.Sketcher(opened.Design)
	if err != nil {
		return nil, err
	}
	e.shop = sync.OnceValues(e.describe)
	e.unchanged, err = e.Score(nil)
	for i := range e.unchanged.Figures {
		e.unchanged.Figures[i].Change = new(0.0)
	}
	return e, err
}

// After returns an editor of the same design, whose drafts go on from the decisions of a search's result,
// such as which machine does which step.
func (e *Editor) After(result design.Design) (*Editor, error) {
	after := *e
	var err error
	after.sketcher, err = e.task.Instance.(solve.Editable).Sketcher(result)
	return &after, err
}

// Unchanged is the score of the opened design.
func (e *Editor) Unchanged() Score { return e.unchanged }

// Task is the question that the drafts answer.
func (e *Editor) Task() *solve.Task { return e.task }

func (e *Editor) machinesOf(d design.Design) []Machine {
	var machines []Machine
	if e.facets.Building {
		for _, p := range d.Placements {
			machines = append(machines, Machine{Type: p.Machine, Copy: p.Copy, Cell: p.Cell, X: p.X, Y: p.Y, Rotation: p.Rotation})
		}
	} else {
		copies := map[string]int{}
		for _, holding := range d.Holdings(e.task.Request.Plant) {
			if e.facets.WholeCentres {
				holding.Count = 1
			}
			for range holding.Count {
				copies[holding.Type]++
				machines = append(machines, Machine{Type: holding.Type, Copy: copies[holding.Type], Cell: holding.Cell})
			}
		}
	}
	slices.SortFunc(machines, compareMachines)
	return machines
}

// apply returns all the machines of a draft, by type and copy.
func (e *Editor) apply(changes []Machine) ([]Machine, error) {
	machines := slices.Clone(e.machines)
	seen := map[design.Machine]bool{}
	for _, change := range changes {
		i, isOpened := e.index[change.which()]
		if seen[change.which()] {
			return nil, fault.Usage("the draft changes %s twice", change.which()).Fix("give each machine once")
		}
		seen[change.which()] = true
		if err := e.check(change, isOpened); err != nil {
			return nil, err
		}
		if !isOpened {
			machines = append(machines, change)
			continue
		}
		if e.facets.Building {
			change.Cell = machines[i].Cell
		}
		machines[i] = change
	}
	if len(machines) > len(e.machines) {
		slices.SortFunc(machines, compareMachines)
	}
	return slices.DeleteFunc(machines, func(m Machine) bool { return m.Returned }), nil
}

const (
	longestCellName = 200 // bytes
	farthest        = 1e6 // metres, as for the flags of a floor
)

func (e *Editor) check(change Machine, isOpened bool) error {
	trades := !e.facets.Building && !e.facets.WholeCentres
	cell := change.Cell
	switch {
	case !isOpened && (!trades || change.Copy < 1):
		return fault.Usage("the design has no machine %s", change.which()).Fix("name a type and a copy that it has")
	case change.Returned && !trades:
		return fault.Usage("%s cannot be returned", change.which()).Fix("only a redesign buys and returns machines")
	case len(cell) > longestCellName || !utf8.ValidString(cell) || cell != strings.TrimSpace(plant.Printable(cell)):
		return fault.Usage("a cell cannot be called %q", cell).Fix("give a short name on one line")
	case !(math.Abs(change.X) <= farthest && math.Abs(change.Y) <= farthest):
		return fault.Usage("%s cannot stand at (%g, %g)", change.which(), change.X, change.Y).Fix("give a place in the building, in metres")
	}
	return nil
}

func (e *Editor) designOf(machines []Machine) design.Design {
	if e.facets.Building {
		placements := make([]design.Placement, len(machines))
		for i, m := range machines {
			placements[i] = design.Placement{Machine: m.Type, Copy: m.Copy, Cell: m.Cell, X: m.X, Y: m.Y, Rotation: m.Rotation}
		}
		return design.Design{Placements: placements}
	}
	holdings := make([]design.Holding, len(machines))
	for i, m := range machines {
		holdings[i] = design.Holding{Type: m.Type, Cell: m.Cell, Count: 1}
	}
	d := design.FromHoldings(holdings)
	d.SortCells()
	return d
}

func (e *Editor) sketch(changes []Machine) ([]Machine, solve.Sketch, error) {
	machines, err := e.apply(changes)
	if err != nil {
		return nil, solve.Sketch{}, err
	}
	sketch, err := e.sketcher(e.designOf(machines))
	return machines, sketch, err
}

// Finish has the problem's evaluator check and score a draft. It fails if the draft breaks a rule.
func (e *Editor) Finish(changes []Machine) (design.Solution, error) {
	_, sketch, err := e.sketch(changes)
	if err != nil {
		return design.Solution{}, err
	}
	if err := sketch.Breaches.First(); err != nil {
		return design.Solution{}, err
	}
	solution, err := e.task.Evaluate(sketch.Design())
	if err != nil {
		return design.Solution{}, err
	}
	if !solve.Near(solution.Objective, sketch.Solution.Objective, solve.AgreementTolerance) {
		return design.Solution{}, fmt.Errorf("the editor showed %v for a design that scores %v", sketch.Solution.Objective, solution.Objective)
	}
	return solution, nil
}

// Pins are those of a draft's machines, for [solve.PinFlag]. What stands outside all cells stays there anyway.
func (e *Editor) Pins(changes []Machine) ([]solve.Pin, error) {
	machines, err := e.apply(changes)
	var pins []solve.Pin
	for _, m := range machines {
		if m.Pinned && (e.facets.Building || m.Cell != "") {
			pins = append(pins, e.pinOf(m))
		}
	}
	return pins, err
}

func (e *Editor) pinOf(m Machine) solve.Pin {
	if e.facets.Building {
		return solve.Pin{Machine: m.Type, Cell: m.Cell, Placed: true, X: m.X, Y: m.Y, Rotation: m.Rotation}
	}
	return solve.Pin{Machine: m.Type, Cell: m.Cell}
}

// ChangesTo returns the draft that makes the opened design into another of the same shop, with some pins on it.
func (e *Editor) ChangesTo(d design.Design, pins []solve.Pin) []Machine {
	machines := e.machinesOf(d)
	if !e.facets.Building {
		e.renumber(machines)
	}
	for _, pin := range pins {
		if i := slices.IndexFunc(machines, func(m Machine) bool { return !m.Pinned && e.keeps(m, pin) }); i >= 0 {
			machines[i].Pinned = true
		}
	}
	changes := []Machine{}
	gone := maps.Clone(e.index)
	for _, m := range machines {
		i, isOpened := gone[m.which()]
		if !isOpened || m != e.machines[i] {
			changes = append(changes, m)
		}
		delete(gone, m.which())
	}
	for _, i := range gone {
		returned := e.machines[i]
		returned.Returned = true
		changes = append(changes, returned)
	}
	slices.SortFunc(changes, compareMachines)
	return changes
}

// keeps reports whether a machine is where a pin says. A search may turn a pinned one half round.
func (e *Editor) keeps(m Machine, pin solve.Pin) bool {
	at := e.pinOf(m)
	at.Rotation = pin.Rotation
	return at == pin
}

// renumber gives machines the copy numbers of the opened design, so that the fewest seem to have changed cells.
func (e *Editor) renumber(machines []Machine) {
	used := map[design.Machine]bool{}
	for i, m := range machines {
		machines[i].Copy = 0
		stayed := slices.IndexFunc(e.machines, func(o Machine) bool { return o.Type == m.Type && o.Cell == m.Cell && !used[o.which()] })
		if stayed >= 0 {
			machines[i].Copy = e.machines[stayed].Copy
			used[machines[i].which()] = true
		}
	}
	for i := range machines {
		for number := 1; machines[i].Copy == 0; number++ {
			if free := (design.Machine{Type: machines[i].Type, Copy: number}); !used[free] {
				machines[i].Copy = number
				used[free] = true
			}
		}
	}
}
