package svg_test

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/report/svg"
)

func TestTextStaysText(t *testing.T) {
	for name, want := range map[string]string{
		`</text><script>alert("x")</script>`: `</text><script>alert("x")</script>`,
		"Fräse & 旋盤 'מסור'":                  "Fräse & 旋盤 'מסור'",
		"a\x00b\x1b[2J\n":                    "a␀b␛[2J␊",
		"\xff\u202e\u009b\uffff":             "����",
	} {
		c := svg.New(100, 100, name)
		c.Text(1, math.NaN(), name, svg.Font{})
		c.Rect(0, 0, 1, 1, svg.Style{Tip: name})
		var got struct {
			Label string   `xml:"aria-label,attr"`
			Text  string   `xml:"text"`
			Tips  []string `xml:"rect>title"`
		}
		if err := xml.Unmarshal([]byte(c.String()), &got); err != nil {
			t.Fatalf("%q: %v", name, err)
		}
		if got.Label != want || got.Text != want || got.Tips[0] != want || strings.Contains(c.String(), "NaN") {
			t.Errorf("%q came back as %+v", name, got)
		}
	}
}

func TestLongTextKeepsBothEnds(t *testing.T) {
	const name = "HORIZONTAL MACHINING CENTRE 12"
	font := svg.Font{Max: 120}
	c := svg.New(200, 20, "")
	c.Text(0, 10, name, font)
	var got struct {
		Text struct {
			Shown string `xml:",chardata"`
			Tip   string `xml:"title"`
		} `xml:"text"`
	}
	if err := xml.Unmarshal([]byte(c.String()), &got); err != nil {
		t.Fatal(err)
	}
	shown := got.Text.Shown
	if !strings.HasPrefix(shown, "HORIZ") || !strings.HasSuffix(shown, "12") || got.Text.Tip != name {
		t.Errorf("got %+v", got.Text)
	}
	if width := svg.Width(shown, svg.Font{}); width > font.Max {
		t.Errorf("%q takes %g pixels", shown, width)
	}
}
