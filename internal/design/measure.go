package design

// Measure describes one figure of a [Solution].
type Measure struct {
	Key   string `json:"key"`
	Unit  Unit   `json:"unit"`
	Sense Sense  `json:"sense,omitempty"` // empty if neither more nor less is better
}

// ObjectiveKey is the key of the measure that describes a solution's objective.
const ObjectiveKey = "objective"

// Unit is what a figure counts. Any text may be one, such as m³ or a currency.
type Unit string

// The units that several problems use.
const (
	Share    Unit = "share"    // from 0 to 1
	Trips    Unit = "trips"    // in a period, each weighted by its part's cost_factor
	Entries  Unit = "entries"  // of the machine-part matrix
	Machines Unit = "machines" // each copy counts
	Metres   Unit = "m"
	Years    Unit = "years"

	// In these, the user's currency takes the place of the word money, once it is known.
	Money        Unit = "money"
	MoneyAPeriod Unit = "money a period"
	MoneyAYear   Unit = "money a year"
)

// Sense says which of two values is the better.
type Sense string

// The senses. Under Pareto the objective belongs to one member of a front, and
// a later front replaces an earlier one whatever that member's value.
const (
	Minimise Sense = "min"
	Maximise Sense = "max"
	Pareto   Sense = "pareto"
)

// Better reports whether a is strictly better than b.
func (s Sense) Better(a, b float64) bool {
	if s == Maximise {
		return a > b
	}
	return a < b
}

// Value looks up the objective, one of the Objectives, or one of the Metrics.
func (s *Solution) Value(key string) (value float64, known bool) {
	if key == ObjectiveKey {
		return s.Objective, true
	}
	if value, known := s.Objectives[key]; known {
		return value, true
	}
	value, known = s.Metrics[key]
	return value, known
}

// Unit returns the unit of a measure, and nothing for an unknown one.
func (s *Solution) Unit(key string) Unit {
	for _, measure := range s.Measures {
		if measure.Key == key {
			return measure.Unit
		}
	}
	return ""
}

// HasMoney reports whether a solution weighs what a change costs against what it saves. Without
// a cost for a trip or a metre, a business case counts only those.
func (s *Solution) HasMoney() bool {
	unit := s.Unit(ObjectiveKey)
	return s.Facets.BusinessCase && unit != Trips && unit != Metres
}
