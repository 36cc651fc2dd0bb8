package arrange

// The objective alone would leave cells ragged, and would lay them across the aisle, where both their
// halves have a front. So the search adds a charge for untidiness, which steers it and is never reported.
// Each part is priced as some metres of an average machine's traffic.

import (
	"math"
	"math/bits"

	"github.com/cellwright/cellwright/internal/site"
)

const (
	// sprawlCharge is for each metre of a cell's length and width. It tucks in the machines that have little traffic.
	sprawlCharge = 0.05
	// lineCharge is for each line that a cell's machines stand on. A machine steps out of line only to gain more than this.
	lineCharge = 0.5
	// straddleCharge is for each machine of a cell that an aisle runs through. It is more than a second front can gain.
	straddleCharge = 10
)

func (s *state) untidinessOf(cell int32) float64 {
	rect := s.rect(cell)
	members := s.groups[cell].members
	if rect == site.Nothing {
		return 0
	}
	metres := sprawlCharge*(rect.DX()+rect.DY()) + lineCharge*float64(s.countLines(members))
	if s.straddles(&rect) {
		if asToday := s.rectAsToday(cell); !s.straddles(&asToday) {
			metres += straddleCharge * float64(len(members))
		}
	}
	return metres * s.meanWeight
}

func (s *state) straddles(rect *site.Rect) bool {
	for k := range s.aisles {
		if hits(rect, &s.aisles[k]) {
			return true
		}
	}
	return false
}

// countLines is the fewest lines that the same side of every machine lies on. Those at home are where they are, and do not count.
func (s *state) countLines(members []int32) int {
	var west, east, south, north lineSet
	for _, i := range members {
		if spot := &s.spots[i]; spot.isPlaced() && (spot.Home == None || s.OutlayWeight == 0) {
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
