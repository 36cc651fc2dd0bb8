package design

// Solution is a design that an evaluator has checked and scored.
type Solution struct {
	Design
	Objective  float64            `json:"objective"`
	Metrics    map[string]float64 `json:"metrics"`
	Objectives map[string]float64 `json:"objectives,omitempty"` // where a front trades several off

	// Measures describe the objective, and then each of the Metrics and Objectives.
	Measures []Measure `json:"measures,omitempty"`
	// Facets are those of the problem that it solves, so they are not stored.
	Facets Facets `json:"-"`

	SharedLoads []Load       `json:"shared_loads,omitempty"`
	Relocations []Relocation `json:"relocations,omitempty"`
	Purchases   []Purchase   `json:"purchases,omitempty"`
	Scenarios   []Scenario   `json:"scenarios,omitempty"`
}

// Facets say what a problem's designs decide. Whatever shows or compares designs
// asks these, and never the problem's name or which fields happen to be filled.
type Facets struct {
	// WholeCentres keep all the machines of a type in one cell.
	WholeCentres bool
	// Assignments give each step to a machine type in a cell, and each cell has its Loads.
	Assignments bool
	// Selection chooses the machines afresh, as for a new plant, whatever the shop owns.
	Selection bool
	// Lines give each cell Stations in order.
	Lines bool
	// Placements say where each machine stands.
	Placements bool
	// Arrangement derives the placements from the order of the machines and each cell's Orientation.
	Arrangement bool
	// Building sets the placements in the plant's site, beside today's positions.
	Building bool
	// BusinessCase sets the design against today's shop, with Relocations, Purchases and their money.
	BusinessCase bool
}

// Relocation takes machines of one type out of today's cell.
type Relocation struct {
	Machine string  `json:"machine"`
	Count   int     `json:"count"`
	From    string  `json:"from"`
	To      string  `json:"to"`
	Cost    float64 `json:"cost"` // of all Count machines
}

// Purchase adds machines of one type to a cell, which is empty for a shared type.
type Purchase struct {
	Machine string  `json:"machine"`
	Count   int     `json:"count"`
	Cell    string  `json:"cell"`
	Cost    float64 `json:"cost"` // of all Count machines
}

// Scenario is how a design fares under one forecast of demand.
type Scenario struct {
	Name               string  `json:"name"`
	Weight             float64 `json:"weight"`
	Trips              float64 `json:"trips"` // between cells, in a period
	YearlySaving       float64 `json:"yearly_saving"`
	HighestUtilisation float64 `json:"highest_utilisation"`

	// With Trips, these are all that the yearly saving is made of.
	TodayTrips       float64 `json:"today_trips"`
	RunningCost      float64 `json:"running_cost"` // hours × hourly_rate, in a period
	TodayRunningCost float64 `json:"today_running_cost"`
	Metres           float64 `json:"metres,omitempty"` // in a period, where the design is in a building
	TodayMetres      float64 `json:"today_metres,omitempty"`
}
