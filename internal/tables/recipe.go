package tables

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// Recipe is how to read a file, beyond what the file says of itself. A plant
// remembers its recipes in this JSON form.
type Recipe struct {
	Table    string              `json:"table,omitempty"`
	Map      map[string]string   `json:"map,omitempty"`   // field to heading; no heading leaves the field unread
	Where    map[string][]string `json:"where,omitempty"` // heading to the values that are kept
	Fold     string              `json:"fold,omitempty"`  // the heading of a log's product
	Sum      bool                `json:"sum,omitempty"`
	Encoding string              `json:"encoding,omitempty"`
	Decimal  string              `json:"decimal,omitempty"` // point or comma
	Dates    string              `json:"dates,omitempty"`   // dmy or mdy

	Headings []string `json:"headings,omitempty"` // of the file that it was given for, folded
}

// Check refuses a recipe that no file could satisfy.
func (r Recipe) Check() error {
	if _, ok := plant.FindTable(r.Table); !ok && r.Table != "" {
		return fault.Usage("there is no table %q", r.Table).
			Fix("choose one of routings, parts, machines, options, visits, flows, matrix, cells, closeness, rules, forecasts, site, positions")
	}
	var fields []string
	for _, f := range forms {
		fields = append(fields, f.fields()...)
	}
	slices.Sort(fields)
	for field := range r.Map {
		if !slices.Contains(fields, field) {
			return fault.Usage("--map names no field %q", field).Fix("choose one of %s", strings.Join(slices.Compact(fields), ", "))
		}
	}
	if !slices.Contains([]string{"", "point", "comma"}, r.Decimal) {
		return fault.Usage("--decimal cannot be %q", r.Decimal).Fix("give point or comma")
	}
	if !slices.Contains([]string{"", "dmy", "mdy"}, r.Dates) {
		return fault.Usage("--dates cannot be %q", r.Dates).Fix("give dmy or mdy")
	}
	_, err := sheet.FindEncoding(cmp.Or(r.Encoding, "utf-8"))
	return err
}

// Args returns the recipe as flags.
func (r Recipe) Args() []string {
	var args []string
	for _, field := range slices.Sorted(maps.Keys(r.Map)) {
		args = append(args, "--map", field+"="+r.Map[field])
	}
	for _, name := range slices.Sorted(maps.Keys(r.Where)) {
		for _, value := range r.Where[name] {
			args = append(args, "--where", name+"="+value)
		}
	}
	for _, flag := range [][2]string{{"--table", r.Table}, {"--fold", r.Fold}, {"--encoding", r.Encoding}, {"--decimal", r.Decimal}, {"--dates", r.Dates}} {
		if flag[1] != "" {
			args = append(args, flag[:]...)
		}
	}
	if r.Sum {
		args = append(args, "--sum")
	}
	return args
}

func (r Recipe) unread(field string) bool {
	name, mapped := r.Map[field]
	return mapped && name == ""
}

// named lists the headings that the recipe mentions.
func (r Recipe) named() []string {
	names := slices.Concat(slices.Sorted(maps.Values(r.Map)), slices.Sorted(maps.Keys(r.Where)), []string{r.Fold})
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// over returns r, with what it leaves open taken from an older recipe.
func (r Recipe) over(old Recipe) Recipe {
	merged := Recipe{
		Table: cmp.Or(r.Table, old.Table), Fold: cmp.Or(r.Fold, old.Fold), Sum: r.Sum || old.Sum,
		Encoding: cmp.Or(r.Encoding, old.Encoding), Decimal: cmp.Or(r.Decimal, old.Decimal), Dates: cmp.Or(r.Dates, old.Dates),
		Map: map[string]string{}, Where: map[string][]string{},
	}
	for _, source := range []Recipe{old, r} {
		maps.Copy(merged.Map, source.Map)
		maps.Copy(merged.Where, source.Where)
	}
	return merged
}

// narrowed keeps the part of the recipe that concerns these headings.
func (r Recipe) narrowed(headings []heading) Recipe {
	absent := func(name string) bool { return name != "" && findHeading(headings, name) < 0 }
	r = r.over(Recipe{})
	maps.DeleteFunc(r.Map, func(_, name string) bool { return absent(name) })
	maps.DeleteFunc(r.Where, func(name string, _ []string) bool { return absent(name) })
	if absent(r.Fold) {
		r.Fold = ""
	}
	r.Headings = foldedHeadings(headings)
	return r
}

// fits reports whether a sheet is a later edition of the recipe's file: one with
// nearly the same headings. A clean file, such as an export, must have just the same.
func (r Recipe) fits(headings []heading) bool {
	folded := foldedHeadings(headings)
	shared := len(slices.DeleteFunc(slices.Clone(folded), func(key string) bool { return !slices.Contains(r.Headings, key) }))
	if !slices.ContainsFunc(headings, func(h heading) bool { return synonyms[h.text] == nil }) {
		return slices.Equal(folded, r.Headings)
	}
	return 3*shared >= 2*len(r.Headings) && 2*shared >= len(folded) && shared > 0
}

func foldedHeadings(headings []heading) []string {
	var folded []string
	for _, h := range headings {
		if key := fold(h.text); key != "" {
			folded = append(folded, key)
		}
	}
	slices.Sort(folded)
	return slices.Compact(folded)
}
