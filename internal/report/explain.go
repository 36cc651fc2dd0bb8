package report

import (
	"fmt"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/explain"
)

// MachinePlaces says where the machines of a type stand today, and in the design.
func MachinePlaces(e app.MachineExplanation) []string {
	places := func(standing []explain.Standing) string {
		var items []string
		for _, s := range standing {
			place := "in " + s.Cell
			if s.Cell == "" {
				place = "outside all cells"
			}
			items = append(items, fmt.Sprint(s.Count, " ", place))
		}
		if items == nil {
			return "none"
		}
		return strings.Join(items, ", ")
	}
	lines := []string{fmt.Sprintf("%s in %s: %s", e.Name, e.Design, places(e.Standing))}
	if len(e.Today) > 0 {
		lines = append(lines, "today: "+places(e.Today))
	}
	return lines
}

// MachineTrips lists, for each of a type's places, its trips with each cell.
func MachineTrips(e app.MachineExplanation) Table {
	t := NewTable("", "standing in", "trips with", "trips", "share")
	totals := map[string]float64{}
	for _, trips := range e.Trips {
		totals[trips.In] += trips.Trips
	}
	for _, trips := range e.Trips {
		partner := cellOrShared(trips.Cell)
		if trips.Cell == trips.In && trips.In != "" {
			partner += " (its own)"
		}
		var share any
		if totals[trips.In] > 0 {
			share = Share(trips.Trips / totals[trips.In])
		}
		t.Add(cellOrShared(trips.In), partner, Rounded(trips.Trips), share)
	}
	return t
}

// MachineAlternatives lists what it would cost to have a machine elsewhere: where it is today, and in the best other cells.
func MachineAlternatives(e app.MachineExplanation) Table {
	const mostOtherCells = 4
	t := NewTable("", "instead of", "it could", withUnit(e.Goal, e.Unit), "change", "but")
	others := map[string]int{}
	for _, a := range e.Alternatives {
		var option string
		switch {
		case a.To == "":
			option = "not be bought"
		case a.Today:
			option = "stay in " + a.To
		case others[a.From] == mostOtherCells:
			t.Note = "The cells that it has few trips with are left out."
			continue
		default:
			option = "go to " + a.To
			others[a.From]++
		}
		var objective, change any
		if a.Objective != nil {
			objective = Rounded(*a.Objective)
			change = Change(round(*a.Change))
		}
		t.Add(cellOrShared(a.From), option, objective, change, a.Objection)
	}
	return t.Tidy()
}

// PartPlace says which cell suits a part best, and which the design gives it.
func PartPlace(e app.PartExplanation) string {
	text := fmt.Sprintf("%s makes %s at each move on %s", e.Name, sum(e.Trips, design.Trips), e.On)
	if len(e.Cells) == 0 || e.Cells[0].Steps == 0 {
		return text + ", and no cell of " + e.Design + " does any of its steps"
	}
	best := e.Cells[0]
	switch {
	case e.Cell == nil:
		text += fmt.Sprintf(", and is new to %s; it would do best in cell %s", e.Design, best.Cell)
	case *e.Cell == best.Cell:
		text += fmt.Sprintf(", and %s has it in cell %s, which suits it best", e.Design, best.Cell)
	default:
		text += fmt.Sprintf(", and %s has it in cell %s; on its own it would do best in cell %s", e.Design, *e.Cell, best.Cell)
	}
	if !best.Fits {
		text += ", though " + best.Tightest + " lacks the hours there"
	}
	return text
}

// PartHomes ranks the cells that can do any of a part's steps.
func PartHomes(e app.PartExplanation) Table {
	t := NewTable("", "cell", "trips outside", "steps done", "lacks", "tightest", "hours needed", "spare hours", "fits", "most similar parts")
	for _, home := range e.Cells {
		if home.Steps == 0 {
			t.Note = "The other cells can do none of its steps."
			continue
		}
		var needed, spare, fits any
		if home.SpareHours != nil {
			needed = Rounded(home.Hours)
			spare = Rounded(*home.SpareHours)
			fits = yesOrNo(home.Fits)
		}
		var similar Names
		for _, s := range home.Similar {
			similar = append(similar, fmt.Sprintf("%s (%.0f%%)", s.Part, 100*s.Similarity))
		}
		t.Add(home.Cell, Rounded(home.TripsOutside), home.Steps, Names(home.Lacks), home.Tightest, needed, spare, fits, similar)
	}
	return t.Tidy()
}
