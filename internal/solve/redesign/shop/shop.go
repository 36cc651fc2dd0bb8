// Package shop is the redesign problem in numbers, as its searches and proofs see it. It knows no names.
//
// A slot is one machine type in one cell. A plan gives each slot a count of machines and each step
// a slot, and costs
//
//	Constant + Σ types (Relocation × relocated + Price × bought)
//	         + Σ steps (the Cost of its choice) + Σ strands Weight × (changes of place)
//	         + Σ links Weight × (the share that crosses)
//
// In every scenario, the needs of a slot's steps must add up to at most its count.
package shop

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	// Outside stands for the cell of a type that is in none. Each such type is a place of its own.
	Outside = -1
	// Market is where a bought machine comes from, and where one goes that is not bought after all.
	Market = -2
	// Nowhere stands for a cell that is absent.
	Nowhere = -3
	// Unlimited is a limit that nothing reaches, and that can still be added to.
	Unlimited = math.MaxInt32 / 2
)

// SearchRoom is the most load that a search gives one machine, as [workload.Machines] does. The
// evaluator allows a shade more, and a proof must count needs as [workload.Relaxed] does.
const SearchRoom = 1 + workload.Overload + solve.RoundingTolerance

// Shop is a posed problem. It does not change once [Shop.Index] has been called.
type Shop struct {
	Types     []Type
	Scenarios int
	Constant  float64 // the cost of the trips that no design avoids

	Strands []Strand
	Steps   []Step
	Choices []Choice
	Needs   []float64 // in machines, by choice and then scenario
	Links   []Link

	// Cells is how many a plan may use. The first Named of them are today's, or named by a pin.
	// The others are alike.
	Cells, Named int
	Limits

	index
}

// Limits are what the flags ask of a holding.
type Limits struct {
	CellSize, CellsInUse, Moves int     // or Unlimited
	Budget                      float64 // or infinite
}

// NoLimits lets any holding pass.
func NoLimits() Limits {
	return Limits{CellSize: Unlimited, CellsInUse: Unlimited, Moves: Unlimited, Budget: math.Inf(1)}
}

// HasBudget reports whether the outlay is limited.
func (l Limits) HasBudget() bool { return l.Budget <= math.MaxFloat64 }

// WithinBudget reports whether an outlay keeps to a budget, but for the rounding of its sum.
func WithinBudget(outlay, budget float64) bool {
	return outlay <= budget*(1+solve.RoundingTolerance)
}

// Type is a kind of machine.
type Type struct {
	Owned       int
	Least, Most int // that a plan may hold in all
	Outside     bool

	// Relocation and Price are what one machine adds to the objective, and the two outlays what it
	// takes of the budget. They differ where the objective is not money.
	Relocation, Price             float64
	RelocationOutlay, PriceOutlay float64

	// Today is what each named cell holds, or nil if nothing counts as relocated. Unchanged adds
	// what today's shop must buy: a cell that holds no more than this is excused its size.
	Today, Unchanged []int

	Fixed           bool // no machine leaves today's cell
	Pin             int  // the cell that holds them all, or Nowhere
	Apart, Together []int
	// Kept is the fewest that each named cell must hold, or nil if none is pinned singly.
	Kept []int
}

// KeptIn is the fewest that a cell must hold.
func (t *Type) KeptIn(cell int) int { return countIn(t.Kept, cell) }

// TodayIn is how many stand in a cell today.
func (t *Type) TodayIn(cell int) int { return countIn(t.Today, cell) }

// UnchangedIn is how many a cell may hold without having gained any.
func (t *Type) UnchangedIn(cell int) int { return countIn(t.Unchanged, cell) }

func countIn(counts []int, cell int) int {
	if cell < 0 || cell >= len(counts) {
		return 0
	}
	return counts[cell]
}

// Strand is a run of one part's steps. A routing is cut into strands wherever two steps can never
// be in one place, as on each side of a shared machine, so that strands are routed independently.
type Strand struct {
	First, End int     // its steps
	Weight     float64 // the cost of one change of place
	Part       int     // any number that the strands of one part share
}

// Step is a range of [Shop.Choices].
type Step struct{ First, End int }

// Choice is a type that can do a step.
type Choice struct {
	Type int
	Cost float64
}

// Link is an entry of the from-to chart, between two types that stand in cells. It has no steps to
// assign, so each machine of a type takes an equal share of it.
type Link struct {
	A, B   int
	Weight float64
}

// WithCells returns the same shop with another number of cells.
func (s *Shop) WithCells(cells int) *Shop {
	resized := *s
	resized.Cells = cells
	return &resized
}

// Pooled returns the shop in which every type is outside, as one place.
func (s *Shop) Pooled() *Shop {
	pooled := s.WithCells(0)
	pooled.Named = 0
	pooled.Limits = NoLimits()
	pooled.Types = make([]Type, len(s.Types))
	for t, machine := range s.Types {
		pooled.Types[t] = Type{Owned: machine.Owned, Least: machine.Least, Most: machine.Most, Outside: true, Pin: Nowhere}
	}
	return pooled
}

// Need is the machines that a choice takes in each scenario.
func (s *Shop) Need(choice int) []float64 {
	return s.Needs[choice*s.Scenarios : (choice+1)*s.Scenarios]
}

// PeakNeed is the most that a choice takes in any scenario.
func (s *Shop) PeakNeed(choice int) float64 {
	peak := 0.0
	for _, need := range s.Need(choice) {
		peak = max(peak, need)
	}
	return peak
}

// Slot numbers a type in a cell, or [Outside].
func (s *Shop) Slot(machineType, cell int) int { return (cell+1)*len(s.Types) + machineType }

// Slots is the number of slots.
func (s *Shop) Slots() int { return (s.Cells + 1) * len(s.Types) }

// Place is equal for two slots if a part passes between them without a trip.
func Place(machineType, cell int) int {
	if cell == Outside {
		return Outside - machineType
	}
	return cell
}

// Stock is some machines of one type in one cell.
type Stock struct{ Type, Cell, Count int }

// Pick says where a step is done.
type Pick struct{ Choice, Cell int32 }

// Unpicked marks a step that has no place yet.
var Unpicked = Pick{Choice: -1, Cell: Nowhere}

// Solution is a plan at rest. It is not changed once it is made.
type Solution struct {
	Holding   []Stock
	Picks     []Pick // by step
	Objective float64
	Relocated int
	Bought    int
}

// Better reports whether a costs less than b or, at the same cost, disturbs the shop less.
func Better(a, b *Solution) bool {
	if solve.Near(a.Objective, b.Objective, solve.RoundingTolerance) {
		return a.Relocated+a.Bought < b.Relocated+b.Bought
	}
	return a.Objective < b.Objective
}

// HasCellsFor reports whether a solution keeps to the shop's cells.
func (s *Shop) HasCellsFor(solution *Solution) bool {
	return !slices.ContainsFunc(solution.Holding, func(stock Stock) bool { return stock.Cell >= s.Cells })
}

// MachinesInCells is the fewest machines that the cells hold.
func (s *Shop) MachinesInCells() int {
	machines := 0
	for _, machine := range s.Types {
		if !machine.Outside {
			machines += machine.Least
		}
	}
	return machines
}

// Unavoidable is what every plan costs: the constant, the cheapest choices and the purchases that capacity forces.
func (s *Shop) Unavoidable() float64 {
	cost := s.Constant
	for _, least := range s.leastCost {
		cost += least
	}
	for _, machine := range s.Types {
		cost += machine.Price * float64(machine.Least-machine.Owned)
	}
	return cost
}

// MeanWeight is that of a strand.
func (s *Shop) MeanWeight() float64 {
	total := 0.0
	for _, strand := range s.Strands {
		total += strand.Weight
	}
	return total / float64(max(1, len(s.Strands)))
}
