package tables

import (
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// ReadDesign reads a design made by hand, and returns it with warnings about the file.
func ReadDesign(source Source) (design.Design, []string, error) {
	files, err := source.unpack(hasTableExtension)
	if err != nil {
		return design.Design{}, nil, err
	}
	finder := newBlockFinder()
	sheets, err := sheet.Parse(files[0], sheet.Options{Known: finder.isHeading})
	if err != nil {
		return design.Design{}, nil, err
	}
	if i := slices.IndexFunc(sheets, isDesignSheet); i >= 0 {
		sheets = sheets[i : i+1]
	}
	err = &sheet.Error{File: source.name, Problem: "the file is empty", Remedy: "give it the columns machine and cell"}
	for _, s := range sheets {
		if len(s.Rows) == 0 || s.Hidden {
			continue
		}
		f := newFrame(s, finder.headed(s.Rows), newKnownNames(nil), &faults{})
		f.matchColumns()
		maps.DeleteFunc(f.columns, func(field string, _ int) bool { return !slices.Contains(designFields, field) })
		if !f.has("machine") || !f.has("cell") {
			err = f.wholeFault("a design needs the columns machine and cell, and the headings are "+f.listHeadings(), "rename the headings")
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

// refuseDesign knows a report's design, which is none of a plant's tables, by the rows that only a design has.
func (f *frame) refuseDesign() error {
	isForeign := func(h heading) bool { return h.text != "" && !slices.Contains(designFields, h.text) }
	if !f.has("machine") || !f.has("cell") || slices.ContainsFunc(f.headings, isForeign) || f.recipe.Table != "" {
		return nil
	}
	isShared := func(row sheet.Row) bool { return row.Filled() == 1 && row.Cell(f.column("machine")) != "" }
	isPartsCell := func(row sheet.Row) bool {
		return row.Cell(f.column("machine")) == "" && row.Cell(f.column("part")) != ""
	}
	isSeat := len(f.body) > 0 && f.has("part") && f.body[0].Cell(f.column("part")) == ""
	hasOwnColumn := f.has("operations") || f.has("orientation") || f.has("share")
	if !isSeat && !hasOwnColumn && !isDesignSheet(f.Sheet) && !slices.ContainsFunc(f.body, isPartsCell) && !slices.ContainsFunc(f.body, isShared) {
		return nil
	}
	problem := "this is a design, as a report writes it, and none of a plant's tables"
	if !f.has("part") && !hasOwnColumn && !isDesignSheet(f.Sheet) {
		problem = "a machine here has no cell, as in a report's design; in the cells table, each row needs one"
	}
	refusal := f.undecided(problem, nil,
		"store it as a design with `cellwright design import`; if the machines have been moved, record that with `cellwright design adopt`")
	refusal.unknown = true
	return refusal
}
