// Package arrange searches for the places of rectangles in a building. It minimises
//
//	base + Σ links weight × distance + outlay weight × Σ relocation_cost × relocated
//
// by simulated annealing on the positions themselves. A move sketches new spots for a few machines,
// and is then checked and priced from those machines' links alone. Moves range from sliding one
// machine to laying out two cells afresh, and each kind gets time as it earns it. Machines of one
// footprint can also trade places as a quadratic assignment problem, in package qap.
//
// A machine here is a seat for one of a type in a cell. It is at home if it stands as any of that
// type does today, so the search also chooses which copy serves which cell.
package arrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

// None stands for no cell and for no home.
const None = -1

// Model is a floor problem in numbers. [Model.Prepare] must be called once it is filled in.
type Model struct {
	Building  *site.Building
	Obstacles []site.Rect // all within the building's bounds that a machine may not cover
	Gap       float64     // between any two machines
	KeepApart float64     // between a machine and those of its Apart

	Types    []Type
	Machines []Machine
	Homes    []Home
	Cells    int
	Docks    []site.Stand
	Links    []Link

	Base         float64 // the part of the objective that no position changes
	OutlayWeight float64 // 1 where the objective is money, and otherwise 0
	MostMoves    float64 // may be infinite
	Budget       float64 // for relocations; may be infinite

	groups    []group
	loners    []int32 // the machines that are in no cell
	movable   []int32
	obstacles *obstacleIndex
	aisles    []site.Rect
	barriers  []site.Rect // the obstacles that are too long for a cell to be built around
	// isPlain is true if every distance is |Δx| + |Δy|.
	isPlain bool
	// meanWeight is that of the links of one machine: what a metre's move can cost it at most.
	meanWeight float64
	// meanCost is the mean of the relocation costs that are not 0.
	meanCost float64
}

// Type is what like machines have in common.
type Type struct {
	Length, Width  float64
	RelocationCost float64
	// Standing is how many of the machines to be placed have a home. Those of them that are not at one are relocated.
	Standing int

	homes []int32
}

// Machine is one rectangle to place.
type Machine struct {
	Type     int
	Cell     int         // or None
	FixedAt  int         // the home that it may not leave, or None
	PinnedAt *Spot       // the centre and the turn that it may not leave, if those are no home's; otherwise nil
	KeepOut  []site.Rect // what it alone may not cover, even at home
	Apart    []int32     // the machines that it must keep apart from

	group  int32
	ties   []tie // the heaviest first
	weight float64
	// aisleWeight is that of its ties which use the aisles.
	aisleWeight float64
}

// IsHeld reports whether the machine is fixed or pinned, so that no move concerns it.
func (m *Machine) IsHeld() bool { return m.FixedAt != None || m.PinnedAt != nil }

// Home is where a machine stands today.
type Home struct {
	Type   int
	Centre site.Point
	Turned bool
	// Cell is its cell today: one of the model's, None, or Cells if the plan has no such cell.
	Cell int
}

// Link is the traffic between two machines, both ways. Docks are numbered after the machines, and A is never one.
type Link struct {
	A, B    int32
	Weight  float64 // the cost of one metre
	ByAisle bool
}

// tie is a link as one of its ends sees it.
type tie struct {
	other, link int32
	weight      float64
	byAisle     bool
}

// group is what moves as one block: a cell, or a machine that is in none. The cells come first.
type group struct {
	members []int32
	weight  float64
	area    float64 // of the members with their gaps
	// isBound is true if a member is fixed or has places to keep out of.
	isBound bool
	// allowance is the untidiness that it is not charged for.
	allowance float64
}

// Spot is where one machine stands.
type Spot struct {
	Centre site.Point
	Turned bool  // its length lies along y
	Home   int32 // or None

	box site.Rect // [site.Nothing] if it is not placed
}

var nowhere = Spot{Home: None, box: site.Nothing}

func (s *Spot) isPlaced() bool { return s.box.X1 < s.box.X2 }

// Plan is a spot for every machine, which keeps all the rules.
type Plan struct {
	Spots     []Spot
	Objective float64
}

// Prepare derives what the search looks up.
func (m *Model) Prepare() {
	for h, home := range m.Homes {
		m.Types[home.Type].homes = append(m.Types[home.Type].homes, int32(h))
	}
	m.tieUp()
	m.formGroups()
	m.obstacles = newObstacleIndex(m.Building.Bounds, m.Obstacles)
	m.aisles = m.Building.Aisles()
	m.isPlain = m.Building.IsPlain(m.fixedPoints())
	for _, obstacle := range m.Obstacles {
		const longestColumn = 1.5 // metres
		if max(obstacle.DX(), obstacle.DY()) > longestColumn {
			m.barriers = append(m.barriers, obstacle)
		}
	}

	costly := 0
	for _, t := range m.Types {
		if t.RelocationCost > 0 {
			m.meanCost += t.RelocationCost
			costly++
		}
	}
	m.meanCost /= float64(max(1, costly))
	m.allowToday()
}

// fixedPoints are the centres that need not be on free floor.
func (m *Model) fixedPoints() []site.Point {
	var points []site.Point
	for _, home := range m.Homes {
		points = append(points, home.Centre)
	}
	for _, dock := range m.Docks {
		points = append(points, dock.Centre())
	}
	return points
}

func (m *Model) tieUp() {
	for l, link := range m.Links {
		m.Machines[link.A].addTie(tie{other: link.B, link: int32(l), weight: link.Weight, byAisle: link.ByAisle})
		if !m.isDock(link.B) {
			m.Machines[link.B].addTie(tie{other: link.A, link: int32(l), weight: link.Weight, byAisle: link.ByAisle})
		}
	}
	for i := range m.Machines {
		machine := &m.Machines[i]
		slices.SortStableFunc(machine.ties, func(a, b tie) int { return cmp.Compare(b.weight, a.weight) })
		m.meanWeight += machine.weight / float64(len(m.Machines))
	}
}

func (m *Machine) addTie(t tie) {
	m.ties = append(m.ties, t)
	m.weight += t.weight
	if t.byAisle {
		m.aisleWeight += t.weight
	}
}

func (m *Model) formGroups() {
	m.groups = make([]group, m.Cells)
	for i := range m.Machines {
		machine := &m.Machines[i]
		machine.group = int32(machine.Cell)
		if machine.Cell == None {
			machine.group = int32(len(m.groups))
			m.groups = append(m.groups, group{})
			m.loners = append(m.loners, int32(i))
		}
		g := &m.groups[machine.group]
		g.members = append(g.members, int32(i))
		g.weight += machine.weight
		g.area += m.area(int32(i))
		g.isBound = g.isBound || machine.IsHeld() || len(machine.KeepOut) > 0
		if !machine.IsHeld() {
			m.movable = append(m.movable, int32(i))
		}
	}
}

func (m *Model) isDock(end int32) bool   { return int(end) >= len(m.Machines) }
func (m *Model) isCell(group int32) bool { return int(group) < m.Cells }
func (m *Model) isFixed(i int32) bool    { return m.Machines[i].IsHeld() }
func (m *Model) typeOf(i int32) *Type    { return &m.Types[m.Machines[i].Type] }

// area is the floor that a machine takes, with its share of the gaps.
func (m *Model) area(i int32) float64 {
	t := m.typeOf(i)
	return (t.Length + m.Gap) * (t.Width + m.Gap)
}

// mates are the machines that may stand in one row with a machine: those of its cell, or all that have none.
func (m *Model) mates(i int32) []int32 {
	if m.Machines[i].Cell == None {
		return m.loners
	}
	return m.groups[m.Machines[i].group].members
}

// extents are a machine's along x and along y.
func (m *Model) extents(i int32, turned bool) (dx, dy float64) {
	t := m.typeOf(i)
	if turned {
		return t.Width, t.Length
	}
	return t.Length, t.Width
}

// tidy rounds a coordinate to a nanometre, so that sums of decimals come out as decimals.
func tidy(at float64) float64 {
	const perMetre = 1e9
	return math.RoundToEven(at*perMetre) / perMetre
}

// slack is how far the search lets two rectangles overlap. It is within what the evaluator allows.
const slack = site.Tolerance / 2

// hits reports whether two rectangles overlap.
func hits(a, b *site.Rect) bool {
	return a.X1+slack < b.X2 && b.X1+slack < a.X2 && a.Y1+slack < b.Y2 && b.Y1+slack < a.Y2
}
