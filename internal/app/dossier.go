package app

import (
	"context"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// Dossier is all that a report or a terminal shows: a revision, and on it a design, a sweep or neither.
type Dossier struct {
	Revision Revision
	Plant    *plant.Plant

	Outcome    *Outcome
	Incumbents []Incumbent
	Sweep      Outcomes
	// Assessments are the newest series of simulations of the version, or of the revision if there is no version.
	Assessments Simulations

	// TodaysShop is scored by the design's objective, and nil if that cannot be done. For a revision, it is measured in the building.
	TodaysShop *design.Solution
	// Before is what the design is compared with, scored on the same data by the same objective. It is
	// today's shop unless there is a Comparison, and nil if there is no such thing.
	Before     *design.Solution
	BeforeName string
	Comparison *Comparison
	// Changes are what it takes to get from Earlier, the design behind Before, to this one.
	Changes []review.Change
	Earlier design.Design
	// Ladder divides a business case into stages, to show what each further sum buys.
	Ladder rollout.Plan
}

// Incumbent is a design or a bound that a run wrote back on its way.
type Incumbent struct {
	Seconds          float64
	Objective, Bound *float64
}

// Title names what the dossier is about.
func (d *Dossier) Title() string {
	switch {
	case d.Outcome != nil:
		return d.Outcome.Title()
	case d.Sweep != nil:
		return SweepRef(store.Value(d.Sweep[0].Sweep))
	default:
		return d.Revision.Ref()
	}
}

// Solution is nil for a revision, a sweep, and a run that has no design.
func (d *Dossier) Solution() *design.Solution {
	if d.Outcome == nil {
		return nil
	}
	return d.Outcome.Solution
}

// DossierRequest asks for the dossier of a revision, a version or a sweep.
type DossierRequest struct {
	Ref     string `json:"ref"`
	Against string `json:"against"` // a version to compare with, in place of today's shop

	// NoLadder is for a reader who gets the phases elsewhere. On a large shop they take most of the time.
	NoLadder bool `json:"-"`
}

// Dossier gathers all that is to be shown of a reference.
func (a *App) Dossier(ctx context.Context, request DossierRequest) (*Dossier, error) {
	if request.Against != "" && (!IsVersion(request.Ref) || !isDesign(request.Against)) {
		return nil, fault.Usage("only two versions can be set against each other").Fix("name both as PLANT/DESIGN@N")
	}
	switch {
	case IsSweep(request.Ref):
		sweep, err := a.Run(ctx, request.Ref)
		if err != nil {
			return nil, err
		}
		return a.DossierOf(ctx, sweep...)
	case IsVersion(request.Ref):
		outcome, err := a.Version(ctx, VersionRequest{Version: request.Ref})
		if err != nil {
			return nil, err
		}
		return a.dossierOfVersion(ctx, outcome, request)
	}
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	revision, p, err := loadRevision(ctx, st, request.Ref)
	if err != nil {
		return nil, err
	}
	assessments, err := newestAssessments(ctx, st, sideOfRevision(revision))
	return &Dossier{Revision: revisionOf(revision), Plant: p, Assessments: assessments, TodaysShop: todaysFloor(p)}, err
}

// todaysFloor measures a plant's machines where they stand in its building. It is nil if that cannot be done.
func todaysFloor(p *plant.Plant) *design.Solution {
	i := slices.IndexFunc(catalog.Problems, func(problem *solve.Problem) bool { return problem.Facets.Building })
	problem := catalog.Problems[i]
	params, err := problem.Parse("", nil)
	if err != nil || len(p.Positions) == 0 {
		return nil
	}
	today, err := problem.Rescore(solve.Request{Plant: p, Params: params}, design.Design{})
	if err != nil {
		return nil
	}
	return &today
}

// DossierOf is the dossier of one outcome, or of the runs of a sweep, beside today's shop.
func (a *App) DossierOf(ctx context.Context, outcomes ...Outcome) (*Dossier, error) {
	st, d, err := a.startDossier(ctx, outcomes)
	if err != nil {
		return nil, err
	}
	for _, outcome := range outcomes {
		if len(outcome.ScoreDifferences(outcomes[0])) > 0 { // today's shop then has no one score
			return d, nil
		}
	}
	if err := d.addToday(ctx, st, outcomes[0].record.question); err != nil {
		return nil, err
	}
	d.addLadder(ctx, st)
	return d, nil
}

func (d *Dossier) addLadder(ctx context.Context, st *store.Store) {
	if s := d.Solution(); s != nil && s.Facets.BusinessCase && d.TodaysShop != nil && d.Outcome.Drift == nil && d.Outcome.Design != nil {
		d.Ladder = budgetLadder(ctx, st, d.Outcome.record)
	}
}

func (d *Dossier) addToday(ctx context.Context, st *store.Store, question store.Question) (err error) {
	d.TodaysShop, _, err = scoreToday(ctx, st, question)
	d.Before = d.TodaysShop
	d.BeforeName = "today's shop"
	if d.Before == nil || d.Solution() == nil {
		return err
	}
	d.Earlier = d.Before.Design
	if !d.Solution().Facets.Selection { // which may have had to guess how many machines there are today
		d.Earlier, _ = design.Today(d.Plant)
	}
	d.Changes = review.ChangesFromToday(d.Plant, d.Earlier, d.Solution())
	return nil
}

// Contrast is the dossier of a version that always has a [Comparison], with another version or with today's shop.
func (a *App) Contrast(ctx context.Context, request DiffRequest) (*Dossier, error) {
	outcome, err := a.Version(ctx, VersionRequest{Version: request.After})
	if err != nil {
		return nil, err
	}
	st, d, err := a.startDossier(ctx, Outcomes{outcome})
	if err != nil {
		return nil, err
	}
	return d, d.compareWith(ctx, st, request.Before)
}

func (a *App) dossierOfVersion(ctx context.Context, outcome Outcome, request DossierRequest) (*Dossier, error) {
	st, d, err := a.startDossier(ctx, Outcomes{outcome})
	if err != nil {
		return nil, err
	}
	if err := d.addToday(ctx, st, outcome.record.question); err != nil {
		return nil, err
	}
	if !request.NoLadder {
		d.addLadder(ctx, st)
	}
	if !IsVersion(request.Against) {
		return d, nil
	}
	return d, d.compareWith(ctx, st, request.Against)
}

func (d *Dossier) compareWith(ctx context.Context, st *store.Store, against string) error {
	outcome := *d.Outcome
	rival, err := loadRival(ctx, st, outcome.record, against)
	if err != nil {
		return err
	}
	comparison, err := compare(ctx, st, rival, outcome)
	if err != nil {
		return err
	}
	d.Comparison = &comparison
	d.Before = comparison.Carried
	d.BeforeName = rival.Title()
	d.Earlier = rival.Solution.Design
	d.Changes = comparison.Changes
	return nil
}

// startDossier gathers what does not depend on a comparison.
func (a *App) startDossier(ctx context.Context, outcomes Outcomes) (*store.Store, *Dossier, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, nil, err
	}
	revision := outcomes[0].record.question.Revision
	p, err := st.Load(ctx, revision)
	if err != nil {
		return nil, nil, err
	}
	d := &Dossier{Revision: revisionOf(revision), Plant: p}
	if len(outcomes) > 1 {
		d.Sweep = outcomes
		return st, d, nil
	}
	d.Outcome = &outcomes[0]
	d.Assessments, err = d.Outcome.record.assessments(ctx, st)
	if err != nil {
		return nil, nil, err
	}
	if d.Outcome.Run == nil {
		return st, d, nil
	}
	d.Incumbents, err = incumbentsOf(ctx, st, *d.Outcome.Run)
	return st, d, err
}
