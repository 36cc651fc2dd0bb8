package tables

import (
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// ReadDesign reads the table of a design made by hand, and returns it with warnings about the file.
func ReadDesign(source Source) (design.Design, []string, error) {
	file, err := OpenDesign(source, nil)
	if err != nil {
		return design.Design{}, nil, err
	}
	return file.Cells()
}

// DesignFile is a design made by hand: a table, or a drawing.
type DesignFile struct {
	file    sheet.File
	drawing *drawn
}

// OpenDesign loads one. A drawing is read with the layers that the plant remembers.
func OpenDesign(source Source, remembered []Recipe) (*DesignFile, error) {
	files, err := source.unpack(hasTableExtension)
	if err != nil {
		return nil, err
	}
	opened := &DesignFile{file: files[0]}
	if !isDrawing(opened.file) {
		return opened, nil
	}
	d, err := openDrawing(opened.file, rememberedForDrawings(remembered))
	opened.drawing = &d
	return opened, err
}

// Origin is the version from which a report made the drawing. It is empty for any other file.
func (d *DesignFile) Origin() string {
	if d.drawing == nil {
		return ""
	}
	return d.drawing.Origin
}

// Cells reads a design that has no positions in a building.
func (d *DesignFile) Cells() (design.Design, []string, error) {
	if d.drawing != nil {
		return design.Design{}, nil, &sheet.Error{File: d.file.Name, Problem: "a drawing can only be the design of a floor", Remedy: "give --problem floor"}
	}
	return d.readTable(designFields, "machine", "cell")
}

// Floor reads a design in a plant's building. Earlier are the placements of the design that it starts from, if any.
func (d *DesignFile) Floor(p *plant.Plant, earlier []design.Placement) (design.Design, []string, error) {
	if d.drawing != nil {
		return d.drawing.design(p, earlier)
	}
	return d.readTable(floorDesignFields, "machine", "x", "y")
}

// readTable reads the first sheet that has the required fields.
func (d *DesignFile) readTable(fields []string, required ...string) (design.Design, []string, error) {
	finder := newBlockFinder()
	sheets, err := sheet.Parse(d.file, sheet.Options{Known: finder.isHeading})
	if err != nil {
		return design.Design{}, nil, err
	}
	if i := slices.IndexFunc(sheets, isDesignSheet); i >= 0 {
		sheets = sheets[i : i+1]
	}
	last := len(required) - 1
	columns := "the columns " + strings.Join(required[:last], ", ") + " and " + required[last]
	err = &sheet.Error{File: d.file.Name, Problem: "the file is empty", Remedy: "give it " + columns}
	for _, s := range sheets {
		if len(s.Rows) == 0 || s.Hidden {
			continue
		}
		f := newFrame(s, finder.headed(s.Rows), newKnownNames(nil), &faults{})
		f.matchColumns()
		maps.DeleteFunc(f.columns, func(field string, _ int) bool { return !slices.Contains(fields, field) })
		if slices.ContainsFunc(required, func(field string) bool { return !f.has(field) }) {
			err = f.wholeFault("a design needs "+columns+", and the headings are "+f.listHeadings(), "rename the headings")
			continue
		}
		return f.readDesignTable()
	}
	return design.Design{}, nil, err
}

func isDesignSheet(s sheet.Sheet) bool { return strings.EqualFold(s.Tab, DesignSheet) }

func (f *frame) readDesignTable() (design.Design, []string, error) {
	if err := f.refuseTwins(); err != nil {
		return design.Design{}, nil, err
	}
	f.dropFurniture()
	f.fillDittos()
	f.dropTotals(f.nameColumns())
	f.checkWidths()
	d := f.readDesign()
	var cells []string
	for _, cell := range d.Cells {
		cells = append(cells, cell.Name)
	}
	warnings := findings(f.warnings())
	warnings.add("cells whose names differ only in case or spacing", twins(cells))
	return d, warnings, f.faults.err()
}

const designAdvice = "store it as a design with `cellwright design import`; if the machines have been moved, " +
	"record that with `cellwright design adopt`"

// refuseDesign knows a report's design, which is none of a plant's tables, by the rows that only a design has.
func (f *frame) refuseDesign() error {
	isForeign := func(h heading) bool {
		return h.text != "" && !slices.Contains(designFields, h.text) && !slices.Contains(floorDesignFields, h.text)
	}
	if !f.has("machine") || !f.has("cell") || slices.ContainsFunc(f.headings, isForeign) || f.recipe.Table != "" {
		return nil
	}
	isNoSeat := func(row sheet.Row) bool {
		return row.Cell(f.column("machine")) == "" || row.Cell(f.column("cell")) == ""
	}
	beginsWithSeat := len(f.body) > 0 && !isNoSeat(f.body[0]) && f.body[0].Cell(f.column("part")) == ""
	problem := "this is a design, as a report writes it, and none of a plant's tables"
	switch {
	case isDesignSheet(f.Sheet) || f.has("part") && beginsWithSeat:
	case f.has("part") || f.has("x"): // in the positions table, a cell may be blank
		return nil
	case slices.ContainsFunc(f.body, func(row sheet.Row) bool { return isNoSeat(row) && !totalLabel.MatchString(row.Cell(0)) }):
		problem = "a machine here has no cell, as in a report's design; in the cells table, each row needs one"
	case f.has("operations") || f.has("orientation"):
		f.note("this looks like a report's design, and was read as today's cells; %s", designAdvice)
		return nil
	default:
		return nil
	}
	refusal := f.undecided(problem, nil, designAdvice)
	refusal.unknown = true
	return refusal
}
