package floor

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
)

// breach is one way in which placements break a rule.
type breach struct {
	text string
	// machines are those concerned, and cell the one whose rectangle is entered.
	machines []design.Machine
	cell     string
	// excused is true if all that is involved stands as it does today, and the rule allows for that.
	excused bool
}

func breachOf(text string, concerned ...design.Placement) breach {
	b := breach{text: text}
	for _, placement := range concerned {
		b.machines = append(b.machines, placement.Which())
	}
	return b
}

func (b breach) excusedIf(excused bool) breach {
	b.excused = excused
	return b
}

// breaches finds them all, with an excuse or without.
func (in *instance) breaches(placements []design.Placement, cells []design.Cell) []breach {
	return slices.Concat(in.movedFixtures(placements, cells), in.brokenPins(placements), in.demands(placements), in.crowding(placements))
}

// checkRules refuses a design whose placements break a rule without an excuse.
func (in *instance) checkRules(d design.Design) error {
	broken := textsOf(in.breaches(d.Placements, d.Cells), false)
	if len(broken) == 0 {
		return nil
	}
	return fault.New("%s", listSentences(broken)).Fix("move those machines, or change the rule or the flag that they break")
}

func textsOf(breaches []breach, excused bool) []string {
	var texts []string
	for _, b := range breaches {
		if b.excused == excused {
			texts = append(texts, b.text)
		}
	}
	return texts
}

// listSentences joins the first few, and counts the rest.
func listSentences(sentences []string) string {
	const shown = 5
	if len(sentences) <= shown {
		return strings.Join(sentences, "; ")
	}
	return fmt.Sprintf("%s; and %d more", strings.Join(sentences[:shown], "; "), len(sentences)-shown)
}

// budget is the most outlay allowed, with room for the rounding of its sum.
func (in *instance) budget() float64 {
	if !in.params.Has("budget") {
		return math.Inf(1)
	}
	return in.params.Float("budget") * (1 + solve.RoundingTolerance)
}

// movedFixtures finds the fixed machines that leave their place, or leave a cell that is still there.
func (in *instance) movedFixtures(placements []design.Placement, cells []design.Cell) []breach {
	var breaches []breach
	for _, home := range in.today {
		if !in.fixed[home.Machine] {
			continue
		}
		i := slices.IndexFunc(placements, func(p design.Placement) bool { return p.Which() == home.Which() })
		cellRemains := slices.ContainsFunc(cells, func(c design.Cell) bool { return c.Name == home.Cell })
		switch {
		case i < 0 || !in.isUnmoved(placements[i]):
			breaches = append(breaches, breachOf(fmt.Sprintf("%s is fixed, and must stay at (%g, %g)", in.label(home), home.X, home.Y), home))
		case cellRemains && placements[i].Cell != home.Cell:
			breaches = append(breaches, breachOf(fmt.Sprintf("%s is fixed, and must stay in cell %s", in.label(home), home.Cell), home))
		}
	}
	return breaches
}

// crowding finds the breaches that standing as today excuses.
func (in *instance) crowding(placements []design.Placement) []breach {
	gap := in.params.Float("machine-gap")
	var breaches []breach
	footprints := make([]site.Rect, len(placements))
	for i, a := range placements {
		footprint := site.Footprint(a)
		footprints[i] = footprint
		if obstruction := in.building.Obstruction(footprint); obstruction != "" {
			breaches = append(breaches, breachOf(in.label(a)+" "+obstruction, a).excusedIf(in.isUnmoved(a)))
		}
		for j, other := range footprints[:i] {
			if clearance := footprint.Clearance(other); clearance < gap-site.Tolerance {
				b := placements[j]
				text := tooClose(in.label(b), in.label(a), clearance, "--machine-gap", gap)
				breaches = append(breaches, breachOf(text, a, b).excusedIf(in.isUnmoved(a) && in.isUnmoved(b)))
			}
		}
	}
	return append(breaches, in.intrusions(placements)...)
}

func tooClose(a, b string, clearance float64, flag string, least float64) string {
	if clearance < -site.Tolerance {
		return fmt.Sprintf("%s and %s overlap", a, b)
	}
	return fmt.Sprintf("%s and %s are %.6g m apart, and %s is %g", a, b, max(0, clearance), flag, least)
}

// intrusions finds the machines that reach into the rectangle around another cell's. That is excused
// for a machine that has today's place and cell, where it reaches in among others that have theirs.
func (in *instance) intrusions(placements []design.Placement) []breach {
	isAsToday := func(p design.Placement) bool { return in.isUnmoved(p) && p.Cell == in.homes[p.Which()].Cell }
	rects := site.CellRects(placements)
	asToday := site.CellRects(slices.DeleteFunc(slices.Clone(placements), func(p design.Placement) bool { return !isAsToday(p) }))
	var breaches []breach
	for _, cell := range slices.SortedFunc(maps.Keys(rects), plant.CompareNames) {
		rect := rects[cell]
		unchanged, anyUnchanged := asToday[cell]
		for _, p := range placements {
			if p.Cell == cell || !site.Footprint(p).Overlaps(rect) {
				continue
			}
			breaches = append(breaches, breach{
				text:     fmt.Sprintf("%s stands inside the rectangle around cell %s", in.label(p), cell),
				machines: []design.Machine{p.Which()},
				cell:     cell,
				excused:  isAsToday(p) && anyUnchanged && site.Footprint(p).Overlaps(unchanged),
			})
		}
	}
	return breaches
}

// demands finds the breaches of inside rules and X grades. They ask for a change, so nothing excuses them.
func (in *instance) demands(placements []design.Placement) []breach {
	var breaches []breach
	for _, p := range placements {
		for _, zone := range in.zones[p.Machine] {
			outside := site.Subtract([]site.Rect{site.Footprint(p)}, in.building.Named(plant.Zone, zone))
			if len(outside) > 0 {
				breaches = append(breaches, breachOf(fmt.Sprintf("%s is not wholly inside the zone %q", in.label(p), zone), p))
			}
		}
	}
	least := in.params.Float("keep-apart")
	for _, grade := range in.xGrades() {
		for _, a := range in.graded(grade.Kind, grade.A, placements) {
			for _, b := range in.graded(grade.Kind, grade.B, placements) {
				if clearance := a.rect.Clearance(b.rect); a.name != b.name && clearance < least-site.Tolerance {
					text := "graded X, " + tooClose(a.name, b.name, clearance, "--keep-apart", least)
					breaches = append(breaches, breach{text: text, machines: []design.Machine{a.machine, b.machine}})
				}
			}
		}
	}
	return breaches
}

// xGrades returns the pairs that must be kept apart.
func (in *instance) xGrades() []plant.Closeness {
	if in.params.Float("keep-apart") == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(in.plant.Closeness), func(c plant.Closeness) bool { return c.Grade != "X" })
}

// isGraded reports whether one side of a row of the closeness table means the machines of a type in a cell.
func isGraded(kind, name, machine, cell string) bool {
	if kind == "cell" {
		return cell == name
	}
	return machine == name
}

type namedRect struct {
	name    string
	rect    site.Rect
	machine design.Machine // none for a dock
}

// graded returns the machines, or the dock, that one side of a row of the closeness table means.
func (in *instance) graded(kind, name string, placements []design.Placement) []namedRect {
	var meant []namedRect
	for _, p := range placements {
		if isGraded(kind, name, p.Machine, p.Cell) {
			meant = append(meant, namedRect{name: in.label(p), rect: site.Footprint(p), machine: p.Which()})
		}
	}
	for _, dock := range in.gradedDocks(kind, name) {
		meant = append(meant, namedRect{name: name, rect: dock})
	}
	return meant
}

func (in *instance) gradedDocks(kind, name string) []site.Rect {
	if kind == "cell" {
		return nil
	}
	return in.building.Named(plant.Dock, name)
}
