package tables

// A routing card names its part once, in a line such as "Part: Hub", and lists the
// steps below. Cards are read by giving each step the values of the lines above it.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// cardValue is a label and its value, in a line above a card's steps.
type cardValue struct{ field, label, text string }

// cardLine reads the labelled values of a row that say something of a part.
func cardLine(row sheet.Row) []cardValue {
	filled := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
	var found []cardValue
	for i := 0; i < len(filled); i++ {
		name, text, _ := strings.Cut(filled[i], ":")
		field := parseHeading(name).field
		text = strings.TrimSpace(text)
		if field == "" && len(filled) == 1 { // as in "Part 4711"
			name, text, _ = strings.Cut(filled[i], " ")
			field = meanings[value.Key(name)].field
			if !strings.ContainsAny(text, "0123456789") || strings.Contains(text, " ") {
				return nil
			}
		}
		if text == "" && i+1 < len(filled) && (field != "" || strings.HasSuffix(filled[i], ":")) {
			i++
			text = filled[i]
		}
		switch {
		case text != "" && (field == "part" || slices.Contains(partFields, field)):
			found = append(found, cardValue{field, name, text})
		case field == "" && text == "" && i == 0:
			return nil
		}
	}
	return found
}

// isCardHeadings reports whether a row heads steps, but has no column for their part.
func isCardHeadings(row sheet.Row) bool {
	fields := map[string]bool{}
	for _, cell := range row.Cells {
		h := parseHeading(cell)
		fields[h.field] = true
		fields["part"] = fields["part"] || dialects[h.key]["owner"] != "" || slices.Contains(caseWords, h.key)
	}
	hasSteps := fields["machine"] && (fields["step"] || fields["operation"] || fields["run_minutes"]) || fields["operation"] && fields["step"]
	return hasSteps && !fields["part"] && !looksLikeData(row)
}

// joinCards makes one table of a sheet of routing cards.
func (b *blockFinder) joinCards(s sheet.Sheet) (block, bool) {
	top := s.Rows[:min(len(s.Rows), sheet.HeadRows)]
	at := slices.IndexFunc(top, func(row sheet.Row) bool { return b.countHeadings(row) >= 2 && isCardHeadings(row) })
	if at < 0 || slices.ContainsFunc(top[at].Cells, func(cell string) bool { return b.named[nameKey(cell)] == "part" }) {
		return block{}, false
	}
	namesPart := func(row sheet.Row) bool {
		return !isAllHeadings(row) && slices.ContainsFunc(cardLine(row), func(v cardValue) bool { return v.field == "part" })
	}
	// The lines of a card stand just above its headings, or just below headings that serve all cards.
	const mostCardLines = 8
	if !slices.ContainsFunc(top[max(0, at-mostCardLines):min(len(top), at+2)], namesPart) {
		return cardOnItsOwnSheet(s, at)
	}
	if b.opensTable(top, 0) && at > 2 && !afterGap(top, 1) && top[1].Filled() == top[0].Filled() && len(cardLine(top[1])) == 0 {
		return block{}, false // a table of parts, and below it one of options
	}
	return readCards(s.Rows, at), true
}

// cardOnItsOwnSheet takes the name of a workbook's sheet for the part whose numbered steps it lists.
func cardOnItsOwnSheet(s sheet.Sheet, at int) (block, bool) {
	head := s.Rows[at]
	step := slices.IndexFunc(head.Cells, func(cell string) bool { return parseHeading(cell).field == "step" })
	if s.Tab == "" || step < 0 || tableInName(s.Tab) != "" || strings.HasPrefix(value.Key(s.Tab), "sheet") {
		return block{}, false
	}
	width := withoutHeadings(s).head.Cells
	card := block{titles: s.Rows[:at], headRows: s.Rows[at : at+1], head: head.With(len(width), "part")}
	seen := map[string]bool{}
	for _, row := range s.Rows[at+1:] {
		if seen[row.Cell(step)] {
			return block{}, false
		}
		seen[row.Cell(step)] = row.Cell(step) != ""
		card.body = append(card.body, withCard(row, len(width), []string{s.Tab}))
	}
	card.assumed = fmt.Sprintf("no column names the part, so the sheet's name, %q, was taken for it", s.Tab)
	return card, true
}

func readCards(rows []sheet.Row, at int) block {
	width := len(withoutHeadings(sheet.Sheet{Rows: rows}).head.Cells)
	cards := block{headRows: rows[at : at+1], head: rows[at].With(width, "")}
	cards.head.Cells = cards.head.Cells[:width]
	var labels, values []string // the labels are keys, in the order of their added columns
	inSteps := false
	for i, row := range rows {
		if sameCells(row, rows[at]) {
			continue
		}
		line := cardLine(row)
		if len(line) == 0 {
			first, _ := row.First()
			if i < at || strings.HasSuffix(first, ":") || !inSteps && headingsFollow(rows[i+1:], rows[at]) && !startsWithNumber(row) {
				cards.titles = append(cards.titles, row)
			} else {
				cards.body = append(cards.body, withCard(row, width, values))
				inSteps = true
			}
			continue
		}
		if inSteps {
			clear(values)
			inSteps = false
		}
		for _, v := range line {
			if slices.ContainsFunc(rows[at].Cells, func(text string) bool { return parseHeading(text).field == v.field }) {
				continue // the steps have such a column of their own
			}
			column := slices.Index(labels, value.Key(v.label))
			if column < 0 {
				column = len(labels)
				labels, values = append(labels, value.Key(v.label)), append(values, "")
				cards.head.Cells = append(cards.head.Cells, v.label)
			}
			values[column] = v.text
		}
	}
	cards.notes = []string{"it was read as routing cards: each step belongs to the part that is named above it"}
	return cards
}

func startsWithNumber(row sheet.Row) bool {
	first, _ := row.First()
	return value.IsNumber(first)
}

// headingsFollow reports whether a card's headings come before any other card begins.
func headingsFollow(rows []sheet.Row, head sheet.Row) bool {
	const mostLines = 4
	for _, row := range rows[:min(len(rows), mostLines)] {
		if sameCells(row, head) {
			return true
		}
		if slices.ContainsFunc(cardLine(row), func(v cardValue) bool { return v.field == "part" }) {
			return false
		}
	}
	return false
}

// withCard adds a card's values to a step. A title or a total is left as it is, to be known for one.
func withCard(row sheet.Row, width int, values []string) sheet.Row {
	first, _ := row.First()
	if row.Filled() == 1 || totalLabel.MatchString(first) || isRule(row) {
		return row
	}
	cells := make([]string, width, width+len(values))
	copy(cells, row.Cells)
	return sheet.Row{Number: row.Number, Cells: append(cells, values...)}
}
