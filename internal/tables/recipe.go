package tables

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// Recipe is how to read a file, beyond what the file says of itself. A plant
// remembers its recipes in this JSON form.
type Recipe struct {
	Table      string              `json:"table,omitempty"`
	Map        map[string]string   `json:"map,omitempty"`   // field to heading; no heading leaves the field unread
	Where      map[string][]string `json:"where,omitempty"` // heading to the values that are kept
	Units      map[string]string   `json:"units,omitempty"` // field to the unit of its bare numbers
	Sheets     []string            `json:"sheets,omitempty"`
	Fold       string              `json:"fold,omitempty"` // the heading of a log's product
	Sum        bool                `json:"sum,omitempty"`
	NoHeadings bool                `json:"no_headings,omitempty"`
	Joiner     string              `json:"joiner,omitempty"` // between the machines of a route
	Encoding   string              `json:"encoding,omitempty"`
	Decimal    string              `json:"decimal,omitempty"` // point or comma
	Dates      string              `json:"dates,omitempty"`   // dmy or mdy

	// These are for drawings.
	Layers      map[string]string `json:"layers,omitempty"` // name to role
	DrawingUnit string            `json:"drawing_unit,omitempty"`

	Headings []string `json:"headings,omitempty"` // of the file that it was given for, folded
}

// setting is one flag of a recipe, with its value.
type setting struct {
	flag string
	key  string // what it is about, in a flag that may be given for several things
	text string
}

func (r Recipe) settings() []setting {
	var all []setting
	for _, field := range slices.Sorted(maps.Keys(r.Map)) {
		all = append(all, setting{"map", field, field + "=" + r.Map[field]})
	}
	for _, name := range slices.Sorted(maps.Keys(r.Where)) {
		for _, kept := range r.Where[name] {
			all = append(all, setting{"where", name, name + "=" + kept})
		}
	}
	for _, field := range slices.Sorted(maps.Keys(r.Units)) {
		all = append(all, setting{"unit", field, field + "=" + r.Units[field]})
	}
	for _, layer := range slices.Sorted(maps.Keys(r.Layers)) {
		all = append(all, setting{"layer", layer, r.Layers[layer] + "=" + layer})
	}
	for _, tab := range r.Sheets {
		all = append(all, setting{flag: "sheet", text: tab})
	}
	for _, s := range []setting{
		{flag: "table", text: r.Table}, {flag: "fold", text: r.Fold}, {flag: "joiner", text: r.Joiner},
		{flag: "encoding", text: r.Encoding}, {flag: "decimal", text: r.Decimal}, {flag: "dates", text: r.Dates},
		{flag: "drawing-unit", text: r.DrawingUnit},
	} {
		if s.text != "" {
			all = append(all, s)
		}
	}
	if r.Sum {
		all = append(all, setting{flag: "sum"})
	}
	if r.NoHeadings {
		all = append(all, setting{flag: "no-headings"})
	}
	return all
}

// SetAll is [Recipe.Set] for each value of some flags that may be repeated.
func (r *Recipe) SetAll(repeated map[string][]string) error {
	for flag, texts := range repeated {
		for _, text := range texts {
			if err := r.Set(flag, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// Set takes one flag, by its name without dashes. A flag that is a switch ignores the text.
func (r *Recipe) Set(flag, text string) error {
	switch flag {
	case "map":
		return setPair(&r.Map, flag, text, "field=Heading")
	case "unit":
		return setPair(&r.Units, flag, text, "field=UNIT")
	case "where":
		name, kept, isPair := strings.Cut(text, "=")
		if !isPair || name == "" {
			return fault.Usage("--where cannot be %q", text).Fix("write Heading=value")
		}
		if r.Where == nil {
			r.Where = map[string][]string{}
		}
		r.Where[name] = append(r.Where[name], strings.TrimSpace(kept))
	case "layer":
		role, layer, isPair := strings.Cut(text, "=")
		layer = strings.ToUpper(strings.TrimSpace(layer)) // CAD pays no heed to case
		if earlier, twice := r.Layers[layer]; !isPair || twice && earlier != role {
			return fault.Usage("--layer cannot be %q", text).Fix("write ROLE=NAME, once for each layer")
		}
		if r.Layers == nil {
			r.Layers = map[string]string{}
		}
		r.Layers[layer] = role
	case "drawing-unit":
		r.DrawingUnit = text
	case "sheet":
		r.Sheets = append(r.Sheets, text)
	case "table":
		r.Table = text
	case "fold":
		r.Fold = text
	case "joiner":
		r.Joiner = text
	case "encoding":
		r.Encoding = text
	case "decimal":
		r.Decimal = text
	case "dates":
		r.Dates = text
	case "sum":
		r.Sum = true
	case "no-headings":
		r.NoHeadings = true
	default:
		return fault.Usage("--%s does not say how to read a file", flag).Fix("see `cellwright import --help`")
	}
	return nil
}

func setPair(pairs *map[string]string, flag, text, form string) error {
	field, given, isPair := strings.Cut(text, "=")
	given = strings.TrimSpace(given)
	if earlier, twice := (*pairs)[field]; !isPair || twice && earlier != given {
		return fault.Usage("--%s cannot be %q", flag, text).Fix("write %s, once for each field", form)
	}
	if *pairs == nil {
		*pairs = map[string]string{}
	}
	(*pairs)[field] = given
	return nil
}

func isSwitch(flag string) bool { return flag == "sum" || flag == "no-headings" }

// Args returns the recipe as flags, which [ParseRecipe] reads back.
func (r Recipe) Args() []string {
	args := []string{}
	for _, s := range r.settings() {
		args = append(args, "--"+s.flag)
		if !isSwitch(s.flag) {
			args = append(args, s.text)
		}
	}
	return args
}

// ParseRecipe reads flags, each followed by its value, such as those of a [Rival].
func ParseRecipe(args []string) (Recipe, error) {
	var r Recipe
	for len(args) > 0 {
		flag, text := strings.TrimPrefix(args[0], "--"), ""
		args = args[1:]
		if !isSwitch(flag) && len(args) > 0 {
			text, args = args[0], args[1:]
		}
		if err := r.Set(flag, text); err != nil {
			return Recipe{}, err
		}
	}
	return r, r.Check()
}

// Check refuses a recipe that no file could satisfy.
func (r Recipe) Check() error {
	if _, exists := plant.FindTable(r.Table); !exists && r.Table != "" {
		var names []string
		for _, table := range plant.Tables {
			names = append(names, table.Name)
		}
		return fault.Usage("there is no table %q", r.Table).Fix("choose one of %s", strings.Join(names, ", "))
	}
	fields := []string{"quantity"}
	for _, f := range forms {
		fields = append(fields, f.fields()...)
	}
	slices.Sort(fields)
	for field := range r.Map {
		if !slices.Contains(fields, field) {
			return fault.Usage("--map names no field %q", field).Fix("choose one of %s", strings.Join(slices.Compact(fields), ", "))
		}
	}
	if err := cmp.Or(r.checkUnits(), r.drawingOptions().Check()); err != nil {
		return err
	}
	if !slices.Contains([]string{"", "point", "comma"}, r.Decimal) {
		return fault.Usage("--decimal cannot be %q", r.Decimal).Fix("give point or comma")
	}
	if !slices.Contains([]string{"", value.DayFirst, value.MonthFirst}, r.Dates) {
		return fault.Usage("--dates cannot be %q", r.Dates).Fix("give dmy or mdy")
	}
	_, err := sheet.FindEncoding(cmp.Or(r.Encoding, "utf-8"))
	return err
}

func (r Recipe) checkUnits() error {
	examples := map[value.Dimension]string{
		value.Time:   "s, min, h, h/100 or pcs/h",
		value.Length: "mm, cm, m, in or ft",
		value.Money:  "EUR or kEUR",
		value.Pieces: "pcs or thousands",
	}
	var measurable []string
	for _, field := range slices.Sorted(maps.Keys(described)) {
		column := described[field]
		if column.IsNumeric() && examples[dimensionOf(column)] != "" && column.Kind != plant.CountColumn && field != "step" {
			measurable = append(measurable, field)
		}
	}
	for field, text := range r.Units {
		if !slices.Contains(measurable, field) {
			return fault.Usage("--unit names no field %q that has a unit", field).Fix("choose one of %s", strings.Join(measurable, ", "))
		}
		dimension := dimensionOf(described[field])
		if unit, ok := value.ParseScaledUnit(text, dimension); !ok || unit.Partial {
			return fault.Usage("%q is no unit for %s", text, field).Fix("give one such as %s", examples[dimension])
		}
	}
	return nil
}

// maps reports whether the recipe gives a field a column, or leaves it unread.
func (r Recipe) maps(field string) bool {
	_, mapped := r.Map[field]
	return mapped
}

// named lists the headings that the recipe mentions.
func (r Recipe) named() []string {
	names := slices.Concat(slices.Sorted(maps.Values(r.Map)), slices.Sorted(maps.Keys(r.Where)), []string{r.Fold})
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// keeping returns the recipe with only some of its settings.
func (r Recipe) keeping(keep func(setting) bool) Recipe {
	var kept Recipe
	for _, s := range r.settings() {
		if keep(s) {
			_ = kept.Set(s.flag, s.text) // it was set before, so it is valid
		}
	}
	return kept
}

// without returns the settings that another recipe leaves open.
func (r Recipe) without(other Recipe) Recipe {
	decided := other.settings()
	return r.keeping(func(s setting) bool {
		return !slices.ContainsFunc(decided, func(o setting) bool { return o.flag == s.flag && o.key == s.key })
	})
}

// over returns r, with what it leaves open taken from an older recipe.
func (r Recipe) over(old Recipe) Recipe {
	merged := old.without(r)
	for _, s := range r.settings() {
		_ = merged.Set(s.flag, s.text) // it was set before, so it is valid
	}
	return merged
}

// narrowed keeps the part of the recipe that concerns these headings.
func (r Recipe) narrowed(headings []heading) Recipe {
	return r.keeping(func(s setting) bool {
		name := ""
		switch s.flag {
		case "map":
			name = r.Map[s.key]
		case "where":
			name = s.key
		case "fold":
			name = s.text
		}
		return name == "" || findHeading(headings, name) >= 0
	})
}

// fits reports whether a table is a later edition of the recipe's: one with nearly the
// same headings. A clean file, such as an export, must have just the same.
func (r Recipe) fits(headings []heading) bool {
	folded := foldedHeadings(headings)
	isOwnName := func(h heading) bool { return h.text != "" && h.text == h.field }
	if r.NoHeadings || !slices.ContainsFunc(headings, func(h heading) bool { return !isOwnName(h) }) {
		return slices.Equal(folded, r.Headings)
	}
	shared := len(slices.DeleteFunc(slices.Clone(folded), func(key string) bool { return !slices.Contains(r.Headings, key) }))
	keepsTwoThirds := 3*shared >= 2*len(r.Headings)
	isHalfOld := 2*shared >= len(folded)
	return shared > 0 && keepsTwoThirds && isHalfOld
}

// foldedHeadings identifies a file by its headings, or by the number of its columns if it has none.
func foldedHeadings(headings []heading) []string {
	var folded []string
	for _, h := range headings {
		if key := value.Fold(h.text); key != "" {
			folded = append(folded, key)
		}
	}
	if folded == nil {
		return []string{strconv.Itoa(len(headings)) + " columns"}
	}
	slices.Sort(folded)
	return slices.Compact(folded)
}
