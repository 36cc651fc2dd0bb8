package proof

import (
	"fmt"
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
)

// watched is a problem that notes each set of units that its search reports.
type watched struct {
	problem
	reported *sync.Map
}

type watchedPricer struct {
	pricer
	reported *sync.Map
}

func (w watched) newPricer() pricer { return watchedPricer{w.problem.newPricer(), w.reported} }

func (w watchedPricer) hold(units []int) {
	mask := 0
	for _, unit := range units {
		mask |= 1 << unit
	}
	w.reported.Store(mask, true)
	w.pricer.hold(units)
}

// randomFile has some of every rule and limit, and no design.
func randomFile(rng *rand.Rand, goal string) *File {
	const machines = 12
	name := func() string { return fmt.Sprint(rng.IntN(machines)) }
	f := &File{Goal: goal, Limits: Limits{MinCellSize: rng.IntN(3), MaxCellSize: 2 + rng.IntN(7), MinFamilySize: rng.IntN(3), MaxFamilySize: 3 * rng.IntN(3)}}
	f.Data.Homes = make([]Cell, 3)
	for i := range machines {
		f.Data.Machines = append(f.Data.Machines, fmt.Sprint(i))
		home := &f.Data.Homes[rng.IntN(len(f.Data.Homes))]
		home.Machines = append(home.Machines, fmt.Sprint(i))
		f.Data.Parts = append(f.Data.Parts, Part{Name: fmt.Sprint(i), Machines: []string{name(), name(), name(), name(), name()}})
	}
	for range rng.IntN(4) {
		kind := []string{plant.Together, plant.Apart, plant.Pin, plant.Shared}[rng.IntN(4)]
		f.Data.Rules = append(f.Data.Rules, Rule{Kind: kind, A: name(), B: name()})
	}
	if goal == Traffic && rng.IntN(2) == 0 {
		f.Limits.MaxMoves = new(3)
	}
	return f
}

// randomPrices draws a step, and the weights for it. Small numbers make ties, and the largest try the limits of an int64.
func randomPrices(rng *rand.Rand, f *File, units int) *Step {
	scale := []int64{3, 1000, MostNumber / 4}[rng.IntN(3)]
	draw := func(count int, below int64) (prices []int64) {
		for range count {
			prices = append(prices, rng.Int64N(scale)-below)
		}
		return prices
	}
	step := &Step{Do: Narrow, Units: draw(units, scale/4), Peel: rng.IntN(2) == 0}
	for range rng.IntN(12) {
		three := rng.Perm(units)
		step.Cuts = append(step.Cuts, [4]int64{int64(three[0]), int64(three[1]), int64(three[2]), rng.Int64N(scale)})
	}
	if rng.IntN(2) == 0 {
		step.Tilts = draw(units, 0)
	}
	if f.Limits.MaxMoves != nil {
		step.Homes = draw(len(f.Data.Homes), 0)
		step.Stay = rng.Int64N(scale)
	}
	step.Parts = draw(len(f.Data.Parts), scale/4)
	f.Certificate.Void = rng.Int64N(scale) / 4
	f.Certificate.Exception = rng.Int64N(scale) / 2
	for b := range int64(units) {
		for a := range b {
			f.Certificate.Links = append(f.Certificate.Links, [3]int64{a, b, max(0, rng.Int64N(scale)-scale/3)})
		}
	}
	return step
}

// profitsOfAllCells prices each set of units that the limits, the rules and one pair of each kind allow.
func profitsOfAllCells(t *tree, step *Step, together [2]int, apart [][2]int) map[int]int64 {
	profits := map[int]int64{}
	priced := &node{Step: step, ceiling: -MostMagnitude, floor: -MostMagnitude}
	for mask := 1; mask < 1<<len(t.shop.size); mask++ {
		c := cell{holds: make([]int8, len(t.shop.size)), pricer: t.problem.newPricer()}
		machines, pinned := 0, map[int]bool{}
		for rest := uint(mask); rest != 0; rest &= rest - 1 {
			unit := bits.TrailingZeros(rest)
			c.units = append(c.units, unit)
			c.holds[unit] = 1
			machines += t.shop.size[unit]
		}
		for i, unit := range t.shop.pinned {
			if c.holds[unit] == 1 {
				pinned[i] = true
			}
		}
		clashes := slices.ContainsFunc(apart, func(pair [2]int) bool { return c.holds[pair[0]]+c.holds[pair[1]] == 2 })
		fits := t.shop.minSize <= machines && machines <= t.shop.maxSize
		if fits && !clashes && len(pinned) <= 1 && c.holds[together[0]] == c.holds[together[1]] {
			c.pricer.hold(c.units)
			profits[mask] = c.profit(priced)
		}
	}
	return profits
}

func TestEverySearchMissesNoCellAboveItsThreshold(t *testing.T) {
	const cases = 900
	wanted := 0
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 0))
		f := randomFile(rng, []string{Traffic, Traffic, Efficacy}[seed%3])
		s, err := newShop(f)
		if err != nil {
			t.Fatal(err)
		}
		p, err := pose(t.Context(), f, s)
		if err != nil {
			t.Fatal(err)
		}
		units := len(s.size)
		step := randomPrices(rng, f, units)
		if _, err := p.weigh(&f.Certificate, score{}); err != nil {
			t.Fatal(err)
		}
		checked := &tree{shop: s, problem: p, threads: 1 + rng.IntN(3)}
		together := [2]int{rng.IntN(units), rng.IntN(units)}
		apart := append(slices.Clone(s.apart), [2]int(rng.Perm(units)))
		profits := profitsOfAllCells(checked, step, together, apart)
		if len(profits) == 0 {
			continue
		}
		// The floor is just at the profit of one of the best cells, where a bound that is a hair too low would show.
		rising := slices.Sorted(maps.Values(profits))
		floor := rising[max(0, len(rising)-1-rng.IntN(1+rng.IntN(40)))]

		var reported sync.Map
		checked.problem = watched{p, &reported}
		if err := checked.search(t.Context(), &node{Step: step, ceiling: slices.Max(rising), floor: floor}, [][2]int{together}, apart); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		for mask, profit := range profits {
			if profit < floor {
				continue
			}
			wanted++
			if _, found := reported.Load(mask); !found {
				t.Errorf("seed %d: the cell %b has the profit %d, at a floor of %d, and is missed", seed, mask, profit, floor)
			}
		}
	}
	if wanted < cases {
		t.Errorf("only %d cells were to be found", wanted)
	}
}
