package report_test

import (
	"fmt"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/review"
)

func TestAMoveBetweenCellsOfOneNameIsExplained(t *testing.T) {
	today := design.Design{Cells: []design.Cell{{Name: "East", Machines: []string{"a", "b", "c"}}, {Name: "West", Machines: []string{"d", "e"}}}}
	after := &design.Solution{Design: design.Design{Cells: []design.Cell{
		{Name: "East", Machines: []string{"c", "d", "e"}}, {Name: "West", Machines: []string{"a", "b"}},
	}}}
	table := report.MachineChanges(review.ChangesFromToday(&plant.Plant{}, today, after), today, after)
	if got, want := fmt.Sprint(table.Rows), "[[c moves East East (was West)]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
