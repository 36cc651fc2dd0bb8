package drawing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/tables/drawing"
	"github.com/cellwright/cellwright/testutil"
)

// dxf makes a drawing of blocks and entities that are written with | for each line break.
func dxf(units int, blocks, entities string) []byte {
	text := fmt.Sprintf("0|SECTION|2|HEADER|9|$INSUNITS|70|%d|0|ENDSEC|0|SECTION|2|BLOCKS|%s0|ENDSEC|0|SECTION|2|ENTITIES|%s0|ENDSEC|0|EOF|", units, blocks, entities)
	return []byte(strings.ReplaceAll(text, "|", "\n"))
}

// The codes of the header's units.
const (
	noUnit = 0
	feet   = 2
	metres = 6
)

func outline(layer string, corners ...site.Point) string {
	text := "0|LWPOLYLINE|8|" + layer + "|70|1|"
	for _, p := range corners {
		text += fmt.Sprintf("10|%v|20|%v|", p.X, p.Y)
	}
	return text
}

func box(layer string, x1, y1, x2, y2 float64) string {
	return outline(layer, site.Point{X: x1, Y: y1}, site.Point{X: x2, Y: y1}, site.Point{X: x2, Y: y2}, site.Point{X: x1, Y: y2})
}

func text(layer, words string, x, y float64) string {
	return fmt.Sprintf("0|TEXT|8|%s|10|%v|20|%v|1|%s|", layer, x, y, words)
}

func read(t *testing.T, entities string) *drawing.Drawing {
	t.Helper()
	d, err := drawing.Read(dxf(metres, "", entities), drawing.Options{})
	testutil.Must(t, err)
	return d
}

func wantLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func wantWarnings(t *testing.T, got []string, phrases ...string) {
	t.Helper()
	if len(got) != len(phrases) {
		t.Fatalf("got the warnings\n%s\nwant %q", strings.Join(got, "\n"), phrases)
	}
	for i, phrase := range phrases {
		if !strings.Contains(got[i], phrase) {
			t.Errorf("%q does not say %q", got[i], phrase)
		}
	}
}

func siteLines(d *drawing.Drawing) []string {
	var lines []string
	for _, f := range d.Site {
		lines = append(lines, fmt.Sprintf("%s %q %v %v %v %v", f.Kind, f.Name, f.X1, f.Y1, f.X2, f.Y2))
	}
	return lines
}

func spotLines(spots []drawing.Spot) []string {
	var lines []string
	for _, s := range spots {
		lines = append(lines, fmt.Sprintf("%s#%d %v %v %v", s.Machine, s.Copy, s.X, s.Y, s.Rotation.Value))
	}
	return lines
}

func shop() *plant.Plant {
	return &plant.Plant{Machines: []plant.Machine{
		{Name: "LATHE", Count: plant.Some(2), Length: plant.Some(4), Width: plant.Some(2)},
		{Name: "OVEN", Length: plant.Some(3), Width: plant.Some(2)},
		{Name: "SAW", Length: plant.Some(3), Width: plant.Some(1.5)},
	}}
}

func TestAnArchitectsHall(t *testing.T) {
	path := filepath.Join(t.TempDir(), "hall.dxf")
	if output, err := exec.Command(testutil.Ezdxf(t), "testdata/hall.py", path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	data, err := os.ReadFile(path)
	testutil.Must(t, err)
	d, err := drawing.Read(data, drawing.Options{Layers: map[string]string{"GRUNDRISS": "floor", "WAND_*": "wall", "MASCHINEN": "machine"}})
	testutil.Must(t, err)
	wantLines(t, siteLines(d),
		`floor "" 0 0 40 20`, `floor "" 0 20 25 30`,
		`wall "" 9.75 4.75 10.25 5.25`, `wall "" 19.75 4.75 20.25 5.25`, `wall "" 29.95 0 30.05 8`,
		`aisle "" 0 12 40 15`, `zone "Kran" 2 16 20 28`, `dock "GOODS-IN" 0 12 2 15`)
	wantWarnings(t, d.Warnings, "no name, and were not read: Maschinen at (23.0, 3.0)", "were grown", "0.1 m thick: Wand_leicht", "layers were not read: Möbel;")
	spots, warnings := d.Spots(shop(), nil)
	wantLines(t, spotLines(spots), "LATHE#1 5 19 90", "LATHE#2 12 18 180", "SAW#1 3.75 3.5 90", "OVEN#1 16.5 4 0")
	wantWarnings(t, warnings, "OVEN (5 by 4 m drawn, 3 by 2 m given)")
}

// isWithin tests a point by the angle that an outline winds around it, which shares nothing with the reader's bands.
func isWithin(corners []site.Point, p site.Point) bool {
	angle := 0.0
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		angle += math.Atan2((a.X-p.X)*(b.Y-p.Y)-(a.Y-p.Y)*(b.X-p.X), (a.X-p.X)*(b.X-p.X)+(a.Y-p.Y)*(b.Y-p.Y))
	}
	return math.Abs(angle) > math.Pi
}

func covers(d *drawing.Drawing, kind string, p site.Point) bool {
	return slices.ContainsFunc(d.Site, func(f plant.Feature) bool {
		return f.Kind == kind && f.X1 <= p.X && p.X <= f.X2 && f.Y1 <= p.Y && p.Y <= f.Y2
	})
}

// star is an outline with slanted edges, or if it is square, with a step in place of each.
func star(rng *rand.Rand, square bool) []site.Point {
	var corners []site.Point
	count := 5 + rng.IntN(8)
	for i := range count {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(count))
		radius := 8 + 12*rng.Float64()
		corners = append(corners, site.Point{X: math.Round(1000*radius*cos) / 1000, Y: math.Round(1000*radius*sin) / 1000})
	}
	if !square {
		return corners
	}
	// A skyline cannot cross itself.
	skyline := []site.Point{{X: -20, Y: -20}}
	for i, corner := range corners {
		left := skyline[len(skyline)-1].X
		skyline = append(skyline, site.Point{X: left, Y: corner.Y}, site.Point{X: -20 + 3.001*float64(i+1), Y: corner.Y})
	}
	return append(skyline, site.Point{X: skyline[len(skyline)-1].X, Y: -20})
}

func TestFloorsShrinkAndObstaclesGrowAndSquareOutlinesAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range testutil.Cases(60) {
		square := trial%3 == 0
		corners := star(rng, square)
		d := read(t, outline("FLOOR", corners...)+outline("CLEAR", corners...))
		if square == (len(d.Warnings) > 0) {
			t.Fatalf("%v gives the warnings %q", corners, d.Warnings)
		}
		const samples = 1000
		doubtful := 0
		for range samples {
			p := site.Point{X: 44*rng.Float64() - 22, Y: 44*rng.Float64() - 22}
			within, isFloor, isClear := isWithin(corners, p), covers(d, plant.Floor, p), covers(d, plant.Clear, p)
			if isFloor && !within || within && !isClear {
				t.Fatalf("%v is within %v: %v; floor: %v; kept clear: %v", p, corners, within, isFloor, isClear)
			}
			if isFloor != isClear {
				doubtful++
			}
		}
		if square && doubtful > 0 || doubtful > samples/12 {
			t.Fatalf("%d of %d points lie between the two approximations of %v", doubtful, samples, corners)
		}
	}
}

func TestARoundFloorAndASlantedWallAreSafe(t *testing.T) {
	d := read(t, "0|CIRCLE|8|FLOOR|10|0|20|0|40|15|0|LINE|8|WALLS|10|-7|20|-3|11|9|21|4|")
	for _, f := range d.Site {
		if farthest := math.Hypot(max(-f.X1, f.X2), max(-f.Y1, f.Y2)); f.Kind == plant.Floor && farthest > 15.001 {
			t.Errorf("%v leaves the circle", f)
		}
	}
	for share := 0.0; share <= 1; share += 0.001 {
		if p := (site.Point{X: -7 + 16*share, Y: -3 + 7*share}); !covers(d, plant.Wall, p) || covers(d, plant.Wall, site.Point{X: p.X, Y: p.Y + 1}) {
			t.Fatalf("the wall is wrong at %v", p)
		}
	}
}

func TestAWallAroundTheHallDoesNotFillIt(t *testing.T) {
	floor := box("FLOOR", 0, 0, 20, 10)
	twoFaces := read(t, floor+box("WALLS", -0.5, -0.5, 20.5, 10.5)+box("WALLS", 0, 0, 20, 10))
	wantLines(t, siteLines(twoFaces)[1:], `wall "" -0.5 -0.5 20.5 0`, `wall "" -0.5 0 0 10`, `wall "" 20 0 20.5 10`, `wall "" -0.5 10 20.5 10.5`)
	wantWarnings(t, twoFaces.Warnings)
	oneLine := read(t, floor+box("WALLS", 0, 0, 20, 10))
	wantWarnings(t, oneLine.Warnings, "read as walls 0.1 m thick")
	if covers(oneLine, plant.Wall, site.Point{X: 5, Y: 5}) {
		t.Error("the hall is solid")
	}
}

func TestWhatIsLeftOutOrAssumedIsSaid(t *testing.T) {
	floor := box("FLOOR", 0, 0, 20, 10)
	for entities, phrase := range map[string]string{
		floor + "0|HATCH|8|WALLS|":                                                            "HATCH on layer WALLS",
		floor + "0|CIRCLE|8|WALLS|40|1|210|1|230|0|":                                          "CIRCLE on layer WALLS",
		floor + "0|LINE|8|AISLES|10|0|20|5|11|20|21|5|":                                       "close no outline, and were not read: AISLES at (10.0, 5.0)",
		floor + box("ZONES", 1, 1, 5, 5):                                                      `as "zone 1"`,
		floor + box("FLOOR", 5, 3, 9, 7):                                                      "read as floor too",
		floor + box("DOCKS", 0, 0, 3, 3) + text("DOCKS", "A", 1, 2) + text("TEXT", "B", 1, 1): `several texts within them`,
		box("WALLS", 0, 0, 20, 1):                                                             "has no floor",
	} {
		wantWarnings(t, read(t, entities).Warnings, phrase)
	}
}

func TestUnits(t *testing.T) {
	for _, c := range []struct {
		stated        int
		given         string
		drawn, want   float64
		said, refusal string
	}{
		{stated: feet, drawn: 100, want: 30.48},
		{stated: metres, given: "cm", drawn: 4000, want: 40},
		{stated: noUnit, drawn: 40000, want: 40, said: "read in millimetres, which makes the shop 40 by 20 m"},
		{stated: noUnit, drawn: 40, want: 40, said: "read in metres"},
		{stated: noUnit, drawn: 2500, refusal: "states no unit"},
		{stated: metres, drawn: 40000, refusal: "makes the shop 40000 by 20000 m"},
	} {
		d, err := drawing.Read(dxf(c.stated, "", box("FLOOR", 0, 0, c.drawn, c.drawn/2)), drawing.Options{Unit: c.given})
		if c.refusal != "" {
			testutil.WantError(t, err, c.refusal)
			continue
		}
		testutil.Must(t, err)
		if said := strings.Join(d.Warnings, ""); d.Site[0].X2 != c.want || !strings.Contains(said, c.said) || c.said == "" && said != "" {
			t.Errorf("%+v gives %v, and says %q", c, d.Site, said)
		}
	}
}

func TestCopiesKeepTheirNumbersAndTheirPlaces(t *testing.T) {
	lathe := func(x float64, name string) string {
		return box("MACHINES", x-2, 4, x+2, 6) + text("MACHINES", name, x, 5)
	}
	d := read(t, lathe(30, "LATHE")+lathe(10.0004, "LATHE")+lathe(20, "LATHE#4")+lathe(40, "LATHE#4"))
	spots, warnings := d.Spots(shop(), []design.Placement{
		{Machine: "LATHE", Copy: 1, X: 10, Y: 5, DX: 4, DY: 2, Rotation: 180},
		{Machine: "LATHE", Copy: 2, X: 28, Y: 5, DX: 4, DY: 2},
	})
	wantLines(t, spotLines(spots), "LATHE#2 30 5 0", "LATHE#1 10 5 180", "LATHE#4 20 5 0", "LATHE#3 40 5 0")
	wantWarnings(t, warnings, "more than once, and the later ones were read as further copies: LATHE#4")
}

func TestBlocksThatNeverEndAreRefused(t *testing.T) {
	doubling := "0|BLOCK|2|B0|0|ENDBLK|"
	for i := range 30 {
		doubling += fmt.Sprintf("0|BLOCK|2|B%d|0|INSERT|2|B%d|0|INSERT|2|B%[2]d|0|ENDBLK|", i+1, i)
	}
	for phrase, data := range map[string][]byte{
		"within itself":        dxf(metres, "0|BLOCK|2|A|0|INSERT|2|A|0|ENDBLK|", "0|INSERT|2|A|"),
		"far more shapes":      dxf(metres, doubling, "0|INSERT|2|B30|"),
		"than a floor plan":    dxf(metres, "0|BLOCK|2|A|"+box("WALLS", 0, 0, 1, 1)+"0|ENDBLK|", "0|INSERT|2|A|70|30000|71|30000|"),
		"beyond any building":  dxf(metres, "", box("FLOOR", 0, 0, 1e14, 1)),
		"its layers are PIPES": dxf(metres, "", box("PIPES", 0, 0, 10, 10)),
	} {
		_, err := drawing.Read(data, drawing.Options{})
		testutil.WantError(t, err, phrase)
	}
}

// Whatever is read must be rows that the tables can hold.
func FuzzRead(f *testing.F) {
	f.Add(dxf(metres, "", box("FLOOR", 0, 0, 20, 10)+box("DOCKS", 0, 0, 2, 2)+text("DOCKS", "IN", 1, 1)+"0|LINE|8|WALLS|10|1|20|2|11|7|21|9|"))
	f.Add(dxf(noUnit, "0|BLOCK|2|A|10|1|"+box("0", 0, 0, 4, 2)+"0|ENDBLK|", "0|INSERT|8|MACHINES|2|A|10|5|41|2|50|30|70|2|44|9|0|ATTRIB|2|NAME|1|LATHE#2|0|SEQEND|"))
	f.Add(dxf(feet, "", "0|POLYLINE|8|ZONES|70|1|0|VERTEX|10|0|42|0.5|0|VERTEX|10|40|0|VERTEX|20|30|0|SEQEND|0|ELLIPSE|8|WALLS|11|9|40|0.5|0|MTEXT|8|TEXT|10|9|20|9|1|{\\H2;A}\\PB|"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := drawing.Read(data, drawing.Options{})
		if err != nil {
			return
		}
		for _, row := range d.Site {
			needsName := row.Kind == plant.Zone || row.Kind == plant.Dock
			if !(row.X1 < row.X2 && row.Y1 < row.Y2) || math.IsInf(site.RectOf(row).Area(), 0) || needsName && row.Name == "" {
				t.Fatalf("%+v is no row of the site", row)
			}
		}
		spots, _ := d.Spots(shop(), nil)
		seen := map[plant.Key]bool{}
		for _, spot := range spots {
			isSquare := slices.Contains([]float64{0, 90, 180, 270}, spot.Rotation.Value)
			if seen[spot.Key()] || spot.Machine == "" || spot.Copy < 1 || !isSquare || math.IsNaN(spot.X+spot.Y) {
				t.Fatalf("%+v is no row of the positions", spot)
			}
			seen[spot.Key()] = true
		}
	})
}
