package rollout

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/internal/solve/money"
	"github.com/cellwright/cellwright/internal/solve/redesign"
)

// Step is what the rigger does with one machine in a phase of a floor design.
type Step struct {
	Machine string      `json:"machine"`
	Copy    int         `json:"copy"`
	Action  site.Action `json:"action"`
	// These are its new place, or the one that it leaves if it is set aside or taken out.
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Rotation int     `json:"rotation"`
	Cell     string  `json:"cell"`
}

// job changes one machine's place, or only its cell, which costs nothing.
type job struct {
	action
	// today is nil for a machine that is bought, and planned for one that the design has no use for.
	today, planned *design.Placement
	// waitsFor are the jobs that must be done in the same phase or before, as their machines stand in its way.
	waitsFor []int
}

// floorPlanner divides a floor design into phases.
type floorPlanner struct {
	task    *solve.Task
	routing *solve.Task // of the redesign problem, which gives the work to the machines of a shop on the way; posed when first needed
	plant   *plant.Plant
	target  *design.Solution
	limit   Limit
	staying []design.Placement
	jobs    []job
	savings *savings

	done []bool // of the jobs
}

// floorPhases is [Phases] in a building, where a machine can move only once its new place is free. Machines that wait for each
// other's places move in one phase, and one of them is set aside meanwhile.
func floorPhases(ctx context.Context, task *solve.Task, target *design.Solution, limit Limit) ([]Phase, error) {
	if _, known := target.Metrics[floor.TodayMetres]; !known {
		return nil, fault.New("some machine has no position today, or no path, so the way from today's floor is unknown").Fix("complete the positions table, and solve again")
	}
	p := &floorPlanner{task: task, plant: task.Request.Plant, target: target, limit: limit}
	p.listJobs()
	if err := p.estimate(); err != nil {
		return nil, err
	}
	phases := []Phase{}
	for slices.Contains(p.done, false) {
		done, shop, err := p.next(ctx)
		if err != nil {
			return nil, err
		}
		phases = append(phases, p.phase(len(phases)+1, done, &shop))
		p.done = done
	}
	return phases, nil
}

func (p *floorPlanner) listJobs() {
	today := site.Today(p.plant)
	unplanned := map[design.Machine]*design.Placement{}
	for i := range today {
		unplanned[today[i].Which()] = &today[i]
	}
	for i, planned := range p.target.Placements {
		machine := p.plant.Machine(planned.Machine)
		j := job{action: action{machine: planned.Machine, to: planned.Cell}, today: unplanned[planned.Which()], planned: &p.target.Placements[i]}
		delete(unplanned, planned.Which())
		switch {
		case j.today == nil:
			j.purchase = true
			j.cost = machine.Price.Value
		case planned.Relocated:
			j.from = j.today.Cell
			j.effort = effort{cost: machine.RelocationCost.Value, moves: 1}
		case j.today.Cell == planned.Cell:
			p.staying = append(p.staying, planned)
			continue
		}
		p.jobs = append(p.jobs, j)
	}
	for i, placement := range today {
		if unplanned[placement.Which()] != nil {
			p.jobs = append(p.jobs, job{action: action{machine: placement.Machine}, today: &today[i]})
		}
	}
	for i := range p.jobs {
		for k, other := range p.jobs {
			if k != i && p.jobs[i].clearanceFrom(other) < -site.Tolerance {
				p.jobs[i].waitsFor = append(p.jobs[i].waitsFor, k)
			}
		}
	}
	p.done = make([]bool, len(p.jobs))
}

// travels reports whether the job takes a rigger.
func (j job) travels() bool { return j.today == nil || j.planned == nil || j.planned.Relocated }

// clearanceFrom is the gap between this job's new place and the old place of another. It is negative if they overlap.
func (j job) clearanceFrom(other job) float64 {
	if j.planned == nil || other.today == nil || !j.travels() || !other.travels() {
		return math.Inf(1)
	}
	return site.Footprint(*j.planned).Clearance(site.Footprint(*other.today))
}

// next finds the jobs done by the end of the next phase, and the shop that results. Where the work does
// not fit, it ties the jobs of the overloaded type together, and chooses again.
func (p *floorPlanner) next(ctx context.Context) ([]bool, design.Solution, error) {
	everything := slices.Repeat([]bool{true}, len(p.jobs))
	if p.limit.allows(p.effortOf(p.undone(everything))) {
		return everything, *p.target, nil
	}
	tied := map[string]bool{}
	var required []int
	for ctx.Err() == nil {
		groups := p.groups(tied)
		start := p.closure(required, tied)
		if needed := p.effortOf(start); !p.limit.allows(needed) {
			return nil, design.Solution{}, p.tooLarge(start)
		}
		done := p.choose(start, groups)
		if !slices.ContainsFunc(p.undone(done), func(i int) bool { return p.jobs[i].travels() }) {
			return nil, design.Solution{}, p.tooLarge(p.smallest(groups))
		}
		shop, err := p.score(done)
		misfit, isMisfit := errors.AsType[*redesign.Misfit](err)
		if !isMisfit {
			return done, shop, err
		}
		switch related := append([]string{misfit.Machine}, alternativesTo(p.plant, misfit.Machine)...); {
		case p.require(&required, done, func(j job) bool { return j.purchase && j.machine == misfit.Machine }):
		case slices.ContainsFunc(related, func(machine string) bool { return !tied[machine] }):
			tied[related[slices.IndexFunc(related, func(machine string) bool { return !tied[machine] })]] = true
		case p.require(&required, done, func(j job) bool { return slices.Contains(related, j.machine) }):
		default:
			return nil, design.Solution{}, fault.New("no phase was found that keeps to the limit and leaves room for the work: %v", misfit).Fix(raiseLimit)
		}
	}
	return nil, design.Solution{}, ctx.Err()
}

// require adds the first wanted job that is not done, and reports whether there is one.
func (p *floorPlanner) require(required *[]int, done []bool, wanted func(job) bool) bool {
	for i, j := range p.jobs {
		if !done[i] && wanted(j) {
			*required = append(*required, i)
			return true
		}
	}
	return false
}

// undone lists those of some jobs that no earlier phase has done.
func (p *floorPlanner) undone(chosen []bool) []int {
	var jobs []int
	for i := range p.jobs {
		if chosen[i] && !p.done[i] {
			jobs = append(jobs, i)
		}
	}
	return jobs
}

func (p *floorPlanner) effortOf(jobs []int) effort {
	var spent effort
	for _, i := range jobs {
		spent = spent.plus(p.jobs[i].effort)
	}
	return spent
}

// smallest returns the group that takes least of the limit, among those in which something travels.
func (p *floorPlanner) smallest(groups [][]int) []int {
	var least []int
	for _, group := range groups {
		travels := slices.ContainsFunc(group, func(i int) bool { return p.jobs[i].travels() })
		if travels && (least == nil || p.limit.share(p.effortOf(group)) < p.limit.share(p.effortOf(least))) {
			least = group
		}
	}
	return least
}

func (p *floorPlanner) tooLarge(group []int) error {
	var names []string
	for _, i := range group {
		if j := p.jobs[i]; j.travels() {
			names = append(names, j.machine)
		}
	}
	if len(names) == 1 {
		return fault.New("no phase can hold %s, which alone takes %v", names[0], p.effortOf(group)).Fix(raiseLimit)
	}
	return fault.New("these machines need each other's places or share their work, so they move in one phase, which takes %v: %s", p.effortOf(group), fault.List(slices.Compact(names))).
		Fix(raiseLimit + "; or solve the floor with that limit, adopt the design, and solve again")
}

// standing is the floor when some jobs are done.
func (p *floorPlanner) standing(done []bool) []design.Placement {
	placements := slices.Clone(p.staying)
	for i, j := range p.jobs {
		switch {
		case done[i] && j.planned != nil:
			placements = append(placements, *j.planned)
		case !done[i] && j.today != nil:
			placements = append(placements, *j.today)
		}
	}
	site.SortPlacements(placements)
	return placements
}

// score measures a shop on the way. If its cells are not yet the design's, its work is given out anew.
func (p *floorPlanner) score(done []bool) (design.Solution, error) {
	placements := p.standing(done)
	shop := p.target.Design
	if !maps.Equal(countPlaces(placements), countPlaces(p.target.Placements)) {
		routed, err := p.route(placements)
		if err != nil {
			return design.Solution{}, err
		}
		shop = routed
	}
	shop.Placements = placements
	return p.task.Problem.Rescore(p.task.Request, shop)
}

// countPlaces counts the machines of each type in each cell. Its keys have no Count.
func countPlaces(placements []design.Placement) map[design.Holding]int {
	counts := map[design.Holding]int{}
	for _, placement := range placements {
		counts[design.Holding{Type: placement.Machine, Cell: placement.Cell}]++
	}
	return counts
}

func (p *floorPlanner) route(placements []design.Placement) (design.Design, error) {
	var holdings []design.Holding
	counts := countPlaces(placements)
	isDivided := false
	for _, placement := range placements {
		place := design.Holding{Type: placement.Machine, Cell: placement.Cell}
		if counts[place] > 0 {
			isDivided = isDivided || len(holdings) > 0 && holdings[len(holdings)-1].Type == place.Type
			holdings = append(holdings, design.Holding{Type: place.Type, Cell: place.Cell, Count: counts[place]})
			delete(counts, place)
		}
	}
	shared := design.SharedMachines(p.plant)
	hasLoners := slices.ContainsFunc(holdings, func(h design.Holding) bool { return h.Cell == "" && !slices.Contains(shared, h.Type) })
	if hasLoners || !isDivided && len(p.target.Assignments) == 0 { // there is nothing to choose, or no cells to choose among
		return design.FromHoldings(holdings), nil
	}
	if p.routing == nil {
		params := solve.Params{"max-utilisation": "1", "scenario": p.task.Request.Params["scenario"]}
		maps.DeleteFunc(params, func(_, value string) bool { return value == "" })
		routing, err := redesign.Problem.Prepare(solve.Request{Plant: p.plant, Params: params})
		if err != nil {
			return design.Design{}, err
		}
		p.routing = routing
	}
	routed, err := redesign.Route(p.routing, holdings, p.target.Assignments)
	return routed.Design, err
}

func (p *floorPlanner) phase(number int, done []bool, shop *design.Solution) Phase {
	phase := Phase{
		Number:      number,
		Relocations: []design.Relocation{},
		Purchases:   []design.Purchase{},
		Trips:       shop.Metrics[floor.Trips],
		Metres:      new(shop.Metrics[floor.Metres]),
		BrokenRules: append([]string{}, review.BrokenRules(p.plant, shop)...),
		NarrowGaps:  p.narrowGaps(done),
		Shop:        ShopOf(p.plant, shop),
	}
	if saving, known := shop.Metrics[money.YearlySaving]; known {
		phase.YearlySaving = &saving
	}
	for _, i := range p.undone(done) {
		if j := p.jobs[i]; j.purchase || j.moves > 0 {
			phase.record(j.action)
		}
	}
	phase.Outlay = solve.Tidy(phase.Outlay)
	for _, step := range site.Rigging(p.standing(p.done), p.standing(done)) {
		place := step.To
		if step.Action == site.Park || step.Action == site.Remove {
			place = step.From
		}
		phase.Steps = append(phase.Steps, Step{
			Machine: place.Machine, Copy: place.Copy, Action: step.Action,
			X: place.X, Y: place.Y, Rotation: place.Rotation, Cell: place.Cell,
		})
	}
	return phase
}

// narrowGaps pairs each machine that has moved with those that have yet to, and stand nearer to it than they should.
func (p *floorPlanner) narrowGaps(done []bool) [][2]string {
	gap := p.task.Request.Params.Float("machine-gap")
	var narrow [][2]string
	for i, moved := range p.jobs {
		for k, waiting := range p.jobs {
			if done[i] && !done[k] && moved.clearanceFrom(waiting) < gap-site.Tolerance {
				narrow = append(narrow, [2]string{moved.planned.Which().String(), waiting.today.Which().String()})
			}
		}
	}
	return narrow
}
