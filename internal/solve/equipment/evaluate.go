package equipment

import (
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// evaluation adds the costs that follow from where parts go to a priced design.
type evaluation struct {
	*instance
	cells  []design.Cell
	index  map[string]int // of the cells
	visits map[visitKey]plant.Visit

	visitCost, moveCost float64
}

// Evaluate implements [solve.Instance]. A part's cell is the one that does most of its steps.
func (in *instance) Evaluate(d design.Design) (design.Solution, error) {
	s, err := in.Price(in.plant, d)
	if err != nil {
		return design.Solution{}, err
	}
	if err := in.checkLimits(s.Design); err != nil {
		return design.Solution{}, err
	}
	e := &evaluation{instance: in, cells: s.Cells, index: map[string]int{}, visits: indexVisits(in.plant)}
	for k, cell := range s.Cells {
		e.index[cell.Name] = k
		s.Cells[k] = design.Cell{
			Name:      cell.Name,
			Machines:  cell.Machines,
			Parts:     []string{},
			Equipment: cell.Equipment,
			Loads:     cell.Loads,
			Cost:      cell.Cost + in.cellCost,
		}
	}
	for route := range flow.New(in.plant, s.Design).Routes() {
		if _, made := in.Job(route.Name); !made {
			continue
		}
		if err := e.checkWhole(route); err != nil {
			return design.Solution{}, err
		}
		e.addVisits(route)
		e.addMoves(route)
		home := &s.Cells[e.homeOf(route)]
		home.Parts = append(home.Parts, route.Name)
	}
	cellCost := in.cellCost * float64(len(s.Cells))
	s.Metrics["visit_cost"] = solve.Tidy(e.visitCost)
	s.Metrics["move_cost"] = solve.Tidy(e.moveCost)
	s.Metrics["cell_cost"] = cellCost
	s.Objective = solve.Tidy(s.Objective + e.visitCost + e.moveCost + cellCost)
	return s, nil
}

func (in *instance) checkLimits(d design.Design) error {
	for _, cell := range d.Cells {
		if err := design.CheckSize(cell.Name, "machines", cell.Size(), 0, in.maxSize, "cell-size"); err != nil {
			return err
		}
	}
	bought := map[string]float64{}
	for _, holding := range d.Holdings(in.plant) {
		bought[holding.Type] += float64(holding.Count)
		if most := in.plant.Machine(holding.Type).MaxCount; most.Stated && bought[holding.Type] > most.Value {
			return fault.New("the cells hold more of %s than its max_count of %v", holding.Type, most.Value).Fix("use fewer, or raise max_count")
		}
	}
	return d.CheckCount(in.maxCells)
}

func (e *evaluation) checkWhole(route flow.Route) error {
	for _, step := range route.Steps {
		if e.whole && len(step.Stops) > 1 {
			return fault.New("a step of part %s is split, against --whole-steps", route.Name).Fix("give each step one row")
		}
	}
	return nil
}

// addVisits charges a part, in each place, for the largest share of any step that is done there.
func (e *evaluation) addVisits(route flow.Route) {
	if len(e.visits) == 0 {
		return
	}
	largest := map[flow.Place]float64{}
	for _, step := range route.Steps {
		shares := map[flow.Place]float64{}
		for _, stop := range step.Stops {
			shares[stop.Place] += stop.Share
			k, inCell := e.index[stop.Cell]
			if !inCell || shares[stop.Place] <= largest[stop.Place] {
				continue
			}
			v := e.visits[visitKey{route.Name, stop.Machine}]
			perUnit := v.LoadCost.Value + v.HandlingCost.Value/route.Batch() + v.SetupCost.Value/route.OrderSize.Or(route.Units())
			cost := (shares[stop.Place] - largest[stop.Place]) * route.Units() * perUnit
			largest[stop.Place] = shares[stop.Place]
			e.visitCost += cost
			e.cells[k].Cost += cost
		}
	}
}

// addMoves charges each trip between two cells to the cell that it enters. Trips to and from
// docks and subcontractors are the same in every design, and are not charged.
func (e *evaluation) addMoves(route flow.Route) {
	for move := range route.Moves() {
		_, fromCell := e.index[move.From.Cell]
		k, toCell := e.index[move.To.Cell]
		if fromCell && toCell && move.LeavesCell() && move.Share > solve.RoundingTolerance {
			cost := e.instance.moveCost * move.Trips
			e.moveCost += cost
			e.cells[k].Cost += cost
		}
	}
}

// homeOf is the cell that does the most of a part's steps, and of equals the first.
func (e *evaluation) homeOf(route flow.Route) int {
	done := map[int]float64{}
	for _, step := range route.Steps {
		for _, stop := range step.Stops {
			if k, inCell := e.index[stop.Cell]; inCell {
				done[k] += stop.Share
			}
		}
	}
	home := none
	for k, steps := range done {
		if home == none || steps > done[home] || steps == done[home] && k < home {
			home = k
		}
	}
	return home
}
