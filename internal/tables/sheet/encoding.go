package sheet

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/cellwright/cellwright/internal/fault"
)

const encodingRemedy = "save it as UTF-8, or name its encoding, as in --encoding windows-1250"

// FindEncoding looks an encoding up by any of its usual names.
func FindEncoding(name string) (encoding.Encoding, error) {
	if found, err := htmlindex.Get(name); err == nil {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, fault.Usage("there is no encoding %q", name).Fix("give one such as utf-8, windows-1250, windows-1251 or shift_jis")
}

// decode returns the file as UTF-8 with one kind of line end. What the file says
// of itself wins over the named encoding, so that one name can serve a whole import.
func (s *Sheet) decode(data []byte, name string) (string, error) {
	from := markedEncoding(data)
	var err error
	if from == nil && !utf8.Valid(data) {
		s.IsLegacy = true
		from, err = s.legacyEncoding(data, name)
		if err != nil {
			return "", err
		}
	}
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
		if err != nil {
			return "", &Error{File: s.File, Problem: err.Error(), Remedy: encodingRemedy}
		}
	}
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a\x00")
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(strings.ReplaceAll(text, "\r\r\n", "\n"))
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", &Error{File: s.File, Row: lineAt(text, at), Problem: "it holds a NUL byte, so it is not text", Remedy: "export it again, as CSV or .xlsx"}
	}
	if at := strings.Index(text, "\ufffd"); at >= 0 {
		return "", &Error{File: s.File, Row: lineAt(text, at), Remedy: "export it again as UTF-8",
			Problem: fmt.Sprintf("a letter was lost in a change of encoding: %q", wordAt(text, at))}
	}
	return text, nil
}

// markedEncoding knows UTF-16 and UTF-32 by their mark, or by the zeros among ASCII letters.
func markedEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case len(data) < 4:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	default:
		return nil
	}
}

// legacyEncoding chooses for a file that is not UTF-8. No file says which code
// page it is in, so the choice is shown on a word that depends on it.
func (s *Sheet) legacyEncoding(data []byte, name string) (encoding.Encoding, error) {
	if name != "" {
		s.Recoded = true
		return FindEncoding(name)
	}
	const (
		// No western word has more bytes beyond ASCII in a row.
		longestWesternRun = 3
		// A code page makes a valid UTF-8 letter by chance less often than once in this many.
		chanceOfValid = 10
	)
	firstBad, good, bad := 0, 0, 0
	run, longestRun := 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		switch {
		case r == utf8.RuneError && size == 1:
			if bad == 0 {
				firstBad = at
			}
			bad++
		case size > 1:
			good++
		}
		run += size
		if data[at] < utf8.RuneSelf {
			run = 0
		}
		longestRun = max(longestRun, run)
		at += size
	}
	text := string(data)
	if good*chanceOfValid >= bad || longestRun > longestWesternRun {
		return nil, &Error{
			File:    s.File,
			Row:     lineAt(text, firstBad),
			Problem: fmt.Sprintf("it is not all UTF-8: %q", wordAt(text, firstBad)),
			Remedy:  encodingRemedy,
		}
	}
	word, _ := charmap.Windows1252.NewDecoder().String(wordAt(text, firstBad))
	s.Notes = append(s.Notes, fmt.Sprintf("it is not UTF-8, and was read as Windows-1252; if %q is misspelt, name its --encoding", word))
	return charmap.Windows1252, nil
}

func lineAt(text string, at int) int { return 1 + strings.Count(text[:at], "\n") }

func wordAt(text string, at int) string {
	const breaks, reach = "\n\r\t,;|\"", 30
	start := max(strings.LastIndexAny(text[:at], breaks)+1, at-reach)
	end := min(len(text), at+reach)
	if i := strings.IndexAny(text[at:end], breaks); i >= 0 {
		end = at + i
	}
	return text[start:end]
}
