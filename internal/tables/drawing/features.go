package drawing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
)

// These are in metres.
const (
	// lineThickness is that of a wall that is drawn as one line. The warnings state it.
	lineThickness = 0.1
	// thickestWall is the most that can lie between the two faces of one wall.
	thickestWall = 1.5
	// smallObstacle is the size up to which a column that is not square becomes one rectangle.
	smallObstacle = 2.0
)

// mostFeatures is several times what paths can be found among.
const mostFeatures = 10_000

// features turns the shapes of the building into rows of the site table.
func (s *survey) features(machines []machine) ([]plant.Feature, error) {
	for _, sh := range s.shapes {
		if !sh.curved {
			straighten(sh.points)
		}
	}
	b := builder{survey: s, machines: machines, floors: s.shapesOf(plant.Floor), holes: map[*shape]*shape{}, isHole: map[*shape]bool{}, seen: map[plant.Feature]bool{}}
	if !s.roles.areOurOwn {
		b.findHoles(plant.Wall, isInnerFace)
		b.findHoles(plant.Floor, func(outer, inner site.Rect) bool { return outer.Grow(-noise).Contains(inner) })
	}
	for _, sh := range s.shapes {
		if sh.role != Machine && !b.isHole[sh] {
			b.addShape(sh)
		}
		if s.steps > mostSteps {
			return nil, tooDetailed()
		}
		if len(b.rows) > mostFeatures {
			return nil, fault.New("the building takes more than %d rectangles", mostFeatures).
				Fix("keep the walls and columns that matter, and pass over layers of detail with --layer ignore=NAME")
		}
	}
	if s.steps > mostSteps {
		return nil, tooDetailed()
	}
	if len(b.rows) > 0 && !slices.ContainsFunc(b.rows, func(f plant.Feature) bool { return f.Kind == plant.Floor }) {
		s.remarks.add("the drawing has no floor: %s", "draw a closed outline around it on a layer FLOOR, or name its layer with --layer floor=NAME")
	}
	return b.rows, nil
}

type builder struct {
	*survey
	machines []machine
	floors   []*shape
	holes    map[*shape]*shape
	isHole   map[*shape]bool
	rows     []plant.Feature
	seen     map[plant.Feature]bool
	unnamed  int
}

// isInnerFace reports whether two outlines are the faces of a wall around a room.
func isInnerFace(outer, inner site.Rect) bool {
	return outer.Grow(-noise).Contains(inner) && inner.Grow(thickestWall).Contains(outer) && min(inner.DX(), inner.DY()) > smallObstacle
}

// findHoles pairs outlines of one role. A floor within a floor may be a yard or a room: it stays floor, with a warning.
func (b *builder) findHoles(role string, isHoleIn func(outer, inner site.Rect) bool) {
	outlines := slices.DeleteFunc(b.shapesOf(role), func(sh *shape) bool { return !sh.closed })
	for _, outer := range outlines {
		if min(outer.bounds.DX(), outer.bounds.DY()) <= smallObstacle || b.steps > mostSteps {
			continue
		}
		b.steps += len(outlines) / boxesInStep
		inner, found := findFirst(outlines, func(inner *shape) bool {
			return isHoleIn(outer.bounds, inner.bounds) && b.holds(outer, inner.points[0])
		})
		switch {
		case !found:
		case role == plant.Floor:
			b.remarks.add("these outlines lie within the floor, and were read as floor too: %s; draw a yard or a pit on a layer of walls", inner.where())
		default:
			b.holes[outer] = inner
			b.isHole[inner] = true
		}
	}
}

func (b *builder) addShape(sh *shape) {
	rects := b.rectangles(sh)
	if len(rects) == 0 {
		return
	}
	name := b.nameOf(sh)
	for _, r := range rects {
		row := plant.Feature{Kind: sh.role, Name: name, X1: r.X1, Y1: r.Y1, X2: r.X2, Y2: r.Y2}
		if !b.seen[row] {
			b.seen[row] = true
			b.rows = append(b.rows, row)
		}
	}
}

func (b *builder) rectangles(sh *shape) []site.Rect {
	isWall := sh.role == plant.Wall
	switch {
	case sh.width > 0 && (isWall || sh.role == plant.Aisle && !sh.closed):
		b.remarkOnSlant(sh)
		rects := coverLine(sh.points, sh.closed, sh.width)
		if sh.closed && max(sh.bounds.DX(), sh.bounds.DY()) <= smallObstacle {
			return []site.Rect{site.Bounds(rects)}
		}
		return rects
	case isWall && !sh.closed:
		return b.wallAlong(sh, "these walls are lines that close no outline, and were made 0.1 m thick: %s")
	case !sh.closed:
		b.remarks.add("these lines close no outline, and were not read: %s", sh.where())
		return nil
	case sh.role == plant.Dock && min(sh.bounds.DX(), sh.bounds.DY()) > noise:
		if !isRectangle(sh.points) {
			b.remarks.add("these docks were read as the rectangles around them: %s", sh.where())
		}
		return []site.Rect{boundsOf(sh.points)}
	case isWall && b.holes[sh] == nil && b.surroundsSomething(sh):
		return b.wallAlong(sh, "these outlines have the floor or a machine within them, and were read as walls 0.1 m thick, with no door: %s")
	default:
		return b.fill(sh)
	}
}

// fill covers all that is within an outline.
func (b *builder) fill(sh *shape) []site.Rect {
	b.remarkOnSlant(sh)
	shrinks := isRoom(sh.role)
	if !shrinks && !isSquare(sh.points) && max(sh.bounds.DX(), sh.bounds.DY()) <= smallObstacle {
		return []site.Rect{roundOutwards(sh.bounds)}
	}
	var hole []site.Point
	if inner := b.holes[sh]; inner != nil {
		b.remarkOnSlant(inner)
		hole = inner.points
	}
	bands := len(bandEnds(sh.points)) + len(hole)
	b.steps += bands * (len(sh.points) + len(hole)) / 4
	if b.steps > mostSteps {
		return nil
	}
	rects := cover(sh.points, hole, shrinks)
	if len(rects) == 0 {
		b.remarks.add("these outlines hold no area to speak of, and were not read: %s", sh.where())
	}
	return rects
}

// isRoom reports whether a kind of feature lets machines in, so that it is safe to make it smaller.
func isRoom(role string) bool { return role == plant.Floor || role == plant.Zone }

func isRectangle(points []site.Point) bool {
	const corners = 4
	return len(points) == corners && isSquare(points)
}

func (b *builder) remarkOnSlant(sh *shape) {
	slanted := false
	for i := 1; i < len(sh.points); i++ {
		slanted = slanted || isSlanted(sh.points[i-1], sh.points[i])
	}
	switch {
	case !slanted && (!sh.closed || isSquare(sh.points)):
	case isRoom(sh.role):
		b.remarks.add("these outlines have slanted or curved edges, and were shrunk to rectangles within them: %s", sh.where())
	default:
		b.remarks.add("these shapes have slanted or curved edges, and were grown to rectangles around them: %s", sh.where())
	}
}

// wallAlong thickens a line, unless it is only a mark within a wall that is read already, such as the cross in a column.
func (b *builder) wallAlong(sh *shape, warning string) []site.Rect {
	b.steps += len(b.rows) / boxesInStep
	isMark := slices.ContainsFunc(b.rows, func(f plant.Feature) bool {
		return f.Kind == plant.Wall && site.RectOf(f).Grow(noise).Contains(sh.bounds)
	})
	if isMark {
		return nil
	}
	b.remarks.add(warning, sh.where())
	b.remarkOnSlant(sh)
	return coverLine(sh.points, sh.closed, lineThickness)
}

// surroundsSomething reports whether an outline on a layer of walls cannot be solid.
func (b *builder) surroundsSomething(sh *shape) bool {
	if b.roles.areOurOwn || min(sh.bounds.DX(), sh.bounds.DY()) <= smallObstacle {
		return false
	}
	b.steps += (len(b.floors) + len(b.machines)) / boxesInStep
	holdsFloor := slices.ContainsFunc(b.floors, func(floor *shape) bool {
		return sh.bounds.Grow(thickestWall).Contains(floor.bounds) && b.holds(sh, floor.bounds.Centre())
	})
	return holdsFloor || slices.ContainsFunc(b.machines, func(m machine) bool { return b.holds(sh, m.centre) })
}

// nameOf takes an attribute, else a text. A zone and a dock must have a name, for rules and routings to use.
func (b *builder) nameOf(sh *shape) string {
	names := []string{cleanName(nameAttribute(sh.insert))}
	for _, l := range sh.labels {
		names = append(names, cleanName(l.text))
	}
	name := cmp.Or(names...)
	if sh.role != plant.Zone && sh.role != plant.Dock {
		return name
	}
	switch {
	case name == "" && sh.insert != nil && blockName(sh) != "":
		return blockName(sh)
	case name == "":
		b.unnamed++
		name = fmt.Sprint(sh.role, " ", b.unnamed)
		b.remarks.add("these have no text within them on their own layer or on a layer of labels, and were numbered: %s", fmt.Sprintf("%s as %q", sh.where(), name))
	case names[0] == "" && len(sh.labels) > 1:
		b.remarks.add("these have several texts within them, and were named after the first: %s", fmt.Sprintf("%s as %q", sh.where(), name))
	}
	return name
}

// blockName is empty for a block that CAD has named for itself, as *U12.
func blockName(sh *shape) string {
	if name := sh.insert.Block.Name; !strings.HasPrefix(name, "*") {
		return cleanName(name)
	}
	return ""
}
