package equipment

import (
	"math"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// Building a first design and checking the last take time in proportion to these, and cannot be
// cut short. At these sizes that is a few seconds.
const (
	mostCells   = 10_000
	mostSteps   = 500_000
	mostChoices = 4_000_000
)

func (in *instance) setLimits(request solve.Request) {
	if request.Params.Has("max-cell-size") {
		in.maxSize = min(request.Params.Int("max-cell-size"), unlimited)
	}
	switch {
	case request.Params.Has("max-cells"):
		in.maxCells = request.Params.Int("max-cells")
	case !request.Params.Has("max-cell-size") && request.Algorithm != "":
		in.maxCells = 1
	}
	in.cells = in.maxCells
	if in.maxCells == unlimited {
		// Each type rounds up by less than a machine, and no two cells need be half empty.
		machines := in.likelyNeed() + float64(len(in.Types))
		in.cells = int(min(mostCells, 1+2*machines/float64(in.maxSize)))
	}
}

func (in *instance) checkSize() error {
	if len(in.steps) > mostSteps || in.choiceCount() > mostChoices {
		return fault.New("the equipment problem takes up to %d steps with %d options in all, and there are %d with %d",
			mostSteps, mostChoices, len(in.steps), in.choiceCount()).
			Fix("leave out the parts of least demand")
	}
	return nil
}

// checkWholeSteps refuses a step that cannot be split and fits no one slot.
func (in *instance) checkWholeSteps() error {
	if !in.whole {
		return nil
	}
	for s, st := range in.steps {
		fits := false
		for _, c := range st.choices {
			most := min(in.maxSize, in.maxCount[c.Type])
			fits = fits || most > 0 && workload.Fits(c.Need, most)
		}
		if !fits {
			return fault.New("%s needs %.8g machines, more than a cell or max_count allows of one type", in.stepName(s), st.leastNeed()).
				Fix("leave out --whole-steps, or raise the limit")
		}
	}
	return nil
}

func (st step) leastNeed() float64 {
	need := math.Inf(1)
	for _, c := range st.choices {
		need = min(need, c.Need)
	}
	return need
}

// checkRoom refuses more hours than the cells could work, and more machines than any number of cells that a search can have.
func (in *instance) checkRoom() error {
	cells := min(in.maxCells, mostCells)
	room := float64(in.maxSize) * float64(cells)
	need := 0.0
	for _, st := range in.steps {
		need += st.leastNeed()
	}
	if in.maxCells == unlimited {
		need = max(need, in.forcedTotal())
	}
	if workload.Relaxed(need) > room {
		return fault.New("the work takes at least %.8g machines, and %d cells of %d hold %v", need, cells, in.maxSize, room).
			Fix("raise --max-cells or --max-cell-size")
	}
	return nil
}

// forcedMachines is, for each type, the machines that every design has for the steps with no other choice.
func (in *instance) forcedMachines() []int {
	needs := make([]float64, len(in.Types))
	machines := make([]int, len(in.Types))
	for _, st := range in.steps {
		if len(st.choices) == 1 {
			t := st.choices[0].Type
			needs[t] += st.choices[0].Need
			machines[t] = relaxedMachines(needs[t])
		}
	}
	return machines
}

func (in *instance) forcedTotal() (total float64) {
	for _, machines := range in.forcedMachines() {
		total += float64(machines)
	}
	return total
}

// relaxedMachines is a count below which no evaluator would accept a load.
func relaxedMachines(need float64) int { return max(1, int(math.Ceil(workload.Relaxed(need)))) }

// plainlyInfeasible reports whether the machines that every design has are more than the cells hold.
func (in *instance) plainlyInfeasible() bool {
	return in.forcedTotal() > float64(in.maxSize)*float64(in.maxCells)
}
