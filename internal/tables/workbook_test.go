package tables_test

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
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

func (b *book) format(cell, code string) {
	style, err := b.NewStyle(&excelize.Style{CustomNumFmt: &code})
	testutil.Must(b.t, err)
	testutil.Must(b.t, b.SetCellStyle("Sheet1", cell, cell, style))
}

// workbook has a title, and one part whose name is merged over its two steps.
func workbook(t testing.TB, change func(*book)) []byte {
	b := &book{excelize.NewFile(), t}
	for cell, row := range map[string][]any{"A1": {"Routings"}, "A3": {"part", "step", "machine", "demand"}, "A4": {417, 10, "A", 1.234}, "B5": {20, "B", 1.234}} {
		testutil.Must(t, b.SetSheetRow("Sheet1", cell, &row))
	}
	testutil.Must(t, b.MergeCell("Sheet1", "A1", "D1"))
	testutil.Must(t, b.MergeCell("Sheet1", "A4", "A5"))
	change(b)
	data, err := b.WriteToBuffer()
	testutil.Must(t, err)
	return data.Bytes()
}

func TestAWorkbookIsReadAsItsUserSeesIt(t *testing.T) {
	p, err := tables.Load(t.Context(), tables.Recipe{}, file(t, string(workbook(t, func(b *book) {
		b.format("A4", "00000")
		b.format("D4", "0.0")
		for name, rows := range map[string][][]any{"cells": {{"machine", "cell"}, {"A", "X"}}, "notes": {{"remember the milk"}}} {
			_, err := b.NewSheet(name)
			testutil.Must(t, err)
			for i, row := range rows {
				testutil.Must(t, b.SetSheetRow(name, "A"+string(rune('1'+i)), &row))
			}
		}
	}))))
	testutil.Must(t, err)
	if got, want := spell(p), "routings: 00417,10,A 00417,20,B; parts: 00417,1.2340; cells: A,X"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// rewritten changes one entry of a zip file.
func rewritten(t *testing.T, data []byte, name string, change func(old string) io.Reader) string {
	old, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	testutil.Must(t, err)
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, entry := range old.File {
		if entry.Name != name {
			testutil.Must(t, archive.Copy(entry))
			continue
		}
		reader, _ := entry.Open()
		text, _ := io.ReadAll(reader)
		w, _ := archive.Create(name)
		_, err := io.Copy(w, change(string(text)))
		testutil.Must(t, err)
	}
	testutil.Must(t, archive.Close())
	return out.String()
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) { clear(p); return len(p), nil }

func TestABrokenWorkbookIsRefused(t *testing.T) {
	const sheet1 = "xl/worksheets/sheet1.xml"
	good := workbook(t, func(*book) {})
	for want, data := range map[string]string{
		"no stored value": string(workbook(t, func(b *book) {
			testutil.Must(t, b.SetCellStr("Sheet1", "E3", "transfer_batch"))
			testutil.Must(t, b.SetCellFormula("Sheet1", "E4", "2*3"))
		})),
		"a number or a date": string(workbook(t, func(b *book) {
			testutil.Must(t, b.SetCellValue("Sheet1", "C4", time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)))
		})),
		"no .xlsx workbook": rewritten(t, good, sheet1, func(old string) io.Reader { return strings.NewReader(old[:strings.Index(old, `<row r="5"`)+7]) }),
		"when unpacked":     rewritten(t, good, sheet1, func(string) io.Reader { return io.LimitReader(zeros{}, sheet.MaxUnpacked+1) }),
	} {
		_, err := tables.Load(t.Context(), tables.Recipe{}, file(t, data))
		t.Run(want, func(t *testing.T) { testutil.WantError(t, err, want) })
	}
}

func TestAFileOverALimitIsRefused(t *testing.T) {
	sparse := file(t, "part,route\n")
	testutil.Must(t, os.Truncate(sparse, sheet.MaxBytes+1))
	for _, path := range []string{sparse, file(t, "part,route"+strings.Repeat("\n", sheet.MaxRows+1))} {
		_, err := tables.Load(t.Context(), tables.Recipe{}, path)
		testutil.WantError(t, err, "over the limit")
	}
}
