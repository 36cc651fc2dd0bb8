package solve

// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) takes a move that costs Δ with
// probability exp(−Δ/T). One round lowers T geometrically over n stages,
//
//	T(k) = Hot · (Cold/Hot)^(k/(n−1)),  k = 0 … n−1,
//
// and tries the same number of moves at each. This file has the schedule; a problem has the moves.

import "math"

// Cooling is the schedule of one round of annealing.
type Cooling struct {
	Hot, Cold float64 // the temperatures of the first stage and of the last
	Stages    int
	Moves     int // in the whole round; every stage has at least one

	// Batch is how many moves are paid for at once. Threads contend for the budget, so a batch
	// should take some microseconds; 0 means 1.
	Batch int

	// ShortestStage, if positive, lets stages shrink to that many moves when the round would
	// otherwise outlast the budget. A round that is cut short while it is hot is lost.
	ShortestStage int
}

// Stage is one temperature of a round.
type Stage struct {
	Index       int
	Progress    float64 // 0 at the first stage, and 1 at the last
	Temperature float64
}

// Walk is what an annealer does during a round. Only Try is required.
type Walk struct {
	Begin func(Stage)
	// Try proposes a number of moves, and takes or refuses each.
	Try func(stage Stage, moves int)
	// End follows every Begin, even where the budget ran out, so it is the place to submit.
	End func(Stage)
}

// CoolingByFactor is the schedule as papers state it: the temperature is multiplied by a factor
// after each stage, for as long as it is at least the lowest.
func CoolingByFactor(hot, lowest, factor float64, movesPerStage int) Cooling {
	stages := 1 + max(0, int(math.Log(lowest/hot)/math.Log(factor)))
	return Cooling{
		Hot:    hot,
		Cold:   hot * math.Pow(factor, float64(stages-1)),
		Stages: stages,
		Moves:  stages * movesPerStage,
	}
}

// Run anneals for one round, at one node a move, and reports whether the budget lasted.
func (c Cooling) Run(budget *Budget, walk Walk) bool {
	planned := max(1, c.Moves/c.Stages)
	moves := planned
	for index := range c.Stages {
		usedBefore := budget.Used()
		if !c.runStage(budget, walk, c.stage(index), moves) {
			return false
		}
		used := budget.Used()
		if c.ShortestStage > 0 && used > usedBefore {
			// The round aims to end a little early, to leave time for submitting its result.
			const deadline = 0.98
			movesLeft := float64(moves) * (deadline - used) / (used - usedBefore)
			affordable := movesLeft / float64(c.Stages-index)
			moves = int(min(float64(planned), max(affordable, float64(c.ShortestStage))))
		}
	}
	return true
}

func (c Cooling) stage(index int) Stage {
	progress := float64(index) / float64(max(1, c.Stages-1))
	temperature := c.Hot
	if c.Hot > 0 {
		temperature *= math.Pow(c.Cold/c.Hot, progress)
	}
	return Stage{Index: index, Progress: progress, Temperature: temperature}
}

func (c Cooling) runStage(budget *Budget, walk Walk, stage Stage, moves int) bool {
	if walk.Begin != nil {
		walk.Begin(stage)
	}
	for moves > 0 {
		batch := min(moves, max(1, c.Batch))
		if !budget.Spend(int64(batch)) {
			break
		}
		walk.Try(stage, batch)
		moves -= batch
	}
	if walk.End != nil {
		walk.End(stage)
	}
	return moves == 0
}

// Temperature is that at which an annealer takes the given share of moves with these positive
// costs. It is found by bisection on a logarithmic scale, and is 1 if there are no costs.
func Temperature(costs []float64, share float64) float64 {
	if len(costs) == 0 {
		return 1
	}
	const (
		reach      = 50 // at a fiftieth of its cost a move is never taken, and at fifty times nearly always
		bisections = 24 // enough for five digits when the costs span twenty orders of magnitude
	)
	low, high := math.Inf(1), 0.0
	for _, cost := range costs {
		low = min(low, cost/reach)
		high = max(high, cost*reach)
	}
	for range bisections {
		middle := math.Sqrt(low * high)
		taken := 0.0
		for _, cost := range costs {
			taken += math.Exp(-cost / middle)
		}
		if taken < share*float64(len(costs)) {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}
