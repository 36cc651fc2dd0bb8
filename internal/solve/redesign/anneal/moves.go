package anneal

import "github.com/cellwright/cellwright/internal/solve/redesign/shop"

// The shares of the moves. The rest send a machine to any cell.
const (
	rerouteShare  = 0.08
	exchangeShare = 0.01
	attractShare  = 0.50
	pairShare     = 0.10
	homeShare     = 0.10
)

const (
	buyShare   = 0.15 // of the machines that a move brings, where they can be bought
	emptyShare = 0.05 // of the cells drawn at random, which are empty
	mostShifts = 12   // in one move, with all that the rules and limits add to it
	mostDraws  = 6    // for something that only some draws give
)

// try makes a move of any kind.
func (w *walker) try(limit float64) bool {
	draw := w.rng.Float()
	switch {
	case draw < rerouteShare || len(w.movable) == 0:
		return w.tryRerouting(limit)
	case draw < rerouteShare+exchangeShare:
		return w.tryExchange(w.anyCell(), w.anyCell(), limit)
	}
	w.propose(draw - rerouteShare - exchangeShare)
	return len(w.Shifts()) > 0 && w.Violation() == 0 && w.Follow(limit)
}

// propose shifts one or two machines, and then whatever others the limits and rules call for.
func (w *walker) propose(draw float64) {
	switch {
	case draw < attractShare:
		w.attract()
	case draw < attractShare+pairShare:
		w.movePair()
	case draw < attractShare+pairShare+homeShare:
		w.sendAnyHome()
	default:
		w.bring(w.anyType(), w.anyCell())
	}
	w.accommodate()
}

func (w *walker) anyType() int { return w.movable[w.rng.Below(len(w.movable))] }

func (w *walker) anyOf(list []int) int { return list[w.rng.Below(len(list))] }

func (w *walker) chance(share float64) bool { return w.rng.Float() < share }

// anyCell draws a cell that is in use or, now and then, an empty one.
func (w *walker) anyCell() int {
	wantEmpty := w.chance(emptyShare)
	cell := 0
	for range mostDraws {
		cell = w.rng.Below(w.Cells)
		if (w.Size(cell) == 0) == wantEmpty {
			break
		}
	}
	return cell
}

// end is one end of a pass.
type end struct{ machineType, cell int }

// anyPass draws a pass, with its ends in either order. The first end's type is any that can do its step.
func (w *walker) anyPass() (mover, anchor end) {
	p := w.passes[w.rng.Below(len(w.passes))]
	if p.step < 0 {
		mover = w.anyEnd(p.link.A)
		anchor = w.anyEnd(p.link.B)
		if w.chance(0.5) {
			return anchor, mover
		}
		return mover, anchor
	}
	side := w.rng.Below(2)
	choices := w.ChoicesOf(p.step + side)
	mover = end{choices[w.rng.Below(len(choices))].Type, int(w.Pick(p.step + side).Cell)}
	other := w.Pick(p.step + 1 - side)
	return mover, end{w.TypeOf(other), int(other.Cell)}
}

// anyEnd draws a cell that holds a type. A type that has not been bought is outside.
func (w *walker) anyEnd(t int) end {
	if w.Held(t) == 0 {
		return end{t, shop.Outside}
	}
	return end{t, w.anyOf(w.Where(t))}
}

// attract finds a trip between cells, and brings a machine that would save it.
func (w *walker) attract() {
	if len(w.passes) == 0 {
		return
	}
	for range mostDraws {
		mover, anchor := w.anyPass()
		if mover.cell != anchor.cell && anchor.cell != shop.Outside {
			w.bring(mover.machineType, anchor.cell)
			return
		}
	}
}

// movePair brings two machines that work in a row to one cell. Either alone would lose its partner.
func (w *walker) movePair() {
	if len(w.passes) == 0 {
		return
	}
	first, second := w.anyPass()
	to := w.anyCell()
	for _, machine := range []end{first, second} {
		t := machine.machineType
		if w.Types[t].Outside || w.Count(t, to) > 0 {
			continue
		}
		if machine.cell != shop.Outside && w.Count(t, machine.cell) > 0 && w.chance(0.5) {
			w.Shift(t, machine.cell, to)
		} else {
			w.bring(t, to)
		}
	}
}

// bring adds a machine to a cell, from another or from the market. A type that stands outside is
// bought or returned.
func (w *walker) bring(t, to int) {
	machine := &w.Types[t]
	canBuy := w.Held(t) < machine.Most
	switch {
	case machine.Outside && w.Held(t) > machine.Least && w.chance(0.5):
		w.Shift(t, shop.Outside, shop.Market)
	case machine.Outside && canBuy:
		w.Shift(t, shop.Market, shop.Outside)
	case machine.Outside:
	case canBuy && (w.Held(t) == 0 || w.chance(buyShare)):
		w.Shift(t, shop.Market, to)
	case w.Held(t) > 0:
		from := w.anyOf(w.Where(t))
		if from != to {
			w.Shift(t, from, to)
		}
	}
}

// sendAnyHome takes back a relocation or a purchase.
func (w *walker) sendAnyHome() {
	for range mostDraws {
		t := w.anyType()
		if w.Held(t) > 0 && w.sendHome(t, w.anyOf(w.Where(t))) {
			return
		}
	}
}

// sendHome returns a machine to the market or to today's cell, and reports whether it had come from either.
func (w *walker) sendHome(t, from int) bool {
	machine := &w.Types[t]
	if w.Count(t, from) <= machine.TodayIn(from) {
		return false
	}
	away := w.RelocatedOf(t) > 0
	if w.Held(t) > machine.Least && (!away || w.chance(0.5)) {
		w.Shift(t, from, shop.Market)
		return true
	}
	if !away {
		return false
	}
	first := w.rng.Below(w.Named)
	for i := range w.Named {
		home := (first + i) % w.Named
		if w.Count(t, home) < machine.TodayIn(home) {
			w.Shift(t, from, home)
			return true
		}
	}
	return false
}

// accommodate follows up each shift, including its own, until the holding is allowed or the move is too long.
func (w *walker) accommodate() {
	for i := 0; i < len(w.Shifts()) && len(w.Shifts()) < mostShifts; i++ {
		shift := w.Shifts()[i]
		if shift.To >= 0 {
			w.keepUndivided(shift)
			w.bringPartners(shift)
			w.makeRoom(shift)
		}
		if i+1 == len(w.Shifts()) && w.Overspent() {
			w.sendAnyHome()
		}
	}
}

// keepUndivided lets the other machines of a tight type follow a shifted one. Only a walk over whole
// steps, which can tell whether they happen to fill the machines exactly, sometimes divides them.
func (w *walker) keepUndivided(shift shop.Shift) {
	t := shift.Type
	if !w.IsTight(t) || shift.From < 0 || w.Held(t) > w.Types[t].Least || w.whole && w.chance(0.5) {
		return
	}
	for range min(w.Count(t, shift.From), w.CellSize) {
		w.Shift(t, shift.From, shift.To)
	}
}

// bringPartners lets the types that must be together with a shifted one go along.
func (w *walker) bringPartners(shift shop.Shift) {
	for _, partner := range w.Types[shift.Type].Together {
		if shift.From >= 0 && w.Count(shift.Type, shift.From) == 0 {
			for range w.Count(partner, shift.From) {
				w.Shift(partner, shift.From, shift.To)
			}
		}
		if w.Count(partner, shift.To) == 0 {
			w.bring(partner, shift.To)
		}
	}
}

// makeRoom takes one machine out of a cell that a shift has made too large, or that holds a type
// which must stay apart from the newcomer.
func (w *walker) makeRoom(shift shop.Shift) {
	for _, rival := range w.Types[shift.Type].Apart {
		if w.Count(rival, shift.To) > 0 {
			w.evict(rival, shift)
			return
		}
	}
	// A large department would have to give up many machines at once for the one that it gains.
	excess := w.Size(shift.To) - w.CellSize
	if w.Oversize(shift.To) == 0 || excess > 1+w.Count(shift.Type, shift.To) {
		return
	}
	// Of two, the one with less work is likelier to be spared.
	leaver, other := w.anyOf(w.TypesIn(shift.To)), w.anyOf(w.TypesIn(shift.To))
	if leaver == shift.Type || other != shift.Type && w.lastLoad(other, shift.To) < w.lastLoad(leaver, shift.To) {
		leaver = other
	}
	if leaver != shift.Type {
		w.evict(leaver, shift)
	}
}

// lastLoad is the work that a slot could not do with one machine fewer.
func (w *walker) lastLoad(t, cell int) float64 { return w.Peak(t, cell) - float64(w.Count(t, cell)-1) }

// evict sends a machine away from the cell that a shift went to: home, to the place that the shift
// left, or to any cell.
func (w *walker) evict(t int, shift shop.Shift) {
	const homeward, swapped = 0.35, 0.6
	if w.chance(homeward) && w.sendHome(t, shift.To) {
		return
	}
	to := shift.From
	if to == shop.Market || !w.chance(swapped) {
		to = w.anyCell()
	}
	if to != shift.To {
		w.Shift(t, shift.To, to)
	}
}

// tryExchange lets two cells change places, which alters only what counts as relocated.
func (w *walker) tryExchange(a, b int, limit float64) bool {
	if a == b || min(a, b) >= w.Named {
		return false
	}
	w.ExchangeMachines(a, b)
	if len(w.Shifts()) == 0 || w.Change > limit || w.Violation() > 0 {
		return false
	}
	w.ExchangeRoutes(a, b)
	return true
}

// tryRerouting lifts some strands of one type and routes them again, in about the order of what
// they have to lose. It prefers an overloaded type, and takes every detoured strand that it meets.
func (w *walker) tryRerouting(limit float64) bool {
	t := w.rng.Below(len(w.Types))
	for i := 0; i < mostDraws && !w.Fits() && !w.Overloaded(t); i++ {
		t = w.rng.Below(len(w.Types))
	}
	visitors := w.Visitors[t]
	if len(visitors) == 0 || !w.HasAlternative(t) {
		return false
	}
	const fewest, most = 2, 16 // strands, on average
	share := float64(fewest+w.rng.Below(most-fewest)) / float64(len(visitors))
	const mostDetoured = 4
	detoured := 0
	w.strands = w.strands[:0]
	for _, k := range visitors {
		switch {
		case w.chance(share):
			w.strands = append(w.strands, k)
		case detoured < mostDetoured && w.chance(min(0.5, 4*share)) && w.Detoured(k):
			w.strands = append(w.strands, k)
			detoured++
		}
	}
	if len(w.strands) == 0 {
		return false
	}
	for range w.rng.Below(3) {
		i, j := w.rng.Below(len(w.strands)), w.rng.Below(len(w.strands))
		w.strands[i], w.strands[j] = w.strands[j], w.strands[i]
	}
	return w.Reroute(w.strands, limit)
}
