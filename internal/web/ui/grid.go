package ui

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// dataGrid shows data as they are. A [report.Table] rounds its numbers for a reader, which would hide a misread decimal.
type dataGrid struct {
	Label   string
	Columns []gridColumn
	Rows    [][]gridCell
}

type gridColumn struct {
	Heading  string
	IsNumber bool
}

type gridCell struct {
	Text     string
	Path     string // if it is a link
	IsNumber bool
	IsFalse  bool
}

// newGrid takes values that are each nil, a string, a number or JSON.
func newGrid(label string, headings []string, rows [][]any) dataGrid {
	grid := dataGrid{Label: label, Columns: make([]gridColumn, len(headings)), Rows: make([][]gridCell, len(rows))}
	for column, heading := range headings {
		grid.Columns[column].Heading = plant.Printable(heading)
	}
	for i, row := range rows {
		grid.Rows[i] = make([]gridCell, len(row))
		for column, value := range row {
			cell := gridCellOf(value)
			grid.Rows[i][column] = cell
			grid.Columns[column].IsNumber = grid.Columns[column].IsNumber || cell.IsNumber
		}
	}
	return grid
}

func gridCellOf(value any) gridCell {
	switch value := value.(type) {
	case nil:
		return gridCell{}
	case float64:
		return gridCell{Text: unrounded(value), IsNumber: true}
	case int:
		return gridCell{Text: report.Text(value), IsNumber: true}
	case json.RawMessage:
		text := string(value)
		_, err := strconv.ParseFloat(text, 64)
		return gridCell{Text: plant.Printable(text), IsNumber: err == nil, IsFalse: text == "false"}
	default:
		return gridCell{Text: plant.Printable(fmt.Sprint(value))}
	}
}

// unrounded writes a number with its thousands apart, and drops only the digits that arithmetic leaves, as of 20 seconds in minutes.
func unrounded(number float64) string {
	const significantDigits = 10
	kept, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', significantDigits, 64), 64) // it was just written
	if number == math.Trunc(number) {
		kept = number
	}
	whole, fraction, hasFraction := strings.Cut(strconv.FormatFloat(math.Abs(kept), 'f', -1, 64), ".")
	const digitsInGroup = 3
	for at := len(whole) - digitsInGroup; at > 0; at -= digitsInGroup {
		whole = whole[:at] + "," + whole[at:]
	}
	if kept < 0 {
		whole = "-" + whole
	}
	if hasFraction {
		return whole + "." + fraction
	}
	return whole
}
