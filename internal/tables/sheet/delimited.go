package sheet

import (
	"fmt"
	"slices"
	"strings"
)

// separators are tried in this order, which breaks a tie.
const separators = ",\t;| "

// HeadRows is how far down the headings are looked for.
const HeadRows = 60

// split finds the separator and cuts the text into rows.
func (s *Sheet) split(text string, known func(string) bool) error {
	first, rest, _ := strings.Cut(text, "\n")
	if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(first, `"`)), "sep="); ok && len(declared) > 0 {
		s.Separator, text = declared[0], "\n"+rest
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
		row, problem := scan.row()
		if problem != "" {
			return &Error{File: s.File, Row: row.Number, Problem: problem,
				Remedy: `close the quotation, and write a quote inside it as ""`}
		}
		if !blank(row.Cells) {
			s.Rows = append(s.Rows, row)
		}
	}
	return nil
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// sniff prefers the separator that gives a row the most known headings, and then
// the one under which the most rows are as wide as that row.
func sniff(text string, known func(string) bool) byte {
	const sample = 1 << 20
	best, bestScore := separators[0], []int{-1}
	for _, separator := range []byte(separators) {
		scan := scanner{text: text[:min(len(text), sample)], separator: separator}
		widths := map[int]int{}
		headings, width := 0, 0
		for rows := 0; scan.text != "" && rows < HeadRows; {
			row, _ := scan.row()
			if blank(row.Cells) {
				continue
			}
			rows++
			widths[len(row.Cells)]++
			if n := CountKnown(row, known); n > headings && (separator != ' ' || n == len(row.Cells)) {
				headings, width = n, len(row.Cells)
			} else if headings == 0 && len(row.Cells) > 1 && separator != ' ' && widths[len(row.Cells)] > widths[width] {
				width = len(row.Cells)
			}
		}
		if score := []int{headings, min(width, 2), widths[width], width}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = separator, score
		}
	}
	return best
}

// CountKnown counts the different known headings in a row.
func CountKnown(row Row, known func(string) bool) int {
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
}

func (s *scanner) row() (row Row, problem string) {
	s.rows++
	start := len(s.cells)
	for more := true; more; {
		var cell string
		for s.text != "" && s.text[0] == ' ' {
			s.text = s.text[1:]
		}
		if strings.HasPrefix(s.text, `"`) {
			cell, problem = s.quoted(problem)
		} else {
			cell = s.bare()
		}
		if cell != "" || s.separator != ' ' {
			s.cells = append(s.cells, tidy(cell))
		}
		more = s.text != "" && s.text[0] != '\n'
		s.text = s.text[min(1, len(s.text)):]
	}
	return Row{Number: s.rows, Cells: slices.Clip(s.cells[start:])}, problem
}

func (s *scanner) bare() string {
	end := 0
	for end < len(s.text) && s.text[end] != s.separator && s.text[end] != '\n' {
		end++
	}
	cell := s.text[:end]
	s.text = s.text[end:]
	return cell
}

func (s *scanner) quoted(problem string) (string, string) {
	body := s.text[1:]
	for at := 0; ; at += 2 {
		next := strings.IndexByte(body[at:], '"')
		if next < 0 {
			return s.bare(), "a quotation opens here and is never closed"
		}
		if at += next; !strings.HasPrefix(body[at:], `""`) {
			s.text = body[at+1:]
			if after := s.bare(); strings.TrimSpace(after) != "" {
				problem = fmt.Sprintf("%.20q follows a closing quote", after)
			}
			return strings.ReplaceAll(body[:at], `""`, `"`), problem
		}
	}
}
