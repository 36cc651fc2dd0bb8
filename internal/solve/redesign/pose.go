package redesign

import (
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/rules"
)

// usualCellSize is the limit where none is given: about what one team can run.
const usualCellSize = 8

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	if err := checkRuleTable(in.plant); err != nil {
		return nil, err
	}
	in.readLimits(request)
	for _, check := range []func() error{in.addPins, in.checkFixed, in.checkSizes, in.checkCellCount, in.checkSpending, in.checkMemory} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	in.warnOfMissingData()
	in.shop.Limits = in.limits
	return in, nil
}

// checkRuleTable refuses rules that name no machine, or contradict each other. Those that clash for
// whole work centres clash for types too. Fixed types may be divided, so checkFixed sees to them.
func checkRuleTable(p *plant.Plant) error {
	unfixed := *p
	unfixed.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(rule plant.Rule) bool { return rule.Kind == plant.Fixed })
	_, err := rules.Compile(&unfixed, p.MachineNames(), 0)
	return err
}

func (in *instance) readLimits(request solve.Request) {
	limit := func(flag string) int {
		if !in.params.Has(flag) {
			return shop.Unlimited
		}
		return int(min(in.params.Float(flag), shop.Unlimited))
	}
	in.limits.CellSize = limit("max-cell-size")
	in.limits.CellsInUse = limit("max-cells")
	in.limits.Moves = limit("max-moves")
	if in.params.Has("budget") {
		in.limits.Budget = in.params.Float("budget")
	}
	if in.params.Has("max-cell-size") || request.Algorithm == "" {
		return
	}

	// A small shop gets at least two cells, and no limit is chosen that could not be met.
	machines := in.today.machinesInCells()
	size := min(usualCellSize, max(2, ceilDiv(machines, 2)))
	size = max(size, ceilDiv(machines, in.limits.CellsInUse))
	for _, demand := range in.sizeDemands() {
		size = max(size, demand.machines)
	}
	in.limits.CellSize = size
	in.terms.Settled = solve.Params{"max-cell-size": strconv.Itoa(size)}
	in.warn("--max-cell-size is %d, as none was given; a list such as --max-cell-size 6,8,10 compares several", size)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (t *tally) machinesInCells() int {
	machines := 0
	for _, holding := range t.holdings {
		if holding.Cell != "" {
			machines += holding.Count
		}
	}
	return machines
}
