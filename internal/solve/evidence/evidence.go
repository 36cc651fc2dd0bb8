// Package evidence turns the record of a proof by package cover into the steps of a certificate, in
// the whole numbers that package proof checks.
//
// Values and prices are counted in ticks, which are as small as the checker's limits allow. Each price is
// rounded so that no cell's profit rises. That adds a few ticks to a bound, which is far less than
// what cover has allowed for its own rounding. Nothing here is trusted: a mistake can only make a check fail.
package evidence

import (
	"iter"
	"math"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve/cover"
)

const (
	// headroom keeps numbers well inside the checker's limits, since some are the sum of two others.
	headroom = 4

	// profitError is the share of a step's prices by which the solver may have underrated a profit.
	profitError = 2e-13
)

// Extent is how large the numbers of a certificate are, before they are counted in ticks.
type Extent struct {
	Largest float64 // of one number
	Sum     float64 // of the weights, or of the numbers of one step
}

// Cover widens the extent to the prices of a tree. Its fee, and the price of its last side row, may count so many times.
func (e *Extent) Cover(root *cover.Proof, times int) {
	for y := range pricesOf(root) {
		repeated := math.Abs(y.Fee) + y.GreatestProfit
		if len(y.Side) > 0 {
			repeated += math.Abs(y.Side[len(y.Side)-1])
		}
		largest, sum := sizes(y)
		e.Largest = max(e.Largest, largest, repeated)
		e.Sum = max(e.Sum, sum+float64(times)*repeated)
	}
}

func sizes(y *cover.Prices) (largest, sum float64) {
	add := func(prices ...float64) {
		for _, price := range prices {
			largest = max(largest, math.Abs(price))
			sum += math.Abs(price)
		}
	}
	add(y.Fee)
	add(y.Items...)
	add(y.Side...)
	for _, cut := range y.Cuts {
		add(cut.Price)
	}
	return largest, sum
}

func pricesOf(root *cover.Proof) iter.Seq[*cover.Prices] {
	return func(yield func(*cover.Prices) bool) {
		for node := range depthFirst(root) {
			for _, y := range node.Narrowings {
				if !yield(y) {
					return
				}
			}
			if node.Branch == nil && !yield(node.Closing) {
				return
			}
		}
	}
}

// depthFirst yields the nodes of a tree in the order of a certificate.
func depthFirst(root *cover.Proof) iter.Seq[*cover.Proof] {
	return func(yield func(*cover.Proof) bool) {
		for waiting := []*cover.Proof{root}; len(waiting) > 0; {
			node := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			if !yield(node) {
				return
			}
			if node.Branch != nil {
				waiting = append(waiting, node.Branch.Apart, node.Branch.Together)
			}
		}
	}
}

// Scale counts values in ticks.
type Scale struct {
	ticks    float64 // in a value of 1
	grain    float64 // 0 if the costs are not kept as multiples of one
	perGrain int64
}

// Scale chooses the tick. If all costs are multiples of a grain, so are their weights, which keeps the step of a proof.
func (e Extent) Scale(grain float64) Scale {
	if e.Largest == 0 {
		return Scale{ticks: 1}
	}
	ticks := min(proof.MostNumber/e.Largest, proof.MostMagnitude/e.Sum) / headroom
	perGrain := math.Floor(ticks * grain)
	if perGrain < 1 {
		return Scale{ticks: ticks}
	}
	return Scale{ticks: perGrain / grain, grain: grain, perGrain: int64(perGrain)}
}

// Weight stands for a cost.
func (s Scale) Weight(cost float64) int64 {
	if s.grain == 0 {
		return int64(cost * s.ticks)
	}
	return int64(math.Round(cost/s.grain)) * s.perGrain
}

// Price is rounded up.
func (s Scale) Price(price float64) int64 { return int64(math.Ceil(price * s.ticks)) }

// Steps writes a tree out. addSide gives a step the prices of the side rows.
func (s Scale) Steps(root *cover.Proof, addSide func(step *proof.Step, side []float64)) (steps []proof.Step) {
	priced := func(do string, y *cover.Prices) proof.Step {
		step := proof.Step{Do: do}
		for _, price := range y.Items {
			step.Units = append(step.Units, s.Price(price))
		}
		for _, cut := range y.Cuts {
			step.Cuts = append(step.Cuts, [4]int64{int64(cut.Items[0]), int64(cut.Items[1]), int64(cut.Items[2]), s.Price(cut.Price)})
		}
		if len(y.Side) > 0 {
			addSide(&step, y.Side)
		}
		return step
	}
	for node := range depthFirst(root) {
		for _, y := range node.Narrowings {
			step := priced(proof.Narrow, y)
			_, sum := sizes(y)
			// The checker's profit has no fee in it: the ceiling does that work.
			step.Ceiling = s.Price(y.Fee + y.GreatestProfit + profitError*sum)
			steps = append(steps, step)
		}
		if branch := node.Branch; branch != nil {
			steps = append(steps, proof.Step{Do: proof.Pair, Pair: [2]int{int(branch.A), int(branch.B)}})
		} else {
			steps = append(steps, priced(proof.Close, node.Closing))
		}
	}
	return steps
}
