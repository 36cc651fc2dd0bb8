package plant

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

// Owned is how many machines of the type the shop has, by default 1.
func (m Machine) Owned() int { return int(min(m.Count.Or(1), math.MaxInt32)) }

// HasCounts reports whether any table says how many machines of a type there are.
func (p *Plant) HasCounts() bool {
	return slices.ContainsFunc(p.Machines, func(m Machine) bool { return m.Count.Stated }) ||
		slices.ContainsFunc(p.Cells, func(s Seat) bool { return s.Count.Stated })
}

// CountedSeats returns the cells table with every count stated. Where the counts of a
// type do not add up to the machines owned, the error names it, and the seats are
// still fit to show: a blank count is then 1.
func (p *Plant) CountedSeats() ([]Seat, error) {
	seats := slices.Clone(p.Cells)
	var disagreements []string
	for start := 0; start < len(seats); {
		end := start + 1
		for end < len(seats) && seats[end].Machine == seats[start].Machine {
			end++
		}
		machine := p.Machine(seats[start].Machine)
		if disagreement := fillCounts(machine, seats[start:end]); disagreement != "" {
			disagreements = append(disagreements, disagreement)
		}
		start = end
	}
	if len(disagreements) > 0 {
		return seats, fault.New("the machines and cells tables disagree: %s", fault.List(disagreements)).
			Fix("give each row of the cells table a count, so that they add up to the count in the machines table")
	}
	return seats, nil
}

// fillCounts gives one type's blank seats what the others leave, and says what is wrong, if anything.
func fillCounts(machine Machine, seats []Seat) (disagreement string) {
	placed := 0
	var blank []*Seat
	var cells []string
	for i := range seats {
		seat := &seats[i]
		cells = append(cells, seat.Cell)
		if !seat.Count.Stated {
			seat.Count = Some(1)
			blank = append(blank, seat)
		}
		placed += int(seat.Count.Value)
	}
	unplaced := machine.Owned() - placed
	if len(blank) == 1 && unplaced >= -1 {
		blank[0].Count.Value += float64(unplaced)
		return ""
	}
	if unplaced == 0 {
		return ""
	}
	return fmt.Sprintf("%s (%d owned and %d placed in %s)", machine.Name, machine.Owned(), placed, strings.Join(cells, " and "))
}
