package layout

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// mover makes random moves on a state, and can take back the last one. Taking back
// copies what the move overwrote, which costs far less than arranging the cell again.
type mover struct {
	*state
	rng *solve.RNG

	// What the last move changed, and how that was before.
	cell           int32
	oldOrientation int
	list           []int32 // the order of the cells, or of the cell's machines, or nil
	oldList        []int32
	rearranged     bool // the cell's machines have other places in its frame
	oldInside      inside
	oldBoxes       []box
	oldSpots       []spot
}

// move changes a cell's place in the order, the order of its machines or its orientation.
// Half of the cells that change places are turned too, since their neighbours are new.
func (m *mover) move() {
	switch m.rng.Below(20) {
	case 0, 1, 2:
		m.moveCell()
	case 3, 4, 5:
		m.moveCell()
		m.reorient()
	case 6, 7:
		m.choose(m.randomCell(m.rng))
		m.reorient()
	case 8, 9:
		m.moveMachine()
		m.reorient()
	default:
		m.moveMachine()
	}
	if !m.rearranged {
		return
	}
	first, end := m.machinesOf(m.cell)
	m.oldInside = m.insides[m.cell]
	m.oldBoxes = append(m.oldBoxes[:0], m.boxes[first:end]...)
	m.oldSpots = append(m.oldSpots[:0], m.spots[first:end]...)
	m.update(m.cell)
}

// choose begins a move of a cell.
func (m *mover) choose(cell int32) {
	m.cell = cell
	m.oldOrientation = m.orientation[cell]
	m.list = nil
	m.rearranged = false
}

func (m *mover) moveCell() {
	place := m.rng.Below(len(m.cellOrder))
	m.choose(m.cellOrder[place])
	m.reorder(m.cellOrder, place)
}

func (m *mover) moveMachine() {
	m.choose(m.randomCell(m.rng))
	order := m.machineOrder[m.cell]
	m.reorder(order, m.rng.Below(len(order)))
	m.rearranged = true
}

// reorder takes one of a list to a random place: by a swap, by reversing the stretch between, or by shifting that stretch.
func (m *mover) reorder(list []int32, from int) {
	m.list = list
	m.oldList = append(m.oldList[:0], list...)
	to := m.rng.Below(len(list))
	switch m.rng.Below(5) {
	case 0, 1:
		list[from], list[to] = list[to], list[from]
	case 2:
		slices.Reverse(list[min(from, to) : max(from, to)+1])
	default:
		moveTo(list, from, to)
	}
}

func (m *mover) reorient() {
	m.orientation[m.cell] = m.randomOrientation(m.rng, m.cell)
	if m.orientationOf(m.cell).Shape != design.Orientations[m.oldOrientation].Shape {
		m.rearranged = true
	}
}

func (m *mover) undo() {
	copy(m.list, m.oldList)
	m.orientation[m.cell] = m.oldOrientation
	if !m.rearranged {
		return
	}
	first, _ := m.machinesOf(m.cell)
	m.insides[m.cell] = m.oldInside
	copy(m.boxes[first:], m.oldBoxes)
	copy(m.spots[first:], m.oldSpots)
}
