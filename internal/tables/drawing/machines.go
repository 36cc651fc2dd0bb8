package drawing

import (
	"math"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/site"
)

// machine is one as it is drawn. Only the plant's tables can tell which it is, and which side is its length.
type machine struct {
	where string
	// names are all that may be its name, the likeliest first. The rumours are texts from layers with no role.
	names, rumours []string
	// isTagged says that the first name is an attribute's, which no text can overrule.
	isTagged bool
	copy     int // 0 if no attribute gives it
	cell     string

	centre site.Point
	// heading is the direction, in degrees anticlockwise from x, of the side whose length is along.
	heading       float64
	along, across float64
	// hasFront says that the heading is a block's. An outline looks the same after half a turn.
	hasFront bool
}

func (s *survey) machines() []machine {
	var machines []machine
	for _, sh := range s.shapesOf(Machine) {
		if !sh.closed {
			s.remarks.add("these lines close no outline, and were not read: %s", sh.where())
			continue
		}
		m := machine{where: sh.where(), centre: sh.bounds.Centre(), hasFront: sh.isSymbol}
		m.readNames(sh)
		m.measure(sh)
		if len(m.names)+len(m.rumours) == 0 {
			s.remarks.add(unnamedMachines, m.where)
			continue
		}
		machines = append(machines, m)
	}
	return machines
}

const unnamedMachines = "these machines have no name, and were not read: %s; write it within each, or name the layer of the names with --layer label=NAME"

func (m *machine) readNames(sh *shape) {
	if sh.isSymbol {
		m.names = []string{cleanName(nameAttribute(sh.insert))}
		m.isTagged = m.names[0] != ""
		m.cell = cleanName(attribute(sh.insert, CellTag))
		number, _ := strconv.ParseUint(attribute(sh.insert, CopyTag), 10, 16) // anything else leaves the copy open
		m.copy = int(number)
		for _, a := range sh.insert.Attributes {
			if a.Tag != CellTag && a.Tag != CopyTag {
				m.rumours = append(m.rumours, cleanName(a.Value))
			}
		}
	}
	for _, l := range sh.labels {
		if l.role == "" {
			m.rumours = append(m.rumours, cleanName(l.text))
		} else {
			m.names = append(m.names, cleanName(l.text))
		}
	}
	if sh.isSymbol {
		m.names = append(m.names, blockName(sh))
	}
	isEmpty := func(name string) bool { return name == "" }
	m.names = slices.DeleteFunc(m.names, isEmpty)
	m.rumours = slices.DeleteFunc(m.rumours, isEmpty)
}

// measure takes the sides of a block's box or of a rectangle, however it is turned. Of any other outline it takes the extents.
func (m *machine) measure(sh *shape) {
	const corners = 4
	if sh.isSymbol {
		m.centre = sh.centre
	}
	m.centre = site.Point{X: tidy(m.centre.X), Y: tidy(m.centre.Y)}
	m.along = tidy(sh.bounds.DX())
	m.across = tidy(sh.bounds.DY())
	if len(sh.points) != corners {
		return
	}
	p := sh.points
	hasEqualDiagonals := math.Abs(distance(p[0], p[2])-distance(p[1], p[3])) <= widestJoint
	hasEqualSides := math.Abs(distance(p[0], p[1])-distance(p[2], p[3])) <= widestJoint
	if sh.isSymbol || hasEqualDiagonals && hasEqualSides {
		m.along = tidy(distance(p[0], p[1]))
		m.across = tidy(distance(p[1], p[2]))
		m.heading = math.Atan2(p[1].Y-p[0].Y, p[1].X-p[0].X) * 180 / math.Pi
	}
}

func distance(a, b site.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
