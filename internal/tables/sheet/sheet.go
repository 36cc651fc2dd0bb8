// Package sheet turns files into rows of text, whatever their encoding, separator
// or format. It knows nothing of what the rows mean.
package sheet

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The limits on one file.
const (
	MaxBytes    = 256 << 20
	MaxUnpacked = 256 << 20 // of a workbook
	MaxRows     = 5_000_000
	MaxCells    = 40_000_000
)

// Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	File      string
	Tab       string // the sheet's name in a workbook
	Rows      []Row  // without the empty ones
	Separator byte   // 0 in a workbook
	Notes     []string
}

// Name says where the sheet is, for messages.
func (s Sheet) Name() string {
	if s.Tab == "" {
		return s.File
	}
	return fmt.Sprintf("%s, sheet %q", s.File, s.Tab)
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

// Error is a fault in a file, with its place and its remedy.
type Error struct {
	File    string
	Row     int    // 0 for the whole file
	Column  string // a heading
	Problem string
	Remedy  string
}

func (e *Error) Error() string {
	place := e.File
	if e.Row > 0 {
		place += fmt.Sprintf(", row %d", e.Row)
	}
	if e.Column != "" {
		place += fmt.Sprintf(", column %q", e.Column)
	}
	return place + ": " + e.Problem
}

// Advice returns the remedy.
func (e *Error) Advice() string { return e.Remedy }

// Options say how to read a text file.
type Options struct {
	Encoding string // empty to detect it
	// Known reports whether a cell is a heading, which tells the separator.
	Known func(cell string) bool
}

// Open reads a file's sheets. The content tells its format, not the name.
func Open(path string, options Options) ([]Sheet, error) {
	unreadable := func(err error) error {
		return &Error{File: path, Problem: strings.TrimPrefix(err.Error(), "open "+path+": "), Remedy: "check the path and its permissions"}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, unreadable(err)
	}
	var data bytes.Buffer
	if info.Size() <= MaxBytes {
		data.Grow(int(info.Size()) + bytes.MinRead)
		if _, err := data.ReadFrom(io.LimitReader(file, MaxBytes+1)); err != nil {
			return nil, unreadable(err)
		}
	}
	if info.Size() > MaxBytes || data.Len() > MaxBytes {
		return nil, tooLarge(path, fmt.Sprintf("%d MB", MaxBytes>>20))
	}
	return Parse(path, data.Bytes(), options)
}

// foreign are the formats that are not read, by their first bytes.
var foreign = [][2]string{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
	{"%PDF", "a PDF"}, {"\x1f\x8b", "compressed with gzip"}, {"<?xml", "XML"}, {"<html", "HTML"}, {"<!DOCTYPE", "HTML"},
}

// Parse is [Open] for a file in memory.
func Parse(name string, data []byte, options Options) ([]Sheet, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return parseWorkbook(name, data)
	}
	for _, format := range foreign {
		if bytes.HasPrefix(data, []byte(format[0])) {
			return nil, &Error{File: name, Problem: "this is " + format[1], Remedy: "save it as .xlsx or CSV"}
		}
	}
	sheet := Sheet{File: name}
	text, err := sheet.decode(data, options.Encoding)
	if err == nil {
		err = sheet.split(text, options.Known)
	}
	if err != nil {
		return nil, err
	}
	return []Sheet{sheet}, nil
}

func tooLarge(file, limit string) error {
	return &Error{File: file, Problem: "it is over the limit of " + limit,
		Remedy: "export fewer columns, or split it and import the pieces together"}
}

// tidy trims a cell, and gives equal-looking letters equal bytes.
func tidy(cell string) string {
	for i := range len(cell) {
		if cell[i] >= utf8.RuneSelf {
			return norm.NFC.String(strings.TrimFunc(cell, func(r rune) bool {
				return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
			}))
		}
	}
	return strings.TrimSpace(cell)
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
