// Package site is a plant's building, and what follows from standing machines in it: the paths
// between them, the traffic on each, and the order in which to move them. It does no I/O.
//
// A path runs along x and y, on the floor and out of walls. It may touch a wall, but it does not pass
// between two that touch each other. Machines are never in its way.
package site

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// The flags that give the size of a floor which the site table does not draw.
const (
	WidthFlag  = "floor-width"
	LengthFlag = "floor-length"
)

// These limits keep the tables of a building's paths within a few hundred megabytes.
const (
	mostTiles   = 4_000_000
	mostCorners = 6_000
)

// Building is the geometry of a site. It is safe for concurrent use.
type Building struct {
	// Features are the rows of the site table, with a floor among them.
	Features []plant.Feature
	// Bounds is the rectangle around the floor.
	Bounds Rect

	offFloor []Rect // what is within Bounds and is not floor
	floor    *space
	aisles   *space   // nil if there are none
	exits    []access // for each corner of the floor
}

// Of returns a plant's building. If its site table has no floor, the flags give the floor's size.
func Of(p *plant.Plant, flags map[string]string) (*Building, error) {
	if HasFloor(p) {
		return New(p.Site)
	}
	width, _ := strconv.ParseFloat(flags[WidthFlag], 64)
	length, _ := strconv.ParseFloat(flags[LengthFlag], 64)
	if width <= 0 || length <= 0 {
		return nil, fault.New("the plant has no site table with a floor, so its building is unknown").
			Fix("import a file with the columns kind,name,x1,y1,x2,y2, or give --%s and --%s", WidthFlag, LengthFlag)
	}
	return New(append([]plant.Feature{{Kind: plant.Floor, X2: width, Y2: length}}, p.Site...))
}

// HasFloor reports whether the site table draws a floor.
func HasFloor(p *plant.Plant) bool {
	return slices.ContainsFunc(p.Site, func(f plant.Feature) bool { return f.Kind == plant.Floor })
}

// New works out the geometry of some features.
func New(features []plant.Feature) (*Building, error) {
	b := &Building{Features: features}
	if err := b.checkFeatures(); err != nil {
		return nil, err
	}
	floors := b.Rects(plant.Floor)
	walls := b.Rects(plant.Wall)
	b.floor = newSpace(newGrid(floors, walls))
	if len(b.floor.pieces) == 0 {
		return nil, fault.New("walls cover the whole floor").Fix("draw each wall as a thin rectangle of its own, and not as the outline of a room")
	}
	b.Bounds = Bounds(floors)
	b.offFloor = Subtract([]Rect{b.Bounds}, floors)
	b.aisles = b.newAisles(slices.Concat(walls, b.offFloor))
	for _, s := range []*space{b.floor, b.aisles} {
		if s == nil {
			continue
		}
		if len(s.corners) > mostCorners {
			return nil, tooDetailed()
		}
		s.joinCorners()
	}
	b.findExits()
	return b, nil
}

func (b *Building) checkFeatures() error {
	var rects []Rect
	for _, f := range b.Features {
		r := RectOf(f)
		if f.Kind != plant.Dock && min(r.DX(), r.DY()) <= 2*Tolerance {
			return fault.New("%s has no area", Describe(f)).Fix("give it two opposite corners in the site table; even a thin wall has a thickness")
		}
		rects = append(rects, r)
	}
	if xs, ys := linesOf(rects); len(xs)*len(ys) > mostTiles {
		return tooDetailed()
	}
	return nil
}

func tooDetailed() error {
	return fault.New("the site is drawn in more detail than paths can be found in").
		Fix("keep the walls and columns that matter, to about a thousand, and round their corners to 10 cm")
}

// Describe names a feature in a message: by its name, or else by where it is.
func Describe(f plant.Feature) string {
	if f.Name != "" {
		return fmt.Sprintf("the %s %q", noun(f.Kind), f.Name)
	}
	return fmt.Sprintf("the %s from (%g, %g) to (%g, %g)", noun(f.Kind), f.X1, f.Y1, f.X2, f.Y2)
}

func noun(kind string) string {
	if kind == plant.Clear {
		return "clear area"
	}
	return kind
}

// Rects returns the rectangles of the features of one kind.
func (b *Building) Rects(kind string) []Rect {
	var rects []Rect
	for _, f := range b.Features {
		if f.Kind == kind {
			rects = append(rects, RectOf(f))
		}
	}
	return rects
}

// Named returns the rectangles of the features of one kind that have a name.
func (b *Building) Named(kind, name string) []Rect {
	var rects []Rect
	for _, f := range b.Features {
		if f.Kind == kind && f.Name == name {
			rects = append(rects, RectOf(f))
		}
	}
	return rects
}

// keepsMachinesOff reports whether nothing may stand on a feature of this kind.
func keepsMachinesOff(kind string) bool {
	return kind == plant.Wall || kind == plant.Aisle || kind == plant.Clear || kind == plant.Dock
}

// Obstruction says why a machine may not cover a rectangle, as in `stands on the aisle "Main"`. It is empty if it may.
func (b *Building) Obstruction(footprint Rect) string {
	if !b.Bounds.Contains(footprint) || slices.ContainsFunc(b.offFloor, footprint.Overlaps) {
		return "is not wholly on the floor"
	}
	for _, f := range b.Features {
		if keepsMachinesOff(f.Kind) && footprint.Overlaps(RectOf(f)) {
			return "stands on " + Describe(f)
		}
	}
	return ""
}

// Obstacles lists all within Bounds that a machine may not cover, if it is to stand in a room.
func (b *Building) Obstacles(room int) []Rect {
	obstacles := slices.Clone(b.offFloor)
	for _, f := range b.Features {
		if keepsMachinesOff(f.Kind) {
			obstacles = append(obstacles, RectOf(f))
		}
	}
	otherRooms := b.floor.merge(func(tile int) bool { return b.floor.open[tile] && int(b.floor.roomOf[tile]) != room })
	return append(obstacles, otherRooms...)
}

// Room is a part of the floor that no path leaves. A building whose doors are all drawn has one.
type Room struct {
	Bounds Rect
	Area   float64
}

// Rooms lists them, in the order that [Building.RoomOf] counts.
func (b *Building) Rooms() []Room {
	rooms := slices.Repeat([]Room{{Bounds: Nothing}}, b.floor.rooms)
	for _, piece := range b.floor.pieces {
		inside, _ := b.floor.locate(piece.Centre())
		room := &rooms[b.floor.room(&inside)]
		room.Bounds = room.Bounds.Union(piece)
		room.Area += piece.Area()
	}
	return rooms
}

// RoomOf returns the room that a stand is in.
func (b *Building) RoomOf(s *Stand) int { return b.floor.room(&s.floor) }

// DescribeRoom names a room in a message: by a zone or a floor that lies mostly in it, and by where it is.
func (b *Building) DescribeRoom(room Room) string {
	r := room.Bounds
	where := fmt.Sprintf("from (%g, %g) to (%g, %g)", r.X1, r.Y1, r.X2, r.Y2)
	for _, f := range b.Features {
		named := f.Name != "" && (f.Kind == plant.Floor || f.Kind == plant.Zone)
		drawn := RectOf(f)
		const mostly = 0.6
		if named && min(r.Area(), drawn.Area()) >= mostly*r.Union(drawn).Area() {
			return fmt.Sprintf("the room %q %s", f.Name, where)
		}
	}
	return "the room " + where
}
