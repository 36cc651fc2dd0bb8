package traffic

// Once a large plant has cooled a little, most units have found their cell for good, and nearly every move
// that is drawn at random is refused. So annealing draws most of its moves among the units that have lately
// moved. That keeps no equilibrium, which a search does not need.

import "github.com/cellwright/cellwright/internal/solve"

const (
	// A unit is restless for this many stages after it has moved.
	restlessStages = 5

	// One draw in so many is among all units, so that any can become restless.
	anyUnitEvery = 8

	// partnerDraws is how often a swap draws a member of the other cell, until it meets a restless one.
	partnerDraws = 6
)

// restless is the units that have lately moved. On a small plant it is off, and always empty.
type restless struct {
	on       bool
	confined bool // the units are given, and all moves are among their cells
	stage    int
	movedAt  []int // the stage, by unit
	units    []int32
}

func newRestless(units int) restless {
	return restless{on: units > smallPlant, movedAt: make([]int, units)}
}

func (r *restless) note(v int32) { r.movedAt[v] = r.stage }

func (r *restless) has(v int32) bool { return r.stage-r.movedAt[v] <= restlessStages }

// beginStage lists them afresh.
func (r *restless) beginStage() {
	if !r.on || r.confined {
		return
	}
	r.stage++
	r.units = r.units[:0]
	for v := range int32(len(r.movedAt)) {
		if r.has(v) {
			r.units = append(r.units, v)
		}
	}
}

func (r *restless) drawUnit(rng *solve.RNG) int32 {
	if len(r.units) == 0 || !r.confined && rng.Below(anyUnitEvery) == 0 {
		return int32(rng.Below(len(r.movedAt)))
	}
	return r.units[rng.Below(len(r.units))]
}

func (r *restless) drawPartner(rng *solve.RNG, members []int32) int32 {
	v := members[rng.Below(len(members))]
	for draws := 1; r.on && !r.confined && draws < partnerDraws && !r.has(v); draws++ {
		v = members[rng.Below(len(members))]
	}
	return v
}

// reset makes every unit as likely to be drawn as any other.
func (r *restless) reset() {
	r.confined = false
	for v := range r.movedAt {
		r.movedAt[v] = r.stage
	}
	r.units = r.units[:0]
}

// confine draws only some units, until the next reset.
func (r *restless) confine(units []int32) {
	r.confined = true
	r.units = append(r.units[:0], units...)
}
