package plant

import (
	"fmt"
	"strconv"
)

// Routing is the way of one part through the shop.
type Routing struct {
	Part  string
	Steps []Step // at least one, by rising Number
}

// Step names a machine, an operation or both.
type Step struct {
	Number       float64
	Machine      string
	Operation    string
	SetupMinutes Number // an order
	RunMinutes   Number // a unit
}

// Part is a row of the parts table. Its methods apply the defaults.
type Part struct {
	Name          string
	Demand        Number
	TransferBatch Number // positive
	CostFactor    Number
	OrderSize     Number // positive
	Description   string
}

// Machine is a work centre: a type of machine, of which the shop may own several.
type Machine struct {
	Name           string
	Count          Number // whole: how many the shop owns
	RelocationCost Number // of moving one
	Price          Number // of one more; not stated if it cannot be bought
	CapacityHours  Number // of one machine
	MaxCount       Number // whole
	FixedCost      Number
	Length         Number // metres, along the flow
	Width          Number
	Height         Number
	Weight         Number
	Description    string
}

// Option says that a machine type can do an operation.
type Option struct {
	Operation  string
	Machine    string
	RunMinutes float64
	HourlyRate Number
}

// Visit is what it costs to bring a part to a machine type.
type Visit struct {
	Part         string
	Machine      string
	LoadCost     Number // a unit
	HandlingCost Number // a transfer batch
	SetupCost    Number // an order
}

// Flow is an entry of a from-to chart.
type Flow struct {
	From  string
	To    string
	Trips float64
}

// Mark is a 1 in the machine-part matrix. A row of the matrix with no 1 is kept
// as a Mark without a Part, and such a column as a Mark without a Machine.
type Mark struct {
	Machine string
	Part    string
}

// Seat puts machines of one type in a cell of today's shop.
type Seat struct {
	Machine string
	Cell    string
	Count   Number // whole; if not stated, all that no other seat places
	Shape   string // Line, U, Ring, or empty
	Layers  Number // whole and positive
}

// The shapes of a cell.
const (
	Line = "line"
	U    = "u"
	Ring = "ring"
)

// Closeness grades how near two machines, or two cells, should stand.
type Closeness struct {
	Kind  string // "machine" or "cell"
	A     string
	B     string
	Grade string // one of A E I O U X
}

// Rule is a constraint that the shop puts on every design.
type Rule struct {
	Kind string
	A    string // a machine
	B    string // a machine; for Pin a cell; for Inside a zone; for Outside a dock; otherwise empty
}

// The kinds of [Rule].
const (
	Together = "together"
	Apart    = "apart"
	Pin      = "pin"
	Shared   = "shared"
	Fixed    = "fixed"   // stays where it stands, in its cell
	Inside   = "inside"  // stands within a zone
	Outside  = "outside" // a subcontractor, reached through a dock
)

// Forecast is a part's demand in one scenario.
type Forecast struct {
	Scenario string
	Part     string
	Demand   float64
	Weight   Number // of the scenario
}

// Feature is a rectangle of the site, in metres.
type Feature struct {
	Kind   string
	Name   string
	X1, Y1 float64
	X2, Y2 float64
}

// The kinds of [Feature].
const (
	Floor = "floor" // the building is the union of these
	Wall  = "wall"  // nothing stands or passes here
	Aisle = "aisle" // nothing stands here, and moves between cells use it
	Clear = "clear" // nothing stands here, but things pass
	Zone  = "zone"  // a named area, for the rule Inside
	Dock  = "dock"  // a place that routings name as if it were a machine
)

// Position is where the centre of one machine is today, in metres.
type Position struct {
	Machine  string
	Copy     int // from 1
	X, Y     float64
	Rotation Number // degrees; at 0 and 180 its length lies along x
	Cell     string // may be empty
}

// Key implements [Row].
func (r Routing) Key() Key { return Key{r.Part} }

// Key implements [Row].
func (p Part) Key() Key { return Key{p.Name} }

// Key implements [Row].
func (m Machine) Key() Key { return Key{m.Name} }

// Key implements [Row].
func (o Option) Key() Key { return Key{o.Operation, o.Machine} }

// Key implements [Row].
func (v Visit) Key() Key { return Key{v.Part, v.Machine} }

// Key implements [Row].
func (f Flow) Key() Key { return Key{f.From, f.To} }

// Key implements [Row].
func (m Mark) Key() Key { return Key{m.Machine, m.Part} }

// Key implements [Row].
func (s Seat) Key() Key { return Key{s.Machine, s.Cell} }

// Key implements [Row].
func (c Closeness) Key() Key { return Key{c.Kind, c.A, c.B} }

// Key implements [Row].
func (r Rule) Key() Key { return Key{r.Kind, r.A, r.B} }

// Key implements [Row].
func (f Forecast) Key() Key { return Key{f.Scenario, f.Part} }

// Key implements [Row]. Walls often have no name, or all the same one, so the corners belong to the key.
func (f Feature) Key() Key { return Key{f.Kind, f.Name, fmt.Sprint(f.X1, f.Y1, f.X2, f.Y2)} }

// Key implements [Row].
func (p Position) Key() Key { return Key{p.Machine, strconv.Itoa(p.Copy)} }
