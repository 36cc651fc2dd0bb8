package tables

// Flags hold for all the files of an import, and are typed blind. A person who looks at the files first
// needs more: an outline of each table as it was found, read or not, and a way to correct each by itself.

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// Correction says how to read one table, in place of all that the plant remembers of it.
// A sheet that has one is read even if it is hidden.
type Correction struct {
	Recipe
	LeftOut bool // it is not read at all
}

// Verdict says what became of a table.
type Verdict string

// The verdicts.
const (
	WasRead    Verdict = "read"
	WasRefused Verdict = "refused"
	WasLeftOut Verdict = "left out"
)

// Outline is one table of a file, or a drawing, as the reader found it.
type Outline struct {
	Place   string // names it, for people and for a [Correction]
	Source  string // is what faults and warnings call it: the same, unless it shares its sheet with a table before it
	Verdict Verdict
	Reason  string // why it was left out

	IsDrawing bool // its columns are layers, and their fields are roles
	IsRecoded bool // it is text in some old code page

	Table   string // empty if that is not known
	Shape   string // such as "a list of parts" or "demand by month"
	IsGuess bool
	Rows    int
	Columns []FoundColumn
	Samples []Sample // of its table, and of any other that it gives columns of
	Notes   []string // those of the import's warnings that are about this table

	Recipe       Recipe  // all that it was read with
	IsRemembered bool    // some of that is as the plant remembers
	Rivals       []Rival // of a guess, the one that confirms it
}

// Sample is the headings of a table, and then a few rows as they would be stored.
type Sample struct {
	Table string
	Lines [][]string
}

func samplesOf(p *piece) []Sample {
	var samples []Sample
	for _, table := range plant.Tables {
		if table.Len(&p.Plant) > 0 {
			samples = append(samples, Sample{Table: table.Name, Lines: sample(&p.Plant, table.Name)})
		}
	}
	return samples
}

// FoundColumn is one column of an [Outline].
type FoundColumn struct {
	Name   string   // its heading, or "column 3"
	Values []string // the first few different ones
	Fields []string // none if it is ignored, and seldom more than one
	// IsOneOfSeveral says that the column is read as one of a series, such as Op1 or Jan, or for the sake of another.
	IsOneOfSeveral bool
	Unit           string // of its bare numbers, in words; empty if it has none
	UnitField      string // the field under which a [Recipe] gives that
	IsUnitAssumed  bool
	HasUnitColumn  bool // another column gives each row's unit

	place    int // on its sheet
	isHeaded bool
}

// IsCalled reports whether a name in a [Recipe] can mean the column.
func (c FoundColumn) IsCalled(name string) bool {
	headings := make([]heading, c.place+1)
	if c.isHeaded {
		headings[c.place].text = c.Name
	}
	return findHeading(headings, name) == c.place
}

// Taking is the correction that chooses one of the outline's rivals.
func (o Outline) Taking(rival Rival) (Correction, error) {
	chosen, err := ParseRecipe(rival.Flags)
	if chosen.NoHeadings == o.Recipe.NoHeadings {
		chosen = chosen.over(o.Recipe)
	}
	return Correction{Recipe: chosen}, err
}

// FieldsOf lists what a column of a table can be read as. For no table it lists the fields of all.
func FieldsOf(table string) []string {
	var fields []string
	_, isList := findForm(table)
	for _, f := range forms {
		if isList && f.table != table {
			continue
		}
		for _, field := range f.fields() {
			if !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// UnitsOf lists the usual units of a field, as a [Recipe] writes them. Most fields have none.
func UnitsOf(field string) []string {
	switch kind := described[field].Kind; {
	case field == "run_minutes":
		return []string{"s", "min", "h", "min/100", "h/100", "pcs/h"}
	case kind == plant.MinutesColumn, kind == plant.HoursColumn:
		return []string{"s", "min", "h", "8h"}
	case kind == plant.LengthColumn, kind == plant.CoordinateColumn:
		return []string{"mm", "cm", "m", "in", "ft"}
	case field == "demand", field == "trips":
		return []string{"pcs", "thousands"}
	default:
		return nil
	}
}

func (r *reader) tell(outline Outline) {
	if r.Outline != nil {
		outline.Source = cmp.Or(outline.Source, outline.Place)
		r.Outline(outline)
	}
}

// tellOf spares the making of an outline that nobody wants.
func (r *reader) tellOf(f *frame, verdict Verdict, err error) {
	if r.Outline != nil {
		r.Outline(f.outline(verdict, err))
	}
}

// leavesOut reports whether a correction says not to read a file or a table, and tells of it if so.
func (r *reader) leavesOut(place string) bool {
	correction := r.Corrections[place]
	if correction.LeftOut {
		r.tell(Outline{Place: place, Verdict: WasLeftOut, Reason: "you left it out", Recipe: correction.Recipe})
	}
	return correction.LeftOut
}

// place names the table. The first on a sheet has the sheet's name.
func (f *frame) place() string {
	if f.ordinal == 0 {
		return f.Name()
	}
	return f.Name() + ", table " + strconv.Itoa(f.ordinal+1)
}

// outline describes the table as far as its reading got. The error is the one that ended that, if any.
func (f *frame) outline(verdict Verdict, err error) Outline {
	outline := f.found
	outline.Place = f.place()
	outline.Source = f.Name()
	outline.Verdict = verdict
	outline.IsRecoded = f.IsLegacy
	outline.Rows = len(f.body)
	outline.Columns = f.foundColumns()
	outline.Recipe = f.recipe
	if outline.Table == "" {
		outline.Table = f.recipe.Table
	}
	if undecided, isUndecided := errors.AsType[*Undecided](err); isUndecided {
		outline.Rivals = undecided.Rivals
	}
	if verdict == WasLeftOut {
		outline.Reason = "it is not clear what it holds"
	}
	return outline
}

func (f *frame) foundColumns() []FoundColumn {
	const shownValues = 4
	var columns []FoundColumn
	for i, h := range f.headings {
		role := f.roles[i]
		if role == gridRole {
			continue
		}
		column := FoundColumn{Name: f.label(i), IsOneOfSeveral: role != "", place: i, isHeaded: h.text != ""}
		for _, field := range slices.Sorted(maps.Keys(f.columns)) {
			if f.columns[field] == i {
				column.Fields = append(column.Fields, field)
			}
		}
		if role != "" {
			column.Fields = []string{role}
		}
		for _, text := range f.values(i) {
			if len(column.Values) < shownValues && !slices.Contains(column.Values, text) {
				column.Values = append(column.Values, text)
			}
		}
		if g := f.gauges[i]; g != nil && UnitsOf(g.field.Name) != nil {
			column.Unit = g.spellUnit()
			column.UnitField = g.field.Name
			column.HasUnitColumn = g.unitColumn >= 0
			column.IsUnitAssumed = !g.unitStated && !column.HasUnitColumn && g.dimension != value.Pieces && share(column.Values, value.IsNumber) > 0
		}
		if h.text != "" || column.Values != nil || column.Fields != nil {
			columns = append(columns, column)
		}
	}
	return columns
}

// unitNames are the sizes that have a name, in minutes, metres or pieces.
var unitNames = map[value.Dimension]map[string]float64{
	value.Time:   {"seconds": value.Second, "minutes": 1, "hours": value.Hour, "days": value.Day},
	value.Length: {"millimetres": 0.001, "centimetres": 0.01, "metres": 1, "inches": value.Foot / 12, "feet": value.Foot},
	value.Pieces: {"pieces": 1, "thousands": 1000},
}

// spellUnit says what a bare number of the column is taken to be.
func (g *gauge) spellUnit() string {
	const sameSize = 1e-9 // as a share: sizes come from sums and quotients of exact numbers
	if g.unitColumn >= 0 {
		return "each row's, from " + strconv.Quote(g.label(g.unitColumn))
	}
	var name, base string
	for _, unit := range slices.Sorted(maps.Keys(unitNames[g.dimension])) {
		size := unitNames[g.dimension][unit]
		if math.Abs(size-g.unit.Size) <= sameSize*size {
			name = unit
		}
		if size == 1 {
			base = unit
		}
	}
	if name == "" {
		name = "units of " + strconv.FormatFloat(g.unit.Size, 'g', 6, 64) + " " + base
	}
	if g.unit.Rate {
		return "pieces per " + strings.TrimSuffix(name, "s")
	}
	return name
}
