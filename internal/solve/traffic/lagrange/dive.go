package lagrange

// The shares of the pool's cells are a fractional design (see pool.go). A dive rounds it: it fixes the
// cells with the greatest shares, fits the prices to the units that are left, and goes on until none is.
// Early choices are well informed and late ones are forced, so diving again among a few cells of a design,
// chosen where the relaxation would rather have others, often improves it. A dive proves nothing.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

const (
	// Each stage of a dive fixes the cells with a share above sureShare, and at least one in so many of those still to be chosen.
	sureShare     = 0.8
	cellsPerFixed = 12

	// roundsPerStage lets the prices settle after cells have been fixed.
	roundsPerStage = 2

	// A part of a plant has prices of its own. They are reached by cooling from a higher temperature, in a few rounds.
	reheating    = 8.0
	reheatRounds = 8

	// shareNoise is the most by which a share counts as greater than it is, so that dives differ.
	shareNoise = 0.5
)

// Dive returns cells for all units. They keep the rules and the size of a cell.
func (s *Snapshot) Dive(rng *solve.RNG, spend func(nodes int) bool) [][]int32 {
	units := make([]int32, len(s.price))
	for v := range units {
		units[v] = int32(v)
	}
	r := s.restrict(units, rng, spend)
	return r.dive()
}

// Redesign returns a design in which some related cells of another, with about so many units, are chosen
// again. It may be worse.
func (s *Snapshot) Redesign(cells [][]int32, size int, rng *solve.RNG, spend func(nodes int) bool) (redesigned [][]int32) {
	chosen := s.relatedCells(cells, size, rng)
	var units []int32
	var former [][]int32
	for k, cell := range cells {
		if !chosen[k] {
			redesigned = append(redesigned, cell)
			continue
		}
		var renumbered []int32
		for _, v := range cell {
			renumbered = append(renumbered, int32(len(units)))
			units = append(units, v)
		}
		former = append(former, renumbered)
	}
	r := s.restrict(units, rng, spend)
	r.AddCells(former)
	r.reheat()
	for _, cell := range r.dive() {
		var original []int32
		for _, v := range cell {
			original = append(original, units[v])
		}
		redesigned = append(redesigned, original)
	}
	return redesigned
}

// relatedCells chooses cells of a design. It draws a cell of the pool that overlaps those chosen so far,
// by its share, and adds all that it overlaps too.
func (s *Snapshot) relatedCells(cells [][]int32, size int, rng *solve.RNG) (chosen []bool) {
	cellOf := make([]int, len(s.price))
	for k, cell := range cells {
		for _, v := range cell {
			cellOf[v] = k
		}
	}
	chosen = make([]bool, len(cells))
	var units []int32
	choose := func(v int32) {
		if !chosen[cellOf[v]] {
			chosen[cellOf[v]] = true
			units = append(units, cells[cellOf[v]]...)
		}
	}
	for draws := 1; len(units) < min(size, len(cellOf)); draws++ {
		if len(units) == 0 || draws%size == 0 { // there may be no more that are related
			choose(int32(rng.Below(len(cellOf))))
		}
		for _, v := range s.drawColumn(units[rng.Below(len(units))], rng) {
			choose(v)
		}
	}
	return chosen
}

// drawColumn returns the units of one of a unit's cells, drawn by their shares, or none.
func (s *Snapshot) drawColumn(v int32, rng *solve.RNG) []int32 {
	lot := rng.Float()
	for _, k := range s.columnsOf[v] {
		lot -= s.share[k]
		if lot < 0 {
			return s.columns[k].units
		}
	}
	return nil
}

// restrict returns the relaxation of some units alone, which are numbered as they are listed.
func (s *Snapshot) restrict(units []int32, rng *solve.RNG, spend func(nodes int) bool) *Relaxation {
	number := slices.Repeat([]int32{noUnit}, len(s.price))
	for i, v := range units {
		number[v] = int32(i)
	}
	renumber := func(all []int32) (among []int32) {
		for _, v := range all {
			if number[v] != noUnit {
				among = append(among, number[v])
			}
		}
		return among
	}
	g := &Graph{Limit: s.graph.Limit, Links: make([][]Link, len(units))}
	var price []float64
	for i, v := range units {
		price = append(price, s.price[v])
		g.Size = append(g.Size, s.graph.Size[v])
		g.Apart = append(g.Apart, renumber(s.graph.Apart[v]))
		for _, l := range s.graph.Links[v] {
			if number[l.To] != noUnit {
				g.Links[i] = append(g.Links[i], Link{To: number[l.To], Weight: l.Weight})
			}
		}
	}
	r := newRelaxation(g, price, rng, &meter{spend: spend})
	r.temperature = s.temperature
	r.count(len(s.columns))
	for _, c := range s.columns {
		if !slices.ContainsFunc(c.units, func(v int32) bool { return number[v] == noUnit }) {
			r.add(renumber(c.units), c.kept)
		}
	}
	return r
}

func (r *Relaxation) reheat() {
	last := r.temperature
	for round := reheatRounds - 1; round >= 0; round-- {
		r.temperature = last * math.Pow(reheating, float64(round)/float64(reheatRounds-1))
		r.round()
	}
}

// dive uses the relaxation up. If the budget ends, the units that are left stand alone.
func (r *Relaxation) dive() (cells [][]int32) {
	left := len(r.price)
	for len(r.columns) > 0 && r.running() {
		for _, cell := range r.fixBest(max(1, left/r.Limit/cellsPerFixed)) {
			cells = append(cells, cell)
			left -= len(cell)
		}
		r.drop(func(c column) bool { return slices.ContainsFunc(c.units, r.walker.withdrawn) })
		for range roundsPerStage {
			r.round()
		}
	}
	for v := range int32(len(r.price)) {
		if !r.walker.withdrawn(v) {
			cells = append(cells, []int32{v})
		}
	}
	return cells
}

// fixBest withdraws the units of the cells that are sure, and of at least so many, and returns those cells.
func (r *Relaxation) fixBest(least int) (cells [][]int32) {
	r.fit(1)
	order := make([]int, len(r.columns))
	score := make([]float64, len(r.columns))
	for k := range order {
		order[k] = k
		score[k] = r.share[k] * (1 + shareNoise*r.walker.rng.Float())
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(score[b], score[a]) })
	r.count(stepsPerExp * len(order))
	for _, k := range order {
		if len(cells) >= least && r.share[k] < sureShare {
			break
		}
		units := r.columns[k].units
		if slices.ContainsFunc(units, r.walker.withdrawn) {
			continue
		}
		cells = append(cells, units)
		for _, v := range units {
			r.walker.withdraw(v)
		}
	}
	return cells
}
