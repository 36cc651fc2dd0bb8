package plant

import (
	"iter"
	"slices"
)

// Table gives uniform access to one of a plant's tables, for the code that
// stores, compares, reads or writes them all.
type Table struct {
	Name    string
	Columns []string // as files name them, the key first
	Keys    int      // how many columns form the key

	Len func(p *Plant) int
	Key func(p *Plant, row int) Key
	// Fields points at a row's values, one for each column: *string, *float64,
	// *Number or *[]Step.
	Fields func(p *Plant, row int) []any
	// Add appends an empty row, and Copy one of another plant. Both return its index.
	Add   func(p *Plant) int
	Copy  func(p, from *Plant, row int) int
	Equal func(a *Plant, i int, b *Plant, j int) bool
}

// Tables lists every table.
var Tables = []Table{
	newTable("routings", 1, []string{"part", "steps"},
		func(p *Plant) *[]Routing { return &p.Routings },
		func(r *Routing) []any { return []any{&r.Part, &r.Steps} },
		func(a, b Routing) bool { return a.Part == b.Part && slices.Equal(a.Steps, b.Steps) }),
	newTable("parts", 1, []string{"part", "demand", "transfer_batch", "cost_factor", "order_size", "description"},
		func(p *Plant) *[]Part { return &p.Parts },
		func(r *Part) []any {
			return []any{&r.Name, &r.Demand, &r.TransferBatch, &r.CostFactor, &r.OrderSize, &r.Description}
		}, same),
	newTable("machines", 1,
		[]string{"machine", "capacity_hours", "max_count", "fixed_cost", "length", "width", "height", "weight", "description"},
		func(p *Plant) *[]Machine { return &p.Machines },
		func(r *Machine) []any {
			return []any{&r.Name, &r.CapacityHours, &r.MaxCount, &r.FixedCost, &r.Length, &r.Width, &r.Height, &r.Weight, &r.Description}
		}, same),
	newTable("options", 2, []string{"operation", "machine", "run_minutes", "hourly_rate"},
		func(p *Plant) *[]Option { return &p.Options },
		func(r *Option) []any { return []any{&r.Operation, &r.Machine, &r.RunMinutes, &r.HourlyRate} }, same),
	newTable("visits", 2, []string{"part", "machine", "load_cost", "handling_cost", "setup_cost"},
		func(p *Plant) *[]Visit { return &p.Visits },
		func(r *Visit) []any { return []any{&r.Part, &r.Machine, &r.LoadCost, &r.HandlingCost, &r.SetupCost} }, same),
	newTable("flows", 2, []string{"from", "to", "trips"},
		func(p *Plant) *[]Flow { return &p.Flows },
		func(r *Flow) []any { return []any{&r.From, &r.To, &r.Trips} }, same),
	newTable("matrix", 2, []string{"machine", "part"},
		func(p *Plant) *[]Mark { return &p.Matrix },
		func(r *Mark) []any { return []any{&r.Machine, &r.Part} }, same),
	newTable("cells", 1, []string{"machine", "cell", "shape", "layers"},
		func(p *Plant) *[]Seat { return &p.Cells },
		func(r *Seat) []any { return []any{&r.Machine, &r.Cell, &r.Shape, &r.Layers} }, same),
	newTable("closeness", 3, []string{"kind", "a", "b", "grade"},
		func(p *Plant) *[]Closeness { return &p.Closeness },
		func(r *Closeness) []any { return []any{&r.Kind, &r.A, &r.B, &r.Grade} }, same),
	newTable("rules", 3, []string{"rule", "a", "b"},
		func(p *Plant) *[]Rule { return &p.Rules },
		func(r *Rule) []any { return []any{&r.Kind, &r.A, &r.B} }, same),
}

// FindTable looks a table up by name.
func FindTable(name string) (Table, bool) {
	i := slices.IndexFunc(Tables, func(t Table) bool { return t.Name == name })
	if i < 0 {
		return Table{}, false
	}
	return Tables[i], true
}

func same[R comparable](a, b R) bool { return a == b }

func newTable[R Row](name string, keys int, columns []string,
	rows func(*Plant) *[]R, fields func(*R) []any, equal func(a, b R) bool,
) Table {
	add := func(p *Plant, row R) int {
		*rows(p) = append(*rows(p), row)
		return len(*rows(p)) - 1
	}
	return Table{
		Name: name, Columns: columns, Keys: keys,
		Len:    func(p *Plant) int { return len(*rows(p)) },
		Key:    func(p *Plant, i int) Key { return (*rows(p))[i].Key() },
		Fields: func(p *Plant, i int) []any { return fields(&(*rows(p))[i]) },
		Add:    func(p *Plant) int { return add(p, *new(R)) },
		Copy:   func(p, from *Plant, i int) int { return add(p, (*rows(from))[i]) },
		Equal:  func(a *Plant, i int, b *Plant, j int) bool { return equal((*rows(a))[i], (*rows(b))[j]) },
	}
}

// Join yields the row indices of each key that a or b has, in key order, with -1
// on the side that lacks it.
func (t Table) Join(a, b *Plant) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for i, j, m, n := 0, 0, t.Len(a), t.Len(b); i < m || j < n; {
			x, y := -1, -1
			order := 1
			if j == n {
				order = -1
			} else if i < m {
				order = t.Key(a, i).Compare(t.Key(b, j))
			}
			if order <= 0 {
				x, i = i, i+1
			}
			if order >= 0 {
				y, j = j, j+1
			}
			if !yield(x, y) {
				return
			}
		}
	}
}

// Change counts how one table differs between two plants. A routing is one row.
type Change struct {
	Table   string `json:"table"`
	Added   int    `json:"added"`
	Changed int    `json:"changed"`
	Removed int    `json:"removed"`
}

// Changes lists the tables that differ.
func Changes(before, after *Plant) []Change {
	changes := []Change{}
	for _, table := range Tables {
		change := Change{Table: table.Name}
		for i, j := range table.Join(before, after) {
			switch {
			case i < 0:
				change.Added++
			case j < 0:
				change.Removed++
			case !table.Equal(before, i, after, j):
				change.Changed++
			}
		}
		if change != (Change{Table: table.Name}) {
			changes = append(changes, change)
		}
	}
	return changes
}
