package equipment

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// annealer is our own search. It moves whole steps, parts and slots, and just the
// share of a step that fills a machine or frees one. A broken limit costs a penalty.
type annealer struct {
	*board
	rng     solve.RNG
	p       *plan
	origin  *plan     // where it starts until there is an incumbent
	bySlot  [][]int32 // the steps that had a piece there when the stage began
	ranked  [][]int32 // each step's choices, by their linear cost
	penalty float64
	gentle  bool // it only ever warms the incumbent

	turn, rounds, tried, owed int
}

func newAnnealer(b *board, stream int) *annealer {
	a := &annealer{board: b, rng: b.rng(stream)}
	for _, st := range b.steps {
		order := make([]int32, len(st.choices))
		for k := range order {
			order[k] = int32(k)
		}
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(b.linear(st.choices[i]), b.linear(st.choices[j])) })
		a.ranked = append(a.ranked, order)
	}
	return a
}

func (a *annealer) energy() float64 { return a.p.softCost + a.penalty*a.p.softExcess }

// someChoice favours the cheap ones.
func (a *annealer) someChoice(s int) int32 {
	order := a.ranked[s]
	return order[min(a.rng.Below(len(order)), a.rng.Below(1+a.rng.Below(3*len(order))))]
}

// someCell is that of a neighbouring step, or any.
func (a *annealer) someCell(s int) int32 {
	if near := s - 1 + a.rng.Below(3); near >= 0 && near < len(a.p.pieces) && a.rng.Below(3) > 0 {
		return a.p.pieces[near][0].cell
	}
	return int32(a.rng.Below(a.cells))
}

// target picks a cell and a choice for a step, and prefers a slot that has a machine.
func (a *annealer) target(s int, cell int32) piece {
	to := piece{cell: cell}
	for range 3 {
		if to.choice = a.someChoice(s); a.p.users[a.p.slot(int(cell), a.p.typeOf(s, to))] > 0 {
			break
		}
	}
	return to
}

// propose makes a random change.
func (a *annealer) propose() {
	a.turn = (a.turn + a.rng.Below(2)) % len(a.steps) // in order, which suits the processor's cache
	s := a.turn
	from := a.rng.Below(len(a.p.pieces[s]))
	x := a.p.pieces[s][from]
	to := a.target(s, a.someCell(s))
	job, t := a.steps[s].job, a.p.typeOf(s, x)
	switch roll := a.rng.Below(100); {
	case roll < 40:
		to.share = a.amount(s, x, to)
		a.p.transfer(s, from, to)
	case roll < 58: // a swap
		to.share = x.share
		a.p.transfer(s, from, to)
		if users := a.bySlot[a.p.slot(int(to.cell), a.p.typeOf(s, to))]; len(users) > 0 {
			other := int(users[a.rng.Below(len(users))])
			a.redirect(other, int(to.cell), a.p.typeOf(s, to), int(x.cell), []int{t, -1}[a.rng.Below(2)])
		}
	case roll < 76: // a part's visit to a slot
		for step := a.first[job]; step < a.first[job+1]; step++ {
			a.redirect(step, int(x.cell), t, int(to.cell), a.p.typeOf(s, to))
		}
	case roll < 98 && a.cells > 1: // a part, or its steps from here on or up to here
		first, end := a.first[job], a.first[job+1]
		if side := a.rng.Below(4); side == 0 {
			first = s
		} else if side == 1 {
			end = s + 1
		}
		cell := a.rng.Below(a.cells)
		for step := first; step < end; step++ {
			y := a.p.pieces[step][0]
			a.redirect(step, int(y.cell), a.p.typeOf(step, y), cell, -1)
		}
	default:
		a.emptySlot(int(x.cell), t, int(to.cell), a.p.typeOf(s, to))
	}
}

// emptySlot moves all of a small slot's work: to one other slot, or each piece where it fits.
func (a *annealer) emptySlot(cell, t, toCell, toType int) {
	const mostPieces = 16
	users := a.bySlot[a.p.slot(cell, t)]
	scatter := a.rng.Below(2) == 0
	for _, s := range users[:min(len(users), mostPieces)] {
		if scatter {
			toCell, toType = int(a.someCell(int(s))), -1
		}
		a.redirect(int(s), cell, t, toCell, toType)
	}
}

// redirect moves a step's piece from one slot to another. Where the type is -1 or
// cannot do the step, it takes the cheapest of which the cell has a machine.
func (a *annealer) redirect(s, cell, t, toCell, toType int) {
	from := slices.IndexFunc(a.p.pieces[s], func(x piece) bool { return int(x.cell) == cell && a.p.typeOf(s, x) == t })
	if from < 0 {
		return
	}
	to := piece{int32(toCell), int32(a.choiceOf(s, toType)), a.p.pieces[s][from].share}
	if to.choice < 0 {
		to.choice = a.p.pieces[s][from].choice
		for _, k := range a.ranked[s] {
			if other := a.steps[s].choices[k].Type; a.p.users[a.p.slot(toCell, other)] > 0 && (toCell != cell || other != t) {
				to.choice = k
				break
			}
		}
	}
	a.p.transfer(s, from, to)
}

// amount is all of a piece, or what frees the last machine of its slot, or what fills the last one of the target.
func (a *annealer) amount(s int, from, to piece) float64 {
	source, target := a.steps[s].choices[from.choice], a.steps[s].choices[to.choice]
	share := from.share
	switch roll := a.rng.Below(4); {
	case a.whole:
	case roll == 0 && source.Need > 0:
		share = (1 - a.p.spare(int(from.cell), source.Type)) / source.Need
	case roll == 1 && target.Need > 0:
		share = (a.p.spare(int(to.cell), target.Type) + float64(a.rng.Below(4)/3)) / target.Need
	}
	if share < 1e-3 || share > from.share-1e-6 {
		return from.share
	}
	return share
}

// stage rebuilds the plan with a ramp, and tries some changes at one temperature. It reports whether the budget lasts.
func (a *annealer) stage(temperature, ramp float64, steps int, done func() bool) bool {
	a.p = a.p.rebuilt(ramp)
	a.bySlot = a.p.usersBySlot(a.bySlot)
	for i := range steps {
		if i%64 == 0 && !a.spend(64) || done() {
			return false
		}
		limit := a.energy() + temperature*a.rng.Exponential()
		if a.p.keepIf(a.propose, func(visits float64) bool { return a.energy()+visits <= limit }) && len(a.p.pieces) <= 300 {
			a.submit(a.p)
		}
	}
	return true
}

// calibrate sets the penalty, and returns the range of temperatures.
func (a *annealer) calibrate() (hot, cold float64) {
	var rises []float64
	a.bySlot = a.p.usersBySlot(a.bySlot)
	for range 500 {
		a.turn = a.rng.Below(len(a.steps))
		if rise := a.p.try(a.propose).cost - a.p.cost; rise > 1e-9*a.p.cost {
			rises = append(rises, rise)
		}
	}
	dearest := 0.0
	for t := range a.Types {
		dearest = max(dearest, a.fixedCost(t))
	}
	a.penalty = dearest/2 + solve.Temperature(rises, 0.3)
	return solve.Temperature(rises, 0.12), solve.Temperature(rises, 0.002) / 2
}

// cool anneals once, from a share of the full heat, and reports whether the budget lasts.
func (a *annealer) cool(start *plan, heat float64, steps int) bool {
	const stages = 40
	a.p = start.rebuilt(0)
	hot, cold := a.calibrate()
	if hot = cold + heat*(hot-cold); a.large() {
		hot = cold + (hot-cold)/3 // there the ramp melts enough
	}
	each := steps / stages
	for stage := range stages {
		progress, before := float64(stage)/(stages-1), a.used()
		going := a.stage(hot*math.Pow(cold/hot, progress), heat*max(0, 1-1.25*progress), each, func() bool { return false })
		if a.submit(a.p); !going {
			return false
		}
		// A round that is cut short while hot is lost, so its stages shrink if they would not end in time.
		if now := a.used(); a.large() && now > before {
			affordable := float64(each) * (0.98 - now) / (now - before) / float64(stages-stage)
			each = int(min(float64(steps/stages), max(affordable, float64(len(a.steps)))))
		}
		if a.p.softExcess > 1e-6 {
			a.penalty *= 1.15
		}
	}
	if a.p.excess > 0 {
		a.repair(a.p)
	}
	return true
}

// large reports whether there is time for only a few rounds, which had better be long.
func (a *annealer) large() bool { return len(a.steps) > 1000 }

// length is the number of steps of the next round. It doubles every fourth round, or faster in a large plant.
func (a *annealer) length() int {
	const longest = 12
	if a.large() {
		return 50 * len(a.steps) << min(2*a.rounds, longest)
	}
	return 200 * (len(a.steps) + 20) << min(a.rounds/4, longest)
}

// round anneals once from the incumbent, by turns from full heat and from less.
// The last rounds are fitted to what is left of the budget.
func (a *annealer) round() bool {
	steps, heat := a.length(), 1.0
	switch a.rounds++; {
	case a.large() && (a.gentle || a.rounds == 1):
		steps, heat = min(steps, 400*len(a.steps)), 0.3*a.rng.Float()
	case !a.large() && a.rounds%2 == 0:
		heat = 0.1 + 0.4*a.rng.Float()
	}
	if used := a.used(); used > 0.01 && a.tried > 0 {
		if left := int(0.9 * float64(a.tried) * (1 - used) / used); left < steps/4 && a.large() {
			steps, heat = max(left, 10*len(a.steps)), 0.1
		} else if left < steps || left < 4*steps && a.large() && heat == 1 {
			steps = max(left, 40*len(a.steps))
		}
	}
	a.tried += steps
	return a.cool(cmp.Or(a.best(), a.origin), heat, steps)
}

// catchUp lets a single thread anneal for about as long as it has worked on the proof.
func (a *annealer) catchUp(work int) {
	if a.owed += work; a.owed > a.length() {
		a.owed -= a.length()
		a.round()
	}
}
