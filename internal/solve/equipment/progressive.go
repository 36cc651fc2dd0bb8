package equipment

// The progressive heuristic (section 6.3) forms families and equips them at the same time. Pairs of
// similar parts, the most similar first, open cells and join them. A part that is like no other is
// merged into the open cells, if its moves between them cost no more than a cell. The parts that
// are left are packed into cells of their own, with machines for space (section 6.4).

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// progression is the state of the progressive heuristic.
type progression struct {
	*solver
	p      *plan
	cellOf []int // by job, or none
	opened int
}

func (s *solver) progressive() *plan {
	g := &progression{solver: s, p: s.newPlan(), cellOf: slices.Repeat([]int{none}, len(s.Jobs))}
	for _, pair := range s.similarPairs() {
		g.placePair(int(pair.a), int(pair.b))
	}
	var exceptional []int
	for job, cell := range g.cellOf {
		if cell != none {
			continue
		}
		merged := g.merge(s.stepsOf(job))
		if !merged {
			exceptional = append(exceptional, job)
		}
	}
	g.pack(exceptional)
	return g.p
}

// placePair is steps 4 to 8.
func (g *progression) placePair(host, guest int) {
	if g.cellOf[host] == none {
		host, guest = guest, host
	}
	if g.cellOf[host] == none {
		g.open(host)
	}
	if g.cellOf[host] == none || g.cellOf[guest] != none || g.budget.Stopped() {
		return
	}
	joined := g.join(g.stepsOf(guest), g.cellOf[host])
	if joined {
		g.cellOf[guest] = g.cellOf[host]
	} else {
		g.open(guest)
	}
}

// open starts a cell with a part, if there may be another cell.
func (g *progression) open(job int) {
	if g.opened < g.cells {
		g.transport(g.p, g.opened, g.stepsOf(job))
		g.p.commit()
		g.cellOf[job] = g.opened
		g.opened++
	}
}

// join equips a cell for some more steps, if it then keeps its size (section 6.3.1).
func (g *progression) join(steps []int, cell int) bool {
	before := g.p.checkpoint()
	g.transport(g.p, cell, steps)
	if g.p.inCell[cell].count > g.maxSize {
		g.p.rollBack(before)
		return false
	}
	g.p.commit()
	return true
}

// merge gives some steps to the open cells (section 6.3.2). The cell with the most room takes them
// all if it can, with the further machines that they need. Otherwise each cell in turn takes as much
// as it can. It gives up if that is not enough, or the moves cost more than a cell.
func (g *progression) merge(steps []int) bool {
	if g.opened == 0 || g.budget.Stopped() {
		return false
	}
	cells := make([]int, g.opened)
	for cell := range cells {
		cells[cell] = cell
	}
	slices.SortStableFunc(cells, func(a, b int) int { return g.p.inCell[a].count - g.p.inCell[b].count })
	joined := g.join(steps, cells[0])
	if joined {
		return true
	}
	before := g.p.checkpoint()
	moves := 0.0
	for _, step := range steps {
		left := g.fill(step, cells)
		moves += g.p.movesInto(step)
		if left > 0 || moves > g.cellCost {
			g.p.rollBack(before)
			return false
		}
	}
	g.p.commit()
	return true
}

// fill gives a step to the cells in turn, and returns the share that is left. In each it
// uses the idle time of the machines that are there, and then adds the cheapest that it can.
func (g *progression) fill(step int, cells []int) (left float64) {
	choices := slices.SortedStableFunc(slices.Values(g.steps[step].choices), func(a, b choice) int {
		return cmp.Compare(g.linearCost(a), g.linearCost(b))
	})
	left = 1
	for _, cell := range cells {
		for _, mayAdd := range []bool{false, true} {
			for _, c := range choices {
				share := g.shareThatFits(c, cell, mayAdd, left)
				if share < crumb || g.whole && share < 1 {
					continue
				}
				more := piece{int32(cell), int32(g.choiceOf(step, c.Type)), share}
				g.p.set(step, withPiece(slices.Clone(g.p.pieces[step]), more)...)
				left -= share
				if left == 0 {
					return 0
				}
			}
		}
	}
	return left
}

// shareThatFits is how much of the wanted share of a step a cell can do on one type.
func (g *progression) shareThatFits(c choice, cell int, mayAdd bool, wanted float64) float64 {
	there := g.p.slots.get(place{cell, c.Type})
	machines := there.count
	if mayAdd {
		machines += max(0, min(g.maxSize-g.p.inCell[cell].count, g.maxCount[c.Type]-g.p.ofType[c.Type].count))
	}
	switch {
	case machines == 0:
		return 0
	case workload.Machines(there.load+wanted*c.Need) <= machines:
		return wanted
	default:
		return (float64(machines) - there.load) / c.Need
	}
}

// pack is the modified bin packing. If it takes more bins than the sizes call for, the emptiest is
// merged into the other cells. Where no further cell may open, a bin joins the emptiest cell.
func (g *progression) pack(jobs []int) {
	sizes := make([]int, len(jobs))
	total := 0
	for i, job := range jobs {
		sizes[i] = g.machinesAlone(job)
		total += sizes[i]
	}
	bins, room := firstFitDecreasing(sizes, g.maxSize, g.budget.Stopped)
	stepsIn := func(bin []int) (steps []int) {
		for _, i := range bin {
			steps = append(steps, g.stepsOf(jobs[i])...)
		}
		return steps
	}
	surplus := none
	if fewest := (total + g.maxSize - 1) / g.maxSize; len(bins) > fewest {
		surplus = slices.Index(room, slices.Max(room))
	}
	for k, bin := range bins {
		if k != surplus {
			g.equipEmptiest(stepsIn(bin))
		}
	}
	if surplus != none {
		merged := g.merge(stepsIn(bins[surplus]))
		if !merged {
			g.equipEmptiest(stepsIn(bins[surplus]))
		}
	}
}

// machinesAlone is the size of a cell for one part, on its cheapest types.
func (in *instance) machinesAlone(job int) (machines int) {
	needs := map[int]float64{}
	for _, s := range in.stepsOf(job) {
		c := in.steps[s].choices[in.cheapest(s)]
		needs[c.Type] += c.Need
	}
	for _, need := range needs {
		machines += workload.Machines(need)
	}
	return machines
}

func (g *progression) equipEmptiest(steps []int) {
	emptiest := 0
	for cell := range min(g.opened+1, g.cells) {
		if g.p.inCell[cell].count < g.p.inCell[emptiest].count {
			emptiest = cell
		}
	}
	g.transport(g.p, emptiest, steps)
	g.p.commit()
	g.opened = max(g.opened, emptiest+1)
}

// firstFitDecreasing returns the indices in each bin, and the room that is left there.
// Once it is stopped, it looks only at the last bin.
func firstFitDecreasing(sizes []int, capacity int, stopped func() bool) (bins [][]int, room []int) {
	order := make([]int, len(sizes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return sizes[b] - sizes[a] })
	for _, i := range order {
		k := 0
		if stopped() {
			k = max(0, len(bins)-1)
		}
		for k < len(bins) && room[k] < sizes[i] {
			k++
		}
		if k == len(bins) {
			bins = append(bins, nil)
			room = append(room, capacity)
		}
		bins[k] = append(bins[k], i)
		room[k] -= sizes[i]
	}
	return bins, room
}
