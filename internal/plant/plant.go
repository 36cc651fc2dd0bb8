// Package plant holds a shop's tables as values, and the measures that follow
// from them. It does no I/O.
package plant

import "slices"

// Plant is one state of a shop's tables. It holds what the user stated and no
// defaults, so that an export gives back what was imported.
//
// Every table is sorted by its rows' [Key], and no key occurs twice: call
// [Plant.Sort] after building one. Readers treat a Plant as immutable.
type Plant struct {
	Routings  []Routing
	Parts     []Part
	Machines  []Machine
	Options   []Option
	Visits    []Visit
	Flows     []Flow
	Matrix    []Mark
	Cells     []Seat
	Closeness []Closeness
	Rules     []Rule
	Forecasts []Forecast
	Site      []Feature
	Positions []Position
}

// Key identifies a row within its table.
type Key [3]string

// Compare orders keys by their bytes.
func (k Key) Compare(other Key) int { return slices.Compare(k[:], other[:]) }

// Row is a row of any table.
type Row interface{ Key() Key }

// Number is a quantity that a table may leave blank. Stated values are finite
// and not negative.
type Number struct {
	Value  float64
	Stated bool
}

// Some returns a stated Number.
func Some(value float64) Number { return Number{Value: value, Stated: true} }

// Or returns the stated value, or else the fallback.
func (n Number) Or(fallback float64) float64 {
	if n.Stated {
		return n.Value
	}
	return fallback
}
