package review

import (
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Action is what happens to a machine between two designs.
type Action int

// The actions.
const (
	Move   Action = iota // to another cell
	Add                  // it is bought, or new to the data
	Remove               // it is retired, or gone from the data
	Shift                // to another place on the floor, in the same cell
)

// Change is what happens to one machine. An empty cell is outside all cells, or none.
type Change struct {
	Machine  string
	Action   Action
	From, To string
	Metres   *float64 // between two floor plans
}

// ChangesFromToday lists what it takes to turn today's shop into a solution, one machine at a time.
func ChangesFromToday(p *plant.Plant, today design.Design, after *design.Solution) []Change {
	if after.Facets.BusinessCase {
		return statedChanges(after)
	}
	changes := matchedChanges(design.FromHoldings(today.Holdings(p)), design.FromHoldings(after.Holdings(p)))
	if after.Facets.Selection {
		return changes
	}
	// The other problems buy and retire nothing, so what is left over is only missing from the cells table.
	return slices.DeleteFunc(changes, func(c Change) bool { return c.Action != Move })
}

func statedChanges(s *design.Solution) []Change {
	var changes []Change
	for _, r := range s.Relocations {
		change := Change{Machine: r.Machine, Action: Move, From: r.From, To: r.To}
		if r.From == r.To {
			change.Action = Shift
		}
		changes = append(changes, slices.Repeat([]Change{change}, r.Count)...)
	}
	for _, purchase := range s.Purchases {
		change := Change{Machine: purchase.Machine, Action: Add, To: purchase.Cell}
		changes = append(changes, slices.Repeat([]Change{change}, purchase.Count)...)
	}
	return changes
}

// matchedChanges pairs the cells so that the fewest machines move. The machines that leave a cell
// then fill the places that want one of their type, and the rest are added or removed.
func matchedChanges(before, after design.Design) []Change {
	match, _ := design.MatchMachines(before, after)
	type seat struct {
		cell    int
		machine string
	}
	stays := map[seat]int{}
	var arrivals []Change
	for i, cell := range after.Cells {
		for _, machine := range cell.Machines {
			staying := 0
			if j := match[i]; j >= 0 {
				staying = min(cell.Count(machine), before.Cells[j].Equipment[machine])
				stays[seat{j, machine}] = staying
			}
			arrival := Change{Machine: machine, Action: Add, To: cell.Name}
			arrivals = append(arrivals, slices.Repeat([]Change{arrival}, cell.Count(machine)-staying)...)
		}
	}
	waiting := map[string][]int{} // the arrivals of each type that no departure has filled
	for i, arrival := range arrivals {
		waiting[arrival.Machine] = append(waiting[arrival.Machine], i)
	}
	var departures []Change
	for j, cell := range before.Cells {
		for _, machine := range cell.Machines {
			for range cell.Count(machine) - stays[seat{j, machine}] {
				if len(waiting[machine]) == 0 {
					departures = append(departures, Change{Machine: machine, Action: Remove, From: cell.Name})
					continue
				}
				arrival := &arrivals[waiting[machine][0]]
				waiting[machine] = waiting[machine][1:]
				arrival.Action = Move
				arrival.From = cell.Name
			}
		}
	}
	return append(arrivals, departures...)
}

// NameWarnings tells where a design pays to move machines only because a cell of today has been given another name.
func NameWarnings(p *plant.Plant, s *design.Solution) []string {
	today, known := design.Today(p)
	if !known || !s.Facets.BusinessCase || s.Facets.Building {
		return nil
	}
	match, fewest := design.MatchMachines(today, s.Design)
	charged := 0
	for _, relocation := range s.Relocations {
		charged += relocation.Count
	}
	var renamings []string
	for k, j := range match {
		if j >= 0 && today.Cells[j].Name != s.Cells[k].Name {
			renamings = append(renamings, s.Cells[k].Name+" is "+today.Cells[j].Name)
		}
	}
	if charged <= fewest || renamings == nil {
		return nil
	}
	return []string{fmt.Sprintf("a cell with a new name is a new place, so %d machines count as relocated; with today's names (%s) it would be %d",
		charged, fault.List(renamings), fewest)}
}
