package plant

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

// Machine is a machine, or a type of machine where a problem buys several.
type Machine struct {
	Name          string
	CapacityHours Number
	MaxCount      Number // whole
	FixedCost     Number
	Length        Number // metres, along the flow
	Width         Number
	Height        Number
	Weight        Number
	Description   string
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

// Seat puts a machine in a cell of today's shop.
type Seat struct {
	Machine string
	Cell    string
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
	B    string // a machine; for Pin a cell; for Shared empty
}

// The kinds of [Rule].
const (
	Together = "together"
	Apart    = "apart"
	Pin      = "pin"
	Shared   = "shared"
)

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
func (s Seat) Key() Key { return Key{s.Machine} }

// Key implements [Row].
func (c Closeness) Key() Key { return Key{c.Kind, c.A, c.B} }

// Key implements [Row].
func (r Rule) Key() Key { return Key{r.Kind, r.A, r.B} }
