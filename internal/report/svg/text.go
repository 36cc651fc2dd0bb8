package svg

import (
	"cmp"
	"strings"
	"unicode"

	"github.com/cellwright/cellwright/internal/plant"
)

// Fonts are the typefaces of every picture. They share one set of widths, so
// that [Width] holds wherever the picture is opened.
const Fonts = "Helvetica,Arial,Liberation Sans,Arimo,sans-serif"

// Anchor says which point of a text stands at its x.
type Anchor string

// The anchors. A text starts at its x unless it says otherwise.
const (
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// Font says how a text is set.
type Font struct {
	Size   float64 // in pixels; 0 means 12
	Bold   bool
	Colour string // empty means Ink
	Anchor Anchor
	Rotate float64 // degrees clockwise; -90 reads upwards
	Halo   bool    // an outline of Paper, for text that crosses lines
	Max    float64 // the width beyond which the text is shortened; 0 means none
}

const (
	defaultSize = 12

	// These are in ems, which are multiples of a font's size.
	middleToBaseline = 0.35 // half the height of a capital
	narrowestLetter  = 0.2  // less than any character that takes room

	boldWidening = 1.1

	// widthTolerance, in pixels, lets a text fit in a room that was computed from its own width.
	widthTolerance = 1e-6
)

func (f Font) size() float64 { return cmp.Or(f.Size, defaultSize) }

// Text sets one line, with the middle of its height at y. A text that had to be
// shortened shows in full under the pointer.
func (c *Canvas) Text(x, y float64, text string, f Font) {
	shown := f.fit(text)
	if shown == "" {
		return
	}
	c.open("text")
	c.number("x", x)
	c.number("y", y+middleToBaseline*f.size())
	c.number("font-size", f.size())
	c.attribute("fill", cmp.Or(f.Colour, Ink))
	c.attribute("text-anchor", string(f.Anchor))
	if f.Bold {
		c.attribute("font-weight", "bold")
	}
	if f.Rotate != 0 {
		c.attribute("transform", "rotate("+Number(f.Rotate)+" "+Point{x, y}.String()+")")
	}
	if f.Halo {
		c.attribute("stroke", Paper)
		c.number("stroke-width", 3)
		c.attribute("paint-order", "stroke")
	}
	c.body.WriteString(">" + escape(shown))
	if shown != text {
		c.body.WriteString("<title>" + escape(text) + "</title>")
	}
	c.body.WriteString("</text>\n")
}

// Width is the room that a text takes, erring on the wide side.
func Width(text string, f Font) float64 { return f.fullWidth(f.fit(text)) }

// fullWidth is the room that a text takes if it is not shortened.
func (f Font) fullWidth(text string) float64 {
	ems := 0.0
	for _, r := range plant.Printable(text) {
		ems += advance(r)
	}
	if f.Bold {
		ems *= boldWidening
	}
	return ems * f.size()
}

// fit drops the middle of a text that is too wide, as names differ at their ends.
func (f Font) fit(text string) string {
	if f.Max <= 0 || f.fullWidth(text) <= f.Max+widthTolerance {
		return text
	}
	runes := []rune(text)
	mostThatFit := int(f.Max / (narrowestLetter * f.size()))
	for keep := min(len(runes)-1, mostThatFit); keep > 0; keep-- {
		tail := keep / 3
		short := string(runes[:keep-tail]) + "…" + string(runes[len(runes)-tail:])
		if f.fullWidth(short) <= f.Max {
			return short
		}
	}
	return ""
}

// Wrap breaks a text at spaces into lines no wider than width, where its words allow.
func Wrap(text string, f Font, width float64) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last >= 0 && f.fullWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// advance is the width of a character in ems, by classes of Helvetica's metrics.
func advance(r rune) float64 {
	const (
		endOfAlphabets = 0x800 // Latin, Greek, Cyrillic, Hebrew and Arabic come before it
		startOfEmoji   = 0x1f000
	)
	switch {
	case strings.ContainsRune(" !',./:;I[\\]fijlt|·", r):
		return 0.28
	case strings.ContainsRune("\"()-`r{}", r):
		return 0.36
	case strings.ContainsRune("%@MWmw", r):
		return 0.92
	case strings.ContainsRune("CDGHNOQRUVXY&", r):
		return 0.75
	case 'A' <= r && r <= 'Z':
		return 0.67
	case r <= unicode.MaxASCII:
		return 0.56
	case unicode.Is(unicode.Mn, r): // an accent on the letter before it
		return 0
	case r < endOfAlphabets && !unicode.IsUpper(r):
		return 0.66
	case r < startOfEmoji:
		return 1
	default:
		return 1.3
	}
}
