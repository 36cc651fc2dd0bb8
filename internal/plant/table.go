package plant

import (
	"slices"
	"strings"
)

// Table describes one of a plant's tables, and gives uniform access to its rows,
// for the code that stores, compares, reads or writes them all. [Tables] lists them.
type Table struct {
	Name    string
	Columns []Column // the key first
	// Keys is how many columns identify a row.
	Keys int
	// EntryKeys is how many of them identify an entry: the rows that are replaced,
	// stored and compared as one. Most entries are a single row.
	EntryKeys int
	// OneOf names optional columns, of which a file needs one to be this table.
	OneOf []string

	rows rowAccess
}

// rowAccess hides the type of a table's rows.
type rowAccess interface {
	length(p *Plant) int
	key(p *Plant, row int) Key
	fields(p *Plant, row int) []any
	add(p *Plant) int
	copy(p, from *Plant, row int) int
	equal(a *Plant, i int, b *Plant, j int) bool
	settle(p *Plant, row int) *Flaw
	sort(p *Plant)
}

// FindTable looks a table up by name.
func FindTable(name string) (Table, bool) {
	i := slices.IndexFunc(Tables, func(t Table) bool { return t.Name == name })
	if i < 0 {
		return Table{}, false
	}
	return Tables[i], true
}

// Len counts the table's rows in a plant.
func (t Table) Len(p *Plant) int { return t.rows.length(p) }

// Key identifies a row.
func (t Table) Key(p *Plant, row int) Key { return t.rows.key(p, row) }

// Fields points at a row's values, one for each column. Each is a *string,
// *float64, *int, *Number or *[]Step.
func (t Table) Fields(p *Plant, row int) []any { return t.rows.fields(p, row) }

// Add appends an empty row, and returns its index.
func (t Table) Add(p *Plant) int { return t.rows.add(p) }

// Copy appends a row of another plant, and returns its index.
func (t Table) Copy(p, from *Plant, row int) int { return t.rows.copy(p, from, row) }

// Equal reports whether row i of a and row j of b hold the same values.
func (t Table) Equal(a *Plant, i int, b *Plant, j int) bool { return t.rows.equal(a, i, b, j) }

// Settle puts a row that was just read into its one stored form, such as a pair
// in order, or says what is wrong with it.
func (t Table) Settle(p *Plant, row int) *Flaw { return t.rows.settle(p, row) }

// ColumnNames lists the names of the columns.
func (t Table) ColumnNames() []string {
	names := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		names[i] = column.Name
	}
	return names
}

// FlatColumns are the columns with a routing's steps spelt out, as a file has them.
func (t Table) FlatColumns() []Column {
	last := len(t.Columns) - 1
	if t.Columns[last].Kind == StepsColumn {
		return slices.Concat(t.Columns[:last], StepColumns)
	}
	return t.Columns
}

// Sort puts every table in key order.
func (p *Plant) Sort() {
	for _, table := range Tables {
		table.rows.sort(p)
	}
}

// String joins the key's parts, for a message.
func (k Key) String() string { return strings.TrimSpace(strings.Join(k[:], " ")) }

// definition is a table as it is written down in [Tables], with the type of its rows.
type definition[R Row] struct {
	name      string
	keys      int
	entryKeys int // 0 for all the keys
	oneOf     []string
	rows      func(*Plant) *[]R
	columns   []field[R]
	check     func(*R) *Flaw    // may be nil
	same      func(a, b R) bool // whether two rows hold the same values
}

// field is a column, and the place of its value in a row.
type field[R any] struct {
	Column
	in func(*R) any
}

func identical[R comparable](a, b R) bool { return a == b }

func (d definition[R]) table() Table {
	table := Table{Name: d.name, Keys: d.keys, EntryKeys: d.entryKeys, OneOf: d.oneOf, rows: &d}
	if table.EntryKeys == 0 {
		table.EntryKeys = d.keys
	}
	table.Columns = columnsOf(d.columns)
	return table
}

func columnsOf[R any](fields []field[R]) []Column {
	columns := make([]Column, len(fields))
	for i, f := range fields {
		columns[i] = f.Column
	}
	return columns
}

func pointers[R any](fields []field[R], row *R) []any {
	values := make([]any, len(fields))
	for i, f := range fields {
		values[i] = f.in(row)
	}
	return values
}

func (d *definition[R]) row(p *Plant, i int) *R { return &(*d.rows(p))[i] }

func (d *definition[R]) length(p *Plant) int { return len(*d.rows(p)) }

func (d *definition[R]) key(p *Plant, i int) Key { return (*d.row(p, i)).Key() }

func (d *definition[R]) fields(p *Plant, i int) []any { return pointers(d.columns, d.row(p, i)) }

func (d *definition[R]) append(p *Plant, row R) int {
	rows := d.rows(p)
	*rows = append(*rows, row)
	return len(*rows) - 1
}

func (d *definition[R]) add(p *Plant) int {
	var empty R
	return d.append(p, empty)
}

func (d *definition[R]) copy(p, from *Plant, i int) int { return d.append(p, *d.row(from, i)) }

func (d *definition[R]) equal(a *Plant, i int, b *Plant, j int) bool {
	return d.same(*d.row(a, i), *d.row(b, j))
}

func (d *definition[R]) settle(p *Plant, i int) *Flaw {
	if d.check == nil {
		return nil
	}
	return d.check(d.row(p, i))
}

func (d *definition[R]) sort(p *Plant) {
	slices.SortFunc(*d.rows(p), func(a, b R) int { return a.Key().Compare(b.Key()) })
}
