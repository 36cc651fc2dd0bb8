package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/cellwright/cellwright/internal/outfile"
	"github.com/cellwright/cellwright/internal/plant"
)

// checkedWriter remembers its first error, so that what prints need not check each line.
type checkedWriter struct {
	io.Writer
	err error
}

func (w *checkedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.err == nil {
		w.err = err
	}
	return n, err
}

// sayf prints a line of the result. Like every way to print here, it makes users' text harmless.
func (c *console) sayf(format string, args ...any) {
	fmt.Fprintln(c.out, plant.Printable(fmt.Sprintf(format, args...)))
}

// sayEach prints lines of the result.
func (c *console) sayEach(prefix string, lines []string) {
	for _, line := range lines {
		c.sayf("%s%s", prefix, line)
	}
}

// notef prints a line that is not the result.
func (c *console) notef(format string, args ...any) {
	fmt.Fprintln(c.log, plant.Printable(fmt.Sprintf(format, args...)))
}

func (c *console) warn(warnings []string) {
	for _, warning := range warnings {
		c.notef("warning: %s", warning)
	}
}

// emit prints a response under --json, and otherwise calls text.
func (c *console) emit(response any, text func()) error {
	if c.json {
		return c.printJSON(response)
	}
	text()
	return nil
}

func (c *console) printJSON(response any) error {
	body, err := safeJSON(response, "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.out, body)
	return err
}

// safeJSON also escapes the characters that JSON may leave bare, but a terminal would obey. With no indent it writes one line.
func safeJSON(value any, indent string) (string, error) {
	var body strings.Builder
	encoder := json.NewEncoder(&body)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		return "", err
	}
	var safe strings.Builder
	for _, r := range strings.TrimSpace(body.String()) {
		if r < unicode.MaxASCII || plant.Printable(string(r)) == string(r) {
			safe.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&safe, `\u%04x`, unit)
		}
	}
	return safe.String(), nil
}

// writtenFile is the response of a command whose result is a file.
type writtenFile struct {
	File string `json:"file"`
}

// writeFile writes a command's result, and says where, unless that would end up in the result.
func (c *console) writeFile(path string, write func(io.Writer) error) error {
	if err := outfile.Write(path, write); err != nil || outfile.IsStandardOutput(path) {
		return err
	}
	return c.emit(writtenFile{path}, func() { c.sayf("wrote %s", path) })
}
