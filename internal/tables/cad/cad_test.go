package cad_test

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/tables/cad"
	"github.com/cellwright/cellwright/testutil"
)

// boxes returns the rectangle around each path, through all blocks, as x1, y1, x2, y2.
func boxes(entities []cad.Entity, outer cad.Transform) [][4]float64 {
	var all [][4]float64
	for _, e := range entities {
		if e.Kind == cad.Insert {
			for row := range e.Array.Rows {
				for column := range e.Array.Columns {
					all = append(all, boxes(e.Block.Entities, e.Instance(column, row).Then(outer))...)
				}
			}
			continue
		}
		box := [4]float64{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
		for _, p := range e.Points(outer, 0.0005) {
			box = [4]float64{min(box[0], p.X), min(box[1], p.Y), max(box[2], p.X), max(box[3], p.Y)}
		}
		all = append(all, box)
	}
	return all
}

func TestEveryShapeIsWhereEzdxfPutsIt(t *testing.T) {
	output, err := exec.Command(testutil.Ezdxf(t), "testdata/nested.py", t.TempDir()).Output()
	testutil.Must(t, err)
	var expected map[string][][4]float64
	testutil.Must(t, json.Unmarshal(output, &expected))
	if len(expected) == 0 {
		t.Fatal("no drawing was written")
	}
	for name, want := range expected {
		data, err := os.ReadFile(name)
		testutil.Must(t, err)
		file, err := cad.Parse(data)
		testutil.Must(t, err)
		got := boxes(file.Entities, cad.Identity)
		if len(got) != len(want) {
			t.Fatalf("%s has %d shapes, want %d", name, len(got), len(want))
		}
		for i := range want {
			// ezdxf draws arcs as Bézier curves, which stray by some thousandths of the radius.
			tolerance := 0.002 + 0.001*(want[i][2]-want[i][0]+want[i][3]-want[i][1])
			for k := range want[i] {
				if math.Abs(got[i][k]-want[i][k]) > tolerance {
					t.Fatalf("%s, shape %d: got %v, want %v", name, i, got[i], want[i])
				}
			}
		}
	}
}

// file puts some entities, written with | for each line break, in a drawing.
func file(header, entities string) []byte {
	return []byte(strings.ReplaceAll("0|SECTION|2|HEADER|"+header+"0|ENDSEC|0|SECTION|2|ENTITIES|"+entities+"0|ENDSEC|0|EOF|", "|", "\r\n"))
}

func TestTextsLoseTheirCodes(t *testing.T) {
	for _, c := range []struct{ header, entity, want string }{
		{"", "0|TEXT|1|%%uFr\\U+00E4se %%c50|", "Fräse Ø50"},
		{"", "0|TEXT|1|Fr\xe4se|", "Fräse"},
		{"9|$DWGCODEPAGE|3|ANSI_1251|", "0|TEXT|1|\xcf\xf0\xe5\xf1\xf1|", "Пресс"},
		{"", "0|TEXT|1|\\U+D83D\\U+DD29|", "🔩"},
		{"", "0|MTEXT|3|{\\fArial;\\H2x;LATHE}|1|\\~1\\Pbought \\{2019\\}|", "LATHE 1\nbought {2019}"},
	} {
		parsed, err := cad.Parse(file(c.header, c.entity))
		testutil.Must(t, err)
		if got := parsed.Entities[0].Text; got != c.want {
			t.Errorf("%q was read as %q, want %q", c.entity, got, c.want)
		}
	}
}

func TestWhatIsNoWholeDrawingIsRefused(t *testing.T) {
	whole := file("", "0|LINE|10|0|20|0|11|1|21|1|")
	for phrase, data := range map[string][]byte{
		"binary DXF":         []byte("AutoCAD Binary DXF\r\n\x1a\x00"),
		"a DWG":              []byte("AC1032\x00\x00\x00"),
		"does not begin":     []byte("machine,x,y\n"),
		"cut off at line":    whole[:len(whole)-len("0\r\nENDSEC\r\n0\r\nEOF\r\n")],
		`line 13 is "ten"`:   file("", "0|LINE|ten|0|"),
		`has "1,5" where a`:  file("", "0|LINE|10|1,5|"),
		`has "NaN" where a`:  file("", "0|CIRCLE|40|NaN|"),
		`the block "PRESS"`:  file("", "0|INSERT|2|PRESS|"),
		"more than 500000":   file("", strings.Repeat("0|HATCH|", 500_001)),
		"larger than 128 MB": make([]byte, cad.MostBytes+1),
	} {
		_, err := cad.Parse(data)
		testutil.WantError(t, err, phrase)
	}
}
