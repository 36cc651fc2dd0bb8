package tables

// A number's unit may stand in its cell, in a column beside it, in a flag or in its
// heading, which count in that order. A gauge reads one column in its field's own unit.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

type gauge struct {
	*frame
	at        int // the column
	field     plant.Column
	dimension value.Dimension

	unit       value.Unit // of a bare number
	unitStated bool
	unitColumn int
	units      map[string]value.Unit // those that were met in cells
	mass       string                // the unit of the weights so far
	noted      map[string]bool
}

// measured is a cell's number in its field's own unit.
type measured struct {
	plant.Number
	perOrder bool // a time that is for the whole order
	rate     bool // a time that was given as pieces in a time
}

// quantity reads a numeric field by its name.
func (f *frame) quantity(row sheet.Row, field string) plant.Number {
	column, isColumn := described[field]
	if !isColumn {
		column = plant.Column{Name: field, Kind: plant.AmountColumn}
	}
	return f.amount(row, column)
}

// amount reads a numeric field, in the field's own unit and range.
func (f *frame) amount(row sheet.Row, field plant.Column) plant.Number {
	column := f.column(field.Name)
	switch {
	case column < 0:
		return plant.Number{}
	case field.Name == "run_minutes":
		return f.perPiece(row, column, f.gaugeOf(column, field).read(row))
	case field.Name != "demand" || f.periods == nil:
		return f.gaugeOf(column, field).read(row).Number
	}
	var sum plant.Number
	for _, period := range f.periods {
		demand := f.gaugeOf(period, field).read(row)
		sum.Value += demand.Value
		sum.Stated = sum.Stated || demand.Stated
	}
	if !sum.Stated {
		return sum
	}
	return f.inRange(row, column, sum.Value)
}

// number reads a cell that holds a plain amount, or nothing.
func (f *frame) number(row sheet.Row, column int) plant.Number {
	if row.Cell(column) == "" {
		return plant.Number{}
	}
	return f.gaugeOf(column, plant.Column{Kind: plant.AmountColumn}).read(row).Number
}

func (f *frame) gaugeOf(column int, field plant.Column) *gauge {
	if g := f.gauges[column]; g != nil && g.field.Name == field.Name {
		return g
	}
	g := &gauge{frame: f, at: column, field: field, dimension: dimensionOf(field), unitColumn: -1}
	g.units, g.noted = map[string]value.Unit{}, map[string]bool{}
	g.unit = value.Unit{Dimension: g.dimension, Size: 1}
	if field.Name != "" && field.Name != "step" {
		g.findUnit()
	}
	f.gauges[column] = g
	return g
}

// findUnit settles the unit of the column's bare numbers.
func (g *gauge) findUnit() {
	stated, inHeading := value.ParseUnit(g.headings[g.at].unit, g.dimension)
	told, inFlag := value.ParseScaledUnit(g.recipe.Units[g.field.Name], g.dimension)
	own := g.systemUnit()
	switch {
	case inFlag:
		told.Days = false // whoever says "d" means it
		g.unit, g.unitStated = told, true
	case inHeading && !stated.Partial && stated.Dimension != value.Share:
		g.unit, g.unitStated = stated, true
	case g.field.Kind == plant.HoursColumn:
		g.unit.Size, g.unitStated = value.Hour, true
	case own != 0:
		g.unit.Size, g.unitStated = own, true
	case inHeading && stated.Partial:
		g.unit = stated
	}
	if stated.Period != "" && stated.Period != "year" && stated.Period != "period" {
		g.note("column %q is for a %s, and was not converted; demand, capacity and costs must all be for the same period",
			g.label(g.at), stated.Period)
	}
	g.unitColumn = g.findUnitColumn()
	if g.unitColumn >= 0 && g.fieldOf(g.unitColumn) == "" {
		g.roles[g.unitColumn] = "unit"
	}
}

// findUnitColumn returns the column that gives each row's unit, or -1.
func (g *gauge) findUnitColumn() int {
	own, shared := "", ""
	switch g.field.Kind {
	case plant.MinutesColumn:
		own, shared = strings.Replace(g.field.Name, "_minutes", "_unit", 1), "time_unit"
	case plant.LengthColumn, plant.CoordinateColumn:
		shared = "size_unit"
	case plant.MoneyColumn:
		shared = "currency"
	case plant.HoursColumn:
	default:
		return -1
	}
	if g.recipe.maps(own) {
		return g.column(own)
	}
	if number, isSAP := strings.CutPrefix(g.key(g.at), "vgw"); isSAP && g.keyed("vge"+number) >= 0 {
		return g.keyed("vge" + number)
	}
	if g.has(own) {
		return g.column(own)
	}
	var general []int
	for column, h := range g.headings {
		if slices.Contains(unitWords, strings.TrimRight(h.key, "0123456789")) && share(g.values(column), g.isOwnUnit) >= 0.5 {
			general = append(general, column)
		}
	}
	switch {
	case slices.Contains(general, g.at+1) && (len(general) > 1 || !g.unitStated):
		return g.at + 1
	case g.has(shared):
		return g.column(shared)
	case len(general) == 1 && !g.unitStated:
		return general[0]
	default:
		return -1
	}
}

// isOwnUnit reports whether a text is first of all a unit of this column: m is a length, and no time.
func (g *gauge) isOwnUnit(text string) bool {
	unit, ok := value.ParseUnit(text, value.Any)
	return ok && unit.Dimension == g.dimension
}

// noteOnce saves wording a note for each of a million rows.
func (g *gauge) noteOnce(format string, args ...any) {
	if !g.noted[format] {
		g.noted[format] = true
		g.note(format, args...)
	}
}

// read reads the column's cell in a row. After a fault, as for a blank, nothing is stated.
func (g *gauge) read(row sheet.Row) measured { return g.readText(row, row.Cell(g.at)) }

// readText reads the cell, or one item of a list in it.
func (g *gauge) readText(row sheet.Row, text string) measured {
	if text == "" {
		return measured{}
	}
	var m measured
	if number, plain := value.Plain(text); plain {
		m = g.convert(row, number, "")
	} else {
		m = g.readSpelt(row, text)
	}
	if !m.Stated {
		return m
	}
	m.Number = g.inRange(row, g.at, m.Value)
	if m.Stated && !g.checkKind(row, &m.Value) {
		return measured{}
	}
	return m
}

// readSpelt reads anything but plain digits.
func (g *gauge) readSpelt(row sheet.Row, text string) measured {
	before := g.faults.count
	text = g.cleanText(row, g.at, text)
	if g.faults.count > before || value.IsBlank(text) {
		return measured{}
	}
	if clock, ok := value.ParseClock(text); ok && g.dimension == value.Time {
		return g.readClock(row, clock)
	}
	sign := 1.0
	if g.field.Kind == plant.CoordinateColumn || g.field.Kind == plant.RotationColumn {
		if unsigned := strings.TrimPrefix(strings.TrimPrefix(text, "-"), "−"); unsigned != text {
			sign, text = -1, unsigned
		}
	}
	terms := []value.Term{{Number: text}}
	if !value.ParseNumber(text).Valid() {
		terms = g.completeTerms(value.SplitTerms(text))
	}
	if terms == nil || isDamaged(text) && terms[0].Unit != "" {
		g.notANumber(row, g.at)
		return measured{}
	}
	var sum measured
	for _, term := range terms {
		number, ok := g.digits(row, g.at, term.Number)
		if !ok {
			return measured{}
		}
		m := g.convert(row, number, term.Unit)
		if !m.Stated {
			return measured{}
		}
		m.Value = sum.Value + sign*m.Value
		sum = m
	}
	return sum
}

// completeTerms gives the last term of 1h30 or 10'6 its unit, and is nil for terms that make no one quantity.
func (g *gauge) completeTerms(terms []value.Term) []value.Term {
	if len(terms) < 2 {
		return terms
	}
	if g.dimension != value.Time && g.dimension != value.Length {
		return nil
	}
	last := &terms[len(terms)-1]
	previous, _ := value.ParseUnit(terms[len(terms)-2].Unit, g.dimension)
	switch {
	case last.Unit != "":
	case g.dimension == value.Time && previous.Size == value.Hour:
		last.Unit = "min"
	case g.dimension == value.Time && previous.Size == 1:
		last.Unit = "s"
	case previous.Size == value.Foot:
		last.Unit = "in"
	default:
		return nil
	}
	return terms
}

// readClock reads 1:30 as hours and minutes, unless the flag, the heading or the system says otherwise.
func (g *gauge) readClock(row sheet.Row, clock value.Clock) measured {
	minutes := clock.Minutes
	if clock.TwoFields && minutes > 0 {
		if g.clockIsInMinutes(row) {
			minutes /= value.Hour
			g.noteOnce("times such as 1:30 in column %q were read as minutes and seconds; if they are hours and minutes, use --unit %s=h",
				g.label(g.at), g.field.Name)
		} else {
			g.noteOnce("times such as 1:30 in column %q were read as hours and minutes; if they are minutes and seconds, use --unit %s=min",
				g.label(g.at), g.field.Name)
		}
	}
	if g.field.Kind == plant.HoursColumn {
		minutes /= value.Hour
	}
	return measured{Number: plant.Some(minutes)}
}

func (g *gauge) clockIsInMinutes(row sheet.Row) bool {
	if g.recipe.Units[g.field.Name] != "" {
		return g.unit.Size < value.Hour
	}
	text := value.Key(g.headings[g.at].text + row.Cell(g.unitColumn))
	says := strings.HasSuffix(text, "mmss") && !strings.HasSuffix(text, "hmmss") || strings.HasSuffix(text, "minsec")
	return says || g.key(g.at) == odooDuration
}

// convert applies a number's unit: the one beside it, else its row's, else its column's.
func (g *gauge) convert(row sheet.Row, number float64, beside string) measured {
	unit, ok := g.unit, true
	written, at := beside, g.at
	if written == "" {
		written, at = row.Cell(g.unitColumn), g.unitColumn
	}
	switch {
	case written != "" && (number != 0 || beside != ""):
		unit, ok = g.parseUnit(row, written, at)
	case number == 0:
	case unit.Days:
		g.fault(row, g.at, fmt.Sprintf("say how long a day is, as in --unit %s=8h", g.field.Name), "a day is no unit of time that has a fixed length")
		ok = false
	case !g.unitStated && g.field.Kind == plant.MinutesColumn:
		g.noteOnce("column %q states no unit, and was read as minutes; if it is in hours, use --unit %s=h", g.label(g.at), g.field.Name)
	}
	if !ok || !g.sameCurrency(row, unit) {
		return measured{}
	}
	if g.field.Kind == plant.HoursColumn {
		unit.Size /= value.Hour
	}
	converted := unit.Convert(number)
	if g.dimension == value.Length && written != "" && unit.Size != 1 {
		const nanometres = 1e9 // in a metre; rounding to them makes 96" 2.4384, and not 2.4383999999999997
		converted = math.Round(converted*nanometres) / nanometres
	}
	return measured{Number: plant.Some(converted), perOrder: unit.PerOrder, rate: unit.Rate}
}

// parseUnit reads a unit that stands in the column at, and reports its own faults.
func (g *gauge) parseUnit(row sheet.Row, written string, at int) (value.Unit, bool) {
	if unit, met := g.units[written]; met {
		return unit, true
	}
	unit, ok := value.ParseUnit(written, g.dimension)
	if !ok && g.dimension == value.Pieces {
		unit, ok = value.ParseUnit(written, value.Any)
		ok = ok && unit.Dimension != value.Time && unit.Dimension != value.Length
	}
	if g.key(at) == epicorFormat && strings.EqualFold(written, epicorFixedHours) {
		unit.PerOrder = true
	}
	inCell := at == g.at
	switch {
	case g.dimension == value.Time && (!ok || unit.Partial || unit.Days && !inCell) && (!inCell || value.IsUnit(written)):
		g.fault(row, at, "convert these times to minutes, hours or seconds", "%q is no unit of time that has a fixed length", written)
	case !ok && (!inCell || value.IsUnit(written)):
		g.fault(row, at, "correct the unit, or convert the number", "%q is no unit for %s", written, cmp.Or(g.field.Name, "this number"))
	case !ok:
		g.notANumber(row, g.at)
	case unit.Dimension == value.Mass && cmp.Or(g.mass, value.Key(written)) != value.Key(written):
		g.fault(row, at, "give all the weights in one unit", "this weight is in %s, and those above in %s", written, g.mass)
	default:
		if unit.Dimension == value.Mass {
			g.mass = value.Key(written)
		}
		if unit.Days {
			g.noteOnce("a day in column %q was read as 24 hours", g.label(g.at))
		}
		g.units[written] = unit
		return unit, true
	}
	return unit, false
}

// sameCurrency holds a table to one currency, since nothing here knows a rate of exchange.
func (g *gauge) sameCurrency(row sheet.Row, unit value.Unit) bool {
	g.currency = cmp.Or(g.currency, unit.Currency)
	if unit.Currency == "" || unit.Currency == g.currency {
		return true
	}
	g.fault(row, g.at, "convert all amounts to one currency", "this amount is in %s, and others in %s", unit.Currency, g.currency)
	return false
}

// checkKind holds a number to what its column allows, and brings a rotation within one turn.
func (g *gauge) checkKind(row sheet.Row, number *float64) bool {
	const (
		quarterTurn  = 90
		fullTurn     = 360
		largestCount = 1_000_000 // of what is counted out one by one
	)
	if g.field.Kind == plant.RotationColumn {
		*number = math.Mod(math.Mod(*number, fullTurn)+fullTurn, fullTurn)
	}
	text := row.Cell(g.at)
	switch {
	case g.field.Kind == plant.RotationColumn && math.Mod(*number, quarterTurn) != 0:
		g.fault(row, g.at, "give 0, 90, 180 or 270", "%q is no quarter turn", text)
	case g.field.Kind == plant.CountColumn && *number != math.Trunc(*number):
		g.fault(row, g.at, "give a whole number", "%q is a fraction", text)
	case *number > largestCount && (g.field.Name == "count" || g.field.Name == "copy"):
		g.fault(row, g.at, "check the number", "%q is too many machines", text)
	case *number == 0 && g.field.Positive:
		g.fault(row, g.at, "give more than 0, or leave it blank for the default", "%s cannot be 0", g.field.Name)
	default:
		return true
	}
	return false
}
