package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"

	"github.com/cellwright/cellwright/internal/tables/value"
)

// Uncalculated stands for a formula whose value the workbook does not hold.
const Uncalculated = "#UNCALCULATED!"

// The most rows and columns that a spreadsheet can have. Whatever claims more is damaged.
const (
	mostColumns = 16384
	mostRows    = 1 << 24
)

// parseWorkbook reads a document that is a zip file.
func parseWorkbook(file File) ([]Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damagedArchive(file.Name, err)
	}
	parts := packageParts{}
	for _, entry := range archive.File {
		parts[strings.ToLower(strings.ReplaceAll(entry.Name, `\`, "/"))] = entry
	}
	switch {
	case parts["xl/workbook.bin"] != nil:
		return nil, notRead(file.Name, "a binary .xlsb workbook")
	case parts["word/document.xml"] != nil:
		return nil, notRead(file.Name, "a Word document")
	case parts["ppt/presentation.xml"] != nil:
		return nil, notRead(file.Name, "a PowerPoint presentation")
	case parts["index/document.iwa"] != nil:
		return nil, notRead(file.Name, "an Apple Numbers or Pages document")
	case parts["content.xml"] == nil:
		return parseXLSX(file.Name, parts)
	}
	content, err := parts.open("content.xml")
	if err != nil {
		return nil, damagedArchive(file.Name, err)
	}
	defer content.Close()
	return parseODS(file.Name, content)
}

// packageParts are the entries of a workbook, by their names in lower case.
type packageParts map[string]*zip.File

func (p packageParts) open(name string) (io.ReadCloser, error) {
	entry := p[strings.ToLower(name)]
	if entry == nil {
		return nil, fmt.Errorf("it lacks %s", name)
	}
	return entry.Open()
}

func newDecoder(stream io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(stream)
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}

// attribute returns an element's attribute, whatever its namespace.
func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// brokenAs words the failure to read a file of some format.
func brokenAs(file, format string, cause error) error {
	if errors.Is(cause, errTooManyCells) {
		return tooLarge(file, fmt.Sprintf("%d rows or %d cells", MaxRows, MaxCells))
	}
	return &Error{
		File:    file,
		Problem: fmt.Sprintf("this is no %s that can be read: %v", format, cause),
		Remedy:  "export it again, or open it in a spreadsheet and save it as .xlsx or CSV",
	}
}

var errTooManyCells = errors.New("too many cells")

// tally holds one file's sheets to the limits on rows and cells.
type tally struct{ rows, cells int }

func (t *tally) add(rows, cells int) error {
	t.rows += rows
	t.cells += cells
	if t.rows > MaxRows || t.cells > MaxCells {
		return errTooManyCells
	}
	return nil
}

// area is a range of merged cells: rows count from 1, and columns from 0.
type area struct{ top, bottom, left, right int }

// grid builds a sheet cell by cell, for the formats that are not plain text.
type grid struct {
	Sheet
	tally  *tally
	cells  []string // of the row in hand
	merged []area
}

func newGrid(file, tab string, typed bool, tally *tally) *grid {
	return &grid{Sheet: Sheet{File: file, Tab: tab, typed: typed, spelt: map[place]bool{}}, tally: tally}
}

// put sets a cell of the row in hand.
func (g *grid) put(column int, text string) error {
	if text == "" {
		return nil
	}
	if column < 0 || column >= mostColumns {
		return fmt.Errorf("a cell lies in column %d", column+1)
	}
	if missing := column + 1 - len(g.cells); missing > 0 {
		if err := g.tally.add(0, missing); err != nil {
			return err
		}
		g.cells = append(g.cells, make([]string, missing)...)
	}
	g.cells[column] = text
	return nil
}

// putText sets a cell that the workbook holds as text.
func (g *grid) putText(row, column int, text string) error {
	text = tidy(lineEnds.Replace(text))
	if g.typed && mayGroupThousands(text) {
		g.spelt[place{row, column}] = true
	}
	return g.put(column, text)
}

// mayGroupThousands reports whether a point or a comma stands between digits.
func mayGroupThousands(text string) bool {
	for i := 1; i+1 < len(text); i++ {
		if (text[i] == '.' || text[i] == ',') && value.IsDigit(text[i-1]) && value.IsDigit(text[i+1]) {
			return true
		}
	}
	return false
}

// endRow keeps the row in hand, unless it is empty.
func (g *grid) endRow(number int, hidden bool) error {
	cells := slices.Clone(g.cells)
	g.cells = g.cells[:0]
	if len(cells) == 0 {
		return nil
	}
	g.Rows = append(g.Rows, Row{Number: number, Cells: cells})
	if hidden {
		g.HiddenRows = append(g.HiddenRows, number)
	}
	return g.tally.add(1, 0)
}

// finish repeats each merged value down its rows, and across its columns unless it
// is alone in its row, as a title is.
func (g *grid) finish() (Sheet, error) {
	for _, merged := range g.merged {
		first, found := slices.BinarySearchFunc(g.Rows, merged.top, func(r Row, number int) int { return r.Number - number })
		if !found || merged.right < merged.left || merged.right >= mostColumns {
			continue
		}
		text := g.Rows[first].Cell(merged.left)
		isTitle := merged.right > merged.left && g.Rows[first].Filled() == 1
		if text == "" || isTitle {
			continue
		}
		for i := first; i < len(g.Rows) && g.Rows[i].Number <= merged.bottom; i++ {
			if err := g.tally.add(0, max(merged.right+1, len(g.Rows[i].Cells))); err != nil {
				return Sheet{}, err
			}
			g.Rows[i] = g.Rows[i].With(merged.right, text)
			for column := merged.left; column <= merged.right; column++ {
				g.Rows[i].Cells[column] = text
				if g.spelt[place{merged.top, merged.left}] {
					g.spelt[place{g.Rows[i].Number, column}] = true
				}
			}
		}
	}
	return g.Sheet, nil
}

// spellDuration writes a length of time as a text file would.
func spellDuration(milliseconds int64) string {
	seconds := milliseconds / 1000
	return fmt.Sprintf("%d:%02d:%02d.%03d", seconds/3600, seconds/60%60, seconds%60, milliseconds%1000)
}

// timestampLayout writes a date as a text file would.
const timestampLayout = "2006-01-02 15:04:05.999"
