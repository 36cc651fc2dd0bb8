package grouping

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// tally is all of a grouping that the objectives depend on: the 1s inside its blocks, and their area.
type tally struct{ inside, area int }

func tallyOf(blocks design.Blocks) tally {
	inside := blocks.Ones - blocks.Exceptional
	return tally{inside: inside, area: inside + blocks.Voids}
}

// value is inside − q·area.
func (t tally) value(q float64) float64 { return float64(t.inside) - q*float64(t.area) }

// weight is the q at which the search should value designs, given the best so far.
func (in *instance) weight(best tally) float64 {
	if in.efficacy {
		return float64(best.inside) / float64(in.ones+best.area)
	}
	return in.voidWeight
}

// better reports whether a beats b. Efficacies are compared exactly, and costs in
// proportion, so that it holds for a q however near to 0 or 1.
func (in *instance) better(a, b tally) bool {
	if in.efficacy {
		return a.inside*(in.ones+b.area) > b.inside*(in.ones+a.area)
	}
	return in.objective(a) < in.objective(b)*(1-solve.RoundingTolerance)
}

func (in *instance) objective(t tally) float64 {
	voids := float64(t.area - t.inside)
	if in.efficacy {
		return float64(t.inside) / (float64(in.ones) + voids)
	}
	return in.voidWeight*voids + (1-in.voidWeight)*float64(in.ones-t.inside)
}
