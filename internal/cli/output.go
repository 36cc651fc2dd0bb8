package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// sayf prints a line of the result. Like every way to print here, it makes users' text harmless.
func (a *app) sayf(format string, args ...any) {
	fmt.Fprintln(a.out, plant.Printable(fmt.Sprintf(format, args...)))
}

// notef prints a line that is not the result.
func (a *app) notef(format string, args ...any) {
	fmt.Fprintln(a.log, plant.Printable(fmt.Sprintf(format, args...)))
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.notef("warning: %s", warning)
	}
}

// emit prints value under --json, and otherwise calls text.
func (a *app) emit(value any, text func()) error {
	if !a.json {
		text()
		return nil
	}
	body, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	var out strings.Builder
	for _, r := range string(body) {
		if r < 0x7f || plant.Printable(string(r)) == string(r) {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) { // JSON may leave these bare, but a terminal would obey them
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	_, err = fmt.Fprintln(a.out, out.String())
	return err
}

// terminalWidth is 0 for anything but a terminal.
func terminalWidth(w io.Writer) int {
	if file, ok := w.(*os.File); ok {
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
			return columns
		}
	}
	return 0
}

// columnsOf is the room that a text takes on a terminal.
func columnsOf(text string) (columns int) {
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

func padding(text string, columns int) string {
	return strings.Repeat(" ", max(0, columns-columnsOf(text)))
}

// table prints aligned columns, and nothing if there are no rows.
func (a *app) table(t report.Table) {
	if len(t.Rows) == 0 {
		return
	}
	lines := make([][]string, 1+len(t.Rows))
	widths, right := make([]int, len(t.Headings)), make([]bool, len(t.Headings))
	for column, heading := range t.Headings {
		lines[0] = append(lines[0], plant.Printable(heading))
		for i, row := range t.Rows {
			lines[1+i] = append(lines[1+i], plant.Printable(report.Text(row[column])))
			right[column] = right[column] || report.IsNumber(row[column])
		}
		for _, line := range lines {
			widths[column] = max(widths[column], columnsOf(line[column]))
		}
	}
	var out strings.Builder
	for _, line := range lines {
		for column, text := range line {
			if line[column] = text + padding(text, widths[column]); right[column] {
				line[column] = padding(text, widths[column]) + text
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	fmt.Fprint(a.out, out.String())
	if t.Note != "" {
		a.sayf("%s", t.Note)
	}
}

// section is [app.table] after a blank line.
func (a *app) section(t report.Table) {
	if len(t.Rows) > 0 {
		a.sayf("")
		a.table(t)
	}
}
