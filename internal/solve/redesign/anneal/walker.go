package anneal

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// How a type's penalty follows its overloads. It is a multiple of the type's pressure.
const (
	// The work that a full cell turns away has far less at stake than the type's mean, and a penalty
	// near that cost lets the walk judge a move before the routes have adjusted to it.
	lowestMarkup  = 0.15
	highestMarkup = 1e6 // more would only swamp the objective's digits
	// With these two, a type is overloaded at about a third of the reviews.
	markupRise  = 1.1
	markupDecay = 0.95
	// surchargeShare is of a mean step: an overload of whole steps, however small, takes a whole one to clear.
	surchargeShare = 0.5
)

// movesPerReview is how often the penalties are adjusted: several hundred times in a short round.
const movesPerReview = 256

// walker is a random walk over the plans of one shop. It keeps every limit and rule, and lets
// slots be overloaded at a penalty.
type walker struct {
	*shop.Plan
	rng *solve.RNG

	// whole is true where a plan that fits is an answer, so that the walk must come back to such
	// plans often, and remember the best.
	whole   bool
	best    *shop.Solution
	reached float64 // the cost with penalties, as the changes have added up

	markups []float64 // by type
	movable []int     // a type for each machine that can move
	passes  []pass    // drawn in proportion to their weight
	moves   int
	strands []int32
}

// pass is two steps in a row, or two types that a link joins.
type pass struct {
	step int // the first of the two, or -1
	link shop.Link
}

func newWalker(s *shop.Shop, rng *solve.RNG, whole bool) *walker {
	w := &walker{Plan: shop.NewPlan(s), rng: rng, whole: whole, markups: make([]float64, len(s.Types))}
	const mostTickets = 20 // so that a type of hundreds leaves the others a chance
	for t, machine := range s.Types {
		if machine.Most > 0 && (!machine.Outside || machine.Most > machine.Least) {
			for range min(max(1, machine.Least), mostTickets) {
				w.movable = append(w.movable, t)
			}
		}
	}
	w.passes = drawPasses(s)
	return w
}

// drawPasses lists every pass once, and the heavy ones about as often again as their weight deserves.
func drawPasses(s *shop.Shop) []pass {
	var all []pass
	var weights []float64
	total := 0.0
	add := func(p pass, weight float64) {
		all = append(all, p)
		weights = append(weights, weight)
		total += weight
	}
	for _, strand := range s.Strands {
		for step := strand.First; step+1 < strand.End; step++ {
			add(pass{step: step}, strand.Weight)
		}
	}
	for _, link := range s.Links {
		add(pass{step: -1, link: link}, link.Weight)
	}
	if total == 0 {
		return all
	}
	const extraTickets = 3
	for i, weight := range weights {
		for range int(extraTickets * float64(len(weights)) * weight / total) {
			all = append(all, all[i])
		}
	}
	return all
}

// start sets the penalties to a multiple of each type's pressure, and forgets the best plan.
func (w *walker) start(markup float64) {
	for t := range w.Types {
		w.setMarkup(t, markup)
	}
	w.best = nil
	w.refresh()
}

func (w *walker) setMarkup(t int, markup float64) {
	w.markups[t] = markup
	surcharge := 0.0
	if w.whole || w.IsTight(t) {
		surcharge = surchargeShare * w.MeanNeed[t]
	}
	w.SetPenalty(t, markup*w.Pressure[t], surcharge)
}

// refresh clears the rounding that the changes have left.
func (w *walker) refresh() {
	w.Refresh()
	w.reached = math.Inf(-1)
	w.remember()
}

// review raises the penalty of each overloaded type, and lowers the others'.
func (w *walker) review() {
	w.Begin()
	for t, markup := range w.markups {
		switch {
		case w.Overloaded(t):
			w.setMarkup(t, min(highestMarkup, markup*markupRise))
		case markup > lowestMarkup:
			w.setMarkup(t, markup*markupDecay)
		}
	}
	w.reached += w.Change
}

// remember keeps the plan if it is the best that fits.
func (w *walker) remember() {
	if !w.whole || !w.Fits() || w.best != nil && w.reached >= w.best.Objective {
		return
	}
	w.reached = w.Objective()
	if w.best == nil || w.reached < w.best.Objective*(1-solve.RoundingTolerance) {
		w.best = w.Solution()
	}
}

// walk tries some moves at a temperature. try makes one, and reports whether it costs at most a limit.
func (w *walker) walk(temperature float64, moves int, try func(limit float64) bool) {
	for range moves {
		w.moves++
		if w.moves%movesPerReview == 0 {
			w.review()
		}
		w.Begin()
		if !try(temperature * w.rng.Exponential()) {
			w.Undo()
			continue
		}
		w.reached += w.Change
		w.remember()
	}
}
