package drawing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
)

// These are in metres.
const (
	// unmoved is the distance within which a machine is taken to stand where it stood: CAD rounds, and no rigger is as exact.
	unmoved = 1e-3
	// sameSize is the difference between the drawing and the machines table that is not worth a word.
	sameSize = 0.05
)

// Spot is a machine of the drawing, as a row of the positions table.
type Spot struct {
	plant.Position
	// Length and Width are as it is drawn.
	Length, Width float64

	hasFront bool
}

// Spots tells which of a plant's machines the drawn ones are. Those with no number of their own take that
// of the nearest copy among the earlier placements, and one that has hardly moved takes its very place.
func (d *Drawing) Spots(p *plant.Plant, earlier []design.Placement) (spots []Spot, warnings []string) {
	r := resolver{plant: p, types: plant.Index(p.MachineNames()), folded: map[string][]string{}}
	for name := range r.types {
		r.folded[strings.ToUpper(name)] = append(r.folded[strings.ToUpper(name)], name)
	}
	for _, m := range d.machines {
		which, named := r.identify(m)
		if !named {
			r.add(unnamedMachines, m.where)
			continue
		}
		spot := Spot{Position: plant.Position{Machine: which.Type, Copy: cmp.Or(m.copy, which.Copy), X: m.centre.X, Y: m.centre.Y, Cell: m.cell}}
		r.orient(&spot, m)
		spots = append(spots, spot)
	}
	r.numberCopies(spots, earlier)
	settle(spots, earlier)
	return spots, r.sentences()
}

type resolver struct {
	remarks
	plant  *plant.Plant
	types  map[string]int
	folded map[string][]string // the types by their names in capitals, in which drawings are often lettered
}

// lookUp finds the machine of the plant that a text names, as LATHE or LATHE#2.
func (r *resolver) lookUp(text string) (design.Machine, bool) {
	if which, known := design.ParseMachine(text, r.types); known {
		which.Copy = max(0, which.Copy)
		return which, true
	}
	which := splitCopy(text)
	if alike := r.folded[strings.ToUpper(which.Type)]; len(alike) == 1 {
		which.Type = alike[0]
		return which, true
	}
	return which, false
}

func splitCopy(text string) design.Machine {
	mark := strings.LastIndex(text, "#")
	if number, err := strconv.ParseUint(text[mark+1:], 10, 16); mark > 0 && err == nil && number > 0 {
		return design.Machine{Type: strings.TrimSpace(text[:mark]), Copy: int(number)}
	}
	return design.Machine{Type: text}
}

// identify prefers a name that the plant knows.
func (r *resolver) identify(m machine) (which design.Machine, named bool) {
	if m.isTagged && m.copy > 0 {
		if known, found := r.lookUp(m.names[0]); found && known.Copy == 0 {
			return known, true
		}
		return design.Machine{Type: m.names[0]}, true
	}
	var known []design.Machine
	for _, text := range slices.Concat(m.names, m.rumours) {
		if found, isKnown := r.lookUp(text); isKnown {
			known = append(known, found)
		}
	}
	switch {
	case len(known) > 0:
		if !m.isTagged && slices.ContainsFunc(known, func(other design.Machine) bool { return other.Type != known[0].Type }) {
			r.add("these bear the names of several machines, and were read as the first: %s", fmt.Sprintf("%s as %s", m.where, known[0]))
		}
		return known[0], true
	case len(m.names) > 0:
		return splitCopy(m.names[0]), true
	default:
		return design.Machine{}, false
	}
}

// orient finds the rotation at which the machine's length and width best fit the drawn sides.
func (r *resolver) orient(spot *Spot, m machine) {
	const quarter, square = 90, 0.5 // degrees
	quarters := math.Round(m.heading / quarter)
	if math.Abs(m.heading-quarters*quarter) > square {
		r.add("these machines stand at a slant, and were turned to the nearest right angle: %s", spot.Machine)
	}
	row := r.plant.Machine(spot.Machine)
	length, width := site.Size(row)
	straight := math.Abs(m.along-length) + math.Abs(m.across-width)
	crosswise := math.Abs(m.across-length) + math.Abs(m.along-width)
	spot.Length = m.along
	spot.Width = m.across
	if crosswise < straight-noise {
		quarters++
		spot.Length, spot.Width = spot.Width, spot.Length
	}
	rotation := math.Mod(quarters*quarter+360, 360)
	if !m.hasFront {
		rotation = math.Mod(rotation, 180)
	}
	if !m.hasFront && math.Abs(m.along-m.across) <= noise {
		rotation = 0
	}
	spot.Rotation = plant.Some(rotation)
	spot.hasFront = m.hasFront
	if hasSize(row) && !spot.IsOfSize(row) {
		r.add("these machines are drawn in another size than the machines table gives, which is the one that counts: %s",
			fmt.Sprintf("%s (%.4g by %.4g m drawn, %g by %g m given)", spot.Machine, spot.Length, spot.Width, length, width))
	}
}

func hasSize(m plant.Machine) bool { return m.Length.Value > 0 || m.Width.Value > 0 }

// IsOfSize reports whether the spot is drawn as large as a machine is taken to be.
func (s Spot) IsOfSize(m plant.Machine) bool {
	length, width := site.Size(m)
	return max(math.Abs(s.Length-length), math.Abs(s.Width-width)) <= sameSize
}

// Sized returns a machine that states no size with that of the spot, and whether that changes anything.
func (s Spot) Sized(m plant.Machine) (sized plant.Machine, changed bool) {
	const millimetres = 1000
	if hasSize(m) || s.IsOfSize(m) || min(s.Length, s.Width) < fineness {
		return m, false
	}
	m.Length = plant.Some(math.Round(s.Length*millimetres) / millimetres)
	m.Width = plant.Some(math.Round(s.Width*millimetres) / millimetres)
	return m, true
}

func (s Spot) which() design.Machine { return design.Machine{Type: s.Machine, Copy: s.Copy} }

// numberCopies gives each spot a number that no other of its type has.
func (r *resolver) numberCopies(spots []Spot, earlier []design.Placement) {
	taken := map[design.Machine]bool{}
	open := map[string][]*Spot{}
	for i := range spots {
		spot := &spots[i]
		if taken[spot.which()] {
			r.add("these machines are drawn more than once, and the later ones were read as further copies: %s", spot.which().String())
			spot.Copy = 0
		}
		if spot.Copy == 0 {
			open[spot.Machine] = append(open[spot.Machine], spot)
		} else {
			taken[spot.which()] = true
		}
	}
	numberByNearness(open, earlier, taken)
	for machine, unnumbered := range open {
		next := design.Machine{Type: machine, Copy: 1}
		for _, spot := range unnumbered {
			for spot.Copy == 0 {
				if !taken[next] {
					spot.Copy = next.Copy
				}
				next.Copy++
			}
		}
	}
}

// numberByNearness pairs spots with earlier placements, the nearest first.
func numberByNearness(open map[string][]*Spot, earlier []design.Placement, taken map[design.Machine]bool) {
	type pair struct {
		spot     *Spot
		which    design.Machine
		distance float64
	}
	var pairs []pair
	for _, placement := range earlier {
		for _, spot := range open[placement.Machine] {
			pairs = append(pairs, pair{spot: spot, which: placement.Which(), distance: math.Hypot(spot.X-placement.X, spot.Y-placement.Y)})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
	for _, p := range pairs {
		if p.spot.Copy == 0 && !taken[p.which] {
			p.spot.Copy = p.which.Copy
			taken[p.which] = true
		}
	}
}

// settle puts a machine that has not really moved exactly where it stood, so that it counts as no relocation.
func settle(spots []Spot, earlier []design.Placement) {
	places := map[design.Machine][]design.Placement{}
	for _, placement := range earlier {
		places[placement.Which()] = append(places[placement.Which()], placement)
	}
	for i := range spots {
		spot := &spots[i]
		was, found := findFirst(places[spot.which()], func(p design.Placement) bool { return math.Hypot(spot.X-p.X, spot.Y-p.Y) <= unmoved })
		if !found {
			continue
		}
		spot.X = was.X
		spot.Y = was.Y
		looksTheSame := site.IsTurned(was.Rotation) == site.IsTurned(int(spot.Rotation.Value)) || math.Abs(was.DX-was.DY) <= noise
		if !spot.hasFront && looksTheSame {
			spot.Rotation = plant.Some(float64(was.Rotation))
		}
	}
}
