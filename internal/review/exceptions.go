package review

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Exception is a part's work on a machine of another cell. A saving is negative where the remedy
// would break up a run of steps in that cell.
type Exception struct {
	Part       string
	Home       string // the part's cell
	flow.Place        // that it visits

	Traffic         float64  // between cells, to and from the machine
	SavedByRoute    float64  // if this part's work were done in its own cell
	SavedByMachine  float64  // if its cell had such a machine, for the whole family
	OptionsInItsOwn []string // the machines of its own cell that could do the work
}

// Exceptions ranks the visits to other cells by their traffic. A visit to a shared machine is none:
// the rules have settled that every part goes there.
func Exceptions(p *plant.Plant, d design.Design) []Exception {
	familyOf := d.PartCells()
	options := map[string][]string{}
	for _, option := range p.Options {
		options[option.Operation] = append(options[option.Operation], option.Machine)
	}
	var all []Exception
	for route := range flow.New(p, d).Routes() {
		if family, placed := familyOf[route.Name]; placed {
			all = append(all, exceptionsOf(route, d.Cells[family], options)...)
		}
	}
	savedByMachine := map[flow.Place]float64{}
	for _, e := range all {
		savedByMachine[flow.Place{Machine: e.Machine, Cell: e.Home}] += e.SavedByRoute
	}
	for i, e := range all {
		all[i].SavedByMachine = savedByMachine[flow.Place{Machine: e.Machine, Cell: e.Home}]
	}
	slices.SortStableFunc(all, func(a, b Exception) int { return cmp.Compare(b.Traffic, a.Traffic) })
	return all
}

func exceptionsOf(route flow.Route, home design.Cell, options map[string][]string) []Exception {
	var found []Exception
	at := func(place flow.Place) int {
		return slices.IndexFunc(found, func(e Exception) bool { return e.Place == place })
	}
	for _, step := range route.Steps {
		for _, stop := range step.Stops {
			if stop.Cell == "" || stop.Cell == home.Name || at(stop.Place) >= 0 {
				continue
			}
			elsewhere := func(machine string) bool { return !slices.Contains(home.Machines, machine) }
			inItsOwn := slices.DeleteFunc(slices.Clone(options[step.Operation]), elsewhere)
			found = append(found, Exception{Part: route.Name, Home: home.Name, Place: stop.Place, OptionsInItsOwn: inItsOwn})
		}
	}
	count := func(visited, neighbour flow.Place, traffic float64) {
		i := at(visited)
		switch {
		case i < 0:
		case neighbour.Cell == home.Name:
			found[i].Traffic += traffic
			found[i].SavedByRoute += traffic
		case neighbour.SharesCell(visited): // a move that does not cross now, and would
			found[i].SavedByRoute -= traffic
		default:
			found[i].Traffic += traffic
		}
	}
	for move := range route.Moves() {
		count(move.From, move.To, move.Traffic)
		count(move.To, move.From, move.Traffic)
	}
	return found
}
