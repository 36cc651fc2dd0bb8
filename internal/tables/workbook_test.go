package tables_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"html"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/testutil"
)

type book struct {
	*excelize.File
	t testing.TB
}

const firstTab = "Sheet1"

func newBook(t testing.TB, rows ...[]any) *book {
	b := &book{excelize.NewFile(), t}
	b.fill(firstTab, rows...)
	return b
}

func (b *book) fill(tab string, rows ...[]any) {
	_, err := b.NewSheet(tab)
	testutil.Must(b.t, err)
	for i, row := range rows {
		testutil.Must(b.t, b.SetSheetRow(tab, fmt.Sprint("A", i+1), &row))
	}
}

func (b *book) format(cell, code string) {
	style, err := b.NewStyle(&excelize.Style{CustomNumFmt: &code})
	testutil.Must(b.t, err)
	testutil.Must(b.t, b.SetCellStyle(firstTab, cell, cell, style))
}

func (b *book) text() string {
	data, err := b.WriteToBuffer()
	testutil.Must(b.t, err)
	return data.String()
}

// titledBook has a title, and one part whose name is merged over its two steps.
func titledBook(t testing.TB) *book {
	b := newBook(t, []any{"Routings"}, nil, []any{"part", "step", "machine", "demand"}, []any{417, 10, "A", 1.234}, []any{nil, 20, "B", 1.234})
	testutil.Must(t, b.MergeCell(firstTab, "A1", "D1"))
	testutil.Must(t, b.MergeCell(firstTab, "A4", "A5"))
	return b
}

func TestAWorkbookIsReadAsItsUserSeesIt(t *testing.T) {
	b := titledBook(t)
	b.format("A4", "00000")
	b.format("D4", "0.0")
	b.fill("cells", []any{"machine", "cell"}, []any{"A", "X"})
	b.fill("notes", []any{"remember the milk"})
	b.fill("Entfernungen", []any{nil, "A", "B"}, []any{"A", 0, 12}, []any{"B", 12, 0})
	testutil.Must(t, b.SetRowVisible(firstTab, 5, false))
	const routings = "routings: 00417,10,A 00417,20,B; parts: 00417,1.2340"
	checkAll(t, map[string]fileCase{
		"whole":      {text: b.text(), want: routings + "; cells: A,X", warned: "hidden were read like the others; delete them if they should not count: 5"},
		"distances":  {text: b.text(), want: routings + "; cells: A,X", warned: "--sheet Entfernungen --table flows"},
		"as advised": {text: b.text(), flags: flags("--sheet|Entfernungen|--table|flows"), want: "flows: A,B,12 B,A,12"},
		"two sheets": {text: b.text(), flags: flags("--sheet|sheet1|--sheet|notes"), want: routings},
	})
	_, _, err := fileCase{text: b.text(), flags: flags("--sheet|Routen")}.run(t)
	testutil.WantError(t, err, `no workbook has a sheet "Routen"`, "Entfernungen")
}

func TestAFormatSaysWhatANumberIs(t *testing.T) {
	b := newBook(t, []any{"part", "machine", "setup", "run time"}, []any{1204471, 7, 1.25, 90.0 / 86400}, []any{1204471, 1203, 2.5, 0.5 / 24})
	for cell, code := range map[string]string{
		"A2": "000-0000", "A3": `000\-0000`, "B2": `"M"00`, "B3": "00.00;[Red]0", "C2": `0.00" h"`, "C3": `# ?/?`, "D2": "[ss]", "D3": "h:mm AM/PM",
	} {
		b.format(cell, code)
	}
	fileCase{text: b.text(), want: "routings: 120-4471,1,M07,75,1.5 120-4471,2,1203,2.5,30"}.check(t)

	months := newBook(t, []any{"Part", 45658, 45689}, []any{"P", 1, 2})
	months.format("B1", "[$-407]mmm yy")
	months.format("C1", "mmmm")
	fileCase{text: months.text(), want: "parts: P,3"}.check(t)
}

func TestTextInAWorkbookMayGroupThousands(t *testing.T) {
	text := newBook(t, []any{"part", "demand"}, []any{"P", "1.125"}, []any{"Q", 1.125}).text()
	_, _, err := fileCase{text: text}.run(t)
	testutil.WantError(t, err, "row 2", "--decimal")
	fileCase{text: text, flags: flags("--decimal|comma"), want: "parts: P,1125 Q,1.1250"}.check(t)
}

func TestASheetForEachPart(t *testing.T) {
	b := newBook(t)
	b.fill("Ring", []any{"Step", "Machine"}, []any{1, "Saw"}, []any{2, "Lathe"}, []any{3, "Grinder"})
	b.fill("Pin", []any{"Step", "Machine"}, []any{1, "Saw"}, []any{2, "Grinder"})
	fileCase{text: b.text(), want: twoRoutes, warned: "the sheet's name"}.check(t)
}

func TestAwkwardNamesComeBackFromAWorkbook(t *testing.T) {
	for _, name := range []string{"MILL_x2", "A_x0041_B", "_x005F_", "bell\a", "=A1", "-5"} {
		b := newBook(t)
		rows, err := b.NewStreamWriter(firstTab) // as reports are written
		testutil.Must(t, err)
		testutil.Must(t, errors.Join(rows.SetRow("A1", []any{"machine"}), rows.SetRow("A2", []any{tables.WorkbookText(name, true)}), rows.Flush()))
		p, _, err := fileCase{text: b.text()}.run(t)
		testutil.Must(t, err)
		if got := p.Machines[0].Name; got != name {
			t.Errorf("%q came back as %q", name, got)
		}
	}
}

// A workbook that LibreOffice has saved in another format must give the same plant.
func TestWhatLibreOfficeSaves(t *testing.T) {
	office := testutil.Program(t, "soffice")
	b := titledBook(t)
	b.format("A4", "00000")
	b.fill("sizes", []any{"machine", "length", "description"}, []any{"A", 2, "two  spaces"}, []any{"B", 2, "Säge"})
	folder := t.TempDir()
	original := filepath.Join(folder, "shop.xlsx")
	testutil.Must(t, b.SaveAs(original))
	convert := exec.CommandContext(t.Context(), office, "--headless", "-env:UserInstallation=file://"+folder, "--convert-to", "ods", "--outdir", folder, original)
	testutil.Must(t, convert.Run())
	p, err := tables.Load(t.Context(), tables.Recipe{}, filepath.Join(folder, "shop.ods"))
	testutil.Must(t, err)
	if got, want := spell(p), "routings: 00417,10,A 00417,20,B; parts: 00417,1.2340; machines: A,2,two  spaces B,2,Säge"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func zipped(t testing.TB, entries ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(entries); i += 2 {
		w, err := archive.Create(entries[i])
		testutil.Must(t, err)
		_, err = io.WriteString(w, entries[i+1])
		testutil.Must(t, err)
	}
	testutil.Must(t, archive.Close())
	return out.String()
}

func gzipped(t testing.TB, text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	testutil.Must(t, err)
	testutil.Must(t, w.Close())
	return out.String()
}

const (
	xesLog = `<?xml version="1.0"?><log xmlns="http://www.xes-standard.org/"><global scope="event"><string key="org:resource" value="none"/></global>
		<trace><event><string key="org:resource" value="B"/><date key="time:timestamp" value="2025-03-03T08:30:00.000+00:00"/></event>
		<event><string key="org:resource" value="A"/><string key="lifecycle:transition" value="start"/><date key="time:timestamp" value="2025-03-03T09:00:00+01:00"/></event>
		<event><string key="org:resource" value="A"/><string key="lifecycle:transition" value="complete"/><date key="time:timestamp" value="2025-03-03T09:00:00Z"/></event>
		<event><string key="org:resource" value="D"/><string key="lifecycle:transition" value="schedule"/><date key="time:timestamp" value="2025-03-03T09:10:00Z"/></event>
		<event><string key="org:resource" value="C"/><date key="time:timestamp" value="2025-03-03T10:00:00Z"/></event>
		<string key="concept:name" value="P"/></trace></log>`
	htmlList = `<html><head><title>List</title><style>td {}</style></head><body><h1>Routings, page 1</h1>
		<table><tr><th>Part<th>Step<th>Work&nbsp;center<tr><td rowspan=2><b>P</b><td>1<td> A <tr><td>2<td>B</table>
		<table><tr><th>Part<th>Step<th>Work&nbsp;center<tr><td>P<td>3<td>C</table></body></html>`
	mhtmlList = "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=\"--=_Next\"\r\n\r\n----=_Next\r\n" +
		"Content-Transfer-Encoding: quoted-printable\r\nContent-Type: text/html; charset=\"windows-1250\"\r\n\r\n" +
		"<table border=3D0><tr><td>part</td><td>ro=\r\nute</td></tr><tr><td>wa=B3</td><td>A&gt;B</td></tr></table>\r\n----=_Next--\r\n"
	odsContent = `<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><office:body><office:spreadsheet><table:table table:name="S">
		<table:table-row><table:table-cell><text:p>part</text:p></table:table-cell><table:table-cell><text:p>machine</text:p></table:table-cell>
		<table:table-cell><text:p>setup</text:p><office:annotation><text:p>a remark</text:p></office:annotation></table:table-cell></table:table-row>
		<table:table-row table:number-rows-repeated="2"><table:table-cell table:number-columns-repeated="2"><text:p>P</text:p></table:table-cell>
		<table:table-cell office:value-type="time" office:time-value="PT01H30M00S"><text:p>01:30</text:p></table:table-cell></table:table-row>
		<table:table-row table:number-rows-repeated="1048573"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
		</table:table></office:spreadsheet></office:body></office:document-content>`
)

func TestOtherFormats(t *testing.T) {
	cells := newBook(t, []any{"machine", "cell"}, []any{"A", "X"}).text()
	archive := zipped(t, "shop/a.csv.gz", gzipped(t, "part,route\nP,A>B>C"), "shop/b.xlsx", cells, "shop/plan.pdf", "%PDF", "__MACOSX/shop/._a.csv", "\x00")
	checkAll(t, map[string]fileCase{
		"zip":        {text: archive, want: route + "; cells: A,X", warned: "plan.pdf: not read"},
		"XES":        {text: xesLog, want: route, warned: "neither a start nor a completion"},
		"packed XES": {text: gzipped(t, xesLog), want: route},
		"HTML":       {text: htmlList, want: route},
		"MHTML":      {text: mhtmlList, want: "routings: wał,1,A wał,2,B"},
		"ODS":        {text: zipped(t, "content.xml", odsContent), want: "routings: P,1,P,90 P,2,P,90"},
	})
}

// rewritten changes one entry of a zip file.
func rewritten(t *testing.T, data, name string, change func(old string) string) string {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	testutil.Must(t, err)
	var entries []string
	for _, entry := range archive.File {
		text, err := fs.ReadFile(archive, entry.Name)
		testutil.Must(t, err)
		if entry.Name == name {
			text = []byte(change(string(text)))
		}
		entries = append(entries, entry.Name, string(text))
	}
	return zipped(t, entries...)
}

const firstSheetPart = "xl/worksheets/sheet1.xml"

func TestRowsThatAreOnlyStyledAreNotData(t *testing.T) {
	styled := rewritten(t, titledBook(t).text(), firstSheetPart, func(old string) string {
		var rows strings.Builder
		for row := 6; row < 50_000; row++ {
			fmt.Fprintf(&rows, `<row r="%d" s="1"><c r="A%[1]d" s="1"/><c r="B%[1]d" s="1"></c></row>`, row)
		}
		rows.WriteString(`<row r="50000"><c r="A50000"><v>5</v></c><c><v>1</v></c><c t="inlineStr"><is><t>Z</t></is></c></row>`)
		return strings.Replace(old, "</sheetData>", rows.String()+"</sheetData>", 1)
	})
	fileCase{text: styled, want: "routings: 5,1,Z 417,10,A 417,20,B; parts: 5, 417,1.2340"}.check(t)
}

func upTo(text, end string) string {
	before, _, _ := strings.Cut(text, end)
	return before
}

func TestABrokenFileIsRefused(t *testing.T) {
	uncalculated := titledBook(t)
	testutil.Must(t, uncalculated.SetCellStr(firstTab, "E3", "transfer_batch"))
	testutil.Must(t, uncalculated.SetCellFormula(firstTab, "E4", "2*3"))
	dated := titledBook(t)
	testutil.Must(t, dated.SetCellValue(firstTab, "C4", time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)))
	packed := gzipped(t, clean)
	for want, text := range map[string]string{
		"no stored value":     uncalculated.text(),
		"a number or a date":  dated.text(),
		"no .xlsx workbook":   rewritten(t, titledBook(t).text(), firstSheetPart, func(old string) string { return upTo(old, `<row r="5"`) }),
		"cut short":           packed[:len(packed)-9],
		"too many times":      gzipped(t, gzipped(t, gzipped(t, packed))),
		"holds no tables":     zipped(t, "plan.pdf", "%PDF"),
		"a Word document":     zipped(t, "[Content_Types].xml", "", "word/document.xml", ""),
		"no XES log":          xesLog[:len(xesLog)/2],
		"ends within a table": upTo(htmlList, "<tr><td>2"),
	} {
		t.Run(want, func(t *testing.T) {
			_, _, err := fileCase{text: text}.run(t)
			testutil.WantError(t, err, want)
		})
	}
}

func TestAFileOverALimitIsRefused(t *testing.T) {
	const piece = 1 << 20
	var oversized bytes.Buffer
	archive := zip.NewWriter(&oversized)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "a.csv", UncompressedSize64: sheet.MaxUnpacked + 1})
	testutil.Must(t, err)
	testutil.Must(t, archive.Close())
	for name, text := range map[string]string{
		"rows":          "part,route" + strings.Repeat("\n", sheet.MaxRows+1),
		"zip":           oversized.String(),
		"gzip":          strings.Repeat(gzipped(t, strings.Repeat("x", piece)), sheet.MaxUnpacked/piece+1),
		"repeated rows": zipped(t, "content.xml", strings.Replace(odsContent, `rows-repeated="2"`, `rows-repeated="16000000"`, 1)),
	} {
		t.Run(name, func(t *testing.T) {
			_, _, err := fileCase{text: text}.run(t)
			testutil.WantError(t, err, "over the limit")
		})
	}
	sparse := filepath.Join(t.TempDir(), "sparse.csv")
	testutil.Must(t, os.WriteFile(sparse, nil, 0o600))
	testutil.Must(t, os.Truncate(sparse, sheet.MaxBytes+1))
	_, err = tables.Load(t.Context(), tables.Recipe{}, sparse)
	testutil.WantError(t, err, "over the limit")
}

// fuzzFormat feeds a reader its own format, wrapped as its files are. Whatever is accepted must survive an export.
func fuzzFormat(f *testing.F, seed string, wrap func(t *testing.T, text string) string) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := fileCase{text: wrap(t, text)}.run(t)
		if err == nil && spell(p) != "" {
			checkRoundTrip(t, p)
		}
	})
}

func unwrapped(_ *testing.T, text string) string { return text }

func FuzzXES(f *testing.F)   { fuzzFormat(f, xesLog, unwrapped) }
func FuzzHTML(f *testing.F)  { fuzzFormat(f, htmlList, unwrapped) }
func FuzzMHTML(f *testing.F) { fuzzFormat(f, mhtmlList, unwrapped) }
func FuzzODS(f *testing.F)   { fuzzFormat(f, odsContent, unwrapped) }

func FuzzArchive(f *testing.F) {
	fuzzFormat(f, zipped(f, "a.csv.gz", gzipped(f, clean)), unwrapped)
}

func FuzzXLSX(f *testing.F) {
	const worksheet = `<worksheet><sheetData><row r="1"><c t="inlineStr"><is><t>part</t></is></c><c t="str"><f/><v>demand</v></c></row>
		<row r="2" hidden="1"><c r="A2" s="1"><v>417</v></c><c r="B2"><v>1.5</v></c></row><row r="3"/></sheetData>
		<mergeCells><mergeCell ref="A2:A3"/></mergeCells></worksheet>|000-0000`
	const related = `<Relationships><Relationship Id="1" Type="/officeDocument" Target="book"/>
		<Relationship Id="2" Type="/worksheet" Target="sheet"/><Relationship Id="3" Type="/styles" Target="styles"/></Relationships>`
	fuzzFormat(f, worksheet, func(t *testing.T, text string) string {
		cells, format, _ := strings.Cut(text, "|")
		styles := `<s><numFmts><numFmt numFmtId="200" formatCode="` + html.EscapeString(format) + `"/></numFmts><cellXfs><xf/><xf numFmtId="200"/></cellXfs></s>`
		return zipped(t, "[Content_Types].xml", "", "_rels/.rels", related, "_rels/book.rels", related,
			"book", `<w><sheets><sheet name="S" id="2"/></sheets></w>`, "sheet", cells, "styles", styles)
	})
}
