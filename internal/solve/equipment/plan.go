package equipment

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// crumb is a share too small to be meant: what is left of a zero after a linear programme or a subtraction.
const crumb = 1e-8

// piece is a share of a step.
type piece struct {
	cell, choice int32
	share        float64
}

func wholePiece(cell, choice int) piece { return piece{int32(cell), int32(choice), 1} }

// plan gives some or all steps to slots, and keeps its cost up to date. Machines
// are bought as the loads need them. It may break the limits, and counts by how much.
//
// Beside the true counts it keeps soft ones, in which the last machine of a slot is
// paid for along a ramp. That gives a search a slope where the true cost has a cliff.
type plan struct {
	*instance
	pieces [][]piece // by step
	ramp   float64   // the share of a machine over which it is paid for; 0 for at once

	slots  slotTable
	inCell []tally
	ofType []tally
	totals

	// Visits are the dearest term to work out, so that waits until [plan.settle].
	visits    []float64 // by job
	unsettled []int     // the jobs that have changed since
	changed   []bool    // by job, whether it is among those

	journal
}

// tally counts the machines of a cell or of a type.
type tally struct {
	count int
	soft  float64
}

// totals are a plan's cost and its machines beyond the limits. The costs hold only after [plan.settle].
type totals struct {
	cost, softCost float64
	excess         int
	softExcess     float64
}

func (in *instance) newPlan() *plan {
	p := &plan{
		instance: in,
		pieces:   make([][]piece, len(in.steps)),
		slots:    newSlotTable(in.cells, len(in.Types)),
		inCell:   make([]tally, in.cells),
		ofType:   make([]tally, len(in.Types)),
		visits:   make([]float64, len(in.Jobs)),
		changed:  make([]bool, len(in.Jobs)),
	}
	const room = 2 // few steps have more pieces, and neighbours in memory are quicker to visit
	store := make([]piece, room*len(in.steps))
	for s := range p.pieces {
		p.pieces[s] = store[room*s:][:0:room]
	}
	p.installGiven()
	return p
}

func (p *plan) installGiven() {
	for t, slots := range p.given {
		for _, g := range slots {
			at := place{g.cell, t}
			given := p.slots.open(at)
			given.fewest, given.most = g.fewest, g.most
			p.recount(at, given)
		}
	}
}

// clone is a copy with no ramp, whose sums are fresh.
func (p *plan) clone() *plan {
	fresh := p.newPlan()
	for s, pieces := range p.pieces {
		fresh.pieces[s] = append(fresh.pieces[s], pieces...)
	}
	fresh.recompute(0)
	return fresh
}

// recompute adds up the plan afresh, with a ramp, which rids its sums of the errors that changes leave.
func (p *plan) recompute(ramp float64) {
	p.settle()
	p.commit()
	p.ramp = ramp
	p.totals = totals{}
	p.slots.clear()
	clear(p.inCell)
	clear(p.ofType)
	p.installGiven()
	for s, pieces := range p.pieces {
		for _, x := range pieces {
			p.charge(p.load(s, x, +1))
		}
		p.charge(p.movesInto(s))
	}
	for job, hasVisits := range p.hasVisits {
		if hasVisits {
			p.visits[job] = p.visitsOf(job)
			p.charge(p.visits[job])
		}
	}
}

func (p *plan) charge(cost float64) {
	p.cost += cost
	p.softCost += cost
}

func (p *plan) placeOf(s int, x piece) place {
	return place{int(x.cell), p.steps[s].choices[x.choice].Type}
}

// assign replaces a step's pieces for good.
func (p *plan) assign(s int, pieces ...piece) {
	before := p.movesInto(s) + p.movesInto(s+1)
	running := p.reload(s, pieces)
	p.charge(running + (p.movesInto(s) + p.movesInto(s+1) - before))
	if job := p.steps[s].job; p.hasVisits[job] && !p.changed[job] {
		p.changed[job] = true
		p.unsettled = append(p.unsettled, job)
	}
}

// reload replaces a step's pieces in their slots, and returns the change in running cost.
func (p *plan) reload(s int, pieces []piece) (running float64) {
	for _, x := range p.pieces[s] {
		running += p.load(s, x, -1)
	}
	p.pieces[s] = append(p.pieces[s][:0], pieces...)
	for _, x := range pieces {
		running += p.load(s, x, +1)
	}
	return running
}

// load adds a piece to its slot, or with the sign −1 takes it off, and returns the change in running cost.
func (p *plan) load(s int, x piece, sign int) float64 {
	c := &p.steps[s].choices[x.choice]
	at := place{int(x.cell), c.Type}
	share := float64(sign) * x.share
	loaded := p.slots.open(at)
	loaded.load += share * c.Need
	loaded.pieces += sign
	if loaded.pieces == 0 {
		loaded.load = 0
	}
	p.recount(at, loaded)
	if loaded.count == 0 {
		p.slots.release(at, loaded)
	}
	return share * c.Running
}

// recount buys or gives back machines to suit a slot's load.
func (p *plan) recount(at place, loaded *slot) {
	count, soft := 0, 0.0
	if loaded.pieces > 0 {
		count = workload.Machines(loaded.load)
		soft = float64(count)
		if lastLoad := loaded.load - float64(count-1); lastLoad < p.ramp && p.ramp > 0 {
			soft -= 1 - lastLoad/p.ramp
		}
	}
	if p.given != nil {
		count = max(count, loaded.fewest)
		soft = max(soft, float64(loaded.fewest))
		p.countExcess(tally{loaded.count, loaded.soft}, tally{count, soft}, loaded.most)
	}
	if count == loaded.count && soft == loaded.soft {
		return
	}
	added := tally{count - loaded.count, soft - loaded.soft}
	loaded.count, loaded.soft = count, soft
	held := p.inCell[at.cell].count
	opening := p.cellCost * float64(min(1, held+added.count)-min(1, held))
	p.cost += opening + float64(added.count)*p.fixedCost(at.t)
	p.softCost += opening + added.soft*p.fixedCost(at.t)
	p.addTo(&p.inCell[at.cell], added, p.maxSize)
	p.addTo(&p.ofType[at.t], added, p.maxCount[at.t])
}

func (p *plan) addTo(total *tally, added tally, limit int) {
	after := tally{total.count + added.count, total.soft + added.soft}
	p.countExcess(*total, after, limit)
	*total = after
}

func (p *plan) countExcess(before, after tally, limit int) {
	p.excess += max(0, after.count-limit) - max(0, before.count-limit)
	if over := after.soft - float64(limit); over > 0 {
		p.softExcess += over
	}
	if over := before.soft - float64(limit); over > 0 {
		p.softExcess -= over
	}
}

// movesInto is the cost of what enters another cell at a step, once it and the one before are assigned.
func (p *plan) movesInto(s int) float64 {
	if s == len(p.steps) || p.steps[s].moveCost == 0 || len(p.pieces[s-1]) == 0 {
		return 0
	}
	here, before := p.pieces[s], p.pieces[s-1]
	entering := 0.0
	for i, x := range here {
		if shareIn(here[:i], x.cell) > 0 {
			continue // that cell has been counted
		}
		if more := shareIn(here, x.cell) - shareIn(before, x.cell); more > solve.RoundingTolerance {
			entering += more
		}
	}
	return p.steps[s].moveCost * entering
}

func shareIn(pieces []piece, cell int32) (share float64) {
	for _, x := range pieces {
		if x.cell == cell {
			share += x.share
		}
	}
	return share
}

// settle brings the cost of visits up to date. It does not write to a plan that is settled.
func (p *plan) settle() {
	if len(p.unsettled) == 0 {
		return
	}
	for _, job := range p.unsettled {
		before := p.visits[job]
		p.oldVisits = append(p.oldVisits, oldVisit{job, before})
		p.visits[job] = p.visitsOf(job)
		p.changed[job] = false
		p.charge(p.visits[job] - before)
	}
	p.unsettled = p.unsettled[:0]
}

// visitsOf charges a job, in each slot, for the largest of its pieces there.
func (p *plan) visitsOf(job int) (cost float64) {
	var buffer [32]*slot
	visited := buffer[:0]
	for s := p.first[job]; s < p.first[job+1]; s++ {
		for _, x := range p.pieces[s] {
			c := &p.steps[s].choices[x.choice]
			if at := p.slots.open(place{int(x.cell), c.Type}); x.share > at.largest {
				cost += (x.share - at.largest) * c.visit
				at.largest = x.share
				visited = append(visited, at)
			}
		}
	}
	for _, at := range visited {
		at.largest = 0
	}
	return cost
}

// pieceAt is the index of a step's piece in a slot, or none.
func (p *plan) pieceAt(s int, at place) int {
	for i, x := range p.pieces[s] {
		if p.placeOf(s, x) == at {
			return i
		}
	}
	return none
}

// withPiece adds a piece to a list, to the one of the same slot if there is one.
func withPiece(pieces []piece, more piece) []piece {
	for i, x := range pieces {
		if x.cell == more.cell && x.choice == more.choice {
			pieces[i].share += more.share
			return pieces
		}
	}
	return append(pieces, more)
}

// cleaned makes the shares of a relaxation sum to 1 without crumbs, and under --whole-steps keeps the largest.
func (in *instance) cleaned(pieces []piece) []piece {
	if in.whole {
		largest := slices.MaxFunc(pieces, func(a, b piece) int { return cmp.Compare(a.share, b.share) })
		largest.share = 1
		return []piece{largest}
	}
	pieces = slices.DeleteFunc(pieces, func(x piece) bool { return x.share < crumb })
	sum := 0.0
	for _, x := range pieces {
		sum += x.share
	}
	for i := range pieces {
		pieces[i].share /= sum
	}
	return pieces
}

// spare is the part of a slot's machines that is idle.
func (p *plan) spare(at place) float64 {
	found := p.slots.get(at)
	return max(0, float64(found.count)-found.load)
}

// inUse reports whether a slot does any work.
func (p *plan) inUse(at place) bool { return p.slots.get(at).pieces > 0 }

// listSteps tells each slot its steps, and returns the slots in use. It is called after [plan.recompute].
func (p *plan) listSteps() (used []place) {
	for s, pieces := range p.pieces {
		for _, x := range pieces {
			at := p.placeOf(s, x)
			listed := p.slots.open(at)
			if len(listed.steps) == 0 {
				used = append(used, at)
			}
			listed.steps = append(listed.steps, int32(s))
		}
	}
	return used
}
