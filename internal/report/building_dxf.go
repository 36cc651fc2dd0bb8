package report

import (
	"maps"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/dxf"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/tables/drawing"
)

// cadLayer is one that package drawing reads with no flag.
type cadLayer struct {
	name   string
	colour dxf.Colour
}

var cadLayers = map[string]cadLayer{
	plant.Floor: {name: "FLOOR", colour: dxf.Grey},
	plant.Wall:  {name: "WALLS", colour: dxf.Ink},
	plant.Aisle: {name: "AISLES", colour: dxf.Green},
	plant.Clear: {name: "CLEAR", colour: dxf.Grey},
	plant.Zone:  {name: "ZONES", colour: dxf.Magenta},
	plant.Dock:  {name: "DOCKS", colour: dxf.Blue},
}

// cad draws the building with some machines, in the form that package drawing reads back as it was.
// Each machine is a block of its own, so that CAD moves it with its name. The origin is the version, if there is one.
func (f *floors) cad(machines []design.Placement, origin string) *dxf.Drawing {
	extent := f.extent()
	d := dxf.New(lowOf(extent), highOf(extent))
	for _, feature := range f.building.Features {
		layer := cadLayers[feature.Kind]
		drawFeature(d.Layer(layer.name, layer.colour), feature)
	}
	for i, p := range machines {
		f.insertMachine(d.Layer("MACHINES", dxf.Ink), i+1, p)
	}
	f.drawNotes(d)
	const below = 2.0 // metres from the building
	metre := dxf.Insert{Block: drawing.MetreBlock, At: site.Point{X: extent.X1, Y: extent.Y1 - below}}
	if origin != "" {
		metre.Attributes = []dxf.Attribute{{Tag: drawing.OriginTag, Value: origin}}
	}
	d.Layer(drawing.NotePrefix+"SCALE", dxf.Grey).Insert(metre, func(block *dxf.Layer) {
		block.Line(site.Point{}, site.Point{X: 1})
		block.Text(site.Point{X: 0.5, Y: cadMachineText}, cadMachineText, "1 m")
	})
	return d
}

func lowOf(r site.Rect) site.Point { return site.Point{X: r.X1, Y: r.Y1} }

func highOf(r site.Rect) site.Point { return site.Point{X: r.X2, Y: r.Y2} }

// drawFeature draws a rectangle, and right after it its name, centred along x. That is how a reader tells whose name it is.
func drawFeature(layer *dxf.Layer, feature plant.Feature) {
	r := site.RectOf(feature)
	layer.Box(lowOf(r), highOf(r), 0, 0)
	if feature.Name == "" {
		return
	}
	height := cadTextHeight(feature.Name, r, cadCellText)
	at := r.Centre()
	if feature.Kind == plant.Floor || feature.Kind == plant.Zone { // whose middles are taken
		at.Y = r.Y2 - height*dxf.Lines(feature.Name)
	}
	layer.Text(at, height, feature.Name)
}

// cadTextHeight is the largest, up to some limit, at which a text fits a rectangle.
func cadTextHeight(text string, r site.Rect, most float64) float64 {
	const emsInHeight = 1.5 // CAD gives the height of a capital
	widthInHeights := emsInHeight * svg.Width(text, svg.Font{Size: 1})
	return min(most, r.DX()/widthInHeights, r.DY()/(2*dxf.Lines(text)))
}

func (f *floors) insertMachine(layer *dxf.Layer, number int, p design.Placement) {
	insert := dxf.Insert{
		Block:    dxf.BlockName("MACHINE", number),
		At:       centreOf(p),
		Rotation: float64(p.Rotation),
		Attributes: []dxf.Attribute{
			{Tag: drawing.MachineTag, Value: p.Machine},
			{Tag: drawing.CopyTag, Value: strconv.Itoa(p.Copy)},
			{Tag: drawing.CellTag, Value: p.Cell},
		},
	}
	length, width := site.Size(f.plant.Machine(p.Machine))
	outline := site.Around(site.Point{}, length, width)
	label := f.label(p.Which())
	layer.Insert(insert, func(block *dxf.Layer) {
		block.Box(lowOf(outline), highOf(outline), 0, p.DZ)
		block.Text(site.Point{}, cadTextHeight(label, outline, cadCellText), label)
	})
}

// drawNotes adds the layers that are not read back: the cells, the places that machines leave, and the heaviest paths.
func (f *floors) drawNotes(d *dxf.Drawing) {
	const mostPaths = 50
	rects := site.CellRects(f.after.placements)
	for _, cell := range slices.SortedFunc(maps.Keys(rects), plant.CompareNames) {
		r := rects[cell].Grow(cellMargin)
		layer := d.Layer(drawing.NotePrefix+"CELLS", dxf.Blue)
		layer.Box(lowOf(r), highOf(r), 0, 0)
		layer.Text(site.Point{X: r.Centre().X, Y: r.Y2}, cadCellText, cell)
	}
	for _, step := range f.steps {
		if step.From != nil && step.Action != site.Park {
			r := site.Footprint(*step.From)
			d.HiddenLayer(drawing.NotePrefix+"BEFORE", dxf.Grey).Box(lowOf(r), highOf(r), 0, 0)
		}
	}
	if plan := f.after.plan; plan != nil {
		for _, stretch := range plan.Stretches(plan.Links[:min(len(plan.Links), mostPaths)]) {
			d.Layer(drawing.NotePrefix+"FLOWS", dxf.Red).Line(stretch.From, stretch.To)
		}
	}
}

// positionsAsGiven are the rows of the positions table, with no cell that the table does not name.
func positionsAsGiven(p *plant.Plant) []design.Placement {
	var placements []design.Placement
	for _, row := range p.Positions {
		placements = append(placements, site.Place(p.Machine(row.Machine), row.Copy, row.Cell, site.Point{X: row.X, Y: row.Y}, int(row.Rotation.Value)))
	}
	return placements
}
