package ui

// What a person has changed in a [tableForm] becomes a correction.

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/drawing"
)

// read returns the correction that a form makes, and reports whether it differs from what was shown.
func (f tableForm) read(form url.Values) (correction tables.Correction, differs bool, err error) {
	isTicked := func(name string) bool { return form.Has(f.Key + "." + name) }
	if !isTicked("shown") {
		return tables.Correction{}, false, nil
	}
	wasLeftOut := f.Verdict == tables.WasLeftOut
	rival := slices.IndexFunc(f.Offers(), func(offer rivalOffer) bool { return offer.Value == form.Get("do") })
	if wasLeftOut && rival >= 0 {
		correction, err = f.Taking(f.Rivals[rival])
		return correction, true, err
	}
	if wasLeftOut || !isTicked("read") {
		return tables.Correction{Recipe: f.Recipe, LeftOut: !isTicked("read")}, wasLeftOut == isTicked("read"), nil
	}
	if isTicked("forget") {
		return tables.Correction{}, true, nil
	}
	if isTicked("no-headings") != f.Recipe.NoHeadings && !f.IsDrawing && f.HasRows() { // which renames every column
		return tables.Correction{Recipe: tables.Recipe{NoHeadings: isTicked("no-headings"), Encoding: f.Recipe.Encoding}}, true, nil
	}
	shown := f.Outline
	shown.Recipe, err = f.readRecipe(form)
	if err != nil {
		return tables.Correction{}, false, err
	}
	if rival >= 0 {
		correction, err = shown.Taking(f.Rivals[rival])
		return correction, true, err
	}
	return tables.Correction{Recipe: shown.Recipe}, !slices.Equal(shown.Recipe.Args(), f.Recipe.Args()), nil
}

func (f tableForm) readRecipe(form url.Values) (tables.Recipe, error) {
	recipe := f.Recipe
	if table, differs := f.TableMenu.answer(form); differs {
		recipe.Table = table
	}
	recipe.Decimal, _ = f.DecimalMenu.answer(form)
	recipe.Dates, _ = f.DatesMenu.answer(form)
	recipe.Encoding, _ = f.EncodingMenu.answer(form)
	recipe.DrawingUnit, _ = f.DrawingUnitMenu.answer(form)
	if f.IsDrawing {
		recipe.Layers = f.readLayers(form)
		return recipe, nil
	}
	if !f.HasRows() {
		return recipe, nil
	}
	recipe.Sum = form.Has(f.Key + ".sum")
	recipe.Joiner = form.Get(f.Key + ".joiner")
	recipe.Fold = f.headingFrom(form, f.FoldMenu, recipe.Fold)
	recipe.Units = f.readUnits(form)
	recipe.Where = map[string][]string{}
	for _, filter := range f.Filters {
		if heading := f.headingFrom(form, filter.ColumnMenu, filter.heading); heading != "" {
			recipe.Where[heading] = append(recipe.Where[heading], strings.TrimSpace(form.Get(filter.Name)))
		}
	}
	var err error
	recipe.Map, err = f.readFields(form)
	return recipe, err
}

// readFields leaves a field unread that has lost its column, so that no other column takes its place unasked.
func (f tableForm) readFields(form url.Values) (map[string]string, error) {
	fields := map[string]string{}
	maps.Copy(fields, f.Recipe.Map)
	chosen := map[string]string{}
	for _, column := range f.Columns {
		answer, differs := column.FieldMenu.answer(form)
		if !differs {
			continue
		}
		for field := range strings.FieldsSeq(column.FieldMenu.Chosen) {
			fields[field] = ""
		}
		for field := range strings.FieldsSeq(answer) {
			if other, isTaken := chosen[field]; isTaken {
				return nil, fault.Usage("in %s, both %q and %q were chosen as the %s, so your corrections were not taken", f.Place, other, column.Name, fieldInWords(field)).
					Fix("choose one column for it")
			}
			chosen[field] = column.Name
		}
	}
	maps.Copy(fields, chosen)
	maps.DeleteFunc(fields, func(field, _ string) bool { return !slices.Contains(tables.FieldsOf(""), field) && field != "quantity" })
	return fields, nil
}

func (f tableForm) readUnits(form url.Values) map[string]string {
	units := map[string]string{}
	maps.Copy(units, f.Recipe.Units)
	for _, column := range f.Columns {
		if unit, differs := column.UnitMenu.answer(form); differs {
			units[column.UnitField] = unit
		}
	}
	maps.DeleteFunc(units, func(_, unit string) bool { return unit == "" })
	return units
}

func (f tableForm) readLayers(form url.Values) map[string]string {
	layers := map[string]string{}
	maps.Copy(layers, f.Recipe.Layers)
	for _, layer := range f.Columns {
		if role, differs := layer.FieldMenu.answer(form); differs {
			layers[strings.ToUpper(layer.Name)] = cmp.Or(role, drawing.Ignore)
		}
	}
	return layers
}

// headingFrom is the heading that the form chooses in a column menu, given the one that was shown.
func (f tableForm) headingFrom(form url.Values, m menu, shown string) string {
	value, differs := m.answer(form)
	if !differs {
		return shown
	}
	index, err := strconv.Atoi(value)
	if err != nil {
		return ""
	}
	return f.Columns[index].Name
}
