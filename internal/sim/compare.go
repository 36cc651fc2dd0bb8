package sim

import (
	"context"
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	// Each trial of another setup share repeats this part of the replications. On common random
	// numbers, that is enough to see how far the difference moves from the one that all of them gave.
	replicationsPerTrial    = 0.125
	fewestTrialReplications = 4
	// Three bisections leave an eighth of the range of shares, over which the difference is as good as straight.
	bisections = 3
)

func (e *experiment) verdict() Verdict {
	if len(e.sides) < 2 || len(e.running()) < 2 {
		return Overloaded
	}
	gap := difference(e.sides[0].leadTime, e.sides[1].leadTime)
	switch {
	case gap == nil:
		return NotSignificant
	case math.Abs(gap.Mean) <= gap.HalfWidth+solve.AgreementTolerance*e.sides[0].leadTime.mean():
		return NotSignificant
	case gap.Mean < 0:
		return Faster
	default:
		return Slower
	}
}

func (e *experiment) comparison(breakEven *BreakEven) *Comparison {
	first := e.sides[0]
	other := e.sides[1]
	c := &Comparison{Performance: other.performance(), Verdict: e.verdict(), BreakEven: breakEven}
	if c.Verdict != Overloaded {
		c.Difference = difference(first.leadTime, other.leadTime)
		c.WIPDifference = difference(first.wip, other.wip)
	}
	return c
}

// trial is the difference in lead time under one share of setups.
type trial struct{ share, gap float64 }

// breakEven finds the assumptions under which a slower design would be as fast as the other.
// If it is interrupted, it returns what it knows by then, with the error.
func (e *experiment) breakEven(ctx context.Context) (*BreakEven, error) {
	shop := e.sides[0].shop
	slower := trial{share: shop.FamilySetup, gap: e.sides[0].leadTime.mean() - e.sides[1].leadTime.mean()}
	found := &BreakEven{}

	// A move takes no machine, so each hour of it adds an hour for each move, and hardly changes the queues.
	movesSaved := e.sides[1].shop.MovesPerOrder() - shop.MovesPerOrder()
	if movesSaved > solve.AgreementTolerance {
		found.MoveHours = new(shop.MoveHours + slower.gap/movesSaved)
	}

	faster, err := e.tryFamilySetup(ctx, 0)
	if err != nil {
		return found, err
	}
	found.DifferenceAtBest = new(faster.gap)
	if faster.gap > 0 {
		return found, nil
	}
	for range bisections {
		between, err := e.tryFamilySetup(ctx, (faster.share+slower.share)/2)
		if err != nil {
			return found, err
		}
		if between.gap > 0 {
			slower = between
		} else {
			faster = between
		}
		found.FamilySetup = new(root(faster, slower))
	}
	return found, nil
}

// root is the share at which the line through two trials crosses 0.
func root(faster, slower trial) float64 {
	return faster.share + (slower.share-faster.share)*faster.gap/(faster.gap-slower.gap)
}

// tryFamilySetup repeats the first replications of both sides with another share of setups.
func (e *experiment) tryFamilySetup(ctx context.Context, share float64) (trial, error) {
	count := max(fewestTrialReplications, int(replicationsPerTrial*float64(e.replications())))
	count = min(count, e.replications(), largestRound)
	var changed []*side
	for _, s := range e.sides {
		changed = append(changed, newSide(s.shop.WithFamilySetup(share)))
	}
	if err := e.round(ctx, changed, 0, count); err != nil {
		return trial{}, err
	}
	leadTime := func(k int) float64 {
		assumed := e.sides[k].leadTime
		return assumed.mean() + changed[k].leadTime.mean() - assumed.first(count).mean()
	}
	return trial{share: share, gap: leadTime(0) - leadTime(1)}, nil
}
