package plant

// Column describes one column of a [Table]: all that the importer, the export
// and the store need to know of it.
type Column struct {
	Name string // as files and messages write it
	Kind ColumnKind

	// Required says that every row must fill the column.
	Required bool
	// Positive refuses 0, which a number may otherwise be.
	Positive bool
	// Default stands for a blank in a numeric field that cannot be blank.
	Default float64
	// Choices are the words that a [ChoiceColumn] takes.
	Choices []string
	// Summed says that the column adds up over repeated rows, as order lines do.
	Summed bool
	// Divided says that the column divides a whole among the rows of an entry, so
	// that its values hold only while the entry keeps the same rows.
	Divided bool

	// Headings are what other systems call the column, the surest first, each
	// without its spaces. Its Name is always understood.
	Headings string
	// StoredAs is the column's name in the database, where that is not Name.
	StoredAs string
}

// ColumnKind says what a column holds, and so which values and units it takes.
type ColumnKind int

// The kinds of column.
const (
	NameColumn       ColumnKind = iota // identifies something
	TextColumn                         // free text
	ChoiceColumn                       // one of a few words
	StepsColumn                        // a whole routing, whose own columns are [StepColumns]
	AmountColumn                       // a number with no unit that can be converted
	CountColumn                        // a whole number
	MoneyColumn                        // in any one currency
	LengthColumn                       // metres
	CoordinateColumn                   // metres from the origin, in either direction
	RotationColumn                     // degrees: 0, 90, 180 or 270
	MinutesColumn
	HoursColumn
)

// IsNumeric reports whether the column holds numbers.
func (c Column) IsNumeric() bool { return c.Kind >= AmountColumn }

// required returns the column as one that every row must fill.
func (c Column) required() Column {
	c.Required = true
	return c
}

// Flaw is what is wrong with a row as a whole, although each of its cells is right.
type Flaw struct {
	Column  string // where to point
	Problem string
	Remedy  string
}
