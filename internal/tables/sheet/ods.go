package sheet

// An OpenDocument spreadsheet keeps all its sheets in one XML document (ODF 1.3,
// part 3, section 9). Equal rows and cells are written once, with a count, which for
// the empty ones at the end is often a million.

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/tables/value"
)

type odsReader struct {
	file    string
	decoder *xml.Decoder
	tally   tally
	sheets  []Sheet

	style        string          // the one that is being defined
	hiddenStyles map[string]bool // of sheets
	spreadsheet  bool            // and not a text or a drawing

	grid       *grid // nil before the first sheet
	row        int
	rowRepeats int
	rowHidden  bool
	column     int
}

func parseODS(file string, content io.Reader) ([]Sheet, error) {
	r := odsReader{file: file, decoder: newDecoder(content), hiddenStyles: map[string]bool{}}
	err := eachElement(r.decoder, r.visit)
	if err == nil {
		err = r.endSheet()
	}
	switch {
	case err != nil:
		return nil, brokenAs(file, ".ods workbook", err)
	case !r.spreadsheet:
		return nil, notRead(file, "an OpenDocument text, drawing or presentation")
	default:
		return r.sheets, nil
	}
}

func (r *odsReader) visit(element xml.StartElement) error {
	switch element.Name.Local {
	case "spreadsheet":
		r.spreadsheet = true
	case "style":
		r.style = attribute(element, "name")
	case "table-properties":
		r.hiddenStyles[r.style] = attribute(element, "display") == "false"
	case "shapes", "dde-links": // they hold tables of their own
		return r.decoder.Skip()
	case "table":
		err := r.endSheet()
		r.grid = newGrid(r.file, attribute(element, "name"), true, &r.tally)
		r.grid.Hidden = r.hiddenStyles[attribute(element, "style-name")]
		r.row, r.rowRepeats = 1, 0
		return err
	case "table-row":
		err := r.endRow()
		r.rowRepeats = repeats(element, "number-rows-repeated")
		r.rowHidden = cmp.Or(attribute(element, "visibility"), "visible") != "visible"
		r.column = 0
		return err
	case "covered-table-cell":
		r.column += repeats(element, "number-columns-repeated")
		return r.decoder.Skip()
	case "table-cell":
		return r.readCell(element)
	}
	return nil
}

func repeats(element xml.StartElement, name string) int {
	return min(max(1, value.Whole(attribute(element, name))), mostRows)
}

var errOutsideSheet = errors.New("a row or a cell lies outside every sheet")

func (r *odsReader) endRow() error {
	if r.grid == nil {
		return errOutsideSheet
	}
	cells := slices.Clone(r.grid.cells)
	if err := r.tally.add(0, len(cells)*r.rowRepeats); err != nil {
		return err
	}
	for repeat := 0; repeat < r.rowRepeats && len(cells) > 0; repeat++ {
		r.grid.cells = append(r.grid.cells[:0], cells...)
		for column := range cells {
			if r.grid.spelt[place{r.row, column}] {
				r.grid.spelt[place{r.row + repeat, column}] = true
			}
		}
		if err := r.grid.endRow(r.row+repeat, r.rowHidden); err != nil {
			return err
		}
	}
	r.row += r.rowRepeats
	return nil
}

func (r *odsReader) endSheet() error {
	if r.grid == nil {
		return nil
	}
	if err := r.endRow(); err != nil {
		return err
	}
	sheet, err := r.grid.finish()
	r.sheets = append(r.sheets, sheet)
	return err
}

func (r *odsReader) readCell(element xml.StartElement) error {
	shown, err := r.readParagraphs()
	if err != nil {
		return err
	}
	if r.grid == nil {
		return errOutsideSheet
	}
	first := r.column
	r.column += repeats(element, "number-columns-repeated")
	height, width := repeats(element, "number-rows-spanned"), repeats(element, "number-columns-spanned")
	if height > 1 || width > 1 {
		r.grid.merged = append(r.grid.merged, area{top: r.row, bottom: r.row + height - 1, left: first, right: first + width - 1})
	}
	stored, isText := odsValue(element, shown)
	for column := first; column < r.column && stored != "" && err == nil; column++ {
		if isText {
			err = r.grid.putText(r.row, column, stored)
		} else {
			err = r.grid.put(column, stored)
		}
	}
	return err
}

var shownCode = regexp.MustCompile(`^(?:0\d+|\d+(?:-\d+)+|\pL+-?0\d+|\pL+-\d+)$`)

// odsValue spells a cell as a text file would.
func odsValue(cell xml.StartElement, shown string) (stored string, isText bool) {
	switch attribute(cell, "value-type") {
	case "float", "percentage", "currency":
		stored = attribute(cell, "value")
		terms := value.SplitTerms(shown)
		switch {
		case strings.HasPrefix(shown, "#") && strings.Trim(shown, "#") != "": // an error, whose value is 0
			return shown, true
		case value.IsWhole(stored) && shownCode.MatchString(shown):
			return shown, false
		case len(terms) == 1 && terms[0].Unit != "%" && value.IsUnit(terms[0].Unit):
			return stored + " " + terms[0].Unit, false
		}
		return stored, false
	case "date":
		for _, layout := range []string{"2006-01-02T15:04:05", time.DateOnly} {
			if date, err := time.Parse(layout, attribute(cell, "date-value")); err == nil {
				return date.Format(timestampLayout), false
			}
		}
	case "time":
		if clock, ok := value.ParseClock(attribute(cell, "time-value")); ok {
			return spellDuration(int64(math.Round(clock.Minutes * float64(time.Minute/time.Millisecond)))), false
		}
	case "boolean":
		if isTrue(attribute(cell, "boolean-value")) {
			return "1", false
		}
		return "0", false
	}
	return strings.TrimSpace(shown), true
}

// readParagraphs returns the text that a cell shows, and reads to the cell's end.
func (r *odsReader) readParagraphs() (string, error) {
	const longestRun = 100 // of spaces
	var text []byte
	for depth := 1; depth > 0; {
		token, err := r.decoder.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if depth == 1 && token.Name.Local != "p" { // a comment or a picture
				if err := r.decoder.Skip(); err != nil {
					return "", err
				}
				continue
			}
			depth++
			switch token.Name.Local {
			case "p", "line-break":
				text = append(text, '\n')
			case "tab":
				text = append(text, '\t')
			case "s":
				text = append(text, strings.Repeat(" ", min(repeats(token, "c"), longestRun))...)
			}
		case xml.EndElement:
			depth--
		case xml.CharData:
			if depth > 1 {
				text = append(text, token...)
			}
		}
	}
	return strings.TrimSpace(string(text)), nil
}
