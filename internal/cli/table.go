package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// mostRows of one table are printed. `--json` has them all.
const mostRows = 100

// terminalWidth is 0 for anything but a terminal.
func terminalWidth(w io.Writer) int {
	if checked, ok := w.(*checkedWriter); ok {
		w = checked.Writer
	}
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			return columns
		}
	}
	return 0
}

// columnsOf is the room that a text takes on a terminal.
func columnsOf(text string) int {
	columns := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			columns += 2
		default:
			columns++
		}
	}
	return columns
}

func widest(texts []string) int {
	columns := 0
	for _, text := range texts {
		columns = max(columns, columnsOf(text))
	}
	return columns
}

func padding(text string, columns int) string {
	return strings.Repeat(" ", max(0, columns-columnsOf(text)))
}

// table prints aligned columns, and nothing if there are no rows.
func (c *console) table(t report.Table) {
	if len(t.Rows) == 0 {
		return
	}
	lines := make([][]string, 1+len(t.Rows))
	for column := range t.Headings {
		for i, text := range alignedColumn(t, column) {
			lines[i] = append(lines[i], text)
		}
	}
	var out strings.Builder
	for _, line := range lines {
		out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	fmt.Fprint(c.out, out.String())
	if t.Note != "" {
		c.sayf("%s", t.Note)
	}
}

// alignedColumn is a heading and the cells below it, all of one width. Numbers are set flush right.
func alignedColumn(t report.Table, column int) []string {
	texts := []string{plant.Printable(t.Headings[column])}
	for _, row := range t.Rows {
		texts = append(texts, plant.Printable(report.Text(row[column])))
	}
	flushRight := slices.ContainsFunc(t.Rows, func(row []any) bool { return report.IsNumber(row[column]) })
	columns := widest(texts)
	for i, text := range texts {
		if flushRight {
			texts[i] = padding(text, columns) + text
		} else {
			texts[i] = text + padding(text, columns)
		}
	}
	return texts
}

// section is [console.table] after a blank line.
func (c *console) section(t report.Table) {
	if len(t.Rows) > 0 {
		c.sayf("")
		c.table(t)
	}
}

// briefSection is [console.section] for a table that may be long.
func (c *console) briefSection(t report.Table) { c.section(t.First(mostRows, "--json")) }
