package ui

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/plant"
)

// inWords makes a sentence of a message of the use cases, which is written for a terminal.
func inWords(message string) string {
	if message == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(message)
	return plant.Printable(string(unicode.ToUpper(first)) + strings.TrimSuffix(message[size:], ".") + ".")
}

func bytesInWords(size int64) string {
	const kibibyte, mebibyte = 1 << 10, 1 << 20
	if size >= mebibyte {
		return fmt.Sprintf("%d MB", size/mebibyte)
	}
	return fmt.Sprintf("%d kB", size/kibibyte)
}
