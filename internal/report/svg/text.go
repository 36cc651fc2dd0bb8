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

func (f Font) size() float64 { return cmp.Or(f.Size, 12) }

// Text sets one line, with the middle of its height at y. A text that had to be
// shortened shows in full under the pointer.
func (c *Canvas) Text(x, y float64, text string, f Font) {
	shown := f.fit(text)
	if shown == "" {
		return
	}
	c.open("text")
	c.numbers("x y font-size", x, y+0.35*f.size(), f.size())
	c.attribute("fill", cmp.Or(f.Colour, Ink))
	c.attribute("text-anchor", string(f.Anchor))
	if f.Bold {
		c.attribute("font-weight", "bold")
	}
	if f.Rotate != 0 {
		c.attribute("transform", "rotate("+Number(f.Rotate)+" "+Point{x, y}.String()+")")
	}
	if f.Halo {
		c.body.WriteString(` stroke="` + Paper + `" stroke-width="3" paint-order="stroke"`)
	}
	c.body.WriteString(">" + escape(shown))
	if shown != text {
		c.body.WriteString("<title>" + escape(text) + "</title>")
	}
	c.body.WriteString("</text>\n")
}

// Width is the room that a text takes, erring on the wide side.
func Width(text string, f Font) float64 {
	ems := 0.0
	for _, r := range plant.Printable(f.fit(text)) {
		ems += advance(r)
	}
	if f.Bold {
		ems *= 1.1
	}
	return ems * f.size()
}

// fit drops the middle of a text that is too wide, as names differ at their ends.
func (f Font) fit(text string) string {
	limit := f.Max
	f.Max = 0
	if limit <= 0 || Width(text, f) <= limit+1e-6 {
		return text
	}
	runes := []rune(text)
	for keep := min(len(runes)-1, int(5*limit/f.size())); keep > 0; keep-- {
		tail := keep / 3
		short := string(runes[:keep-tail]) + "…" + string(runes[len(runes)-tail:])
		if Width(short, f) <= limit {
			return short
		}
	}
	return ""
}

// Wrap breaks a text at spaces into lines no wider than width, where its words allow.
func Wrap(text string, f Font, width float64) []string {
	f.Max = 0
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && Width(lines[last]+" "+word, f) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// advance is the width of a character in ems, by classes of Helvetica's metrics.
func advance(r rune) float64 {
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
	case r < 0x80:
		return 0.56
	case unicode.Is(unicode.Mn, r):
		return 0
	case r < 0x800 && !unicode.IsUpper(r):
		return 0.66
	case r < 0x1f000:
		return 1
	default:
		return 1.3
	}
}
