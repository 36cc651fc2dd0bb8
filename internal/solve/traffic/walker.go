package traffic

// A short tabu search guesses at profitable cells (see pricer.go). It takes in the best group and
// gives up the worst by turns, and neither may turn back for some steps. No bound rests on it.

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// Besides the seeds, walks start from single groups: so many, and one more for every few groups.
	randomStarts   = 10
	groupsPerStart = 4

	// At the least effort, each start is tried under about this many claims.
	claimsPerStart = 4

	// A walk has a few steps for each place in a cell, up to this many places.
	longestWalkPlaces = 12
	baseStepsPerPlace = 2

	// The steps for which a group that has left stays out, and for which one that has come stays in.
	// Each has a random part as well, which breaks cycles.
	outTenure, outTenureSpread = 4, 8
	inTenure                   = 2

	noGroup = -1
)

// Guess implements [cover.Pricer], by a walk from each seed and from some single groups.
func (p *pricer) Guess(q *cover.Query, seeds [][]int32, effort int, found func([]int32)) {
	for k := range p.knapsacks(q) {
		w := &walker{knapsack: k, rng: &p.rng, gain: make([]float64, k.n), blocked: make([]int, k.n), tabu: make([]int, k.n)}
		starts := slices.Clone(seeds)
		for range (randomStarts + k.n/groupsPerStart) * effort {
			starts = append(starts, []int32{int32(p.rng.Below(k.n))})
		}
		steps := min(k.limit, longestWalkPlaces) * (baseStepsPerPlace + effort)
		sampled := p.claims > claimsPerStart && effort == 1
		for _, start := range starts {
			if sampled && p.rng.Below(p.claims) >= claimsPerStart {
				continue
			}
			if !q.Spend(steps) {
				return
			}
			w.walk(start, steps, found)
		}
	}
}

// walker is the cell in hand.
type walker struct {
	*knapsack
	rng     *solve.RNG
	members []int32
	load    int
	profit  float64
	gain    []float64 // of each group, with the members
	blocked []int     // by being a member, or apart from one
	tabu    []int     // the step from which a group may come or go again
}

// walk reports the best cell that it meets, and those before it that have a profit.
func (w *walker) walk(start []int32, steps int, found func([]int32)) {
	copy(w.gain, w.own)
	clear(w.tabu)
	w.profit = w.base
	for _, v := range start {
		w.take(v)
	}
	var best []int32
	bestProfit := -lp.Inf
	for step := 0; ; step++ {
		if w.profit > bestProfit+w.q.Noise && w.load >= w.minSize {
			if bestProfit > 0 && w.load == w.limit {
				found(best)
			}
			best = append(best[:0], w.members...)
			bestProfit = w.profit
		}
		if step == steps || !w.advance(step) {
			break
		}
	}
	for len(w.members) > 0 {
		w.drop(w.members[0])
	}
	if best != nil {
		found(best)
	}
}

// advance makes one change, and reports whether any was allowed. A cell that is at most half full only grows.
func (w *walker) advance(step int) bool {
	entrant, entryGain := w.bestEntrant(step)
	leaver, exitGain := w.worstMember(step)
	leavingPays := leaver != noGroup && exitGain > max(0, entryGain) && w.load > w.limit/2
	switch {
	case entrant != noGroup && !leavingPays:
		w.take(entrant)
		w.tabu[entrant] = step + inTenure + w.rng.Below(w.limit/2+inTenure)
	case leaver != noGroup:
		w.drop(leaver)
		w.tabu[leaver] = step + outTenure + w.rng.Below(outTenureSpread)
	default:
		return false
	}
	return true
}

func (w *walker) take(v int32) {
	w.members = append(w.members, v)
	w.profit += w.gain[v] - w.q.Take(v)
	w.count(v, +1)
}

func (w *walker) drop(v int32) {
	last := len(w.members) - 1
	w.members[slices.Index(w.members, v)] = w.members[last]
	w.members = w.members[:last]
	w.profit -= w.gain[v] - w.q.Drop(v)
	w.count(v, -1)
}

func (w *walker) count(v int32, sign int) {
	w.load += sign * w.size[v]
	w.blocked[v] += sign
	for _, u := range w.apart[v] {
		w.blocked[u] += sign
	}
	w.addLinks(w.gain, v, float64(sign))
}

func (w *walker) bestEntrant(step int) (entrant int32, best float64) {
	entrant, best = noGroup, -lp.Inf
	room := w.limit - w.load
	if room == 0 {
		return entrant, best
	}
	for v, gain := range w.gain {
		if gain <= best || w.blocked[v] > 0 || w.tabu[v] > step || w.size[v] > room {
			continue
		}
		gain -= w.q.CutCharge(int32(v))
		if gain > best {
			entrant, best = int32(v), gain
		}
	}
	return entrant, best
}

func (w *walker) worstMember(step int) (member int32, best float64) {
	member, best = noGroup, -lp.Inf
	if len(w.members) <= 1 {
		return member, best
	}
	for _, v := range w.members {
		if w.tabu[v] > step {
			continue
		}
		gain := w.q.Drop(v) - w.gain[v]
		w.q.Take(v)
		if gain > best {
			member, best = v, gain
		}
	}
	return member, best
}
