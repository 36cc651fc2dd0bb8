package sim

// Result is what a simulation found. Its JSON is stored and the audit views read it, so a
// key, once released, keeps its name and meaning. All times are working hours.
type Result struct {
	Performance
	Against *Comparison `json:"against,omitempty"`

	PeriodHours      float64  `json:"period_hours"`
	Replications     int      `json:"replications"`
	WarmUpHours      float64  `json:"warm_up_hours"`     // left out at the start of each replication
	ReplicationHours float64  `json:"replication_hours"` // measured in each
	Events           int64    `json:"events"`            // in those hours, on both sides
	Stop             Stop     `json:"stop"`
	Warnings         []string `json:"warnings"`
}

// DropDetails leaves out the stations and the families, for a list of many results.
func (r *Result) DropDetails() {
	r.Stations = nil
	r.Families = nil
	if r.Against != nil {
		r.Against.Stations = nil
		r.Against.Families = nil
	}
}

// Stop is why a simulation ended.
type Stop string

// The reasons to stop.
const (
	StopPrecision  Stop = "precision"  // the lead time is known as closely as was asked
	StopTime       Stop = "time"       // the budget ran out first
	StopOverloaded Stop = "overloaded" // no side keeps up, so there was nothing to measure
)

// Estimate is a mean, with the half width of its 95% confidence interval.
type Estimate struct {
	Mean      float64 `json:"mean"`
	HalfWidth float64 `json:"half_width"`
}

// Performance is how one shop delivers. What is a pointer is nil where it cannot keep up.
type Performance struct {
	LeadTimeHours *Estimate  `json:"lead_time_hours"` // from release to the end of the last step, over all orders
	WIPOrders     *Estimate  `json:"wip_orders"`
	Hours         *Breakdown `json:"hours"`
	// ApproximateHours is the lead time by queueing theory alone, which knows nothing of overlap.
	ApproximateHours *float64 `json:"approximate_lead_time_hours"`

	Orders          int64     `json:"orders"` // that were simulated and measured
	OrdersPerPeriod float64   `json:"orders_per_period"`
	MovesPerOrder   float64   `json:"moves_per_order"` // between cells
	Overloaded      []string  `json:"overloaded"`      // the stations that cannot keep up
	Stations        []Station `json:"stations,omitempty"`
	Families        []Family  `json:"families,omitempty"`
}

// Breakdown says where the mean order's lead time goes.
type Breakdown struct {
	Waiting float64 `json:"waiting"`
	Setup   float64 `json:"setup"`
	Running float64 `json:"running"`
	Moving  float64 `json:"moving"`
}

// Station is the like machines of one cell. The cell is empty outside all cells.
type Station struct {
	Cell    string `json:"cell"`
	Machine string `json:"machine"`
	Count   int    `json:"count"`
	// Utilisation is nil where there is no capacity to use: at a dock, or where the work has no machine.
	Utilisation     *float64 `json:"utilisation"`
	WaitHours       *float64 `json:"wait_hours"` // the mean for a step
	OrdersPerPeriod float64  `json:"orders_per_period"`
	Overloaded      bool     `json:"overloaded"`
}

// Family is the parts of one cell. Those of no cell have an empty name.
type Family struct {
	Name            string     `json:"name"`
	Parts           int        `json:"parts"`
	OrdersPerPeriod float64    `json:"orders_per_period"`
	LeadTimeHours   *Estimate  `json:"lead_time_hours"`
	Hours           *Breakdown `json:"hours"`
}

// Comparison is the other side, and how the first differs from it.
type Comparison struct {
	Performance
	// The differences are the first side less this one, so a negative one is a gain.
	Difference    *Estimate  `json:"difference"` // in lead time
	WIPDifference *Estimate  `json:"wip_difference"`
	Verdict       Verdict    `json:"verdict"`
	BreakEven     *BreakEven `json:"break_even,omitempty"` // where the first side is slower
}

// Verdict is what a comparison says of the first side.
type Verdict string

// The verdicts.
const (
	Faster         Verdict = "faster"
	Slower         Verdict = "slower"
	NotSignificant Verdict = "not significant" // the interval of the difference holds 0
	Overloaded     Verdict = "overloaded"      // one side cannot keep up, or both
)

// BreakEven says which assumption, changed alone and on both sides, would make a slower design as fast as the other.
type BreakEven struct {
	// FamilySetup is nil if no saving is enough, or if there was no time to find it.
	FamilySetup *float64 `json:"family_setup"`
	// DifferenceAtBest is the difference in lead time if an order of the same family needs no setup at all.
	// It is nil if there was no time to find it.
	DifferenceAtBest *float64 `json:"difference_without_family_setups"`
	// MoveHours is nil unless the design makes fewer moves between cells.
	MoveHours *float64 `json:"move_hours"`
}
