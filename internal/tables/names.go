package tables

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

const (
	longestName = 200 // bytes; three of them fit a key of the database
	month       = `(Jan|Feb|Mar|Mrz|Apr|May|Mai|Jun|Jul|Aug|Sep|Oct|Okt|Nov|Dec|Dez)`
)

var (
	// damaged matches what a spreadsheet makes of a code that looks like a number or a date.
	damaged = regexp.MustCompile(`^(\d([.,]\d+)?[Ee]\+\d+|\d\d?[-. ]+` + month + `(-\d+)?|` + month + `[- ]\d\d|` +
		`\d\d?/\d\d?/\d{4}|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)$`)
	cellErrors = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!", "#BEZUG!"}
)

// isDamaged asks the pattern only of texts that have the right outline, since every name passes here.
func isDamaged(text string) bool {
	if len(text) < len("1-Jan")-1 || !strings.ContainsAny(text, "+-./ ") {
		return false
	}
	afterMonth := text[len("Jan")]
	monthFirst := value.IsDigit(text[len(text)-1]) && (afterMonth == '-' || afterMonth == ' ')
	return (value.IsDigit(text[0]) || monthFirst) && damaged.MatchString(text)
}

func isNull(text string) bool { return text == "NULL" || text == `\N` }

// needsMark reports whether a spreadsheet or this package would take the text for
// something else: a formula, a note, a total, a heading, a ditto or a damaged code.
func needsMark(text string) bool {
	if isDitto(text) {
		return true
	}
	text = strings.TrimLeft(text, "'")
	if text == "" {
		return false
	}
	return strings.ContainsRune("=+-@#_|:`", rune(text[0])) || isDamaged(text) || isNull(text) || isDitto(text) ||
		totalLabel.MatchString(text) || len(text) > 1 && isPlainHeading(text)
}

// isPlainHeading is [isKnownHeading], but quick for the many names that end in a digit.
func isPlainHeading(text string) bool {
	if value.IsDigit(text[len(text)-1]) {
		return meanings[value.Fold(text)].field != ""
	}
	return isKnownHeading(text)
}

// Mark puts an apostrophe before a text that needs one to stay text in CSV, as
// spreadsheets do. An import takes it off again.
func Mark(text string) string {
	if needsMark(text) || strings.HasPrefix(text, "'") && isMarked(text) {
		return "'" + text
	}
	return text
}

// isMarked reports whether the apostrophe that begins a text was put there to keep it a name.
func isMarked(text string) bool {
	rest := strings.TrimLeft(text, "'")
	return len(text) > 1 && (needsMark(text[1:]) || isKnownHeading(rest))
}

// text reads a cell of free text.
func (f *frame) text(row sheet.Row, column int) string {
	return f.cleanText(row, column, row.Cell(column))
}

// cleanText takes the marks off a cell's text, or off one item of it, and refuses what is no text.
func (f *frame) cleanText(row sheet.Row, column int, text string) string {
	switch {
	case text == "" || isNull(text):
		return ""
	case text[0] == '\'' && isMarked(text):
		return text[1:]
	case text[0] == '=' && f.Separator != 0 && isQuotedFormula(text):
		return strings.TrimSpace(text[len(`="`) : len(text)-1])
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

// isQuotedFormula knows ="007", by which exports keep Excel from dropping zeros.
func isQuotedFormula(text string) bool {
	inner, opens := strings.CutPrefix(text, `="`)
	return opens && len(inner) > 1 && strings.Index(inner, `"`) == len(inner)-1
}

// name reads a cell that names something.
func (f *frame) name(row sheet.Row, column int) string {
	return f.cleanName(row, column, row.Cell(column))
}

func (f *frame) cleanName(row sheet.Row, column int, text string) string {
	name := f.cleanText(row, column, text)
	switch {
	case len(name) > longestName:
		f.fault(row, column, "shorten it, or check the quotes around it", "%.40q… is longer than %d bytes", name, longestName)
	case isDamaged(text):
		f.fault(row, column, "export again without opening the file in a spreadsheet; if the name is right, write '"+name,
			"%q looks like a code that a spreadsheet turned into a number or a date", name)
	}
	return name
}

// requiredName is [frame.name] for a cell that must not be empty.
func (f *frame) requiredName(row sheet.Row, column int) string {
	return f.checkRequired(row, column, f.name(row, column))
}

func (f *frame) checkRequired(row sheet.Row, column int, name string) string {
	if name == "" {
		f.fault(row, column, "fill it in, or remove the row", "the cell is empty")
	}
	return name
}

// choice reads one of a column's few words, in any case.
func (f *frame) choice(row sheet.Row, at int, column plant.Column) string {
	text := f.text(row, at)
	for _, choice := range column.Choices {
		if strings.EqualFold(choice, text) {
			return choice
		}
	}
	if text != "" || column.Required {
		f.fault(row, at, "write one of "+strings.Join(column.Choices, ", "), "%.40q is not allowed here", text)
	}
	return ""
}

func quoteShort(text string) string { return fmt.Sprintf("%.60q", text) }

// WorkbookText prepares a text for a cell of a workbook, where = starts no formula. With
// mark, it will import as it was. XML cannot hold a control character, so that becomes its
// visible picture, which an import of a workbook turns back.
func WorkbookText(text string, mark bool) string {
	if mark && text != "" && !strings.ContainsRune("=+@", rune(text[0])) {
		text = Mark(text)
	}
	return sheet.ShowControls(text)
}
