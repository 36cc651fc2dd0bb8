package equipment

import (
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// piece is a share of a step.
type piece struct {
	cell, choice int32
	share        float64
}

// plan gives some or all steps to slots, and keeps its cost up to date. Machines
// are bought as the loads need them. It may break the limits, and counts by how much.
//
// Beside the true counts it keeps soft ones, in which the last machine of a slot is
// paid for along a ramp. That gives a search a slope where the true cost has a cliff.
type plan struct {
	*instance
	pieces [][]piece // by step

	load  []float64 // by slot
	users []int
	count []int
	soft  []float64
	// The totals by cell and then by type, true and soft.
	held     []int
	softHeld []float64
	visits   []float64 // by job
	largest  []float64 // scratch, by slot

	cost, softCost float64
	excess         int
	softExcess     float64
	ramp           float64 // the share of a machine over which it is paid; 0 for at once

	journal []entry
	undone  []piece // the pieces of the journal's entries
	trying  bool    // see [plan.keepIf]
	stale   []staleVisits
}

// staleVisits is a job whose visits have changed in a trial, and their new cost once it is known.
type staleVisits struct {
	job  int
	cost float64
}

type entry struct{ step, first int }

func (in *instance) newPlan() *plan {
	slots, totals := in.cells*len(in.Types), in.cells+len(in.Types)
	p := &plan{
		instance: in, pieces: make([][]piece, len(in.steps)), visits: make([]float64, len(in.Jobs)),
		load: make([]float64, slots), users: make([]int, slots), count: make([]int, slots), soft: make([]float64, slots),
		largest: make([]float64, slots), held: make([]int, totals), softHeld: make([]float64, totals),
	}
	const room = 2 // few steps have more pieces, and neighbours in memory are quicker to visit
	store := make([]piece, room*len(in.steps))
	for s := range p.pieces {
		p.pieces[s] = store[room*s:][:0:room]
	}
	for slot := range in.floor {
		p.recount(slot/len(in.Types), slot%len(in.Types))
	}
	return p
}

// rebuilt is a copy whose sums are fresh.
func (p *plan) rebuilt(ramp float64) *plan {
	fresh := p.newPlan()
	fresh.ramp = ramp
	for s, pieces := range p.pieces {
		fresh.replace(s, pieces)
	}
	return fresh
}

func (p *plan) slot(cell, t int) int { return cell*len(p.Types) + t }

func (p *plan) typeOf(s int, x piece) int { return p.steps[s].choices[x.choice].Type }

// set replaces a step's pieces, in a way that [plan.undo] can take back.
func (p *plan) set(s int, pieces ...piece) {
	p.journal, p.undone = append(p.journal, entry{s, len(p.undone)}), append(p.undone, p.pieces[s]...)
	p.replace(s, pieces)
}

// undo takes back all but the first entries of the journal.
func (p *plan) undo(keep int) {
	for _, e := range slices.Backward(p.journal[keep:]) {
		p.replace(e.step, p.undone[e.first:])
		p.undone = p.undone[:e.first]
	}
	p.journal = p.journal[:keep]
}

func (p *plan) commit() { p.journal, p.undone = p.journal[:0], p.undone[:0] }

// keepIf makes a change, and takes it back unless it is wanted. The visits are the
// dearest term to work out, so that is done once for each job, and the test is told
// what they add to the costs.
func (p *plan) keepIf(change func(), wanted func(visits float64) bool) bool {
	p.trying, p.stale = true, p.stale[:0]
	change()
	added := 0.0
	for i, v := range p.stale {
		p.stale[i].cost = p.visitsOf(v.job)
		added += p.stale[i].cost - p.visits[v.job]
	}
	keep := wanted(added)
	if keep {
		for _, v := range p.stale {
			p.visits[v.job] = v.cost
		}
		p.cost, p.softCost = p.cost+added, p.softCost+added
	} else {
		p.undo(0)
	}
	p.commit()
	p.trying = false
	return keep
}

func (p *plan) replace(s int, pieces []piece) {
	change := -p.tollInto(s) - p.tollInto(s+1)
	for _, x := range p.pieces[s] {
		change += p.shift(s, x, -1)
	}
	p.pieces[s] = append(p.pieces[s][:0], pieces...)
	for _, x := range pieces {
		change += p.shift(s, x, 1)
	}
	change += p.tollInto(s) + p.tollInto(s+1)
	switch job := p.steps[s].job; {
	case p.visitCost[job] == nil:
	case !p.trying:
		change -= p.visits[job]
		p.visits[job] = p.visitsOf(job)
		change += p.visits[job]
	case !slices.Contains(p.stale, staleVisits{job: job}):
		p.stale = append(p.stale, staleVisits{job: job})
	}
	p.cost, p.softCost = p.cost+change, p.softCost+change
}

// shift adds a piece to its slot, or with sign -1 takes it off, and returns the change in running cost.
func (p *plan) shift(s int, x piece, sign int) float64 {
	c := &p.steps[s].choices[x.choice]
	slot, share := p.slot(int(x.cell), c.Type), float64(sign)*x.share
	if p.load[slot], p.users[slot] = p.load[slot]+share*c.Need, p.users[slot]+sign; p.users[slot] == 0 {
		p.load[slot] = 0
	}
	p.recount(int(x.cell), c.Type)
	return share * c.Running
}

func (p *plan) recount(cell, t int) {
	slot, count, soft := p.slot(cell, t), 0, 0.0
	if p.users[slot] > 0 {
		count = workload.Machines(p.load[slot])
		if soft = float64(count); p.ramp > 0 {
			soft -= max(0, 1-(p.load[slot]+1-soft)/p.ramp)
		}
	}
	if p.floor != nil {
		count, soft = max(count, p.floor[slot]), max(soft, float64(p.floor[slot]))
		p.excess += max(0, count-p.ceiling[slot]) - max(0, p.count[slot]-p.ceiling[slot])
		p.softExcess += max(0, soft-float64(p.ceiling[slot])) - max(0, p.soft[slot]-float64(p.ceiling[slot]))
	}
	added, softAdded := count-p.count[slot], soft-p.soft[slot]
	if added == 0 && softAdded == 0 {
		return
	}
	opened := p.cellCost * float64(min(1, p.held[cell]+added)-min(1, p.held[cell]))
	p.count[slot], p.soft[slot] = count, soft
	p.cost, p.softCost = p.cost+opened+float64(added)*p.fixedCost(t), p.softCost+opened+softAdded*p.fixedCost(t)
	p.total(cell, p.maxSize, added, softAdded)
	p.total(p.cells+t, p.maxCount[t], added, softAdded)
}

func (p *plan) total(i, limit, added int, softAdded float64) {
	p.excess += max(0, p.held[i]+added-limit) - max(0, p.held[i]-limit)
	if was, is := p.softHeld[i]-float64(limit), p.softHeld[i]+softAdded-float64(limit); was > 0 || is > 0 {
		p.softExcess += max(0, is) - max(0, was)
	}
	p.held[i], p.softHeld[i] = p.held[i]+added, p.softHeld[i]+softAdded
}

// tollInto is the cost of what enters another cell at a step, once it and the one before are assigned.
func (p *plan) tollInto(s int) float64 {
	if s == len(p.steps) || p.steps[s].toll == 0 || len(p.pieces[s]) == 0 || len(p.pieces[s-1]) == 0 {
		return 0
	}
	here, entering := p.pieces[s], 0.0
	for i, x := range here {
		if shareIn(here[:i], x.cell) == 0 {
			entering += max(0, shareIn(here, x.cell)-shareIn(p.pieces[s-1], x.cell))
		}
	}
	return p.steps[s].toll * entering
}

func shareIn(pieces []piece, cell int32) (share float64) {
	for _, x := range pieces {
		if x.cell == cell {
			share += x.share
		}
	}
	return share
}

func (p *plan) visitsOf(job int) (cost float64) {
	var buffer [32]int
	visited, prices, types := buffer[:0], p.visitCost[job], len(p.Types)
	for s := p.first[job]; s < p.first[job+1]; s++ {
		for _, x := range p.pieces[s] {
			t := p.typeOf(s, x)
			if slot := int(x.cell)*types + t; x.share > p.largest[slot] {
				cost, p.largest[slot], visited = cost+(x.share-p.largest[slot])*prices[t], x.share, append(visited, slot)
			}
		}
	}
	for _, slot := range visited {
		p.largest[slot] = 0
	}
	return cost
}

// transfer moves some of a step's piece to another cell or choice.
func (p *plan) transfer(s, from int, to piece) {
	var buffer [8]piece
	pieces := append(buffer[:0], p.pieces[s]...)
	if pieces[from].share -= to.share; pieces[from].share < 1e-9 {
		to.share += pieces[from].share
		pieces = slices.Delete(pieces, from, from+1)
	}
	p.set(s, joined(pieces, to)...)
}

func joined(pieces []piece, more piece) []piece {
	for i, x := range pieces {
		if x.cell == more.cell && x.choice == more.choice {
			pieces[i].share += more.share
			return pieces
		}
	}
	return append(pieces, more)
}

// spare is the part of a slot's machines that is idle.
func (p *plan) spare(cell, t int) float64 {
	return max(0, float64(p.count[p.slot(cell, t)])-p.load[p.slot(cell, t)])
}

// planOf reads a design's assignments, and reports whether they name only what there is.
func (in *instance) planOf(d design.Design) (*plan, bool) {
	p := in.newPlan()
	for _, a := range d.Assignments {
		job, i, choice, err := in.Locate(a)
		cell := slices.IndexFunc(d.Cells, func(c design.Cell) bool { return c.Name == a.Cell })
		if err != nil || cell < 0 || cell >= in.cells || !slices.Contains(d.Cells[cell].Machines, a.Machine) {
			return nil, false
		}
		s := in.first[job] + i
		p.replace(s, joined(slices.Clone(p.pieces[s]), piece{int32(cell), int32(choice), a.Share}))
	}
	return p, len(d.Assignments) > 0
}

func (p *plan) assignments(cellName func(int) string) (all []design.Assignment) {
	for s, pieces := range p.pieces {
		job := p.Jobs[p.steps[s].job]
		for _, x := range pieces {
			all = append(all, design.Assignment{
				Part: job.Name, Step: job.Steps[s-p.first[p.steps[s].job]].Number, Cell: cellName(int(x.cell)),
				Machine: p.Types[p.typeOf(s, x)].Name, Share: min(1, x.share),
			})
		}
	}
	return all
}

func (p *plan) design() design.Design {
	var d design.Design
	index := make([]int, p.cells)
	for cell := range p.cells {
		equipment := map[string]int{}
		for t, machine := range p.Types {
			if count := p.count[p.slot(cell, t)]; count > 0 {
				equipment[machine.Name] = count
			}
		}
		if index[cell] = len(d.Cells); len(equipment) > 0 {
			d.Cells = append(d.Cells, design.Cell{Machines: slices.SortedFunc(maps.Keys(equipment), plant.CompareNames), Equipment: equipment})
		}
	}
	design.NameCells(d, design.Design{})
	d.Assignments = p.assignments(func(cell int) string { return d.Cells[index[cell]].Name })
	return d
}
