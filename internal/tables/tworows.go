package tables

import (
	"slices"

	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// joinHeadings makes one row of headings of rows i and i+1, if the lower row carries the
// upper one on: with units, with the rest of its words, or with the members of a group.
func (b *blockFinder) joinHeadings(rows []sheet.Row, i int) (sheet.Row, bool) {
	if i < 0 || i+1 >= len(rows) || afterGap(rows, i+1) || isRule(rows[i]) || isRule(rows[i+1]) {
		return sheet.Row{}, false
	}
	upper, lower := rows[i], rows[i+1]
	if joined, ok := b.joinWords(upper, lower); ok {
		return joined, true
	}
	return joinUnits(upper, lower)
}

// joinWords joins two rows column by column, unless some cell can only be data.
func (b *blockFinder) joinWords(upper, lower sheet.Row) (sheet.Row, bool) {
	joined := sheet.Row{Number: upper.Number, Cells: make([]string, max(len(upper.Cells), len(lower.Cells)))}
	carriesOn := false
	group := ""
	for column := range joined.Cells {
		above, below := upper.Cell(column), lower.Cell(column)
		spans := above == "" && group != "" || above != "" && above == upper.Cell(column-1) ||
			above != "" && lower.Cell(column+1) != "" && slices.Contains([]string{"", above}, upper.Cell(column+1))
		if above != "" {
			group = above
		}
		text, link := b.joinPair(above, group, below, spans)
		if link == clashes {
			return sheet.Row{}, false
		}
		joined.Cells[column] = text
		carriesOn = carriesOn || link == continues
	}
	return joined, carriesOn && !b.namesSomething(upper, lower, joined)
}

// namesSomething reports whether the lower row has a name under the first heading, as a row of data does.
func (b *blockFinder) namesSomething(upper, lower, joined sheet.Row) bool {
	above, first := upper.First()
	name := lower.Cell(first)
	if first > 0 && (lower.Cell(0) == "" || b.isHeading(lower.Cell(0))) {
		return false // the upper row is only groups, over some of the headings
	}
	isOwnName := above == parseHeading(above).field // as in an export, which has one row of headings
	completesHeading := b.isHeading(joined.Cell(first)) && !isOwnName
	return name != above && !value.IsBlank(name) && !b.isHeading(name) && !completesHeading && !slices.Contains(unitWords, value.Key(name))
}

// joinUnits takes a row that has a unit under each amount and no number, whatever it has under the names.
func joinUnits(headings, units sheet.Row) (sheet.Row, bool) {
	joined, anyUnit := headings, false
	for column, below := range units.Cells {
		field := parseHeading(headings.Cell(column)).field
		switch {
		case value.IsQuantity(below):
			return sheet.Row{}, false
		case !described[field].IsNumeric() || field == "step" || value.IsBlank(below):
		case !value.IsUnit(below) || isTick(below):
			return sheet.Row{}, false
		default:
			joined = joined.With(column, headings.Cell(column)+" ("+trimBrackets(below)+")")
			anyUnit = true
		}
	}
	return joined, anyUnit && headings.Filled() >= units.Filled()
}

// link is how a cell of the lower row bears on the heading above it.
type link int

const (
	neutral   link = iota
	continues      // it can only be part of the headings
	clashes        // it can only be data
)

// joinPair makes one heading of two cells. group is the last upper cell that was filled,
// and spans says that it stands over several columns.
func (b *blockFinder) joinPair(above, group, below string, spans bool) (string, link) {
	over := parseHeading(group)
	namesThings := over.field != "" && !described[over.field].IsNumeric() || over.field == "step"
	both := group + " " + below
	numbered, _ := parseNumbered(both)
	switch {
	case below == "" || below == above || value.IsBlank(below) || namesThings && slices.Contains(unitWords, value.Key(below)):
		return above, neutral
	case group == "":
		return below, neutral
	case value.IsUnit(below) && (!namesThings || over.field == "machine" && len(below) > 2) && !isTick(below):
		return group + " (" + trimBrackets(below) + ")", continues
	case below[0] != '\'' && !isLetter(below) && !value.IsNumber(below) && isKnownHeading(both):
		return both, continues
	case spans && numbered.field != "" && (!value.IsNumber(below) || slices.Contains(stepWords, over.key)):
		return both, continues
	case above != "" && over.field != "" && !isLetter(below) && parseHeading(below).field == over.field:
		return above, continues // the same in another language, or as the system names it
	case b.isHeading(below) && !isLetter(below) && over.unit != "" && !namesThings:
		return below + " (" + over.unit + ")", continues
	case b.isHeading(below) && !isLetter(below) && (spans || over.field == ""):
		return below, continues
	case spans && (periodOf(below) != noPeriod || !value.IsQuantity(below) && !isTick(below)):
		return below, continues
	case over.field != "" && above != "" || value.IsQuantity(below) || isTick(below):
		return "", clashes
	default:
		return both, neutral
	}
}

func trimBrackets(unit string) string {
	if match := bracketSuffix.FindStringSubmatch(unit); match != nil && len(match[0]) == len(unit) {
		return match[1]
	}
	return unit
}

// lendsUnit reports whether a row above the headings states a unit, as "Times (h)" does.
func (b *blockFinder) lendsUnit(row sheet.Row) bool {
	return slices.ContainsFunc(row.Cells[1:], func(cell string) bool {
		return bracketSuffix.MatchString(cell) && parseHeading(cell).unit != ""
	})
}
