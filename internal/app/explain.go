package app

import (
	"cmp"
	"context"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/explain"
)

// ExplainMachineRequest asks why the machines of a type stand where a version has them.
type ExplainMachineRequest struct {
	Version string `json:"version"`
	Machine string `json:"machine"`
}

// MachineExplanation sets a machine's place against the others that it could have.
type MachineExplanation struct {
	Design    string      `json:"design"`
	Goal      string      `json:"goal"`
	Objective float64     `json:"objective"`
	Unit      design.Unit `json:"unit"`
	explain.Machine
}

// ExplainMachine gives a machine's trips with each cell, and what it would cost to have it elsewhere.
func (a *App) ExplainMachine(ctx context.Context, request ExplainMachineRequest) (MachineExplanation, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return MachineExplanation{}, err
	}
	task, err := poseAgain(ctx, st, r.question)
	if err != nil {
		return MachineExplanation{}, err
	}
	machine, err := explain.OfMachine(ctx, task, r.solution, request.Machine)
	return MachineExplanation{
		Design:    r.version.Ref(),
		Goal:      r.question.Goal,
		Objective: r.solution.Objective,
		Unit:      objectiveUnit(r.question),
		Machine:   machine,
	}, err
}

// ExplainPartRequest asks which of a version's cells suits a part.
type ExplainPartRequest struct {
	Version string `json:"version"`
	Part    string `json:"part"`
	On      string `json:"on"` // the revision that has the part; by default the version's own
}

// PartExplanation ranks the cells for a part.
type PartExplanation struct {
	Design string `json:"design"`
	On     string `json:"on"`
	explain.Part
}

// ExplainPart ranks a version's cells for a part, which may be new.
func (a *App) ExplainPart(ctx context.Context, request ExplainPartRequest) (PartExplanation, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return PartExplanation{}, err
	}
	revision, p, err := loadRevision(ctx, st, cmp.Or(request.On, r.question.Revision.Ref()))
	if err != nil {
		return PartExplanation{}, err
	}
	maxUtilisation := cmp.Or(r.question.Parameters.Float("max-utilisation"), 1)
	part, err := explain.OfPart(p, r.solution, request.Part, maxUtilisation)
	return PartExplanation{Design: r.version.Ref(), On: revision.Ref(), Part: part}, err
}
