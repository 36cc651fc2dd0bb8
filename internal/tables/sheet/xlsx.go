package sheet

// An .xlsx workbook is a zip file of XML parts (ECMA-376, part 1, section 18). They are
// read here as streams, so that memory follows the values and not the formatting.

import (
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/tables/value"
)

type xlsxBook struct {
	file     string
	parts    packageParts
	strings  []string
	formats  []numberFormat // by the index of a cell's style
	date1904 bool
	tally    tally
}

func parseXLSX(file string, parts packageParts) ([]Sheet, error) {
	book := xlsxBook{file: file, parts: parts}
	sheets, err := book.read()
	if err != nil {
		return nil, brokenAs(file, ".xlsx workbook", err)
	}
	return sheets, nil
}

func (b *xlsxBook) read() ([]Sheet, error) {
	root, err := b.relationships("")
	if err != nil {
		return nil, err
	}
	main := root.ofType("officeDocument")
	var index struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.unmarshal(main, &index); err != nil {
		return nil, err
	}
	b.date1904 = isTrue(index.Properties.Date1904)
	related, err := b.relationships(main)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(b.readStrings(related.ofType("sharedStrings")), b.readStyles(related.ofType("styles"))); err != nil {
		return nil, err
	}
	var sheets []Sheet
	for _, listed := range index.Sheets {
		part, unread := related[listed.ID]
		delete(related, listed.ID) // so that a damaged index cannot have one part read over and over
		if !unread || !strings.HasSuffix(part.Type, "/worksheet") {
			continue
		}
		sheet, err := b.readSheet(listed.Name, part.Target)
		if err != nil {
			return nil, err
		}
		sheet.Hidden = listed.State == "hidden" || listed.State == "veryHidden"
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return nil, errors.New("it has no sheet")
	}
	return sheets, nil
}

func isTrue(flag string) bool { return flag == "1" || flag == "true" }

func (b *xlsxBook) unmarshal(part string, into any) error {
	stream, err := b.parts.open(part)
	if err != nil {
		return err
	}
	defer stream.Close()
	return newDecoder(stream).Decode(into)
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relationships lead from one part to others, by their ids.
type relationships map[string]relationship

func (b *xlsxBook) relationships(part string) (relationships, error) {
	folder, name := path.Split(part)
	var listed struct {
		All []relationship `xml:"Relationship"`
	}
	err := b.unmarshal(folder+"_rels/"+name+".rels", &listed)
	byID := relationships{}
	for _, r := range listed.All {
		if !strings.HasPrefix(r.Target, "/") {
			r.Target = path.Join(folder, r.Target)
		}
		r.Target = strings.TrimPrefix(r.Target, "/")
		byID[r.ID] = r
	}
	return byID, err
}

func (r relationships) ofType(kind string) string {
	for _, related := range r {
		if strings.HasSuffix(related.Type, "/"+kind) {
			return related.Target
		}
	}
	return ""
}

func (b *xlsxBook) readStyles(part string) error {
	if b.parts[strings.ToLower(part)] == nil {
		return nil
	}
	var styles struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			Format int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	if err := b.unmarshal(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, format := range styles.Formats {
		custom[format.ID] = parseNumberFormat(format.Code)
	}
	for _, style := range styles.Cells {
		format, isCustom := custom[style.Format]
		if !isCustom {
			format = builtInFormat(style.Format)
		}
		b.formats = append(b.formats, format)
	}
	return nil
}

func (b *xlsxBook) readStrings(part string) error {
	if b.parts[strings.ToLower(part)] == nil {
		return nil
	}
	stream, err := b.parts.open(part)
	if err != nil {
		return err
	}
	defer stream.Close()
	decoder := newDecoder(stream)
	return eachElement(decoder, func(element xml.StartElement) error {
		if element.Name.Local != "si" {
			return nil
		}
		content, err := readCellContent(decoder)
		b.strings = append(b.strings, content.text)
		return err
	})
}

// eachElement visits the start of every element that visit has not itself consumed.
func eachElement(decoder *xml.Decoder, visit func(xml.StartElement) error) error {
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if element, ok := token.(xml.StartElement); ok {
			if err := visit(element); err != nil {
				return err
			}
		}
	}
}

// cellContent is what lies inside a cell, or inside a shared string.
type cellContent struct {
	text       string
	hasFormula bool
	hasValue   bool // even an empty one
}

// readCellContent reads to the end of the element that was just opened.
func readCellContent(decoder *xml.Decoder) (cellContent, error) {
	var content cellContent
	var text []byte
	inText := false
	for depth := 1; depth > 0; {
		token, err := decoder.Token()
		if err != nil {
			return content, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "rPh" { // a guide to pronunciation
				if err := decoder.Skip(); err != nil {
					return content, err
				}
				continue
			}
			depth++
			inText = token.Name.Local == "v" || token.Name.Local == "t"
			content.hasValue = content.hasValue || inText
			content.hasFormula = content.hasFormula || token.Name.Local == "f"
		case xml.EndElement:
			depth--
			inText = false
		case xml.CharData:
			if inText {
				text = append(text, token...)
			}
		}
	}
	content.text = restoreControls(unescape(string(text)))
	return content, nil
}

var escapedRune = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape decodes the likes of _x000D_, by which a workbook holds what XML cannot.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedRune.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[len("_x"):len(code)-1], 16, 16)
		return string(rune(r))
	})
}

// xlsxSheet reads one worksheet.
type xlsxSheet struct {
	*grid
	book      *xlsxBook
	decoder   *xml.Decoder
	row       int
	rowHidden bool
	column    int
}

func (b *xlsxBook) readSheet(tab, part string) (Sheet, error) {
	stream, err := b.parts.open(part)
	if err != nil {
		return Sheet{}, err
	}
	defer stream.Close()
	s := xlsxSheet{grid: newGrid(b.file, tab, true, &b.tally), book: b, decoder: newDecoder(withoutEmptyRows(stream))}
	if err := eachElement(s.decoder, s.visit); err != nil {
		return Sheet{}, err
	}
	if err := s.endRow(s.row, s.rowHidden); err != nil {
		return Sheet{}, err
	}
	return s.finish()
}

func (s *xlsxSheet) visit(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		err := s.endRow(s.row, s.rowHidden)
		s.row = max(s.row+1, value.Whole(attribute(element, "r")))
		s.rowHidden = isTrue(attribute(element, "hidden"))
		s.column = -1
		return err
	case "c":
		return s.readCell(element)
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(element, "ref"), ":")
		left, top, fromErr := excelize.CellNameToCoordinates(from)
		right, bottom, toErr := excelize.CellNameToCoordinates(to)
		if fromErr == nil && toErr == nil {
			s.merged = append(s.merged, area{top: top, bottom: bottom, left: left - 1, right: right - 1})
		}
	}
	return nil
}

func (s *xlsxSheet) readCell(element xml.StartElement) error {
	s.column++
	if name := attribute(element, "r"); name != "" {
		column, _, err := excelize.CellNameToCoordinates(name)
		if err != nil {
			return err
		}
		s.column = column - 1
	}
	content, err := readCellContent(s.decoder)
	if err != nil {
		return err
	}
	kind := attribute(element, "t")
	switch {
	case content.text == "" && content.hasFormula && (kind != "str" || !content.hasValue):
		return s.put(s.column, Uncalculated)
	case content.text == "":
		return nil
	case kind == "s":
		index, err := strconv.Atoi(strings.TrimSpace(content.text))
		if err != nil || index < 0 || index >= len(s.book.strings) {
			return errors.New("a cell refers to a text that it lacks")
		}
		return s.putText(s.row, s.column, s.book.strings[index])
	case kind == "" || kind == "n":
		var format numberFormat
		if style := value.Whole(attribute(element, "s")); 0 <= style && style < len(s.book.formats) {
			format = s.book.formats[style]
		}
		return s.put(s.column, format.spell(strings.TrimSpace(content.text), s.book.date1904))
	default:
		return s.putText(s.row, s.column, content.text)
	}
}

// firstPicture is the picture of NUL. Those of the other control characters follow it in order.
const firstPicture = '␀'

// ShowControls replaces the control characters that XML cannot hold by their pictures, such as ␇.
func ShowControls(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' {
			return firstPicture + r
		}
		return r
	}, text)
}

// restoreControls undoes [ShowControls].
func restoreControls(text string) string {
	return strings.Map(func(r rune) rune {
		if control := r - firstPicture; 0 < control && control < ' ' && control != '\n' && control != '\t' {
			return control
		}
		return r
	}, text)
}
