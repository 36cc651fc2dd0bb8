package report

import (
	"fmt"
	"io"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report/dxf"
)

// The sizes of what a CAD plan adds to the layout, in metres.
const (
	cadCellText    = 0.4
	cadMachineText = 0.25
	cadLabelOffset = 0.5 // from a cell's edge to the middle of its name
	cadEntryRadius = 0.25
	cadExitRadius  = 0.12 // smaller, so that both show where a ring has them at one corner
)

// writeDXF writes a floor plan in metres, with CAD layers for each kind of thing and each layer of machines.
func writeDXF(r Report, w io.Writer) error {
	var drawing *dxf.Drawing
	switch s, f := r.Solution(), r.floors(); {
	case f != nil && s == nil:
		drawing = f.cad(positionsAsGiven(r.Plant), "")
	case f != nil:
		drawing = f.cad(s.Placements, r.Title())
	case s != nil && s.Facets.Arrangement:
		drawing = newFloorPlan(r.Plant, s).cad()
	default:
		return fault.New("%s has no floor plan", r.Title()).Fix("make one with `cellwright solve %s --problem floor`, or --problem layout", r.Revision.Plant)
	}
	_, err := drawing.WriteTo(w)
	return err
}

func (plan floorPlan) cad() *dxf.Drawing {
	farCorner := design.Point{X: plan.width, Y: plan.length}
	drawing := dxf.New(design.Point{}, farCorner)
	drawing.Layer("FLOOR", dxf.Grey).Box(design.Point{}, farCorner, 0, 0)

	cells := drawing.Layer("CELLS", dxf.Blue)
	entries := drawing.Layer("ENTRIES", dxf.Green)
	exits := drawing.Layer("EXITS", dxf.Magenta)
	for _, cell := range plan.Cells {
		area := cell.Area
		cells.Box(area.Min, area.Max, 0, 0)
		cells.Text(design.Point{X: (area.Min.X + area.Max.X) / 2, Y: area.Max.Y + cadLabelOffset}, cadCellText, cell.Name)
		entries.Circle(area.Entry, cadEntryRadius)
		exits.Circle(area.Exit, cadExitRadius)
	}

	flows := drawing.Layer("FLOWS", dxf.Red)
	for _, cell := range plan.Cells {
		for _, l := range plan.inside[cell.Name] {
			flows.Line(l.from, l.to)
		}
	}
	for _, l := range plan.across {
		flows.Line(l.from, l.to)
	}

	for _, m := range plan.Placements {
		low := design.Point{X: m.X - m.DX/2, Y: m.Y - m.DY/2}
		high := design.Point{X: m.X + m.DX/2, Y: m.Y + m.DY/2}
		drawing.Layer(fmt.Sprint("MACHINES_", m.Layer), dxf.Ink).Box(low, high, m.Z-m.DZ/2, m.DZ)
		drawing.Layer(fmt.Sprint("LABELS_", m.Layer), dxf.Ink).Text(centreOf(m), cadMachineText, m.Machine)
	}
	return drawing
}
