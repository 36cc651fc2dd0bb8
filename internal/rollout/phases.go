package rollout

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/solve/redesign"
)

// planner divides one design into phases.
type planner struct {
	task     *solve.Task // of the redesign problem
	plant    *plant.Plant
	target   *design.Solution
	holdings []design.Holding // the target's
	limit    Limit
	actions  []action
	estimate *estimate

	done    []bool          // of the actions
	reached design.Solution // the shop at the end of the last phase
}

// Phases lists the way from today's shop to a solution of a task, with the greatest savings first. Each
// phase keeps to the limit and ends in a shop that can make all parts, and each machine goes straight to its
// last cell. A cell may be over its size until the last phase.
func Phases(ctx context.Context, task *solve.Task, target *design.Solution, limit Limit) ([]Phase, error) {
	if target.Facets.Building {
		return floorPhases(ctx, task, target, limit)
	}
	task, target, err := asRedesign(task, target)
	if err != nil {
		return nil, err
	}
	p := &planner{task: task, plant: task.Request.Plant, target: target, limit: limit, actions: actionsOf(target), reached: redesign.Today(task)}
	for _, a := range p.actions {
		if !limit.allows(a.effort) {
			return nil, fault.New("no phase can hold %s, which alone takes %v", a.machine, a.effort).Fix(raiseLimit)
		}
	}
	p.holdings = target.Holdings(p.plant)
	p.estimate = newEstimate(p.plant, target, p.actions)
	p.done = make([]bool, len(p.actions))
	phases := []Phase{}
	for slices.Contains(p.done, false) {
		done, shop, err := p.next(ctx)
		if err != nil {
			return nil, err
		}
		phases = append(phases, p.phase(len(phases)+1, done, &shop))
		p.done = done
		p.reached = shop
	}
	return phases, nil
}

const raiseLimit = "raise --budget or --max-moves"

// asRedesign restates a design that keeps its work centres whole as a redesign without money, in which the
// cells have the names of today's that they most resemble.
func asRedesign(task *solve.Task, target *design.Solution) (*solve.Task, *design.Solution, error) {
	if task.Problem == redesign.Problem {
		return task, target, nil
	}
	if !target.Facets.WholeCentres {
		return nil, nil, fault.New("a design of the %s problem does not start from the machines that the shop owns, so it has no phases", task.Problem.Name).
			Fix("solve again with --problem redesign, and this design as --from")
	}
	p := task.Request.Plant
	task, err := redesign.Problem.Prepare(solve.Request{Plant: p, Params: solve.Params{"max-utilisation": "1"}})
	if err != nil {
		return nil, nil, err
	}
	renamed := design.FromHoldings(target.Holdings(p))
	today, _ := design.Today(p)
	match, _ := design.MatchMachines(today, renamed)
	for k, j := range match {
		renamed.Cells[k].Name = ""
		if j >= 0 {
			renamed.Cells[k].Name = today.Cells[j].Name
		}
	}
	design.NameCells(renamed, today)
	solution, err := task.Problem.Rescore(task.Request, renamed)
	return task, &solution, err
}

// constraints are what routing has taught about the choice of one phase.
type constraints struct {
	required map[int]bool    // actions that it must take
	whole    map[string]bool // types whose remaining actions go together
}

// next finds the actions done by the end of the next phase, and the shop that results. Where the work does
// not fit, it constrains the overloaded type a little further, and chooses again.
func (p *planner) next(ctx context.Context) ([]bool, design.Solution, error) {
	if everything := slices.Repeat([]bool{true}, len(p.actions)); p.limit.allows(p.effortOf(everything)) {
		return everything, *p.target, nil
	}
	learnt := constraints{required: map[int]bool{}, whole: map[string]bool{}}
	for ctx.Err() == nil {
		done := choose(p.start(learnt), p.limit).done
		if slices.Equal(done, p.done) || !p.limit.allows(p.effortOf(done)) {
			return nil, design.Solution{}, p.deadEnd(learnt)
		}
		shop, err := p.route(done)
		misfit, isMisfit := errors.AsType[*redesign.Misfit](err)
		if !isMisfit {
			return done, shop, err
		}
		if !p.constrain(learnt, misfit.Machine, done) {
			return nil, design.Solution{}, fault.New("no phase was found that keeps to the limit and leaves room for the work: %v", misfit).Fix(raiseLimit)
		}
	}
	return nil, design.Solution{}, ctx.Err()
}

// effortOf is what it takes to go on from the last phase.
func (p *planner) effortOf(done []bool) effort {
	var spent effort
	for i, a := range p.actions {
		if done[i] && !p.done[i] {
			spent = spent.plus(a.effort)
		}
	}
	return spent
}

// start has the required actions done, and the rest in bundles.
func (p *planner) start(learnt constraints) *selection {
	s := &selection{estimate: p.estimate, done: slices.Clone(p.done)}
	bundleOf := map[string]int{}
	for i, a := range p.actions {
		switch b, begun := bundleOf[a.machine]; {
		case p.done[i]:
		case learnt.required[i]:
			s.done[i] = true
			s.spent = s.spent.plus(a.effort)
		case begun && learnt.whole[a.machine]:
			s.bundles[b].actions = append(s.bundles[b].actions, i)
			s.bundles[b].effort = s.bundles[b].plus(a.effort)
		default:
			bundleOf[a.machine] = len(s.bundles)
			s.bundles = append(s.bundles, bundle{actions: []int{i}, effort: a.effort})
		}
	}
	s.chosen = make([]bool, len(s.bundles))
	return s
}

// constrain answers an overload, and reports whether it could. A type that has all its new machines has the hours
// that the design gives it, so purchases come first: its own, and then those of any type that options could send its work to.
func (p *planner) constrain(learnt constraints, machine string, done []bool) bool {
	require := func(wanted func(action) bool) bool {
		for i, a := range p.actions {
			if !done[i] && wanted(a) && p.limit.allows(p.start(learnt).spent.plus(a.effort)) {
				learnt.required[i] = true
				return true
			}
		}
		return false
	}
	if require(func(a action) bool { return a.purchase && a.machine == machine }) {
		return true
	}
	for _, related := range append([]string{machine}, alternativesTo(p.plant, machine)...) {
		if !learnt.whole[related] {
			learnt.whole[related] = true
			return true
		}
	}
	// Failing those, the type is overloaded where it stands today, and this phase must move it.
	return require(func(a action) bool { return a.purchase && learnt.whole[a.machine] }) || require(func(a action) bool { return a.machine == machine })
}

// alternativesTo lists the types that share an operation with one.
func alternativesTo(p *plant.Plant, machine string) []string {
	operations := map[string]bool{}
	for _, option := range p.Options {
		if option.Machine == machine {
			operations[option.Operation] = true
		}
	}
	var alternatives []string
	for _, option := range p.Options {
		if operations[option.Operation] {
			alternatives = append(alternatives, option.Machine)
		}
	}
	return alternatives
}

func (p *planner) deadEnd(learnt constraints) error {
	var needed effort
	for i, a := range p.actions {
		if !p.done[i] && learnt.whole[a.machine] {
			needed = needed.plus(a.effort)
		}
	}
	machines := slices.SortedFunc(maps.Keys(learnt.whole), plant.CompareNames)
	return fault.New("the work fits only if the changes to %s are made together, and they take %v", fault.List(machines), needed).Fix(raiseLimit)
}

// route scores a shop on the way. It starts once from the design's assignments and once from the last phase's, and keeps the better.
func (p *planner) route(done []bool) (design.Solution, error) {
	holdings := holdingsAfter(p.holdings, p.actions, done)
	for _, wanted := range p.holdings {
		// Routing would take for granted a shared type that is left out, but here it is not yet bought.
		if wanted.Cell == "" && !slices.ContainsFunc(holdings, func(h design.Holding) bool { return h.Type == wanted.Type }) {
			return design.Solution{}, &redesign.Misfit{Machine: wanted.Type}
		}
	}
	forward, err := redesign.Route(p.task, holdings, p.estimate.redirect(p.target.Assignments, done))
	onward, onwardErr := redesign.Route(p.task, holdings, p.reached.Assignments)
	if onwardErr == nil && (err != nil || onward.Objective < forward.Objective) {
		return onward, nil
	}
	return forward, err
}

func (p *planner) phase(number int, done []bool, shop *design.Solution) Phase {
	phase := Phase{
		Number:      number,
		Relocations: []design.Relocation{},
		Purchases:   []design.Purchase{},
		Trips:       shop.Metrics[redesign.Trips],
		BrokenRules: append([]string{}, review.BrokenRules(p.plant, shop)...),
		Shop:        ShopOf(p.plant, shop),
	}
	if shop.HasMoney() {
		phase.YearlySaving = new(shop.Metrics[money.YearlySaving])
	}
	for i, a := range p.actions {
		if done[i] && !p.done[i] {
			phase.record(a)
		}
	}
	phase.Outlay = solve.Tidy(phase.Outlay)
	return phase
}
