package drawing

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// The roles of a layer, besides the kinds of [plant.Feature].
const (
	Machine = "machine"
	Label   = "label" // its texts name what they stand in
	Ignore  = "ignore"
)

// Roles lists all that a layer can hold.
var Roles = []string{plant.Floor, plant.Wall, plant.Aisle, plant.Clear, plant.Zone, plant.Dock, Machine, Label, Ignore}

// The names in a drawing that this program wrote.
const (
	// MetreBlock is a line of length 1. Its insert is one metre long, whatever unit CAD has since given the file.
	MetreBlock = "CELLWRIGHT_METRE"
	// OriginTag is that of the attribute of that insert which names the version.
	OriginTag = "DESIGN"
	// NotePrefix begins the name of each layer that is only there to be looked at.
	NotePrefix = "NOTE_"

	// The tags of a machine's attributes. A long value takes several with one tag.
	MachineTag = "MACHINE"
	CopyTag    = "COPY"
	CellTag    = "CELL"
)

// defaultRole knows the plain words, and the layers of the United States National CAD Standard.
func defaultRole(layer string) string {
	name := strings.ToUpper(layer)
	switch name {
	case "FLOOR", "FLOORS", "BUILDING", "HALL":
		return plant.Floor
	case "WALL", "WALLS", "COLUMN", "COLUMNS", "A-WALL", "A-COLS", "S-COLS":
		return plant.Wall
	case "AISLE", "AISLES":
		return plant.Aisle
	case "CLEAR", "KEEP_CLEAR":
		return plant.Clear
	case "ZONE", "ZONES":
		return plant.Zone
	case "DOCK", "DOCKS":
		return plant.Dock
	case "MACHINE", "MACHINES", "EQUIPMENT", "A-EQPM":
		return Machine
	case "LABEL", "LABELS", "NAME", "NAMES", "TEXT", "TEXTS":
		return Label
	}
	if strings.HasPrefix(name, NotePrefix) {
		return Ignore
	}
	return ""
}

// Check refuses options that no drawing could satisfy.
func (o Options) Check() error {
	for _, layer := range slices.Sorted(maps.Keys(o.Layers)) {
		if role := o.Layers[layer]; layer == "" || !slices.Contains(Roles, role) {
			return fault.Usage("--layer cannot be %q", role+"="+layer).Fix("write ROLE=NAME, where the role is one of %s", strings.Join(Roles, ", "))
		}
	}
	if _, known := unitNamed(o.Unit); !known && o.Unit != "" {
		return fault.Usage("--drawing-unit cannot be %q", o.Unit).Fix("give mm, cm, m, in or ft")
	}
	return nil
}

// Has reports whether some layer of the drawing fits a name from [Options.Layers].
func (d *Drawing) Has(name string) bool {
	pattern := patternOf(name)
	return slices.ContainsFunc(d.Layers, func(layer Layer) bool { return pattern.MatchString(layer.Name) })
}

// patternOf matches as CAD does, with no regard to case.
func patternOf(name string) *regexp.Regexp {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(name, "\ufffd"))
	return regexp.MustCompile("(?is)^" + strings.ReplaceAll(quoted, `\*`, ".*") + "$")
}

// roles tell what each layer holds.
type roles struct {
	given []mapping // the most exact first
	known map[string]string
	// areOurOwn keeps the flags that a plant remembers for its architect's drawing from the layers of this program's.
	areOurOwn bool
}

type mapping struct {
	pattern *regexp.Regexp
	role    string
}

func newRoles(layers map[string]string, areOurOwn bool) *roles {
	exactness := func(name string) int {
		return 2*len(strings.ReplaceAll(name, "*", "")) - min(1, strings.Count(name, "*"))
	}
	names := slices.Sorted(maps.Keys(layers))
	slices.SortStableFunc(names, func(a, b string) int { return exactness(b) - exactness(a) })
	r := &roles{known: map[string]string{}, areOurOwn: areOurOwn}
	for _, name := range names {
		r.given = append(r.given, mapping{pattern: patternOf(name), role: layers[name]})
	}
	return r
}

// of returns a layer's role, and nothing if it has none.
func (r *roles) of(layer string) string {
	role, known := r.known[layer]
	if known {
		return role
	}
	role = defaultRole(layer)
	given, isGiven := findFirst(r.given, func(m mapping) bool { return m.pattern.MatchString(layer) })
	if isGiven && (role == "" || !r.areOurOwn) {
		role = given.role
	}
	r.known[layer] = role
	return role
}

// isShape reports whether the shapes of a role are read.
func isShape(role string) bool { return role != "" && role != Label && role != Ignore }
