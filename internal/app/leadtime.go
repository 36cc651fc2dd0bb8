package app

import (
	"context"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// MaxUtilisationFlag limits the load of the machines of a redesign.
const MaxUtilisationFlag = "max-utilisation"

// crowdingOf says where a design that divides the shop's own work centres will queue. It is nil if nowhere.
func crowdingOf(p *plant.Plant, s *design.Solution, params solve.Params) *sim.Crowding {
	if !s.Facets.BusinessCase || !s.Facets.Assignments || s.Facets.Building {
		return nil
	}
	return sim.FindCrowding(sim.Subject{Plant: p, Design: &s.Design}, params[sim.ScenarioFlag])
}

// Assessments are the newest series of simulations of a version, as far as it is done.
func (a *App) Assessments(ctx context.Context, version Brief) (Simulations, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	return newestAssessments(ctx, st, sideOfVersion(version.version))
}

// newestAssessments returns the newest series of simulations of a side, as far as it is done.
func newestAssessments(ctx context.Context, st *store.Store, side store.SimulatedSide) (Simulations, error) {
	stored, err := st.NewestAssessments(ctx, side)
	return simulationsOf(stored), err
}

// assessments are those of the record's version. They say nothing of it on other data.
func (r record) assessments(ctx context.Context, st *store.Store) (Simulations, error) {
	if r.version == nil || r.version.Question.Revision.ID != r.question.Revision.ID {
		return nil, nil
	}
	return newestAssessments(ctx, st, sideOfVersion(*r.version))
}
