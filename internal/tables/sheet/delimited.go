package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/value"
)

// separators are tried in this order, which breaks a tie.
const separators = ",\t;| "

// HeadRows is how far down the headings are looked for.
const HeadRows = 60

func parseDelimited(file File, options Options) ([]Sheet, error) {
	sheet := Sheet{File: file.Name}
	text, err := sheet.decode(file.Data, options.Encoding)
	if err != nil {
		return nil, err
	}
	if err := sheet.split(text, options.Known); err != nil {
		return nil, err
	}
	return []Sheet{sheet}, nil
}

// split finds the separator and cuts the text into rows.
func (s *Sheet) split(text string, known func(string) bool) error {
	first, rest, _ := strings.Cut(text, "\n")
	declared, isDeclaration := strings.CutPrefix(strings.ToLower(strings.Trim(first, `"`)), "sep=")
	if isDeclaration && declared != "" {
		s.Separator = declared[0]
		text = "\n" + rest
	} else {
		s.Separator = sniff(text, known)
	}
	lines := strings.Count(text, "\n")
	if lines > MaxRows {
		return tooLarge(s.File, fmt.Sprintf("%d rows", MaxRows))
	}
	cells := lines + 1 + strings.Count(text, string(rune(s.Separator)))
	if cells > MaxCells {
		return tooLarge(s.File, fmt.Sprintf("%d cells", MaxCells))
	}
	scan := scanner{text: text, separator: s.Separator, cells: make([]string, 0, cells)}
	s.Rows = make([]Row, 0, lines+1)
	for scan.text != "" {
		row := scan.row()
		if scan.problem != "" {
			return &Error{
				File:    s.File,
				Row:     row.Number,
				Problem: scan.problem,
				Remedy:  `close the quotation, and write a quote inside it as ""`,
			}
		}
		if row.Filled() > 0 {
			s.Rows = append(s.Rows, row)
		}
	}
	return nil
}

// sniff prefers the separator that gives a row the most known headings, and then
// the one under which the most rows are as wide as that row.
func sniff(text string, known func(string) bool) byte {
	const sampleBytes = 1 << 20
	best := separators[0]
	var bestFit []int
	for _, separator := range []byte(separators) {
		fit := separatorFit(text[:min(len(text), sampleBytes)], separator, known)
		if slices.Compare(fit, bestFit) > 0 {
			best, bestFit = separator, fit
		}
	}
	return best
}

// separatorFit measures a separator, the weightiest measure first. Since spaces also
// stand between words, they count only where every heading is known, or among digits.
func separatorFit(text string, separator byte, known func(string) bool) []int {
	scan := scanner{text: text, separator: separator}
	rowsOfWidth := map[int]int{}
	headings, width := 0, 0
	for rows := 0; scan.text != "" && rows < HeadRows; {
		row := scan.row()
		if row.Filled() == 0 {
			continue
		}
		rows++
		cells := len(row.Cells)
		rowsOfWidth[cells]++
		found := countKnown(row, known)
		switch {
		case separator == ' ' && !isAllDigits(row) && (found < cells || known != nil && known(strings.Join(row.Cells, " "))):
		case found > headings:
			headings, width = found, cells
		case headings == 0 && cells > 1 && rowsOfWidth[cells] > rowsOfWidth[width]:
			width = cells
		}
	}
	return []int{headings, min(width, 2), rowsOfWidth[width], width}
}

func isAllDigits(row Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return !value.IsWhole(cell) })
}

// countKnown counts the different known headings in a row.
func countKnown(row Row, known func(string) bool) int {
	seen := map[string]bool{}
	for _, cell := range row.Cells {
		if known != nil && !seen[cell] && known(cell) {
			seen[cell] = true
		}
	}
	return len(seen)
}

// scanner reads delimited text. Unlike encoding/csv it takes a quote inside a bare
// cell as text, as in 3" pipe, and still refuses a quotation that is never closed.
type scanner struct {
	text      string
	separator byte
	rows      int
	cells     []string // the rows share it
	problem   string   // with the quotes of the last row
}

func (s *scanner) row() Row {
	s.rows++
	s.problem = ""
	start := len(s.cells)
	for more := true; more; {
		cell := s.cell()
		if cell != "" || s.separator != ' ' {
			s.cells = append(s.cells, tidy(cell))
		}
		more = s.text != "" && s.text[0] != '\n'
		s.text = s.text[min(1, len(s.text)):]
	}
	return Row{Number: s.rows, Cells: slices.Clip(s.cells[start:])}
}

func (s *scanner) cell() string {
	for s.text != "" && s.text[0] == ' ' {
		s.text = s.text[1:]
	}
	if strings.HasPrefix(s.text, `"`) && !s.atDitto() {
		return s.quoted()
	}
	return s.bare()
}

func (s *scanner) endsCell(c byte) bool { return c == s.separator || c == '\n' }

// atDitto reports whether the quote in hand is a cell of its own, which says "as above".
// Were it to open a quotation, that would run into a later row, and end at the start of a cell.
func (s *scanner) atDitto() bool {
	rest := s.text[1:]
	if rest == "" || !s.endsCell(rest[0]) || s.rows == 1 {
		return rest == ""
	}
	next := strings.IndexByte(rest, '"')
	if next < 0 {
		return true
	}
	crossesRows := strings.IndexByte(rest[:next], '\n') >= 0 && strings.IndexByte(rest[:next], s.separator) >= 0
	return crossesRows && s.endsCell(rest[next-1])
}

func (s *scanner) bare() string {
	end := 0
	for end < len(s.text) && !s.endsCell(s.text[end]) {
		end++
	}
	cell := s.text[:end]
	s.text = s.text[end:]
	return cell
}

func (s *scanner) quoted() string {
	body := s.text[1:]
	end := 0
	for {
		next := strings.IndexByte(body[end:], '"')
		if next < 0 {
			s.problem = "a quotation opens here and is never closed"
			return s.bare()
		}
		end += next
		if !strings.HasPrefix(body[end:], `""`) {
			break
		}
		end += len(`""`)
	}
	s.text = body[end+1:]
	if after := s.bare(); strings.TrimSpace(after) != "" {
		s.problem = fmt.Sprintf("%.20q follows a closing quote", after)
	}
	return strings.ReplaceAll(body[:end], `""`, `"`)
}
