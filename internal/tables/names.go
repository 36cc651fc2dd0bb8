package tables

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/sheet"
)

const (
	longestName = 200 // bytes; three of them fit a key of the database
	month       = `(Jan|Feb|Mar|Mrz|Apr|May|Mai|Jun|Jul|Aug|Sep|Oct|Okt|Nov|Dec|Dez)`
)

var (
	// damaged matches what a spreadsheet makes of a code that looks like a number or a date.
	damaged = regexp.MustCompile(`^(\d([.,]\d+)?[Ee]\+\d+|\d\d?[-. ]+` + month + `(-\d+)?|` + month + `[- ]\d\d|` +
		`\d\d?/\d\d?/\d{4}|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)$`)
	cellErrors = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#BEZUG!", sheet.Uncalculated}
)

func isDamaged(text string) bool {
	return len(text) >= 4 && (isDigit(text[0]) || isDigit(text[len(text)-1]) && (text[3] == '-' || text[3] == ' ')) &&
		strings.ContainsAny(text, "+-./ ") && damaged.MatchString(text)
}

func isNull(text string) bool { return text == "NULL" || text == `\N` }

// needsMark reports whether a spreadsheet or this package would take the text for
// something else: a formula, a note, a total, a heading or a damaged code.
func needsMark(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && (strings.ContainsRune("=+-@#_|:`", rune(text[0])) || isDamaged(text) || isNull(text) ||
		totalLabel.MatchString(text) || len(text) > 1 && isKnownHeading(text))
}

// Mark puts an apostrophe before a text that needs one to stay text in CSV, as
// spreadsheets do. An import takes it off again.
func Mark(text string) string {
	if needsMark(text) {
		return "'" + text
	}
	return text
}

// text reads a cell of free text.
func (f *frame) text(row sheet.Row, column int) string {
	text := row.Cell(column)
	switch {
	case text == "" || isNull(text):
		return ""
	case text[0] == '\'' && (needsMark(text) || isKnownHeading(text[1:])):
		return text[1:]
	case text[0] == '=' && f.Separator != 0 && len(text) > 3 && text[1] == '"' && strings.Index(text[2:], `"`) == len(text)-3:
		return strings.TrimSpace(text[2 : len(text)-1]) // ="007" keeps zeros in Excel
	case text == sheet.Uncalculated:
		f.fault(row, column, "open the workbook in a spreadsheet and save it, or paste the column as values",
			"the formula here has no stored value")
	case text[0] == '#' && slices.Contains(cellErrors, text):
		f.fault(row, column, "mend the formula behind it, and export again", "%s is a spreadsheet's error", text)
	case strings.IndexByte(text, 0) >= 0:
		f.fault(row, column, "remove it", "%.40q holds a NUL character", text)
	}
	return text
}

// name reads a cell that names something.
func (f *frame) name(row sheet.Row, column int) string {
	name := f.text(row, column)
	switch {
	case len(name) > longestName:
		f.fault(row, column, "shorten it, or check the quotes around it", "%.40q… is longer than %d bytes", name, longestName)
	case isDamaged(row.Cell(column)):
		f.fault(row, column, "export again without opening the file in a spreadsheet; if the name is right, write '"+name,
			"%q looks like a code that a spreadsheet turned into a number or a date", name)
	}
	return name
}

// requiredName is [frame.name] for a cell that must not be empty.
func (f *frame) requiredName(row sheet.Row, column int) string {
	name := f.name(row, column)
	if name == "" {
		f.fault(row, column, "fill it in, or remove the row", "the cell is empty")
	}
	return name
}

// choice reads one of a few words, in any case. Blank is allowed if it is among them.
func (f *frame) choice(row sheet.Row, column int, choices ...string) string {
	text := f.text(row, column)
	if i := slices.IndexFunc(choices, func(c string) bool { return strings.EqualFold(c, text) }); i >= 0 {
		return choices[i]
	}
	f.fault(row, column, "write one of "+strings.TrimSuffix(strings.Join(choices, ", "), ", "), "%.40q is not allowed here", text)
	return ""
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// WorkbookText prepares a text for a cell of a workbook, where = starts no formula
// and XML cannot hold a control character. With mark, it will import as it was.
func WorkbookText(text string, mark bool) string {
	if mark && text != "" && !strings.ContainsRune("=+@", rune(text[0])) {
		text = Mark(text)
	}
	var escaped strings.Builder
	for i, r := range text {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff || strings.HasPrefix(text[i:], "_x") {
			fmt.Fprintf(&escaped, "_x%04X_", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
