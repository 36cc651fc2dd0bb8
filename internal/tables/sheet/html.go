package sheet

// Many ERPs answer "export to Excel" with a web page that is named .xls: plain HTML,
// or MHTML, which is the page and its pictures as one mail message (RFC 2557).

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"path"
	"regexp"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/cellwright/cellwright/internal/tables/value"
)

func parseMHTML(file File, options Options) ([]Sheet, error) {
	message, err := mail.ReadMessage(bytes.NewReader(bytes.TrimLeft(file.Data, "\ufeff \t\r\n")))
	if err != nil {
		return nil, brokenAs(file.Name, "MHTML export", err)
	}
	pages, err := readPages(textproto.MIMEHeader(message.Header), message.Body, 0)
	if err != nil {
		return nil, brokenAs(file.Name, "MHTML export", err)
	}
	var sheets []Sheet
	for _, p := range pages {
		if !tableStart.Match(p.data) {
			continue
		}
		found, err := parseHTML(File{Name: file.Name, Data: p.data}, p.charset, options)
		if err != nil {
			return nil, err
		}
		found[0].Tab = p.name
		sheets = append(sheets, found[0])
	}
	switch len(sheets) {
	case 0:
		return nil, notRead(file.Name, "an MHTML page without a table")
	case 1:
		sheets[0].Tab = ""
	}
	return sheets, nil
}

type page struct {
	name    string
	charset string
	data    []byte
}

// readPages returns the HTML parts of a message.
func readPages(header textproto.MIMEHeader, body io.Reader, depth int) ([]page, error) {
	kind, parameters, _ := mime.ParseMediaType(cmp.Or(header.Get("Content-Type"), "text/html"))
	if kind == "text/html" {
		switch strings.ToLower(header.Get("Content-Transfer-Encoding")) {
		case "quoted-printable":
			body = quotedprintable.NewReader(body)
		case "base64":
			body = base64.NewDecoder(base64.StdEncoding, body)
		}
		data, err := io.ReadAll(body)
		return []page{{name: path.Base(header.Get("Content-Location")), charset: parameters["charset"], data: data}}, err
	}
	if !strings.HasPrefix(kind, "multipart/") || depth >= deepestPacking {
		return nil, nil
	}
	var pages []page
	parts := multipart.NewReader(body, parameters["boundary"])
	for {
		part, err := parts.NextRawPart()
		if errors.Is(err, io.EOF) && len(pages) > 0 {
			return pages, nil
		}
		if err != nil {
			return nil, err
		}
		inner, err := readPages(part.Header, part, depth+1)
		if err != nil {
			return nil, err
		}
		pages = append(pages, inner...)
	}
}

var (
	tableStart      = regexp.MustCompile(`(?i)<tr[\s>]`)
	declaredCharset = regexp.MustCompile(`(?i)<meta[^>]*charset=["']?([\w-]+)`)
)

// htmlReader lays all the tables of a page out on one sheet, since a long list is often
// a table for each printed page. Text between tables becomes a row of one cell.
type htmlReader struct {
	*grid
	row       int
	column    int
	inCell    bool
	text      strings.Builder
	unshown   bool // within a script, a style or the title
	rowHidden bool
	width     int         // of the cell in hand
	coveredTo map[int]int // for each column, the last row that a cell from above covers
	tables    int         // those that are open
}

func parseHTML(file File, charset string, options Options) ([]Sheet, error) {
	r := htmlReader{grid: newGrid(file.Name, "", false, &tally{}), row: 1, coveredTo: map[int]int{}}
	if declared := declaredCharset.FindSubmatch(file.Data[:min(len(file.Data), headBytes)]); declared != nil && charset == "" {
		charset = string(declared[1])
	}
	if _, err := FindEncoding(charset); err != nil {
		charset = ""
	}
	text, err := r.decode(file.Data, cmp.Or(options.Encoding, charset))
	if err != nil {
		return nil, err
	}
	r.Recoded = r.Recoded && options.Encoding != ""
	if !tableStart.MatchString(text) {
		return nil, notRead(file.Name, "an HTML page without a table")
	}
	if err := r.readAll(html.NewTokenizer(strings.NewReader(text))); err != nil {
		return nil, brokenAs(file.Name, "HTML table", err)
	}
	sheet, err := r.finish()
	if err != nil {
		return nil, brokenAs(file.Name, "HTML table", err)
	}
	return []Sheet{sheet}, nil
}

func (r *htmlReader) readAll(tokens *html.Tokenizer) error {
	for {
		var err error
		switch tokens.Next() {
		case html.ErrorToken:
			if r.tables > 0 {
				return fmt.Errorf("it ends within a table, at row %d", r.row)
			}
			return r.endLine()
		case html.TextToken:
			if !r.unshown {
				r.text.WriteString(strings.ReplaceAll(string(tokens.Text()), "\n", " "))
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			err = r.open(tokens.Token())
		case html.EndTagToken:
			err = r.close(tokens.Token().DataAtom)
		}
		if err != nil {
			return err
		}
	}
}

func (r *htmlReader) open(tag html.Token) error {
	switch tag.DataAtom {
	case atom.Script, atom.Style, atom.Title:
		r.unshown = true
	case atom.Table:
		r.tables++
		return r.endLine()
	case atom.Tr:
		err := r.endLine()
		r.rowHidden = strings.Contains(strings.ReplaceAll(htmlAttribute(tag, "style"), " ", ""), "display:none")
		return err
	case atom.Td, atom.Th:
		return r.openCell(tag)
	case atom.Br, atom.P, atom.Div, atom.H1, atom.H2, atom.H3, atom.H4:
		if !r.inCell {
			return r.endLine()
		}
		r.text.WriteByte('\n')
	}
	return nil
}

func (r *htmlReader) close(tag atom.Atom) error {
	switch tag {
	case atom.Script, atom.Style, atom.Title:
		r.unshown = false
	case atom.Td, atom.Th:
		return r.endCell()
	case atom.Table:
		err := r.endLine()
		r.tables = max(0, r.tables-1)
		r.row++ // a gap, as between two tables on a sheet
		clear(r.coveredTo)
		return err
	}
	return nil
}

func htmlAttribute(tag html.Token, name string) string {
	for _, attr := range tag.Attr {
		if attr.Key == name {
			return attr.Val
		}
	}
	return ""
}

func (r *htmlReader) openCell(tag html.Token) error {
	const widestSpan = 1000 // as in browsers
	if err := r.endCell(); err != nil {
		return err
	}
	for r.coveredTo[r.column] >= r.row {
		r.column++
	}
	r.inCell = true
	r.width = min(max(1, value.Whole(htmlAttribute(tag, "colspan"))), widestSpan)
	height := min(max(1, value.Whole(htmlAttribute(tag, "rowspan"))), mostRows)
	if r.width == 1 && height == 1 {
		return nil
	}
	merged := area{top: r.row, bottom: r.row + height - 1, left: r.column, right: r.column + r.width - 1}
	r.merged = append(r.merged, merged)
	for column := merged.left; column <= merged.right && column < mostColumns; column++ {
		r.coveredTo[column] = merged.bottom
	}
	return r.tally.add(0, r.width)
}

// endCell puts the text in hand in its cell. Text outside any cell goes in the next column.
func (r *htmlReader) endCell() error {
	lines := strings.Split(r.text.String(), "\n")
	for i, line := range lines {
		lines[i] = strings.Join(strings.Fields(line), " ")
	}
	r.text.Reset()
	err := r.putText(r.row, r.column, strings.Join(lines, "\n"))
	if r.inCell {
		r.column += r.width
	}
	r.inCell = false
	return err
}

func (r *htmlReader) endLine() error {
	if err := r.endCell(); err != nil {
		return err
	}
	if r.column == 0 && len(r.cells) == 0 {
		return nil
	}
	err := r.endRow(r.row, r.rowHidden)
	r.row++
	r.column = 0
	r.rowHidden = false
	return err
}
