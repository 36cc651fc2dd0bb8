package app

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/store"
)

// PhasesRequest asks for the way from today's shop to a version.
type PhasesRequest struct {
	Version string `json:"version"`
	rollout.Limit
}

// Phases are a plan, and the version that it leads to. Their JSON is the list alone.
type Phases struct {
	rollout.Plan
	Target Outcome
}

// MarshalJSON implements [json.Marshaler].
func (p Phases) MarshalJSON() ([]byte, error) { return json.Marshal(p.Phases) }

// Phases divides a version's moves and purchases into phases, and remembers the plan for [App.Adopt].
func (a *App) Phases(ctx context.Context, request PhasesRequest) (Phases, error) {
	phases, err := a.PreviewPhases(ctx, request)
	if err != nil {
		return Phases{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Phases{}, err
	}
	return phases, st.AddPhasePlan(ctx, *phases.Target.record.version, phases.Plan)
}

// PreviewPhases is [App.Phases] with nothing stored.
func (a *App) PreviewPhases(ctx context.Context, request PhasesRequest) (Phases, error) {
	if request.Limit == (rollout.Limit{}) {
		return Phases{}, fault.Usage("phases need a limit").Fix("give --budget, the most that a phase may spend, or --max-moves")
	}
	if err := checkLimit(request.Limit); err != nil {
		return Phases{}, err
	}
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Phases{}, err
	}
	plan, err := planPhases(ctx, st, r, request.Limit)
	if err != nil {
		return Phases{}, err
	}
	a.noteLaterToday(ctx, st, r.question.Revision)
	return Phases{Plan: plan, Target: r.outcome()}, nil
}

func checkLimit(limit rollout.Limit) error {
	switch {
	case limit.Budget != nil && (*limit.Budget < 0 || math.IsNaN(*limit.Budget) || math.IsInf(*limit.Budget, 0)):
		return fault.Usage("--budget cannot be %v", *limit.Budget).Fix("give a number, at least 0")
	case limit.MaxMoves != nil && (*limit.MaxMoves < 1 || *limit.MaxMoves > math.MaxInt32):
		return fault.Usage("--max-moves cannot be %d", *limit.MaxMoves).Fix("give a whole number, at least 1")
	default:
		return nil
	}
}

func planPhases(ctx context.Context, st *store.Store, r record, limit rollout.Limit) (rollout.Plan, error) {
	task, err := poseAgain(ctx, st, r.question)
	if err != nil {
		return rollout.Plan{}, err
	}
	if !hasToday(task.Request.Plant, r.solution.Facets) {
		return rollout.Plan{}, errNoToday()
	}
	phases, err := rollout.Phases(ctx, task, r.solution, limit)
	return rollout.Plan{Limit: limit, Phases: phases}, err
}

// hasToday reports whether a plant says how its shop stands, as far as a problem asks.
func hasToday(p *plant.Plant, facets design.Facets) bool {
	return len(p.Cells) > 0 || facets.Building && len(p.Positions) > 0
}

// UsualPhases is a limit that divides a version into a few phases, as its report does. It is empty if none is found.
func (a *App) UsualPhases(ctx context.Context, version string) (rollout.Limit, error) {
	st, r, err := a.findVersion(ctx, version)
	if err != nil || !r.solution.Facets.BusinessCase {
		return rollout.Limit{}, err
	}
	return budgetLadder(ctx, st, r).Limit, nil
}

// budgetLadder tells what each further sum buys of a design. It is empty where no such phases are found.
func budgetLadder(ctx context.Context, st *store.Store, r record) rollout.Plan {
	limit, divisible := rollout.Ladder(r.solution)
	if !divisible {
		return rollout.Plan{}
	}
	// Some machines may have to move together, and then the steps must be larger.
	const widenings = 3
	for range widenings {
		if plan, err := planPhases(ctx, st, r, limit); err == nil {
			return plan
		}
		limit = limit.Doubled()
	}
	return rollout.Plan{}
}

// AdoptRequest says that a version's moves are done, or those up to the end of one phase.
type AdoptRequest struct {
	Signature
	Version string `json:"version"`
	Phase   *int   `json:"phase"`
	// Limit is that of the phases. Without one, they are those that [App.Phases] gave last.
	rollout.Limit
	DryRun bool `json:"dry_run"`
}

// Adopt makes a new revision, in which today's shop is the version's.
func (a *App) Adopt(ctx context.Context, request AdoptRequest) (Imported, error) {
	if request.Phase == nil && request.Limit != (rollout.Limit{}) {
		return Imported{}, fault.Usage("--budget and --max-moves only say which phases are meant").Fix("give --phase too, or leave them out")
	}
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Imported{}, err
	}
	own, err := st.Load(ctx, r.question.Revision)
	if err != nil {
		return Imported{}, err
	}
	shop := rollout.ShopOf(own, r.solution)
	origin := "adopted " + r.version.Ref()
	if request.Phase != nil {
		phase, err := a.findPhase(ctx, st, r, request)
		if err != nil {
			return Imported{}, err
		}
		shop = phase.Shop
		origin = fmt.Sprintf("adopted phase %d of %s", phase.Number, r.version.Ref())
	}
	cautions, err := cautionsAbout(ctx, st, r)
	if err != nil {
		return Imported{}, err
	}
	return revise(ctx, st, store.Import{
		Signature: store.Signature{Author: request.Author, Message: cmp.Or(request.Message, origin)},
		Plant:     r.question.Revision.Plant,
		Action:    "adopt",
		DryRun:    request.DryRun,
		Build: func(current *plant.Plant) (*plant.Plant, []string, error) {
			if undone := rollout.WouldUndo(current, shop, r.solution); len(undone) > 0 {
				return nil, nil, fault.Conflict("a later phase is done already, and this one would move %s back", fault.List(undone)).
					Fix("adopt a later phase; `cellwright plant revert` returns to an earlier revision")
			}
			adopted, warnings, err := rollout.Adopt(current, shop, r.solution.Facets)
			return adopted, append(cautions, warnings...), err
		},
	})
}

// cautionsAbout says what is wrong with a version on its plant's newest data. Moves that are done are
// recorded all the same, but the shop that results is then scored as any today is, with its limits raised.
func cautionsAbout(ctx context.Context, st *store.Store, r record) ([]string, error) {
	newest, current, err := loadRevision(ctx, st, r.question.Revision.Plant)
	if err != nil || newest.ID == r.question.Revision.ID {
		return nil, err
	}
	var cautions []string
	for _, rule := range review.BrokenRules(current, r.solution) {
		cautions = append(cautions, r.version.Ref()+" breaks a rule: "+rule)
	}
	_, reason, err := carry(ctx, st, r.question, current, r.solution.Design)
	if reason != "" {
		cautions = append(cautions, fmt.Sprintf("%s cannot serve %s: %s", r.version.Ref(), newest.Ref(), reason))
	}
	return cautions, err
}

func (a *App) findPhase(ctx context.Context, st *store.Store, r record, request AdoptRequest) (rollout.Phase, error) {
	ref := r.version.Ref()
	if request.Limit != (rollout.Limit{}) {
		if _, err := a.Phases(ctx, PhasesRequest{Version: ref, Limit: request.Limit}); err != nil {
			return rollout.Phase{}, err
		}
	}
	var plan rollout.Plan
	found, err := st.PhasePlan(ctx, *r.version, &plan)
	switch number := *request.Phase; {
	case err != nil:
		return rollout.Phase{}, err
	case !found:
		return rollout.Phase{}, fault.NotFound("no phases have been planned for %s", ref).Fix("run `cellwright phases %s --budget B` first, or give that limit here", ref)
	case number < 1 || number > len(plan.Phases):
		return rollout.Phase{}, fault.NotFound("there is no phase %d in a plan of %d", number, len(plan.Phases)).Fix("`cellwright phases %s` lists them", ref)
	default:
		return plan.Phases[number-1], nil
	}
}
