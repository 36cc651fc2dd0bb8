package plant

import "math"

// Units is the demand, by default 1.
func (p Part) Units() float64 { return p.Demand.Or(1) }

// Batch is the transfer batch, by default 1.
func (p Part) Batch() float64 { return p.TransferBatch.Or(1) }

// Orders is demand / order_size. With no order size, the whole demand is one order.
func (p Part) Orders() float64 {
	if p.Units() == 0 {
		return 0
	}
	return p.Units() / p.OrderSize.Or(p.Units())
}

// Trips is ceil(demand / transfer_batch).
func (p Part) Trips() float64 { return Ceil(p.Units() / p.Batch()) }

// Weight is the traffic of one move of the part: cost_factor × trips.
func (p Part) Weight() float64 { return p.CostFactor.Or(1) * p.Trips() }

// Hours is the machine time that the whole demand takes at one step.
func (p Part) Hours(runMinutes, setupMinutes float64) float64 {
	return (p.Units()*runMinutes + p.Orders()*setupMinutes) / 60
}

// Ceil rounds up, except for the noise of binary fractions: 10.000000000000002
// is 10. The SQL function store.trips does the same.
func Ceil(x float64) float64 {
	const noise = 1e-12 // thousands of times a float64's precision, and far below any digit that a person types
	if whole := math.Round(x); math.Abs(x-whole) <= noise*whole {
		return whole
	}
	return math.Ceil(x)
}
