package workload

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// typedShares is how far from 1 a step's shares may sum, as three of 0.333333 do. They are then
// scaled to sum to 1, so that no design saves anything by leaving work undone.
const typedShares = 1e-6 + solve.RoundingTolerance

// Price scores a design by the machines of its cells and its assignments, with the
// metrics fixed_cost, running_cost and machines. It checks that each step is
// shared out whole, and that each type has the hours.
func (w *Workload) Price(p *plant.Plant, d design.Design) (design.Solution, error) {
	if err := d.CheckNames(); err != nil {
		return design.Solution{}, err
	}
	s := design.Solution{Design: design.Design{Cells: design.Listed(d.Cells), Assignments: d.Assignments}}
	holdings := s.Holdings(p)
	if err := w.checkHoldings(p, holdings); err != nil {
		return design.Solution{}, err
	}
	var err error
	s.Assignments, err = w.wholeShares(d.Assignments, holdings)
	if err != nil {
		return design.Solution{}, err
	}

	cells := map[string]*design.Cell{}
	for k := range s.Cells {
		cell := &s.Cells[k]
		cell.Loads = nil
		cell.Cost = 0
		cells[cell.Name] = cell
	}
	shop := flow.New(p, s.Design)
	runningCost := addRunningCosts(shop, cells)
	var fixedCost, machines float64
	for _, load := range shop.Loads()[:len(holdings)] {
		machine := p.Machine(load.Machine)
		if load.Hours > 0 && !Fits(load.Hours/machine.CapacityHours.Value, load.Count) {
			return design.Solution{}, fault.New("%s", DescribeOverload(load.Machine+" in cell "+load.Cell, load.Hours, load.Capacity)).
				Fix("add a machine, or move some work")
		}
		cost := float64(load.Count) * machine.FixedCost.Value
		cell := cells[load.Cell]
		cell.Loads = append(cell.Loads, design.Load{Machine: load.Machine, Count: load.Count, Hours: load.Hours, Capacity: load.Capacity})
		cell.Cost += cost
		fixedCost += cost
		machines += float64(load.Count)
	}
	s.Metrics = map[string]float64{
		"fixed_cost":   solve.Tidy(fixedCost),
		"running_cost": solve.Tidy(runningCost),
		"machines":     machines,
	}
	s.Objective = solve.Tidy(fixedCost + runningCost)
	return s, nil
}

// DescribeOverload says by how much some machines are overloaded.
func DescribeOverload(machines string, hours, capacity float64) string {
	return fmt.Sprintf("%s has %.8g hours of work and %.8g of capacity (%.3g%% over)", machines, hours, capacity, 100*(hours/capacity-1))
}

func (w *Workload) checkHoldings(p *plant.Plant, holdings []design.Holding) error {
	known := plant.Index(p.MachineNames())
	for _, holding := range holdings {
		if _, exists := known[holding.Type]; !exists || holding.Count < 1 || w.Floorless(holding.Type) {
			return fault.New("cell %s cannot have %d of %s", holding.Cell, holding.Count, holding.Type).
				Fix("name a machine of the plant, with a count of 1 or more")
		}
	}
	return nil
}

// wholeShares checks that the assignments give all of each step to machines that their
// cells hold, and returns them with each step's shares summing to 1.
func (w *Workload) wholeShares(assignments []design.Assignment, holdings []design.Holding) ([]design.Assignment, error) {
	held := make(map[flow.Place]bool, len(holdings))
	for _, holding := range holdings {
		held[flow.Place{Machine: holding.Type, Cell: holding.Cell}] = true
	}
	sums := make([][]float64, len(w.Jobs))
	for j, job := range w.Jobs {
		sums[j] = make([]float64, len(job.Steps))
	}
	sumOf := make([]*float64, len(assignments))
	for i, a := range assignments {
		job, step, _, err := w.Locate(a)
		if err != nil {
			return nil, err
		}
		if !held[flow.Place{Machine: a.Machine, Cell: a.Cell}] || !(a.Share > 0) {
			return nil, fault.New("a share of %v of %s cannot go to %s in cell %s", a.Share, StepName(a.Part, a.Step), a.Machine, a.Cell).
				Fix("give it a share above 0, on a machine that the cell has")
		}
		sumOf[i] = &sums[job][step]
		*sumOf[i] += a.Share
	}
	for j, job := range w.Jobs {
		for i, sum := range sums[j] {
			if math.Abs(sum-1) > typedShares {
				return nil, fault.New("the shares of %s sum to %.6g", StepName(job.Name, job.Steps[i].Number), sum).Fix("make them sum to 1")
			}
		}
	}
	whole := slices.Clone(assignments)
	for i, sum := range sumOf {
		if !solve.Near(*sum, 1, solve.RoundingTolerance) {
			whole[i].Share /= *sum
		}
	}
	return whole, nil
}

// addRunningCosts charges each cell for the hours that are worked in it, and returns the total.
func addRunningCosts(shop *flow.Shop, cells map[string]*design.Cell) (total float64) {
	for route := range shop.Routes() {
		for _, step := range route.Steps {
			for _, stop := range step.Stops {
				if cell, inCell := cells[stop.Cell]; inCell {
					cell.Cost += stop.Hours * stop.HourlyRate
					total += stop.Hours * stop.HourlyRate
				}
			}
		}
	}
	return total
}
