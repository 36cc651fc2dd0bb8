package dxf

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"github.com/cellwright/cellwright/internal/plant"
)

// longestString is the most characters that a value may have, escapes included
// (Autodesk, "About Group Codes in DXF Files").
const longestString = 255

// escapedLines escapes a text, and breaks it into lines that keep to the limit:
// after a space where there is one, and never inside a character.
func escapedLines(text string) []string {
	var lines []string
	line := ""
	for _, r := range plant.Printable(text) {
		character := escape(r)
		for len(line)+len(character) > longestString {
			end := strings.LastIndexByte(line, ' ') + 1
			if end == 0 {
				end = len(line)
			}
			lines = append(lines, line[:end])
			line = line[end:]
		}
		line += character
	}
	return append(lines, line)
}

// Lines is how many a text takes.
func Lines(text string) float64 { return float64(len(escapedLines(text))) }

// escape writes out by number a character that is not ASCII, or that would start one of the format's codes.
func escape(r rune) string {
	if r <= '~' && !strings.ContainsRune(`\%^`, r) {
		return string(r)
	}
	var escaped strings.Builder
	for _, unit := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(&escaped, `\U+%04X`, unit)
	}
	return escaped.String()
}
