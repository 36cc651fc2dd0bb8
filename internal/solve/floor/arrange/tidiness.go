package arrange

// The objective alone would leave cells ragged, and would lay them across the aisle, where both their
// halves have a front. So the search adds a charge for untidiness, which steers it and is never reported.
// Each part is priced as some metres of an average machine's traffic.

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellwright/cellwright/internal/site"
)

const (
	// sprawlCharge is for each metre of a cell's length and width. It tucks in the machines that have little traffic.
	sprawlCharge = 0.15
	// hollowCharge is for each machine that the empty floor in a cell's rectangle could hold.
	hollowCharge = 1.0
	// lineCharge is for each line that a cell's machines stand on. A machine steps out of line only to gain more than this.
	lineCharge = 1.5
	// offAisleCharge is for each machine of a cell that has no front on an aisle.
	offAisleCharge = 2.0
	// splitCharge is for each machine of a cell that an aisle or a wall runs through. Where moving costs,
	// the cost of splitMoves relocations is added.
	splitCharge = 10.0
	splitMoves  = 2.0
	// Where moving costs, metres alone would leave a new cell's machines scattered where they stand. So beyond
	// roomyShare of empty floor, each machine that its rectangle could hold adds the cost of scatterMoves relocations.
	roomyShare   = 0.5
	scatterMoves = 1.0
	// upheavalCharge is for each machine that is relocated, so that none moves for nothing even where moving is free.
	upheavalCharge = 0.05
)

// untidinessOf is a cell's charge.
func (s *state) untidinessOf(cell int32) float64 {
	rect := s.rect(cell)
	g := &s.groups[cell]
	if rect == site.Nothing {
		return 0
	}
	size := float64(len(g.members))
	hollow := max(0, rect.Grow(s.Gap/2).Area()/g.area-1) * size
	metres := sprawlCharge*(rect.DX()+rect.DY()) + hollowCharge*hollow + lineCharge*float64(s.countLines(g.members))
	if !s.isOnAisle(rect) {
		metres += offAisleCharge * size
	}
	// A busy cell has more to gain by being untidy, so it pays more.
	charge := max(0, metres*max(s.meanWeight, g.weight/size)+s.scatterChargeOf(cell, rect)-g.allowance)
	if s.isNewlySplit(cell, rect) {
		charge += s.splitChargeOf(cell)
	}
	return charge
}

// allowToday lets each cell that could stay as it stands be as untidy as it is today, free of
// charge. Where moving costs or is limited, tidying such a cell is no reason to move.
func (m *Model) allowToday() {
	if !m.homesMatter() {
		return
	}
	s := newState(m, 0)
	s.putHeirs()
	for cell := range int32(m.Cells) {
		if !slices.ContainsFunc(m.groups[cell].members, func(i int32) bool { return s.isAbsent[i] }) {
			m.groups[cell].allowance = s.untidinessOf(cell)
		}
	}
}

// splitChargeOf is more than a cell can gain by a second front, or by leaving a machine or two beyond the aisle.
func (s *state) splitChargeOf(cell int32) float64 {
	g := &s.groups[cell]
	return splitCharge*max(s.meanWeight*float64(len(g.members)), g.weight) + splitMoves*s.OutlayWeight*s.meanCost
}

func (s *state) scatterChargeOf(cell int32, rect site.Rect) float64 {
	g := &s.groups[cell]
	excess := max(0, rect.Grow(s.Gap/2).Area()/g.area-1-roomyShare)
	return scatterMoves * s.OutlayWeight * s.meanCost * excess * float64(len(g.members))
}

// isOnAisle reports whether a rectangle comes within a step of an aisle, if there is any.
func (s *state) isOnAisle(rect site.Rect) bool {
	const step = 1.5 // metres: too little for another machine to stand between
	reach := rect.Grow(step)
	for k := range s.aisles {
		if hits(&reach, &s.aisles[k]) {
			return true
		}
	}
	return len(s.aisles) == 0
}

// isNewlySplit is [state.isSplit] for a cell's rectangle, and false if the cell is split as it stands today.
func (s *state) isNewlySplit(cell int32, rect site.Rect) bool {
	return s.isSplit(&rect) && !s.isSplit(new(s.rectAsToday(cell)))
}

// disorderAround is the charge for what keeps a machine's cell from being one place: a split, or scattering. It
// works from the machines' present spots, so it may be asked in the middle of a move.
func (s *state) disorderAround(i int32) float64 {
	cell := int32(s.Machines[i].Cell)
	if cell == None {
		return 0
	}
	rect := site.Nothing
	for _, j := range s.groups[cell].members {
		rect = rect.Union(s.spots[j].box)
	}
	charge := max(0, s.scatterChargeOf(cell, rect)-s.groups[cell].allowance)
	if s.isNewlySplit(cell, rect) {
		charge += s.splitChargeOf(cell)
	}
	return charge
}

// isSplit reports whether an aisle, a wall or the like runs through a rectangle.
func (s *state) isSplit(rect *site.Rect) bool {
	s.work += len(s.barriers) / 2
	for k := range s.barriers {
		barrier := &s.barriers[k]
		if hits(rect, barrier) && (cutsAlongX(*barrier, *rect) || cutsAlongX(transpose(*barrier), transpose(*rect))) {
			return true
		}
	}
	return false
}

// cutsAlongX reports whether a rectangle lies on both sides of a barrier, for at least half of its own length.
func cutsAlongX(barrier, rect site.Rect) bool {
	length := min(barrier.X2, rect.X2) - max(barrier.X1, rect.X1)
	return rect.Y1 < barrier.Y1 && barrier.Y2 < rect.Y2 && length >= rect.DX()/2
}

// countLines is the fewest lines that the same side of every machine lies on.
func (s *state) countLines(members []int32) int {
	var west, east, south, north lineSet
	for _, i := range members {
		if spot := &s.spots[i]; spot.isPlaced() {
			west.add(spot.box.X1)
			east.add(spot.box.X2)
			south.add(spot.box.Y1)
			north.add(spot.box.Y2)
		}
	}
	s.work += 2 * len(members)
	return min(west.count(), east.count(), south.count(), north.count())
}

// lineSet counts coordinates, to the millimetre, by a hash of 256 bits. Two may now and then count as one.
type lineSet [4]uint64

func (l *lineSet) add(at float64) {
	const (
		perMetre    = 1000
		goldenRatio = 0x9e3779b97f4a7c15 // Fibonacci hashing: the top byte of the product is well mixed
	)
	hash := uint8(uint64(int64(math.RoundToEven(at*perMetre))) * goldenRatio >> 56)
	l[hash/64] |= 1 << (hash % 64)
}

func (l *lineSet) count() int {
	count := 0
	for _, word := range l {
		count += bits.OnesCount64(word)
	}
	return count
}
