package layout

import (
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

func posed(t *testing.T, request solve.Request) *instance {
	t.Helper()
	request.Algorithm = "auto"
	task, err := Problem.Prepare(request)
	testutil.Must(t, err)
	return task.Instance.(*instance)
}

// listing writes cells as "X: A B; Y: C".
func listing(cells []design.Cell) string {
	var lists []string
	for _, cell := range cells {
		lists = append(lists, cell.Name+": "+strings.Join(cell.Machines, " "))
	}
	return strings.Join(lists, "; ")
}

func TestEachMachineGetsOneBox(t *testing.T) {
	owning := func(count float64) *plant.Plant {
		p := twoCells()
		p.Machines[1].Count = plant.Some(count)
		return p
	}
	withTwin := owning(2)
	withTwin.Machines = slices.Insert(withTwin.Machines, 2, cube("B#2"))
	sharing := owning(2)
	sharing.Rules = []plant.Rule{{Kind: plant.Shared, A: "B"}}
	subcontracting := twoCells()
	subcontracting.Rules = []plant.Rule{{Kind: plant.Outside, A: "B", B: "C"}}
	subcontracting.Site = []plant.Feature{{Kind: plant.Dock, Name: "C"}}
	oneCell := func(machines ...string) *design.Design {
		return &design.Design{Cells: []design.Cell{{Name: "X", Machines: machines}}}
	}
	redesigned := &design.Design{
		Cells:           []design.Cell{{Name: "X", Machines: []string{"A", "B"}, Equipment: map[string]int{"A": 1, "B": 3}}},
		Shared:          []string{"C"},
		SharedEquipment: map[string]int{"C": 2},
		Assignments:     []design.Assignment{{Part: "P", Step: 3, Machine: "C", Share: 1}},
	}
	for _, c := range []struct {
		name  string
		plant *plant.Plant
		from  *design.Design
		want  string
	}{
		{"the plant's count", owning(3), nil, "X: A B#1 B#2 B#3; Y: C"},
		{"a design from before the count", owning(2), oneCell("A", "B", "C"), "X: A B#1 B#2 C"},
		{"a layout from before a purchase", owning(3), oneCell("B#2", "A", "B#1", "C"), "X: B#2 A B#1 B#3 C"},
		{"a layout from before a sale", owning(1), oneCell("B#1", "A", "B#2", "C"), "X: B#1 A C"},
		{"a type that is named like a copy", withTwin, nil, "X: A B#1 B#3; Y: C; B#2: B#2"},
		{"a shared type", sharing, nil, "X: A; Y: C; B: B#1 B#2"},
		{"a subcontractor and its dock", subcontracting, oneCell("A", "B", "C"), "X: A"},
		{"a design that buys", owning(2), redesigned, "X: A B#1 B#2 B#3; C: C#1 C#2"},
	} {
		if got := listing(posed(t, solve.Request{Plant: c.plant, From: c.from}).source.Cells); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestLikeMachinesShareTheirTrips(t *testing.T) {
	from := &design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"A", "B", "C"}, Equipment: map[string]int{"B": 2}}}}
	in := posed(t, solve.Request{Plant: twoCells(), From: from})
	if want := []pair{{0, 1, 5}, {0, 2, 5}, {1, 3, 5}, {2, 3, 5}}; !slices.Equal(in.flows, want) {
		t.Errorf("the flows are %v among %v", in.flows, in.machines)
	}
}

func TestWorkForAMachineThatIsNotOwnedIsRefused(t *testing.T) {
	p := twoCells()
	p.Machines[1].Count = plant.Some(0)
	_, err := Problem.Prepare(solve.Request{Plant: p, Algorithm: "auto"})
	testutil.WantError(t, err, "no machine for part P step 2")
}

func TestACellKeepsItsShapeWithCopiesAndWithoutItsSharedMachine(t *testing.T) {
	p := twoCells()
	p.Machines[0].Count = plant.Some(3)
	p.Cells[0].Shape = plant.Ring
	p.Rules = []plant.Rule{{Kind: plant.Shared, A: "B"}}
	if got := scoreToday(t, p, nil).Cells[0].ShapeInWords(); got != "ring" {
		t.Errorf("it is a %s", got)
	}
}
