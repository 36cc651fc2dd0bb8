package study

import (
	"context"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// carry scores a design on a plant, by a question's objective.
func carry(q store.Question, p *plant.Plant, d design.Design) (design.Solution, error) {
	problem, err := catalog.Find(q.Problem)
	if err != nil {
		return design.Solution{}, err
	}
	return problem.Rescore(solve.Request{Plant: p, Params: q.Parameters}, d)
}

// Baseline scores today's shop by a question's objective. It is nil if the plant
// has no cells table, or if that says too little for the problem.
func Baseline(q store.Question, p *plant.Plant) *design.Solution {
	today, known := design.Today(p)
	if !known {
		return nil
	}
	solution, err := carry(q, p, today)
	if err != nil {
		return nil
	}
	return &solution
}

// Drift is how a version fares on other data.
type Drift struct {
	Design  string   `json:"design"`
	Goal    string   `json:"goal"`
	Before  float64  `json:"objective_before"`
	After   *float64 `json:"objective_after"` // nil if it cannot serve them
	Reason  string   `json:"reason,omitempty"`
	Added   []string `json:"added_machines"`
	Removed []string `json:"removed_machines"`
}

func drift(ctx context.Context, st *store.Store, o Outcome, p *plant.Plant) (Drift, *design.Solution, error) {
	own, err := st.Load(ctx, o.Question.Revision)
	if err != nil {
		return Drift{}, nil, err
	}
	d := Drift{Design: o.Title(), Goal: o.Question.Goal, Before: o.Solution.Objective}
	had, has := own.MachineNames(), p.MachineNames()
	d.Added, d.Removed = without(has, had), without(had, has)
	solution, err := carry(o.Question, p, o.Solution.Design)
	if err != nil {
		d.Reason = err.Error()
		return d, nil, nil
	}
	d.After = &solution.Objective
	return d, &solution, nil
}

func without(names, others []string) []string {
	index := plant.Index(others)
	return slices.DeleteFunc(append([]string{}, names...), func(name string) bool { _, ok := index[name]; return ok })
}

// On scores a version on another revision.
func On(ctx context.Context, st *store.Store, o Outcome, revision store.Revision) (Outcome, error) {
	if revision.ID == o.Question.Revision.ID {
		return o, nil
	}
	p, err := st.Load(ctx, revision)
	if err != nil {
		return o, err
	}
	d, solution, err := drift(ctx, st, o, p)
	if err != nil {
		return o, err
	}
	if solution == nil {
		return o, fault.New("%s cannot serve %s: %s", o.Title(), revision.Ref(), d.Reason).
			Fix("adapt it with `cellwright solve %s --problem %s --from %s`", revision.Ref(), o.Question.Problem, o.Title())
	}
	o.Question.Revision, o.Solution, o.Drift = revision, solution, &d
	return o, nil
}

// Drifts scores each approved design of a plant on new tables.
func Drifts(ctx context.Context, st *store.Store, plantID int64, p *plant.Plant) ([]Drift, error) {
	versions, err := st.Approved(ctx, plantID)
	if err != nil {
		return nil, err
	}
	drifts := make([]Drift, len(versions))
	for i, version := range versions {
		o, err := OfVersion(ctx, st, version.Ref())
		if err != nil {
			return nil, err
		}
		if drifts[i], _, err = drift(ctx, st, o, p); err != nil {
			return nil, err
		}
	}
	return drifts, nil
}

// Move is a machine or a part that changes its cell. A nil cell is outside all cells.
type Move struct {
	Name   string   `json:"name"`
	From   *string  `json:"from"`
	To     *string  `json:"to"`
	Metres *float64 `json:"distance,omitempty"`
}

// Shift is a measure in two versions.
type Shift struct {
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// Comparison is what changes from one version to another. Its JSON keys are public.
type Comparison struct {
	Before          string           `json:"before"`
	After           string           `json:"after"`
	MovedMachines   []Move           `json:"moved_machines"`
	MovedParts      []Move           `json:"moved_parts"`
	AddedMachines   []string         `json:"added_machines"` // a type is named once for each machine of it
	RemovedMachines []string         `json:"removed_machines"`
	AddedParts      []string         `json:"added_parts"`
	RemovedParts    []string         `json:"removed_parts"`
	ReroutedParts   []string         `json:"rerouted_parts"`
	Relocated       []Move           `json:"relocated_machines"` // on the floor, between layouts
	ObjectiveBefore float64          `json:"objective_before"`
	ObjectiveAfter  float64          `json:"objective_after"`
	DataEffect      *float64         `json:"data_effect"`
	DesignEffect    *float64         `json:"design_effect"`
	Metrics         map[string]Shift `json:"metrics"` // those that both have

	Arrivals, Departures []Move           `json:"-"` // the added and removed machines, with their cells
	Carried              *design.Solution `json:"-"` // the old design on the new data, by the new objective
}

// Compare reads audit.diff_designs, and splits the change of the objective into
// what the data did and what the design did.
func Compare(ctx context.Context, st *store.Store, before, after Outcome) (Comparison, error) {
	c := Comparison{
		Before: before.Title(), After: after.Title(), ObjectiveBefore: before.Solution.Objective, ObjectiveAfter: after.Solution.Objective,
		MovedMachines: []Move{}, MovedParts: []Move{}, Relocated: []Move{}, Metrics: map[string]Shift{},
		AddedMachines: []string{}, RemovedMachines: []string{}, AddedParts: []string{}, RemovedParts: []string{}, ReroutedParts: []string{},
	}
	rows, err := st.DiffDesigns(ctx, *before.Version, *after.Version)
	if err != nil {
		return c, err
	}
	slices.SortStableFunc(rows, func(a, b store.Move) int { return plant.CompareNames(a.Name, b.Name) })
	moves := map[string]*[]Move{
		"machine moved": &c.MovedMachines, "part moved": &c.MovedParts, "placement moved": &c.Relocated,
		"machine added": &c.Arrivals, "machine removed": &c.Departures,
	}
	names := map[string]*[]string{
		"machine added": &c.AddedMachines, "machine removed": &c.RemovedMachines,
		"part added": &c.AddedParts, "part removed": &c.RemovedParts, "part rerouted": &c.ReroutedParts,
	}
	for _, row := range rows {
		if list := moves[row.Kind+" "+row.Change]; list != nil {
			*list = append(*list, Move{row.Name, row.From, row.To, row.Distance})
		}
		if list := names[row.Kind+" "+row.Change]; list != nil {
			*list = append(*list, row.Name)
		}
	}
	was := Measures(before.Solution)
	for name, value := range Measures(after.Solution) {
		if old, both := was[name]; both {
			c.Metrics[name] = Shift{old, value}
		}
	}
	p, err := st.Load(ctx, after.Question.Revision)
	if err != nil {
		return c, err
	}
	sameGoal := before.Question.Problem == after.Question.Problem && before.Question.Goal == after.Question.Goal
	if sameGoal && before.Question.Revision.ID == after.Question.Revision.ID {
		c.Carried = before.Solution
	} else if carried, err := carry(after.Question, p, before.Solution.Design); err == nil {
		c.Carried = &carried
	}
	if sameGoal && c.Carried != nil {
		c.DataEffect, c.DesignEffect = new(c.Carried.Objective-c.ObjectiveBefore), new(c.ObjectiveAfter-c.Carried.Objective)
	}
	return c, nil
}

// Measures joins a solution's metrics and objectives.
func Measures(s *design.Solution) map[string]float64 {
	all := map[string]float64{}
	maps.Copy(all, s.Metrics)
	maps.Copy(all, s.Objectives)
	return all
}

// MovesFrom compares a design with today's shop, in which each type has one cell.
// Cells are matched so that the fewest machines move. Only the machines are filled in.
func MovesFrom(today, after design.Design) (c Comparison) {
	match, _ := design.Match(today, after)
	was, spare := today.MachineCells(), map[string]int{}
	for machine, j := range was {
		spare[machine] = max(1, today.Cells[j].Equipment[machine])
	}
	var wanted []Move
	for i, cell := range after.Cells {
		for _, machine := range cell.Machines {
			for range max(1, cell.Equipment[machine]) {
				if spare[machine] > 0 && was[machine] == match[i] {
					spare[machine]--
				} else {
					wanted = append(wanted, Move{Name: machine, To: &cell.Name})
				}
			}
		}
	}
	for _, move := range wanted {
		if spare[move.Name] == 0 {
			c.Arrivals = append(c.Arrivals, move)
			continue
		}
		spare[move.Name]--
		move.From = &today.Cells[was[move.Name]].Name
		c.MovedMachines = append(c.MovedMachines, move)
	}
	for _, cell := range today.Cells {
		for _, machine := range cell.Machines {
			c.Departures = append(c.Departures, slices.Repeat([]Move{{Name: machine, From: &cell.Name}}, spare[machine])...)
		}
	}
	return c
}
