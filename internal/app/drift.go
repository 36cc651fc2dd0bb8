package app

import (
	"context"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/store"
)

// Drift is how a version fares on other data.
type Drift struct {
	Design  string      `json:"design"`
	Goal    string      `json:"goal"`
	Unit    design.Unit `json:"unit"`
	Before  float64     `json:"objective_before"`
	After   *float64    `json:"objective_after"` // nil if it cannot serve them
	Reason  string      `json:"reason,omitempty"`
	Added   []string    `json:"added_machines"`
	Removed []string    `json:"removed_machines"`

	BrokenRules []string `json:"broken_rules"`
	// The rest is nil if it cannot serve them.
	Overloads []review.Overload  `json:"overloads"`
	Cells     []review.CellDrift `json:"cells"`
	Payoff    *Payoff            `json:"payoff,omitempty"` // of a design with money, against today's shop in those data
}

// Payoff says whether a change is worth making.
type Payoff struct {
	Pays            bool        `json:"pays"` // false only if what is left to do would lose money
	Done            bool        `json:"done"` // nothing is left to move or buy
	Outlay          float64     `json:"outlay"`
	YearlySaving    float64     `json:"yearly_saving"`
	NetPresentValue float64     `json:"net_present_value"`
	Currency        design.Unit `json:"-"`
}

// carry scores a design by a question's objective, on any tables. An error about the design, as
// against one of the database, is returned as the reason why it cannot serve them.
func carry(ctx context.Context, st *store.Store, question store.Question, p *plant.Plant, d design.Design) (carried *design.Solution, reason string, err error) {
	problem, request, err := requestOf(ctx, st, question)
	if err != nil {
		return nil, "", err
	}
	request.Plant = p
	solution, refusal := problem.Rescore(request, d)
	if refusal != nil {
		return nil, refusal.Error(), nil
	}
	return &solution, "", nil
}

// driftOf scores a version on other tables. The solution is nil if it cannot serve them.
func driftOf(ctx context.Context, st *store.Store, r record, p *plant.Plant) (Drift, *design.Solution, error) {
	own, err := st.Load(ctx, r.question.Revision)
	if err != nil {
		return Drift{}, nil, err
	}
	had, has := own.MachineNames(), p.MachineNames()
	drift := Drift{
		Design:      r.version.Ref(),
		Goal:        r.question.Goal,
		Unit:        objectiveUnit(r.question),
		Before:      r.solution.Objective,
		Added:       without(has, had),
		Removed:     without(had, has),
		BrokenRules: listed(review.BrokenRules(p, r.solution)),
	}
	carried, reason, err := carry(ctx, st, r.question, p, r.solution.Design)
	if carried == nil {
		drift.Reason = reason
		return drift, nil, err
	}
	drift.After = &carried.Objective
	drift.Overloads = listed(review.Overloads(p, carried))
	drift.Cells = listed(review.DriftByCell(own, r.solution, p, carried))
	drift.Payoff = payoffOf(carried)
	return drift, carried, nil
}

func payoffOf(s *design.Solution) *Payoff {
	if !s.HasMoney() {
		return nil
	}
	done := len(s.Relocations)+len(s.Purchases) == 0
	return &Payoff{
		Pays:            done || s.Metrics[money.NetPresentValue] >= 0,
		Done:            done,
		Outlay:          s.Metrics[money.Outlay],
		YearlySaving:    s.Metrics[money.YearlySaving],
		NetPresentValue: s.Metrics[money.NetPresentValue],
		Currency:        s.Unit(money.Outlay),
	}
}

func without(names, others []string) []string {
	index := plant.Index(others)
	return slices.DeleteFunc(append([]string{}, names...), func(name string) bool {
		_, isOther := index[name]
		return isOther
	})
}

// scoreOn is a version's outcome on another revision, for which nothing is proved.
func scoreOn(ctx context.Context, st *store.Store, r record, revision store.Revision) (Outcome, error) {
	if revision.ID == r.question.Revision.ID {
		return r.reviewed(ctx, st)
	}
	p, err := st.Load(ctx, revision)
	if err != nil {
		return Outcome{}, err
	}
	drift, carried, err := driftOf(ctx, st, r, p)
	if err != nil {
		return Outcome{}, err
	}
	if carried == nil {
		return Outcome{}, fault.New("%s cannot serve %s: %s", drift.Design, revision.Ref(), drift.Reason).
			Fix("adapt it with `cellwright solve %s --problem %s --from %s`", revision.Ref(), r.question.Problem, drift.Design)
	}
	r.question.Revision = revision
	r.solution = carried
	outcome := r.outcome()
	outcome.Drift = &drift
	outcome.Overloads = drift.Overloads
	outcome.Monuments = review.Monuments(p, carried)
	outcome.Optimal = new(false)
	outcome.Bound = nil
	outcome.Gap = nil
	outcome.Stop = nil
	outcome.addCertification(nil)
	return outcome, nil
}

// approvedDrifts scores each approved design of a plant on new tables.
func approvedDrifts(ctx context.Context, st *store.Store, plantID int64, p *plant.Plant) ([]Drift, error) {
	versions, err := st.Approved(ctx, plantID)
	if err != nil {
		return nil, err
	}
	drifts := make([]Drift, len(versions))
	for i, version := range versions {
		r, err := loadVersion(ctx, st, version.Ref())
		if err != nil {
			return nil, err
		}
		drifts[i], _, err = driftOf(ctx, st, r, p)
		if err != nil {
			return nil, err
		}
	}
	return drifts, nil
}
