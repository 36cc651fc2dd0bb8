package equipment

// Where the machines are given, only the steps are left to assign. That takes little work and gives
// the same result every time: a greedy start, repair, some annealing, and branch and cut, which
// finds the best assignment in a small plant. If none fits, the error says what is overloaded.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	// assigningNodes is the budget of each stage, and takes about a tenth of a second.
	assigningNodes = 200_000

	countsRemedy = "raise some counts, or leave them blank"
)

// assignSteps gives the steps to the machines of a design, for which the instance was made.
func (in *instance) assignSteps(d design.Design) (*plan, error) {
	if err := in.checkGiven(); err != nil {
		return nil, err
	}
	s := in.newShortSolver(assigningNodes)
	start := s.placeGreedily()
	s.submitRepaired(start)
	if s.best() != nil && s.hasChoices() {
		s.budget = solve.NewBudget(assigningNodes)
		s.reshare()
		s.budget = solve.NewBudget(assigningNodes)
		const heat, movesPerStep = 0.1, 200
		newAnnealer(s, 0).cool(s.best(), heat, min(assigningNodes, movesPerStep*len(s.steps)))
	}
	s.budget = solve.NewBudget(assigningNodes)
	s.newProver(s.spend).solveWithCells(s.cells)
	if s.best() == nil {
		return nil, start.explainExcess(cellNames(d))
	}
	return s.best(), nil
}

// hasChoices reports whether any step could be done in two places.
func (in *instance) hasChoices() bool {
	return slices.ContainsFunc(in.steps, func(st step) bool { return in.placesFor(st) > 1 })
}

func (in *instance) placesFor(st step) (places int) {
	for _, c := range st.choices {
		places += len(in.given[c.Type])
	}
	return places
}

// checkGiven refuses machines that plainly cannot do the work, and names them.
func (in *instance) checkGiven() error {
	for s, st := range in.steps {
		if in.placesFor(st) == 0 {
			return fault.New("no cell has a machine for %s", in.stepName(s)).Fix("add one, such as %s", in.Types[st.choices[0].Type].Name)
		}
	}
	shortages := in.Shortages(func(t int) (machines float64) {
		for _, g := range in.given[t] {
			machines += limitOrInf(g.most)
		}
		return min(machines, limitOrInf(in.maxCount[t]))
	})
	var overloads []string
	for _, shortage := range shortages {
		machines := shortage.Types[0]
		if len(shortage.Types) > 1 {
			machines = "the group of " + fault.List(shortage.Types)
		}
		overloads = append(overloads, workload.DescribeOverload(machines, shortage.Needed, shortage.Available))
	}
	if len(overloads) > 0 {
		return fault.New("%s", fault.List(overloads)).Fix("%s; max_count limits them too", countsRemedy)
	}
	return nil
}

// placeGreedily gives each step to the slot where it adds the least, those with one place first.
// One that overloads every slot is split among them, so if no step has options, whatever fits is found.
func (in *instance) placeGreedily() *plan {
	p := in.newPlan()
	var open []int
	for s, st := range in.steps {
		if in.placesFor(st) > 1 {
			open = append(open, s)
			continue
		}
		k := slices.IndexFunc(st.choices, func(c choice) bool { return len(in.given[c.Type]) > 0 })
		p.assign(s, wholePiece(in.given[st.choices[k].Type][0].cell, k))
	}
	for _, s := range open {
		best, after := p.bestGivenSlot(s)
		if after.excess > p.excess && !in.whole {
			p.assign(s, p.splitOverIdleTime(s, best)...)
		} else {
			p.assign(s, best)
		}
	}
	p.recompute(0)
	return p
}

func (p *plan) bestGivenSlot(s int) (best piece, least score) {
	least = worstScore
	for k, c := range p.steps[s].choices {
		for _, g := range p.given[c.Type] {
			x := wholePiece(g.cell, k)
			if after := p.try(func() { p.set(s, x) }); after.better(least) {
				best, least = x, after
			}
		}
	}
	return best, least
}

// splitOverIdleTime fills the idle time of a step's slots, and gives what is left to the last resort.
func (p *plan) splitOverIdleTime(s int, lastResort piece) (pieces []piece) {
	left := 1.0
	for k, c := range p.steps[s].choices {
		for _, g := range p.given[c.Type] {
			if share := min(left, p.spare(place{g.cell, c.Type})/c.Need); share > crumb {
				pieces = append(pieces, piece{int32(g.cell), int32(k), share})
				left -= share
			}
		}
	}
	lastResort.share = left
	return p.cleaned(withPiece(pieces, lastResort))
}

// explainExcess names the slot that a plan overloads most, or else the limit that it breaks.
func (p *plan) explainExcess(cellNames []string) error {
	const preamble = "no way was found to fit the work on these machines"
	var worst place
	highest := math.Inf(-1)
	for t, slots := range p.given {
		for _, g := range slots {
			at := place{g.cell, t}
			if found := p.slots.get(at); found.count > g.most && found.load/float64(g.most) > highest {
				worst, highest = at, found.load/float64(g.most)
			}
		}
	}
	if highest > 0 {
		machine, overloaded := p.Types[worst.t], p.slots.get(worst)
		hours := machine.CapacityHours.Value
		overload := workload.DescribeOverload(machine.Name+" in cell "+cellNames[worst.cell], overloaded.load*hours, float64(overloaded.most)*hours)
		return fault.New("%s; in one attempt %s", preamble, overload).Fix(countsRemedy)
	}
	for t, held := range p.ofType {
		if held.count > p.maxCount[t] {
			return fault.New("%s: it takes %d of %s, whose max_count is %d", preamble, held.count, p.Types[t].Name, p.maxCount[t]).
				Fix("put that type in fewer cells, or raise max_count")
		}
	}
	for cell, held := range p.inCell {
		if err := design.CheckSize(cellNames[cell], "machines", held.count, 0, p.maxSize, "cell-size"); err != nil {
			return err
		}
	}
	return fault.New(preamble).Fix(countsRemedy)
}
