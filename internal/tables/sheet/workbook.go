package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// Uncalculated stands for a formula whose value the workbook does not hold.
const Uncalculated = "#UNCALCULATED!"

func parseWorkbook(name string, data []byte) (sheets []Sheet, err error) {
	broken := func(cause any) error {
		return &Error{File: name, Problem: fmt.Sprintf("this is no .xlsx workbook that can be read: %v", cause),
			Remedy: "open it in a spreadsheet, and save it as .xlsx or CSV"}
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize panics on some damaged files
			sheets, err = nil, broken(cause)
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, broken(err)
	}
	unpacked := 0.0
	for _, entry := range archive.File {
		if unpacked += float64(entry.UncompressedSize64); unpacked > MaxUnpacked {
			return nil, tooLarge(name, fmt.Sprintf("%d MB when unpacked", MaxUnpacked>>20))
		}
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnpacked})
	if err != nil {
		return nil, broken(err)
	}
	defer book.Close()
	reader := workbookReader{book: book}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		reader.date1904 = *properties.Date1904
	}
	for _, tab := range book.GetSheetList() {
		sheet := Sheet{File: name, Tab: tab}
		if visible, _ := book.GetSheetVisible(tab); !visible {
			sheet.Notes = append(sheet.Notes, "the sheet is hidden, and was not read")
		} else if sheet.Rows, err = reader.rows(tab); errors.Is(err, errTooManyCells) {
			return nil, tooLarge(name, fmt.Sprintf("%d cells", MaxCells))
		} else if err != nil && !strings.Contains(err.Error(), "is not a worksheet") {
			return nil, broken(err)
		}
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return nil, broken("it has no sheet")
	}
	return sheets, nil
}

var errTooManyCells = errors.New("too many cells")

type workbookReader struct {
	book     *excelize.File
	date1904 bool
	cells    int
}

// rows reads a sheet twice over, as stored and as shown, since only the two
// together tell a date or a padded code from a number.
func (w *workbookReader) rows(tab string) ([]Row, error) {
	stored, err := w.book.Rows(tab)
	if err != nil {
		return nil, err
	}
	defer stored.Close()
	shown, err := w.book.Rows(tab)
	if err != nil {
		return nil, err
	}
	defer shown.Close()
	// This parses the whole sheet, and so also finds the broken XML that ends Rows in silence.
	merged, err := w.book.GetMergeCells(tab, true)
	if err != nil {
		return nil, err
	}
	var rows []Row
	for number := 1; stored.Next() && shown.Next(); number++ {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		texts, textErr := shown.Columns()
		if w.cells += len(cells); w.cells > MaxCells {
			err = errTooManyCells
		}
		if err = errors.Join(err, textErr); err != nil {
			return nil, err
		}
		for i, cell := range cells {
			if cells[i] = w.text(cell, Row{Cells: texts}.Cell(i)); strings.Contains(cell, "_x") {
				cells[i] = w.unescaped(tab, number, i, cells[i])
			}
		}
		if !blank(cells) {
			w.markFormulas(tab, number, cells)
			rows = append(rows, Row{Number: number, Cells: cells})
		}
	}
	return rows, errors.Join(stored.Error(), w.fillMerged(rows, merged))
}

var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescaped decodes the likes of _x000D_ in an inline string, as excelize does only in shared ones.
func (w *workbookReader) unescaped(tab string, number, column int, text string) string {
	name, _ := excelize.CoordinatesToCellName(column+1, number)
	if kind, _ := w.book.GetCellType(tab, name); kind != excelize.CellTypeInlineString {
		return text
	}
	return tidy(lineEnds.Replace(escapedRune.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})))
}

func (w *workbookReader) markFormulas(tab string, number int, cells []string) {
	for i, cell := range cells {
		if cell == "" {
			name, _ := excelize.CoordinatesToCellName(i+1, number)
			if formula, _ := w.book.GetCellFormula(tab, name); formula != "" {
				cells[i] = Uncalculated
			}
		}
	}
}

// fillMerged repeats a merged value down its rows, and across its columns unless
// it is alone in its row, as a title is.
func (w *workbookReader) fillMerged(rows []Row, merged []excelize.MergeCell) error {
	for _, area := range merged {
		left, top, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
		right, bottom, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
		first, found := slices.BinarySearchFunc(rows, top, func(r Row, n int) int { return r.Number - n })
		if !found || rows[first].Cell(left-1) == "" || len(rows[first].Cells) == left && blank(rows[first].Cells[:left-1]) && right > left {
			continue
		}
		for i := first; i < len(rows) && rows[i].Number <= bottom; i++ {
			if w.cells += right; w.cells > MaxCells {
				return errTooManyCells
			}
			rows[i].Cells = append(rows[i].Cells, make([]string, max(0, right-len(rows[i].Cells)))...)
			for column := left - 1; column < right; column++ {
				rows[i].Cells[column] = rows[first].Cells[left-1]
			}
		}
	}
	return nil
}

var (
	shownAsDate = regexp.MustCompile(`\d[/-]\d|\d\.\d\d?\.\d\d(\d\d)?\b|(?i:\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))`)
	shownPadded = regexp.MustCompile(`^0\d+$`)
)

// text spells a cell as a text file would: a number in full, a date in ISO form,
// a duration as h:mm:ss, and a padded code with its zeros.
func (w *workbookReader) text(stored, shown string) string {
	if stored != shown {
		serial, err := strconv.ParseFloat(stored, 64)
		switch {
		case err != nil:
		case shownPadded.MatchString(shown) && serial == math.Trunc(serial):
			return shown
		case shownAsDate.MatchString(shown) && !strings.Contains(shown, " 1/"), strings.Contains(shown, ":") && serial > 1000:
			if date, err := excelize.ExcelDateToTime(serial, w.date1904); err == nil {
				return date.Round(time.Millisecond).Format("2006-01-02 15:04:05.999")
			}
		case strings.Contains(shown, ":"):
			ms := int64(math.Round(serial * 86_400_000))
			return fmt.Sprintf("%d:%02d:%02d.%03d", ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
		}
	}
	return tidy(lineEnds.Replace(stored))
}
