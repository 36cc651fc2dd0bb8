package drawing

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
)

// attachLabels gives each text to the outline that it names: the smallest in which it stands, of those
// that a text of its layer can name. An outline within a machine's is a detail of it, and is dropped first.
func (s *survey) attachLabels() {
	s.dropDetails()
	outlines := slices.DeleteFunc(slices.Clone(s.shapes), func(sh *shape) bool { return !sh.closed })
	byOrder := map[int]*shape{}
	for _, sh := range outlines {
		byOrder[sh.order] = sh
	}
	slices.SortStableFunc(outlines, func(a, b *shape) int { return cmp.Compare(a.bounds.Area(), b.bounds.Area()) })
	for _, l := range joinLongLabels(s.labels) {
		// Two aisles may cross at their middles. A text that is drawn right after an outline, and is centred on it, is its own.
		if sh := byOrder[l.order-1]; sh != nil && sh.role == l.role && s.holds(sh, l.at) && math.Abs(sh.bounds.Centre().X-l.at.X) <= noise {
			sh.labels = append(sh.labels, l)
			continue
		}
		s.steps += len(outlines) / boxesInStep
		if sh, found := findFirst(outlines, func(sh *shape) bool { return s.holds(sh, l.at) && l.canName(sh) }); found {
			sh.labels = append(sh.labels, l)
		}
		if s.steps > mostSteps {
			return
		}
	}
	for _, sh := range outlines {
		slices.SortStableFunc(sh.labels, func(a, b label) int { return a.distanceFrom(sh) - b.distanceFrom(sh) })
	}
}

// boxesInStep is how many boxes can be compared in the time of one of [mostSteps].
const boxesInStep = 20

func (s *survey) holds(sh *shape, p site.Point) bool {
	if sh.bounds.Clearance(site.Between(p, p)) > noise {
		return false
	}
	s.steps += len(sh.points) / boxesInStep
	return sh.isSymbol || isInside(sh.points, p)
}

// canName reports whether a text may be an outline's name. One from a layer with no role counts only
// for a machine, and only if the plant has a machine of that name.
func (l label) canName(sh *shape) bool {
	switch l.role {
	case "":
		return sh.role == Machine
	case Label:
		return sh.role != plant.Floor // in which every stray note stands
	default:
		return l.role == sh.role
	}
}

// distanceFrom ranks the texts within an outline: its own layer's, then a layer of labels, then any other.
func (l label) distanceFrom(sh *shape) int { return slices.Index([]string{sh.role, Label, ""}, l.role) }

// dropDetails leaves only the outermost outlines of machines.
func (s *survey) dropDetails() {
	machines := s.shapesOf(Machine)
	slices.SortStableFunc(machines, func(a, b *shape) int { return cmp.Compare(b.bounds.Area(), a.bounds.Area()) })
	var outermost []*shape
	details := map[*shape]bool{}
	for _, sh := range machines {
		s.steps += len(outermost) / boxesInStep
		if s.steps > mostSteps {
			return
		}
		isWithin := func(outer *shape) bool { return outer.bounds.Grow(noise).Contains(sh.bounds) }
		switch {
		case !sh.isSymbol && slices.ContainsFunc(outermost, isWithin):
			details[sh] = true
		case sh.closed:
			outermost = append(outermost, sh)
		}
	}
	s.shapes = slices.DeleteFunc(s.shapes, func(sh *shape) bool { return details[sh] })
}

// joinLongLabels makes one label of the lines into which a name was broken for being longer than a DXF string.
func joinLongLabels(labels []label) []label {
	var joined []label
	for i, l := range labels {
		if i > 0 && l.continues(labels[i-1]) {
			joined[len(joined)-1].text += l.text
		} else {
			joined = append(joined, l)
		}
	}
	return joined
}

func (l label) continues(above label) bool {
	const longestString = 255
	if l.order != above.order+1 || l.role != above.role || l.at.X != above.at.X || l.at.Y >= above.at.Y {
		return false
	}
	return escapedLength(above.text)+escapedLength(l.text) > longestString
}

// escapedLength is the room that a text takes in a file that holds only ASCII.
func escapedLength(text string) int {
	length := 0
	for _, r := range text {
		if r > '~' || strings.ContainsRune(`\%^`, r) {
			length += len(`\U+0000`) * utf16.RuneLen(r)
		} else {
			length++
		}
	}
	return length
}

// cleanName returns a text as the name that a table would hold, and nothing if it cannot be one.
func cleanName(text string) string {
	const longestName = 200 // bytes, as in every table
	name := strings.TrimSpace(text)
	if len(name) > longestName || strings.ContainsFunc(name, unicode.IsControl) {
		return ""
	}
	return name
}
