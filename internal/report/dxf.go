package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// dxf is a drawing in release 12 of the format, which every CAD program reads.
type dxf struct{ bytes.Buffer }

// put writes pairs of a group code and its value.
func (d *dxf) put(pairs ...any) {
	for pair := range slices.Chunk(pairs, 2) {
		if x, isFloat := pair[1].(float64); isFloat {
			pair[1] = strconv.FormatFloat(x, 'f', 6, 64)
		}
		fmt.Fprintf(d, "%3d\r\n%v\r\n", pair[0], pair[1])
	}
}

// box is a closed outline at a height, with a thickness.
func (d *dxf) box(layer string, low, high design.Point, base, height float64) {
	d.put(0, "POLYLINE", 8, layer, 66, 1, 10, 0.0, 20, 0.0, 30, base, 39, height, 70, 1)
	for _, p := range []design.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}} {
		d.put(0, "VERTEX", 8, layer, 10, p.X, 20, p.Y, 30, base)
	}
	d.put(0, "SEQEND", 8, layer)
}

// text is centred, and written so that nothing in it is one of the format's codes.
func (d *dxf) text(layer string, at design.Point, height float64, text string) {
	var safe strings.Builder
	for _, unit := range utf16.Encode([]rune(plant.Printable(text))) {
		if unit > '~' || strings.ContainsRune(`\%^`, rune(unit)) {
			fmt.Fprintf(&safe, `\U+%04X`, unit)
		} else {
			safe.WriteByte(byte(unit))
		}
	}
	d.put(0, "TEXT", 8, layer, 10, at.X, 20, at.Y, 40, height, 1, safe.String(), 72, 1, 11, at.X, 21, at.Y, 73, 2)
}

// writeDXF writes a floor plan in metres, with CAD layers for each kind of thing and each layer of machines.
func writeDXF(s *Subject, w io.Writer) error {
	if s.Solution() == nil || len(s.Solution().Placements) == 0 {
		return fault.New("%s has no floor plan", s.Title()).Fix("make one with `cellwright solve %s --problem layout`", s.Revision.Plant)
	}
	plan, d := newFloorPlan(s.Plant, s.Solution()), &dxf{}
	layers := []string{"FLOOR", "CELLS", "ENTRIES", "EXITS", "FLOWS"}
	for layer := range plan.layers {
		layers = append(layers, fmt.Sprint("MACHINES_", layer+1), fmt.Sprint("LABELS_", layer+1))
	}
	d.put(0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1009", 9, "$EXTMIN", 10, 0.0, 20, 0.0, 30, 0.0, 9, "$EXTMAX", 10, plan.width, 20, plan.length, 30, 0.0, 0, "ENDSEC")
	d.put(0, "SECTION", 2, "TABLES", 0, "TABLE", 2, "LTYPE", 70, 1, 0, "LTYPE", 2, "CONTINUOUS", 70, 0, 3, "Solid", 72, 65, 73, 0, 40, 0.0, 0, "ENDTAB")
	d.put(0, "TABLE", 2, "LAYER", 70, len(layers))
	for i, layer := range layers {
		d.put(0, "LAYER", 2, layer, 70, 0, 62, []int{8, 5, 3, 6, 1, 7}[min(i, 5)], 6, "CONTINUOUS")
	}
	d.put(0, "ENDTAB", 0, "ENDSEC", 0, "SECTION", 2, "ENTITIES")
	d.box("FLOOR", design.Point{}, design.Point{X: plan.width, Y: plan.length}, 0, 0)
	for _, cell := range plan.Cells {
		a := cell.Area
		d.box("CELLS", a.Min, a.Max, 0, 0)
		d.text("CELLS", design.Point{X: (a.Min.X + a.Max.X) / 2, Y: a.Max.Y + 0.5}, 0.4, cell.Name)
		d.put(0, "CIRCLE", 8, "ENTRIES", 10, a.Entry.X, 20, a.Entry.Y, 40, 0.25, 0, "CIRCLE", 8, "EXITS", 10, a.Exit.X, 20, a.Exit.Y, 40, 0.12)
	}
	for _, p := range plan.Placements {
		d.box(fmt.Sprint("MACHINES_", p.Layer), design.Point{X: p.X - p.DX/2, Y: p.Y - p.DY/2}, design.Point{X: p.X + p.DX/2, Y: p.Y + p.DY/2}, p.Z-p.DZ/2, p.DZ)
		d.text(fmt.Sprint("LABELS_", p.Layer), design.Point{X: p.X, Y: p.Y}, 0.25, p.Machine)
	}
	for _, l := range slices.Concat(plan.inside, plan.across) {
		d.put(0, "LINE", 8, "FLOWS", 10, l.from.X, 20, l.from.Y, 11, l.to.X, 21, l.to.Y)
	}
	d.put(0, "ENDSEC", 0, "EOF")
	_, err := d.WriteTo(w)
	return err
}
