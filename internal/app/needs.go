package app

import (
	"context"

	"github.com/cellwright/cellwright/internal/review"
)

// Readiness is what a revision has, and lacks, for a problem.
type Readiness struct {
	Needs     []review.Need `json:"needs"`
	Scenarios []string      `json:"scenarios"` // the names of its forecasts
	HasToday  bool          `json:"has_today"` // it says in which cells the machines stand
}

// Readiness looks at the revision and the problem of a question, and ignores the rest.
func (a *App) Readiness(ctx context.Context, question Question) (Readiness, error) {
	problem, err := FindProblem(question.Problem)
	if err != nil {
		return Readiness{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Readiness{}, err
	}
	_, p, err := loadRevision(ctx, st, question.Revision)
	if err != nil {
		return Readiness{}, err
	}
	readiness := Readiness{Needs: review.Needs(p, problem.Details.Facets), Scenarios: []string{}, HasToday: len(p.Cells) > 0}
	if len(p.Forecasts) == 0 {
		return readiness, nil
	}
	scenarios, err := p.Scenarios("")
	for _, scenario := range scenarios {
		readiness.Scenarios = append(readiness.Scenarios, scenario.Name)
	}
	return readiness, err
}

// Names are those of a revision's machines and parts, in natural order.
type Names struct {
	Machines []string `json:"machines"`
	Parts    []string `json:"parts"`
}

// Names lists what can be asked about in a revision.
func (a *App) Names(ctx context.Context, revision string) (Names, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Names{}, err
	}
	_, p, err := loadRevision(ctx, st, revision)
	if err != nil {
		return Names{}, err
	}
	names := Names{Machines: listed(p.MachineNames()), Parts: []string{}}
	for product := range p.EachProduct() {
		names.Parts = append(names.Parts, product.Name)
	}
	return names, nil
}
