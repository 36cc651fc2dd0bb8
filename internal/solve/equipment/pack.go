package equipment

// The first design pools each type's work, where it takes the fewest machines, and packs those
// machines into cells by first fit. A type that no cell has room for is divided, and its steps fill
// one cell's machines after another, so that dividing it takes no more of them. Where steps may be
// split, the design therefore fits whenever the pooled machines are no more than the cells hold.
// Under --whole-steps it is bin packing, and first fit may fail where a design exists.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// submitPacked submits the first designs, and returns the best of them even if it breaks a limit.
func (s *solver) submitPacked() *plan {
	best := s.packed(s.pooled())
	if best.excess > 0 {
		if lean := s.packed(s.leanest()); lean.score().better(best.score()) {
			best = lean
		}
	}
	s.submit(best)
	return best
}

// pooled puts all the work in one cell, by the transportation model.
func (s *solver) pooled() *plan {
	steps := make([]int, len(s.steps))
	for i := range steps {
		steps[i] = i
	}
	p := s.newPlan()
	s.transport(p, 0, steps)
	p.commit()
	return p
}

// leanest puts all the work in one cell, and looks only at the number of machines.
// The steps with the fewest choices go first, so that the others can use what they leave idle.
func (in *instance) leanest() *plan {
	order := make([]int, len(in.steps))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(in.steps[a].choices) - len(in.steps[b].choices) })
	p := in.newPlan()
	for _, s := range order {
		outcome := func(c choice) (overMaxCount, added int) {
			pool := p.slots.get(place{0, c.Type})
			count := workload.Machines(pool.load + c.Need)
			return max(0, count-in.maxCount[c.Type]), count - pool.count
		}
		best := slices.MinFunc(in.steps[s].choices, func(a, b choice) int {
			overA, addedA := outcome(a)
			overB, addedB := outcome(b)
			return cmp.Or(overA-overB, addedA-addedB, cmp.Compare(a.Need, b.Need))
		})
		p.assign(s, wholePiece(0, in.choiceOf(s, best.Type)))
	}
	return p
}

// dealt is the transportation heuristic, with the parts dealt in turn to as few cells as should hold them.
func (s *solver) dealt() *plan {
	const allowanceForRounding = 1.2
	cells := min(s.cells, 1+int(allowanceForRounding*s.likelyNeed()/float64(s.maxSize)))
	p := s.newPlan()
	for cell := range cells {
		var jobs []int
		for j := cell; j < len(s.Jobs); j += cells {
			jobs = append(jobs, j)
		}
		s.transport(p, cell, s.stepsOf(jobs...))
	}
	p.commit()
	return p
}

// work is a piece that waits for its cell.
type work struct {
	step int
	piece
	need float64
}

// batch is some of one type's work, with the machines that it takes together.
type batch struct {
	work     []work
	need     float64
	machines int
}

func (b *batch) add(w work) {
	b.work = append(b.work, w)
	b.need += w.need
	b.machines = workload.Machines(b.need)
}

// packed keeps the types that a plan has chosen, and gives their machines to cells afresh.
// Types are first taken in the order in which the routings name them, which keeps neighbours
// together. If that does not fit, or cells cost money, the largest are also tried first.
func (in *instance) packed(p *plan) *plan {
	batches := in.batches(p)
	best := in.firstFit(batches, in.cells)
	if in.cells == 1 || best.excess == 0 && in.cellCost == 0 {
		return best
	}
	slices.SortStableFunc(batches, func(a, b batch) int { return b.machines - a.machines })
	cells := in.cells
	if !in.whole {
		machines := 0
		for _, b := range batches {
			machines += b.machines
		}
		cells = min(cells, (machines+in.maxSize-1)/in.maxSize)
	}
	if tight := in.firstFit(batches, cells); tight.score().better(best.score()) {
		return tight
	}
	return best
}

// batches has one for each type in use, unless its steps are whole and too many for a cell.
func (in *instance) batches(p *plan) (batches []batch) {
	byType := make([]batch, len(in.Types))
	for s, pieces := range p.pieces {
		for _, x := range pieces {
			c := in.steps[s].choices[x.choice]
			byType[c.Type].add(work{step: s, piece: x, need: x.share * c.Need})
		}
	}
	for _, b := range byType {
		switch {
		case in.whole && b.machines > in.maxSize:
			batches = append(batches, in.cellSized(b)...)
		case b.machines > 0:
			batches = append(batches, b)
		}
	}
	return batches
}

// cellSized divides whole steps into batches that fit a cell, by first fit decreasing.
func (in *instance) cellSized(all batch) (batches []batch) {
	slices.SortStableFunc(all.work, func(a, b work) int { return cmp.Compare(b.need, a.need) })
	for _, w := range all.work {
		k := slices.IndexFunc(batches, func(b batch) bool { return workload.Machines(b.need+w.need) <= in.maxSize })
		if k == none {
			k = len(batches)
			batches = append(batches, batch{})
		}
		batches[k].add(w)
	}
	return batches
}

// allotment is some of a batch's machines in one cell.
type allotment struct{ cell, machines int }

func (in *instance) firstFit(batches []batch, cells int) *plan {
	p := in.newPlan()
	room := slices.Repeat([]int{in.maxSize}, cells)
	for _, b := range batches {
		var allotments []allotment
		for left := b.machines; left > 0; {
			next := in.allot(room, left)
			allotments = append(allotments, next)
			room[next.cell] -= next.machines
			left -= next.machines
		}
		p.pour(b, allotments)
	}
	p.recompute(0)
	return p
}

// allot finds room for some machines, or for as many as a cell holds. Failing that, it fills the
// emptiest cell. If all are full, or steps are whole, that cell takes them all and breaks the limit.
func (in *instance) allot(room []int, machines int) allotment {
	wanted := min(machines, in.maxSize)
	if cell := slices.IndexFunc(room, func(free int) bool { return free >= wanted }); cell != none {
		return allotment{cell, wanted}
	}
	emptiest := slices.Index(room, slices.Max(room))
	if in.whole || room[emptiest] <= 0 {
		return allotment{emptiest, machines}
	}
	return allotment{emptiest, room[emptiest]}
}

// pour fills the allotments in turn with a batch's work. It leaves the plan's sums to [plan.recompute].
func (p *plan) pour(b batch, allotments []allotment) {
	perMachine := max(1, b.need/float64(b.machines)) // any overload that is allowed is shared evenly
	capacityOf := func(k int) float64 {
		if k == len(allotments)-1 {
			return math.Inf(1)
		}
		return float64(allotments[k].machines) * perMachine
	}
	k := 0
	free := capacityOf(k)
	for _, w := range b.work {
		for w.share > 0 {
			part := w.piece
			part.cell = int32(allotments[k].cell)
			if w.need > free+crumb {
				part.share *= free / w.need
			}
			used := min(w.need, free)
			if part.share > 0 {
				p.pieces[w.step] = withPiece(p.pieces[w.step], part)
			}
			w.share -= part.share
			w.need -= used
			free -= used
			if free < crumb {
				k++
				free = capacityOf(k)
			}
		}
	}
}
