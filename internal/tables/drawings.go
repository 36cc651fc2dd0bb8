package tables

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/tables/cad"
	"github.com/cellwright/cellwright/internal/tables/drawing"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// A drawing yields the site table at once. Its positions wait for [Batch.Apply], since only the plant's
// other tables tell which machine an outline is, and which of its sides is the length.

const drawingExtension = ".dxf"

// drawingHeadings stand in a remembered recipe for those of a table. No folded heading has brackets.
var drawingHeadings = []string{"(drawing)"}

func isDrawingRecipe(r Recipe) bool { return slices.Equal(r.Headings, drawingHeadings) }

func isDrawingSetting(s setting) bool { return s.flag == "layer" || s.flag == "drawing-unit" }

// rememberedForDrawings is one recipe, for all the drawings of a plant.
func rememberedForDrawings(remembered []Recipe) Recipe {
	if i := slices.IndexFunc(remembered, isDrawingRecipe); i >= 0 {
		return remembered[i]
	}
	return Recipe{}
}

func (r Recipe) drawingOptions() drawing.Options {
	return drawing.Options{Layers: r.Layers, Unit: r.DrawingUnit}
}

func isDrawing(file sheet.File) bool {
	return strings.EqualFold(path.Ext(file.Name), drawingExtension) || cad.Detect(file.Data)
}

// drawn is a drawing, and the name of its file.
type drawn struct {
	*drawing.Drawing
	source string
}

// openDrawing gives even a drawing that it refuses its layers, if they are known.
func openDrawing(file sheet.File, recipe Recipe) (drawn, error) {
	d, err := drawing.Read(file.Data, recipe.drawingOptions())
	if nothing, hasLayers := errors.AsType[*drawing.NothingRead](err); hasLayers {
		d = &drawing.Drawing{Layers: nothing.Layers}
	}
	if err != nil {
		return drawn{Drawing: cmp.Or(d, &drawing.Drawing{}), source: file.Name}, &sheet.Error{File: file.Name, Problem: err.Error(), Remedy: fault.Remedy(err)}
	}
	return drawn{Drawing: d, source: file.Name}, nil
}

// named puts the file's name before each warning.
func (d drawn) named(warnings []string) []string {
	var named []string
	for _, warning := range warnings {
		named = append(named, d.source+": "+warning)
	}
	return named
}

func (r *reader) readDrawing(file sheet.File) {
	given := r.keeping(isDrawingSetting)
	remembered := rememberedForDrawings(r.Remembered).without(given)
	if correction, isCorrected := r.Corrections[file.Name]; isCorrected {
		given = correction.keeping(isDrawingSetting).over(given)
		remembered = Recipe{}
	}
	recipe := given.over(remembered)
	d, err := openDrawing(file, recipe)
	if err != nil {
		r.refuse(d.outline(recipe, remembered), err)
		return
	}
	r.tell(d.outline(recipe, remembered))
	r.batch.drawings = append(r.batch.drawings, d)
	r.batch.Warnings = append(r.batch.Warnings, d.named(d.Warnings)...)
	told := Reading{File: file.Name, Columns: []Column{}, Flags: recipe.Args(), Remembered: remembered.Args()}
	for _, layer := range d.Layers {
		told.Columns = append(told.Columns, Column{Heading: layer.Name, Field: layer.Role})
	}
	if len(d.Site) > 0 {
		out := &piece{Plant: plant.Plant{Site: d.Site}, source: file.Name, table: "site", columns: map[string][]string{"site": {"name"}}}
		out.Sort()
		told.Table = out.table
		told.Rows = len(out.Site)
		r.keep(out, told)
		told.Columns = []Column{} // once is enough
		told.Remembered = []string{}
	}
	if d.HasMachines() {
		current := cmp.Or(r.Plant, &plant.Plant{})
		spots, _ := d.Spots(current, site.Today(current))
		told.Table = "positions"
		told.Rows = len(spots)
		told.Sample = sample(&d.positions(spots, current).Plant, told.Table)
		told.Evidence = []string{}
		r.batch.Readings = append(r.batch.Readings, told)
	}
	if len(recipe.settings()) > 0 {
		recipe.Headings = drawingHeadings
		r.batch.Remembered = slices.Insert(slices.DeleteFunc(r.batch.Remembered, isDrawingRecipe), 0, recipe)
	}
}

func (d drawn) outline(recipe, remembered Recipe) Outline {
	outline := Outline{Place: d.source, Verdict: WasRead, IsDrawing: true, Shape: "a drawing", Notes: d.named(d.Warnings)}
	outline.Recipe = recipe
	outline.IsRemembered = len(remembered.settings()) > 0
	for _, layer := range d.Layers {
		outline.Columns = append(outline.Columns, FoundColumn{Name: layer.Name, Fields: fieldList(layer.Role)})
	}
	return outline
}

// checkLayers refuses a flag that names a layer which no drawing has, as that is most likely a slip.
func (r *reader) checkLayers() error {
	var layers []string
	for _, d := range r.batch.drawings {
		for _, layer := range d.Layers {
			layers = append(layers, layer.Name)
		}
	}
	for _, s := range r.settings() {
		if s.flag == "layer" && layers != nil && !slices.ContainsFunc(r.batch.drawings, func(d drawn) bool { return d.Has(s.key) }) {
			return fault.New("no drawing has anything on a layer %q", s.key).Fix("the layers are %s", fault.List(layers))
		}
	}
	return nil
}

// withPositions returns a batch that also holds the positions from its drawings, given all other tables
// of the next revision. It gives next's machines the sizes that only a drawing has.
func (b *Batch) withPositions(base, next *plant.Plant) *Batch {
	whole := *b
	whole.pieces = slices.Clone(b.pieces)
	whole.Warnings = slices.Clone(b.Warnings)
	for _, d := range b.drawings {
		spots, warnings := d.Spots(next, site.Today(base))
		if sized := takeSizes(next, spots); len(sized) > 0 {
			warnings = append(warnings, "these machines had no length and width, and were given those of the drawing: "+fault.List(sized))
		}
		whole.Warnings = append(whole.Warnings, d.named(warnings)...)
		if len(spots) > 0 {
			whole.pieces = append(whole.pieces, d.positions(spots, base))
		}
	}
	return &whole
}

// positions are the spots as a piece. A row goes on leaving unsaid what it left unsaid before, if that is still true.
func (d drawn) positions(spots []drawing.Spot, old *plant.Plant) *piece {
	rows := map[plant.Key]plant.Position{}
	for _, row := range old.Positions {
		rows[row.Key()] = row
	}
	today := map[design.Machine]design.Placement{}
	for _, placement := range site.Today(old) {
		today[placement.Which()] = placement
	}
	out := &piece{source: d.source, table: "positions", columns: map[string][]string{"positions": {"rotation"}}}
	for _, spot := range spots {
		row := spot.Position
		was, stood := rows[row.Key()]
		if stood && !was.Rotation.Stated && row.Rotation.Value == 0 {
			row.Rotation = plant.Number{}
		}
		if stood && was.Cell == "" && row.Cell == today[design.Machine{Type: row.Machine, Copy: row.Copy}].Cell {
			row.Cell = ""
		}
		if spot.Cell != "" {
			out.columns["positions"] = []string{"rotation", "cell"}
		}
		out.Positions = append(out.Positions, row)
	}
	out.Sort()
	return out
}

// takeSizes gives each machine of a plant that states no size that of its first spot, and names those.
func takeSizes(p *plant.Plant, spots []drawing.Spot) []string {
	known := plant.Index(p.MachineNames())
	var names []string
	for _, spot := range spots {
		sized, changed := spot.Sized(p.Machine(spot.Machine))
		if _, isKnown := known[spot.Machine]; !isKnown || !changed {
			continue
		}
		i, isListed := slices.BinarySearchFunc(p.Machines, sized, func(a, b plant.Machine) int { return a.Key().Compare(b.Key()) })
		if isListed {
			p.Machines[i] = sized
		} else {
			p.Machines = slices.Insert(p.Machines, i, sized)
		}
		names = append(names, spot.Machine)
	}
	return names
}

// design reads the drawing's machines as a design made by hand. Its building is only compared with the plant's.
func (d drawn) design(p *plant.Plant, earlier []design.Placement) (design.Design, []string, error) {
	spots, warnings := d.Spots(p, slices.Concat(earlier, site.Today(p)))
	if len(spots) == 0 {
		return design.Design{}, nil, &sheet.Error{
			File: d.source, Problem: "the drawing has no named machine",
			Remedy: "draw each on a layer MACHINES, with its name within it; or start from `cellwright report PLANT -o plan.dxf`",
		}
	}
	var handMade design.Design
	isDrawn := map[design.Machine]bool{}
	for _, spot := range spots {
		placement := design.Placement{Machine: spot.Machine, Copy: spot.Copy, Cell: spot.Cell, X: spot.X, Y: spot.Y, Rotation: int(spot.Rotation.Value)}
		handMade.Placements = append(handMade.Placements, placement)
		isDrawn[placement.Which()] = true
	}
	var missing []string
	for _, placement := range slices.Concat(earlier, site.Today(p)) {
		if !isDrawn[placement.Which()] {
			isDrawn[placement.Which()] = true
			missing = append(missing, placement.Which().String())
		}
	}
	if len(missing) > 0 {
		warnings = append(warnings, "these machines are not in the drawing, and stay where they stood: "+fault.List(missing))
	}
	if changes := countDifferences(d.Site, p.Site); changes > 0 && len(d.Site) > 0 && site.HasFloor(p) {
		warnings = append(warnings, fmt.Sprintf("its building differs from the site table in %d of their rectangles, and the table counts; `cellwright import` would change that", changes))
	}
	return handMade, d.named(slices.Concat(d.Warnings, warnings)), nil
}

// countDifferences counts the features that only one of two lists has.
func countDifferences(a, b []plant.Feature) int {
	lists := map[plant.Feature]int{}
	for _, feature := range slices.Concat(a, b) {
		lists[feature]++
	}
	return len(lists) - (len(a) + len(b) - len(lists))
}
