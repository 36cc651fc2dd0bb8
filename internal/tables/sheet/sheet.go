// Package sheet turns files into rows of text, whatever their packing, format,
// encoding or separator. It knows nothing of what the rows mean.
package sheet

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The limits on one file. They hold for all that an archive unpacks to.
const (
	MaxBytes    = 256 << 20
	MaxUnpacked = 256 << 20
	MaxRows     = 5_000_000
	MaxCells    = 40_000_000
)

// Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	File      string
	Tab       string // the sheet's name in a workbook
	Rows      []Row  // without the empty ones
	Separator byte   // 0 unless it is delimited text
	Hidden    bool   // the whole sheet is hidden in its workbook
	// Recoded says that the encoding which the caller named was needed.
	Recoded bool
	// IsLegacy says that the file is in no form of Unicode, whether or not its encoding was named.
	IsLegacy bool
	Notes    []string

	HiddenRows []int
	// typed says that the format tells numbers from text, and spelt then holds the
	// cells that are text although they look like numbers.
	typed bool
	spelt map[place]bool
}

type place struct{ row, column int }

// Name says where the sheet is, for messages.
func (s Sheet) Name() string {
	if s.Tab == "" {
		return s.File
	}
	return fmt.Sprintf("%s, sheet %q", s.File, s.Tab)
}

// IsTyped reports whether a workbook holds the cell as a number, so that a point in it is surely decimal.
func (s Sheet) IsTyped(row Row, column int) bool {
	return s.typed && !s.spelt[place{row.Number, column}]
}

// Row holds trimmed cells.
type Row struct {
	Number int // as a spreadsheet counts, from 1
	Cells  []string
}

// Cell is empty beyond either end of the row.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Filled counts the cells that are not empty.
func (r Row) Filled() int {
	filled := 0
	for _, cell := range r.Cells {
		if cell != "" {
			filled++
		}
	}
	return filled
}

// First returns the first cell that is not empty, and its column, which is -1 if there is none.
func (r Row) First() (text string, column int) {
	column = slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
	return r.Cell(column), column
}

// With returns a copy of the row in which one cell is replaced.
func (r Row) With(column int, text string) Row {
	cells := make([]string, max(len(r.Cells), column+1))
	copy(cells, r.Cells)
	cells[column] = text
	return Row{Number: r.Number, Cells: cells}
}

// Error is a fault in a file, with its place and its remedy.
type Error struct {
	File    string
	Row     int    // 0 for the whole file
	Column  string // a heading
	Problem string
	Remedy  string
}

func (e *Error) Error() string {
	where := e.File
	if e.Row > 0 {
		where += fmt.Sprintf(", row %d", e.Row)
	}
	if e.Column != "" {
		where += fmt.Sprintf(", column %q", e.Column)
	}
	return where + ": " + e.Problem
}

// Advice returns the remedy.
func (e *Error) Advice() string { return e.Remedy }

func tooLarge(file, limit string) error {
	return &Error{
		File:    file,
		Problem: "it is over the limit of " + limit,
		Remedy:  "export fewer columns, or split it and import the pieces together",
	}
}

// tidy trims a cell, and gives equal-looking letters equal bytes.
func tidy(cell string) string {
	for i := range len(cell) {
		if cell[i] >= utf8.RuneSelf {
			return norm.NFC.String(strings.TrimFunc(cell, isInvisible))
		}
	}
	return strings.TrimSpace(cell)
}

func isInvisible(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
