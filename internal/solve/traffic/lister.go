package traffic

// The lister solves the pricing problem (see pricer.go) by branch and bound, and reports every cell
// whose profit is above a floor. It grows a cell group by group.
//
// Divide each link's weight between its two ends, in any way (see shares.go). If a candidate v
// joins the members, together with other candidates, it can be credited with no more than
//
//	its gain with the members + its heaviest shares of links to as many candidates as then have room
//	− the least that the cuts will charge it,
//
// and these credits add up to at least the true gain of all that join. Spread each over the
// candidate's machines. The greatest such upper bounds, for as many machines as there is room for,
// then limit what any cell can add. That is the upper plane of Caprara, Pisinger and Toth (1999),
// in a fractional knapsack.

import "slices"

const (
	// Fewer candidates give tighter bounds, which rule out more. That is repeated a few times,
	// while a pass leaves no more than three quarters of them.
	refinementPasses = 3
	worthAnotherPass = 0.75

	// listerBatch is how many nodes are paid for at once.
	listerBatch = 256

	// Threads share a search by its sets of this many groups, each with all that grows from it.
	sharedDepth = 2
)

// listByUpperPlane reports the sets whose profit is above the floor. It returns false if it was stopped.
func (k *knapsack) listByUpperPlane(floor float64, found func([]int32) bool) bool {
	l := &lister{
		knapsack: k,
		shares:   k.divideLinks(),
		floor:    floor,
		found:    found,
		levels:   make([]level, k.limit+2),
		stamp:    make([]int, k.n),
	}
	for v, own := range k.own {
		l.levels[0].candidates = append(l.levels[0].candidates, candidate{group: int32(v), size: int32(k.size[v]), gain: own})
	}
	return l.extend(0, k.limit, k.base)
}

// lister is the state of one branch and bound.
type lister struct {
	*knapsack
	shares  [][]link // of each group, heaviest first
	floor   float64
	found   func([]int32) bool
	members []int32
	levels  []level
	work    int

	stamp     []int // of each group; it equals lastStamp for the candidates in hand
	lastStamp int
	highest   []float64 // scratch
}

// level is the scratch of one depth.
type level struct {
	candidates []candidate
	shareSums  []float64 // for each group, the sum of its heaviest 0, 1, … shares
}

type candidate struct {
	group, size int32
	gain        float64 // with the members
	upperBound  float64 // on what it brings, for each of its machines
}

// extend lists the cells that add some of a level's candidates to the members. It returns false to stop.
func (l *lister) extend(depth, room int, profit float64) bool {
	here, next := &l.levels[depth], &l.levels[depth+1]
	need := l.floor - profit
	for pass := 0; pass < refinementPasses && len(here.candidates) > 0; pass++ {
		before := len(here.candidates)
		l.refine(here, room)
		here.candidates = l.sift(here.candidates, room, need)
		if float64(len(here.candidates)) > worthAnotherPass*float64(before) {
			break
		}
	}
	candidates := here.candidates
	sortByFallingBound(candidates)
	for i, c := range candidates {
		if mostWithFirst(candidates[i:], room) <= need {
			continue
		}
		l.work++
		if l.work%listerBatch == 0 && !l.q.Spend(listerBatch) {
			return false
		}
		roomLeft := room - int(c.size)
		newProfit := profit + c.gain - l.q.Take(c.group)
		l.members = append(l.members, c.group)
		mine := depth >= sharedDepth || l.q.Claim(l.members)
		goOn := true
		if mine && newProfit > l.floor && l.limit-roomLeft >= l.minSize {
			goOn = l.found(l.members)
		}
		if goOn && roomLeft > 0 && (mine || len(l.members) < sharedDepth) {
			next.candidates = l.appendFollowers(next.candidates[:0], c.group, candidates[i+1:], here.shareSums, room, roomLeft)
			next.candidates = l.sift(next.candidates, roomLeft, l.floor-newProfit)
			if len(next.candidates) > 0 {
				goOn = l.extend(depth+1, roomLeft, newProfit)
			}
		}
		l.members = l.members[:len(l.members)-1]
		l.q.Drop(c.group)
		if !goOn {
			return false
		}
	}
	return true
}

// sortByFallingBound is insertion sort, since the candidates come nearly in order.
func sortByFallingBound(candidates []candidate) {
	for i := 1; i < len(candidates); i++ {
		c := candidates[i]
		j := i
		for ; j > 0 && candidates[j-1].upperBound < c.upperBound; j-- {
			candidates[j] = candidates[j-1]
		}
		candidates[j] = c
	}
}

// appendFollowers appends the candidates that can still join once a group has. Their bounds use
// the sums of the level above, which are over more candidates and so still hold.
func (l *lister) appendFollowers(to []candidate, joined int32, rest []candidate, shareSums []float64, stride, room int) []candidate {
	weights := l.dense[int(joined)*l.n:][:l.n]
	apart := l.apart[joined]
	for _, c := range rest {
		if int(c.size) > room || len(apart) > 0 && slices.Contains(apart, c.group) {
			continue
		}
		c.gain += weights[c.group]
		c.upperBound = c.gain + shareSums[int(c.group)*stride+room-int(c.size)]
		if c.size > 1 { // most are single machines, and division is slow
			c.upperBound /= float64(c.size)
		}
		to = append(to, c)
	}
	return to
}

// refine works out each candidate's upper bound from its links to the other candidates.
func (l *lister) refine(here *level, room int) {
	if len(here.shareSums) < l.n*room {
		here.shareSums = make([]float64, l.n*room)
	}
	l.lastStamp++
	stamp, inHand := l.stamp, l.lastStamp
	for _, c := range here.candidates {
		stamp[c.group] = inHand
	}
	for i := range here.candidates {
		c := &here.candidates[i]
		sums := here.shareSums[int(c.group)*room:][:room-int(c.size)+1]
		sums[0] = 0
		sum := 0.0
		k := 1
		for _, share := range l.shares[c.group] {
			if k == len(sums) {
				break
			}
			if stamp[share.to] == inHand {
				sum += share.weight
				sums[k] = sum
				k++
			}
		}
		for ; k < len(sums); k++ {
			sums[k] = sum
		}
		c.upperBound = (c.gain + sum - l.q.LeastCutCharge(c.group)) / float64(c.size)
	}
}

// sift keeps the candidates that can be part of a cell which gains more than need.
func (l *lister) sift(candidates []candidate, room int, need float64) []candidate {
	// highest holds the greatest bounds of as many machines as there is room for, the lowest first.
	highest := slices.Grow(l.highest[:0], room)[:room]
	l.highest = highest
	clear(highest)
	for _, c := range candidates {
		for n := c.size; n > 0 && c.upperBound > highest[0]; n-- {
			k := 1
			for ; k < room && highest[k] < c.upperBound; k++ {
				highest[k-1] = highest[k]
			}
			highest[k-1] = c.upperBound
		}
	}
	others := 0.0
	for _, bound := range highest[1:] {
		others += bound
	}
	kept := candidates[:0]
	if others+highest[0] <= need {
		return kept
	}
	for _, c := range candidates {
		if c.upperBound+others > need {
			kept = append(kept, c)
		}
	}
	return kept
}

// mostWithFirst bounds the gain of the cells that hold the first of a sorted list, and any of the rest.
func mostWithFirst(candidates []candidate, room int) (sum float64) {
	for i, c := range candidates {
		if room <= 0 || i > 0 && c.upperBound <= 0 {
			break
		}
		sum += c.upperBound * float64(min(room, int(c.size)))
		room -= int(c.size)
	}
	return sum
}
