package layout

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

// genome is a layout as the searches change it (section 4.1 of the paper).
type genome struct {
	order    []int32   // of the cells
	machines [][]int32 // by cell
	turns    []int     // each cell's orientation
}

func (g genome) clone() genome {
	c := genome{slices.Clone(g.order), slices.Clone(g.machines), slices.Clone(g.turns)}
	for k := range c.machines {
		c.machines[k] = slices.Clone(c.machines[k])
	}
	return c
}

// cells writes a genome out. The members of a front go without their parts.
func (in *instance) cells(g genome, withParts bool) (cells []design.Cell) {
	for _, k := range g.order {
		cell := design.Cell{Name: in.cellNames[k], Orientation: orientations[g.turns[k]].name, Layers: in.source.Cells[k].Layers, Parts: []string{}}
		for _, m := range g.machines[k] {
			cell.Machines = append(cell.Machines, in.machines[m].name)
		}
		if withParts {
			cell.Parts = in.source.Cells[k].Parts
		}
		cells = append(cells, cell)
	}
	return cells
}

// genomeOf reads cells that the evaluator has accepted.
func (in *instance) genomeOf(cells []design.Cell) genome {
	g := genome{machines: make([][]int32, len(cells)), turns: make([]int, len(cells))}
	for _, cell := range cells {
		k := in.machines[in.index[cell.Machines[0]]].cell
		g.order, g.turns[k] = append(g.order, k), orientationIndex(cell.Orientation)
		for _, name := range cell.Machines {
			g.machines[k] = append(g.machines[k], in.index[name])
		}
	}
	return g
}

// state scores a genome incrementally. All that happens inside a cell, the way to
// its exit and from its entry included, is the same wherever the cell stands, so it
// is summed again only for a cell that has changed.
type state struct {
	*instance
	genome
	boxes           []box     // in their cells' frames
	toExit, toEntry []float64 // by machine
	blocks          []block   // by cell, as are the next five
	inner           []vector
	corners         []design.Point
	exits, entries  []design.Point
	inside          [][]link

	leaving, coming []rate // by machine, for the way to and from other cells
	between         []link // of cells
	scratch         []design.Point

	rates []rate // by flow
	sumIn []int  // by flow: its link in between, if it leaves its cell
	heavy []route
	light lightRoutes
}

// rate is what one more metre adds to handling, and to the lost time of the light routes.
type rate struct{ trips, minutes float64 }

func (r *rate) add(other rate, times float64) {
	r.trips, r.minutes = r.trips+times*other.trips, r.minutes+times*other.minutes
}

type link struct {
	a, b int32
	rate
}

func (in *instance) newState() *state {
	n, cells := len(in.machines), len(in.cellNames)
	s := &state{
		instance: in, boxes: make([]box, n), toExit: make([]float64, n), toEntry: make([]float64, n), leaving: make([]rate, n), coming: make([]rate, n),
		blocks: make([]block, cells), inner: make([]vector, cells), inside: make([][]link, cells),
		corners: make([]design.Point, cells), exits: make([]design.Point, cells), entries: make([]design.Point, cells), scratch: make([]design.Point, cells),
	}
	index := map[[2]int32]int{}
	for _, flow := range in.flows {
		key := [2]int32{in.machines[flow.a].cell, in.machines[flow.b].cell}
		if _, known := index[key]; !known && key[0] != key[1] {
			index[key], s.between = len(s.between), append(s.between, link{a: key[0], b: key[1]})
		}
		s.rates, s.sumIn = append(s.rates, rate{trips: flow.weight}), append(s.sumIn, index[key])
	}
	s.splitRoutes()
	s.gather()
	return s
}

// gather sums the flows' rates by cell.
func (s *state) gather() {
	clear(s.leaving)
	clear(s.coming)
	for k := range s.inside {
		s.inside[k] = s.inside[k][:0]
	}
	for i := range s.between {
		s.between[i].rate = rate{}
	}
	for i, flow := range s.flows {
		if k := s.site.machines[flow.a].cell; k == s.site.machines[flow.b].cell {
			s.inside[k] = append(s.inside[k], link{flow.a, flow.b, s.rates[i]})
			continue
		}
		s.leaving[flow.a].add(s.rates[i], 1)
		s.coming[flow.b].add(s.rates[i], 1)
		s.between[s.sumIn[i]].add(s.rates[i], 1)
	}
}

// load takes over a genome.
func (s *state) load(g genome) {
	s.genome = g
	s.updateAll()
	s.settle()
}

func (s *state) updateAll() {
	for k := range s.machines {
		s.update(int32(k))
	}
}

// update follows a change to a cell's order or shape.
func (s *state) update(k int32) {
	order := s.machines[k]
	b := s.arrange(order, orientations[s.turns[k]].shape, s.source.Cells[k].Layers, s.boxes)
	var sum rate
	moment := 0.0
	for _, m := range order {
		at := &s.boxes[m]
		s.toExit[m] = math.Abs(at.x-b.exit.X) + math.Abs(at.y-b.exit.Y) + at.z
		s.toEntry[m] = math.Abs(at.x-b.entry.X) + math.Abs(at.y-b.entry.Y) + at.z
		sum.add(s.leaving[m], s.toExit[m])
		sum.add(s.coming[m], s.toEntry[m])
		moment += s.site.machines[m].weight * at.z
	}
	for _, l := range s.inside[k] {
		sum.add(l.rate, s.within(l.a, l.b))
	}
	s.blocks[k], s.inner[k] = b, vector{handling: sum.trips, lostTime: sum.minutes, stability: moment}
}

func (s *state) within(a, b int32) float64 {
	p, q := &s.boxes[a], &s.boxes[b]
	return math.Abs(p.x-q.x) + math.Abs(p.y-q.y) + math.Abs(p.z-q.z)
}

func apart(a, b design.Point) float64 { return math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y) }

// score returns the objectives that are sought, with the rest 0, and the metres by which the layout is off the floor.
// Where there are light routes, lost time is exact only straight after [state.settle].
func (s *state) score() (v vector, overflow float64) {
	var sum rate
	height := 0.0
	for i, k := range s.order {
		s.scratch[i], height = orientations[s.turns[k]].extent(&s.blocks[k]), max(height, s.blocks[k].height)
		sum.add(rate{s.inner[k][handling], s.inner[k][lostTime]}, 1)
		v[stability] += s.inner[k][stability]
	}
	whole := s.fillRows(s.scratch)
	for i, k := range s.order {
		b := &s.blocks[k]
		s.corners[k] = s.scratch[i]
		s.entries[k], s.exits[k] = s.place(k, b.entry.X, b.entry.Y), s.place(k, b.exit.X, b.exit.Y)
	}
	for _, l := range s.between {
		sum.add(l.rate, apart(s.exits[l.a], s.entries[l.b]))
	}
	v[handling], v[space] = sum.trips, whole.X*whole.Y*height
	if s.seeks(lostTime) {
		v[lostTime] = s.lostTime() + sum.minutes
	}
	if s.seeks(closeness) {
		v[closeness] = s.closeness()
	}
	if !s.front {
		only := v[s.goal]
		v = vector{}
		v[s.goal] = only
	}
	return v, s.overflow(whole.X, whole.Y, height)
}

func (s *state) place(k int32, x, y float64) design.Point {
	return orientations[s.turns[k]].onFloor(&s.blocks[k], s.corners[k], x, y)
}

func (s *state) closeness() (sum float64) {
	for _, p := range s.near {
		a, b := &s.boxes[p.a], &s.boxes[p.b]
		sum += p.weight * (apart(s.place(s.site.machines[p.a].cell, a.x, a.y), s.place(s.site.machines[p.b].cell, b.x, b.y)) + math.Abs(a.z-b.z))
	}
	for _, p := range s.nearCells {
		a, b := &s.blocks[p.a], &s.blocks[p.b]
		sum += p.weight * apart(s.place(p.a, a.length/2, a.width/2), s.place(p.b, b.length/2, b.width/2))
	}
	return sum
}
