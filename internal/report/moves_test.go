package report

import (
	"fmt"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/study"
)

func against(today []design.Cell, after ...design.Cell) *Subject {
	p := &plant.Plant{}
	for _, cell := range today {
		for _, machine := range cell.Machines {
			p.Cells = append(p.Cells, plant.Seat{Machine: machine, Cell: cell.Name})
		}
	}
	return &Subject{
		Plant: p, Before: &design.Solution{Design: design.Design{Cells: today}},
		Outcome: &study.Outcome{Solution: &design.Solution{Design: design.Design{Cells: after}}},
	}
}

func TestAMoveBetweenCellsOfOneNameIsExplained(t *testing.T) {
	s := against([]design.Cell{{Name: "East", Machines: []string{"a", "b", "c"}}, {Name: "West", Machines: []string{"d", "e"}}},
		design.Cell{Name: "East", Machines: []string{"c", "d", "e"}}, design.Cell{Name: "West", Machines: []string{"a", "b"}})
	if got, want := fmt.Sprint(s.Moves().Rows), "[[c moves East East (was West)]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASelectionAgainstTodaySaysWhatToBuyMoveAndRetire(t *testing.T) {
	loads := []design.Load{{}}
	s := against([]design.Cell{
		{Name: "A", Machines: []string{"lathe", "mill"}, Equipment: map[string]int{"lathe": 2, "mill": 2}},
		{Name: "B", Machines: []string{"drill", "saw"}},
	},
		design.Cell{Name: "A", Machines: []string{"lathe", "mill"}, Equipment: map[string]int{"lathe": 1, "mill": 1}, Loads: loads},
		design.Cell{Name: "B", Machines: []string{"drill", "lathe", "saw"}, Equipment: map[string]int{"drill": 1, "lathe": 3, "saw": 1}, Loads: loads})
	if got, want := fmt.Sprint(s.movesByCell().Rows), "[[B buys 2×lathe] [B takes in lathe from A] [A retires mill]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
