package flow

import (
	"cmp"
	"iter"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Move is a passage from one place to another: of a share of a part between two steps,
// or of an entry of the from-to chart, which has no Part.
type Move struct {
	Part     string
	Step     int // the index in the route of the step that it leads to
	From, To Place
	Share    float64
	Trips    float64
	Traffic  float64 // cost_factor × trips
}

// LeavesCell reports whether the move is a trip between cells.
func (m Move) LeavesCell() bool { return !m.From.SharesCell(m.To) }

// SharesCell reports whether work passes between two places without leaving a cell.
func (p Place) SharesCell(other Place) bool {
	return p == other || p.Cell != "" && p.Cell == other.Cell
}

// Moves yields every move between two different places: those of the routes, part by
// part, and then those of the from-to chart.
func (s *Shop) Moves() iter.Seq[Move] {
	return func(yield func(Move) bool) {
		for route := range s.Routes() {
			for move := range route.Moves() {
				if !yield(move) {
					return
				}
			}
		}
		for _, entry := range s.plant.Flows {
			whole := Move{Trips: entry.Trips, Traffic: entry.Trips}
			if !pairStops(whole, s.appendSpread(nil, entry.From), s.appendSpread(nil, entry.To), yield) {
				return
			}
		}
	}
}

// Moves yields the part's moves between two different places.
func (r Route) Moves() iter.Seq[Move] {
	return func(yield func(Move) bool) {
		whole := Move{Part: r.Name, Trips: r.Trips(), Traffic: r.Weight()}
		for i := 1; i < len(r.Steps); i++ {
			whole.Step = i
			if !pairStops(whole, r.Steps[i-1].Stops, r.Steps[i].Stops, yield) {
				return
			}
		}
	}
}

// pairings are the ways on from a place, the shortest first.
var pairings = []func(from, to Place) bool{
	func(from, to Place) bool { return from == to },
	Place.SharesCell,
	func(_, _ Place) bool { return true },
}

// pairStops divides the move of a whole step among the pairs of its stops. It returns false once yield has.
func pairStops(whole Move, from, to []Stop, yield func(Move) bool) bool {
	emit := func(from, to Place, share float64) bool {
		move := whole
		move.From = from
		move.To = to
		move.Share = share
		move.Trips *= share
		move.Traffic *= share
		return from == to || yield(move)
	}
	if len(from) == 1 && len(to) == 1 {
		return emit(from[0].Place, to[0].Place, 1)
	}
	from = slices.Clone(from)
	to = slices.Clone(to)
	for _, allowed := range pairings {
		for i := range from {
			for j := range to {
				share := min(from[i].Share, to[j].Share)
				if share <= 0 || !allowed(from[i].Place, to[j].Place) {
					continue
				}
				from[i].Share -= share
				to[j].Share -= share
				if !emit(from[i].Place, to[j].Place, share) {
					return false
				}
			}
		}
	}
	return true
}

// Traffic is the traffic between cells.
func (s *Shop) Traffic() float64 {
	total := 0.0
	for move := range s.Moves() {
		if move.LeavesCell() {
			total += move.Traffic
		}
	}
	return total
}

// Traffic is the traffic between a design's cells.
func Traffic(p *plant.Plant, d design.Design) float64 { return New(p, d).Traffic() }

// TotalTraffic is the traffic of a shop in which every machine stands alone.
func TotalTraffic(p *plant.Plant) float64 { return Routed(p).Traffic() }

// Link is all the moves from one place to another.
type Link struct {
	From, To Place
	Trips    float64
	Traffic  float64
}

// Links adds up the moves, the heaviest first. It leaves out those with no trips.
func (s *Shop) Links() []Link {
	var links []Link
	index := map[[2]Place]int{}
	for move := range s.Moves() {
		if move.Trips == 0 {
			continue
		}
		ends := [2]Place{move.From, move.To}
		i, known := index[ends]
		if !known {
			i = len(links)
			index[ends] = i
			links = append(links, Link{From: move.From, To: move.To})
		}
		links[i].Trips += move.Trips
		links[i].Traffic += move.Traffic
	}
	slices.SortFunc(links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(b.Traffic, a.Traffic), a.From.Compare(b.From), a.To.Compare(b.To))
	})
	return links
}

// Compare orders places by cell, and then by machine.
func (p Place) Compare(other Place) int {
	return cmp.Or(cmp.Compare(p.Cell, other.Cell), cmp.Compare(p.Machine, other.Machine))
}
