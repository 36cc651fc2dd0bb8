package lagrange

// The prices of the simplex method swing from one corner to another, and need a basis of as many rows as
// there are units. These come from a smooth problem in its place: at a temperature T, over the known cells,
//
//	minimise Σ π(v) + T·Σ exp(profit(c) / T), with π ≥ 0.
//
// Call exp(profit(c) / T) the share of cell c. At the minimum the shares of a unit's cells add up to 1,
// or to less if its price is 0, so they are a fractional design. With the other prices held, the best
// π(v) is higher by T·log(that sum). Taking the units in turn is Sinkhorn's scaling (1967; Cuturi, 2013).
// As T falls the prices near the middle of the relaxation's best ones, where few cells break even.
//
// No bound rests on any of this.

import (
	"math"
	"slices"
)

const (
	// A small change of a price is made larger by this factor, which speeds up slow drifts.
	overRelaxation = 1.5

	// greatestFall limits a price's fall in one step, in temperatures. Cells that are not yet known would
	// otherwise find a unit far too cheap.
	greatestFall = 3.0

	// A cell joins the pool if its loss is below so many temperatures, and leaves above so many.
	lossToJoin  = 8.0
	lossToLeave = 14.0
)

// The cost of an exponential or a logarithm, in steps.
const stepsPerExp = 10

// column is a set of units that fits in a cell. It never changes.
type column struct {
	units []int32
	kept  float64 // the traffic inside
	key   uint64
}

// pool is the known cells, and the prices.
type pool struct {
	*Graph
	*meter
	price       []float64
	temperature float64
	columns     []column
	known       map[uint64]bool // by key

	// These two hold from a call of fit until the columns change.
	share     []float64
	columnsOf [][]int32 // by unit
}

func newPool(g *Graph, price []float64, m *meter) *pool {
	return &pool{Graph: g, meter: m, price: price, known: map[uint64]bool{}, columnsOf: make([][]int32, len(price))}
}

// keyOf tells sets apart, whatever their order. A collision would only keep a cell out of the pool.
func keyOf(units []int32) (key uint64) {
	for _, v := range units {
		// These are the multipliers of SplitMix64.
		x := uint64(v+1) * 0x9e3779b97f4a7c15
		x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
		key += (x ^ x>>27) * 0x94d049bb133111eb
	}
	return key
}

func (p *pool) profit(c column) float64 {
	profit := c.kept
	for _, v := range c.units {
		profit -= p.price[v]
	}
	return profit
}

// add takes a copy of a cell that is new, and keeps some traffic inside.
func (p *pool) add(units []int32, kept float64) {
	key := keyOf(units)
	if kept > 0 && !p.known[key] {
		p.known[key] = true
		p.columns = append(p.columns, column{units: slices.Clone(units), kept: kept, key: key})
	}
}

func (p *pool) drop(unwanted func(column) bool) {
	p.count(len(p.columns) * p.Limit)
	p.columns = slices.DeleteFunc(p.columns, func(c column) bool {
		if !unwanted(c) {
			return false
		}
		delete(p.known, c.key)
		return true
	})
}

func (p *pool) dropUnlikely() {
	p.drop(func(c column) bool { return p.profit(c) < -lossToLeave*p.temperature })
}

// fit gives each unit its best price in turn, for some passes.
func (p *pool) fit(passes int) {
	p.priceOutProfits()
	p.index()
	for pass := 0; pass < passes && p.running(); pass++ {
		for v, columns := range p.columnsOf {
			p.fitUnit(v, columns)
		}
	}
}

// priceOutProfits spreads each cell's profit over its units, so that no share is above 1, let alone overflows.
func (p *pool) priceOutProfits() {
	for _, c := range p.columns {
		if profit := p.profit(c); profit > 0 {
			for _, v := range c.units {
				p.price[v] += profit / float64(len(c.units))
			}
		}
	}
}

func (p *pool) index() {
	for v := range p.columnsOf {
		p.columnsOf[v] = p.columnsOf[v][:0]
	}
	p.share = p.share[:0]
	for k, c := range p.columns {
		p.share = append(p.share, math.Exp(p.profit(c)/p.temperature))
		for _, v := range c.units {
			p.columnsOf[v] = append(p.columnsOf[v], int32(k))
		}
		p.count(3*len(c.units) + stepsPerExp)
	}
}

func (p *pool) fitUnit(v int, columns []int32) {
	if len(columns) == 0 {
		p.price[v] = max(0, p.price[v]-greatestFall*p.temperature)
		return
	}
	share := p.share
	use := 0.0
	for _, k := range columns {
		use += share[k]
	}
	rise := math.Log(use) // in temperatures
	if math.Abs(rise) < 1 {
		rise *= overRelaxation
	}
	rise = max(rise, -greatestFall, -p.price[v]/p.temperature)
	p.price[v] = max(0, p.price[v]+rise*p.temperature)
	factor := math.Exp(-rise)
	for _, k := range columns {
		share[k] *= factor
	}
	p.count(len(columns)/2 + 2*stepsPerExp)
}
