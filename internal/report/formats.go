package report

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
)

// Format returns the writer for a file's extension.
func Format(path string) (func(*Subject, io.Writer) error, error) {
	write := map[string]func(*Subject, io.Writer) error{
		".html": writeHTML, ".svg": writeSVG, ".xlsx": writeXLSX, ".csv": writeCSV, ".dxf": writeDXF,
	}[strings.ToLower(filepath.Ext(path))]
	if write == nil {
		return nil, fault.Usage("a report cannot be written to %q", path).Fix("give -o a file that ends in .html, .svg, .xlsx, .csv or .dxf")
	}
	return write, nil
}

// writeSVG writes the main picture alone.
func writeSVG(s *Subject, w io.Writer) error {
	for _, section := range s.sections() {
		if n := len(section.Pictures); n > 0 {
			_, err := section.Pictures[n-1].WriteTo(w)
			return err
		}
	}
	return fault.New("%s has nothing to draw", s.Title()).Fix("write .html for its tables")
}

// writeCSV writes a version's assignment, a sweep's runs, or a revision's from-to chart.
func writeCSV(s *Subject, w io.Writer) error {
	switch {
	case s.Solution() != nil:
		return tables.WriteCSV(w, tables.DesignRows(s.Solution().Design))
	case s.Sweep != nil:
		return tables.WriteCSV(w, slices.Values(s.Runs().plain()))
	default:
		return tables.WriteCSV(w, slices.Values(FromTo(s.Plant).plain()))
	}
}

// plain returns the headings and the rows, with only the kinds of cell that files hold.
func (t Table) plain() [][]any {
	rows := [][]any{tables.Headings(t.Headings...)}
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for i, cell := range row {
			switch cell := cell.(type) {
			case Share:
				row[i] = float64(cell)
			case Change:
				row[i] = float64(cell)
			case Names:
				row[i] = Text(cell)
			}
		}
		rows = append(rows, row)
	}
	return rows
}
