package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// Phases tells what each phase spends, and what it adds to the saving.
func Phases(plan rollout.Plan, target *design.Solution) Table {
	currency := target.Unit(money.Outlay)
	t := NewTable("", "phase", "moved", "bought", withUnit("outlay", currency), "outlay so far", "trips between cells", "metres",
		"saving a year so far", "it adds", "its payback", "breaks until later")
	spent, saved := 0.0, 0.0
	neededAnyway := target.Metrics[todayOutlay] // by today's shop, and so not to be paid back
	for _, phase := range plan.Phases {
		spent += phase.Outlay
		excused := min(neededAnyway, purchaseCost(phase.Purchases))
		neededAnyway -= excused
		var soFar, added, payback any
		if phase.YearlySaving != nil {
			gain := *phase.YearlySaving - saved
			saved = *phase.YearlySaving
			soFar = Rounded(saved)
			added = Change(round(gain))
			switch {
			case gain > 0:
				payback = duration((phase.Outlay - excused) / gain)
			case excused == phase.Outlay && excused > 0:
				payback = "needed anyway"
			case phase.Number < len(plan.Phases):
				payback = "only with later phases"
			default:
				payback = "none: it only completes the design"
			}
		}
		var trips, metres any
		if phase.Metres != nil {
			metres = Rounded(*phase.Metres)
		}
		if len(target.Cells) > 0 {
			trips = Rounded(phase.Trips)
		}
		broken := Names(slices.Clone(phase.BrokenRules))
		if len(phase.NarrowGaps) > 0 {
			broken = append(broken, "the gap in "+Count(len(phase.NarrowGaps), "place"))
		}
		moved, bought := countChanges(phase.Relocations, phase.Purchases)
		t.Add(phase.Number, moved, nonZero(bought), nonZero(Rounded(phase.Outlay)), nonZero(Rounded(spent)), trips, metres,
			soFar, added, payback, broken)
	}
	return t.Tidy()
}

func purchaseCost(purchases []design.Purchase) float64 {
	cost := 0.0
	for _, purchase := range purchases {
		cost += purchase.Cost
	}
	return cost
}

func countChanges(relocations []design.Relocation, purchases []design.Purchase) (moved, bought int) {
	for _, relocation := range relocations {
		moved += relocation.Count
	}
	for _, purchase := range purchases {
		bought += purchase.Count
	}
	return moved, bought
}

// PhaseWork lists what each phase brings into each cell.
func PhaseWork(plan rollout.Plan) Table {
	if slices.ContainsFunc(plan.Phases, func(phase rollout.Phase) bool { return len(phase.Steps) > 0 }) {
		return phaseSteps(plan)
	}
	t := NewTable("", "phase", "into", "machines")
	for _, phase := range plan.Phases {
		var cells []string
		items := map[string][]string{}
		add := func(cell, item string) {
			if items[cell] == nil {
				cells = append(cells, cell)
			}
			items[cell] = append(items[cell], item)
		}
		for _, relocation := range phase.Relocations {
			add(relocation.To, arrival(relocation))
		}
		for _, purchase := range phase.Purchases {
			add(purchase.Cell, several(purchase.Count, purchase.Machine)+" (bought)")
		}
		slices.SortFunc(cells, plant.CompareNames)
		for _, cell := range cells {
			t.Add(phase.Number, cellOrShared(cell), strings.Join(items[cell], ", "))
		}
	}
	return t
}

// arrival names the machines of a relocation, and the cell that they leave.
func arrival(r design.Relocation) string {
	if r.From == r.To {
		return several(r.Count, r.Machine)
	}
	return several(r.Count, r.Machine) + " from " + cellOrShared(r.From)
}

// ladder tells what each further sum of budget buys.
func (r Report) ladder() Table {
	if len(r.Ladder.Phases) < 2 {
		return Table{}
	}
	t := Phases(r.Ladder, r.Solution())
	t.Title = "What each further sum buys"
	limit := []string{"cellwright", "phases", r.Title()}
	if r.Ladder.Budget != nil {
		limit = append(limit, "--budget", strconv.FormatFloat(*r.Ladder.Budget, 'f', -1, 64))
	} else {
		t.Title = "What each further move buys"
		limit = append(limit, "--max-moves", fmt.Sprint(*r.Ladder.MaxMoves))
	}
	t.Note = "These are stages on the way to this design, in which a cell may be over its size. To stop at a smaller sum for good, " +
		"solve with it as the limit. Their moves are listed by: " + Shell(limit)
	return t
}

// drawLadder draws the yearly saving against the outlay.
func (r Report) drawLadder() *Picture {
	if len(r.Ladder.Phases) < 2 || r.Ladder.Budget == nil || r.Ladder.Phases[0].YearlySaving == nil {
		return nil
	}
	points := []svg.Point{{}}
	for _, phase := range r.Ladder.Phases {
		points = append(points, svg.Point{X: points[len(points)-1].X + phase.Outlay, Y: *phase.YearlySaving})
	}
	c := newChart(640, 260, withUnit("outlay so far", r.currency()), withUnit("saving a year", r.currency()), points)
	c.line("", points, svg.Style{Stroke: svg.Accent})
	for number, point := range points[1:] {
		c.dot(point, 4, svg.Style{Fill: svg.Accent, Tip: fmt.Sprint("phase ", number+1)})
	}
	return &Picture{Canvas: c.Canvas}
}
