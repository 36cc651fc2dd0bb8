package lagrange

// A short tabu search looks for cells that are new to the pool, and have a profit or little loss. It
// takes in the best unit and gives up the worst by turns, and neither may turn back for some steps. It
// looks only at the neighbours of the units that it has held, so its cost does not grow with the plant.
// No bound rests on it.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

const noUnit = -1

const (
	// A round has this many walks for each cell that the units would fill, but at most one for each
	// unit. A walk has this many moves for each place in a cell.
	walksPerCell  = 10
	movesPerPlace = 4
)

const (
	// The moves for which a unit that has left stays out, and for which one that has come stays in.
	// Each has a random part as well, which breaks cycles.
	outTenure, outTenureSpread = 4, 8
	inTenure                   = 2
)

// walker is the cell in hand.
type walker struct {
	*pool
	rng *solve.RNG

	members      []int32
	load         int
	kept, profit float64
	best         []int32 // scratch

	blocked []int32   // by being a member, apart from one, or withdrawn
	met     []int32   // the units that this walk has held, and their neighbours
	hasMet  []bool    // by unit; the next two hold only where this does
	gain    []float64 // of each unit, with the members
	tabu    []int     // the move from which a unit may come or go again
}

func newWalker(p *pool, rng *solve.RNG) *walker {
	n := len(p.price)
	return &walker{pool: p, rng: rng, blocked: make([]int32, n), hasMet: make([]bool, n), gain: make([]float64, n), tabu: make([]int, n)}
}

// withdraw keeps a unit out of all further cells.
func (w *walker) withdraw(v int32) { w.blocked[v]++ }

// withdrawn holds only between walks.
func (w *walker) withdrawn(v int32) bool { return w.blocked[v] > 0 }

// explore walks from single units and from the pool's cells, by lot.
func (w *walker) explore() {
	known := len(w.columns)
	for v := range int32(len(w.price)) {
		if w.withdrawn(v) || w.rng.Below(w.Limit) >= walksPerCell {
			continue
		}
		if !w.running() {
			return
		}
		start := []int32{v}
		if known > 0 && w.rng.Below(2) == 0 {
			start = w.columns[w.rng.Below(known)].units
		}
		w.walk(start)
	}
}

// walk adds the best new cell that it meets to the pool, unless that loses too much.
func (w *walker) walk(start []int32) {
	for _, v := range start {
		w.meet(v)
		w.take(v)
	}
	bestKept := 0.0
	bestProfit := -lossToJoin * w.temperature
	for move := 0; move < movesPerPlace*w.Limit && w.advance(move); move++ {
		if w.profit > bestProfit && len(w.members) > 1 && !w.known[keyOf(w.members)] {
			w.best = append(w.best[:0], w.members...)
			bestKept = w.kept
			bestProfit = w.profit
		}
	}
	w.add(w.best, bestKept)
	w.reset()
}

func (w *walker) reset() {
	for _, v := range w.members {
		w.block(v, -1)
	}
	for _, v := range w.met {
		w.hasMet[v] = false
	}
	w.members = w.members[:0]
	w.met = w.met[:0]
	w.load = 0
	w.kept, w.profit = 0, 0
}

func (w *walker) meet(v int32) {
	if !w.hasMet[v] {
		w.hasMet[v] = true
		w.met = append(w.met, v)
		w.gain[v] = -w.price[v]
		w.tabu[v] = 0
	}
}

// advance makes one change, and reports whether any was allowed. A cell that is at most half full only grows.
func (w *walker) advance(move int) bool {
	entrant, entryGain := w.bestEntrant(move)
	leaver, exitGain := w.worstMember(move)
	leavingPays := leaver != noUnit && exitGain > max(0, entryGain) && w.load > w.Limit/2
	switch {
	case entrant != noUnit && !leavingPays:
		w.take(entrant)
		w.tabu[entrant] = move + inTenure + w.rng.Below(w.Limit/2+inTenure)
	case leaver != noUnit:
		w.release(leaver)
		w.tabu[leaver] = move + outTenure + w.rng.Below(outTenureSpread)
	default:
		return false
	}
	return true
}

func (w *walker) take(v int32) {
	w.members = append(w.members, v)
	w.load += w.Size[v]
	w.profit += w.gain[v]
	w.kept += w.gain[v] + w.price[v]
	w.block(v, +1)
	for _, l := range w.Links[v] {
		w.meet(l.To)
		w.gain[l.To] += l.Weight
	}
	w.count(2 * len(w.Links[v]))
}

func (w *walker) release(v int32) {
	last := len(w.members) - 1
	w.members[slices.Index(w.members, v)] = w.members[last]
	w.members = w.members[:last]
	w.load -= w.Size[v]
	w.profit -= w.gain[v]
	w.kept -= w.gain[v] + w.price[v]
	w.block(v, -1)
	for _, l := range w.Links[v] {
		w.gain[l.To] -= l.Weight
	}
	w.count(len(w.Links[v]))
}

func (w *walker) block(v, sign int32) {
	w.blocked[v] += sign
	for _, u := range w.Apart[v] {
		w.blocked[u] += sign
	}
}

func (w *walker) bestEntrant(move int) (entrant int32, best float64) {
	entrant, best = noUnit, math.Inf(-1)
	room := w.Limit - w.load
	if room == 0 {
		return entrant, best
	}
	w.count(len(w.met) / 2)
	gain := w.gain
	for _, v := range w.met {
		if gain[v] > best && w.blocked[v] == 0 && w.tabu[v] <= move && w.Size[v] <= room {
			entrant, best = v, gain[v]
		}
	}
	return entrant, best
}

func (w *walker) worstMember(move int) (member int32, best float64) {
	member, best = noUnit, math.Inf(-1)
	w.count(2 * len(w.members))
	if len(w.members) <= 1 {
		return member, best
	}
	for _, v := range w.members {
		if w.tabu[v] <= move && -w.gain[v] > best {
			member, best = v, -w.gain[v]
		}
	}
	return member, best
}
