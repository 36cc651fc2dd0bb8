package equipment

// The dissertation's three annealers (sections 5.5.3 and 6.1) give each step whole to one slot. The
// temperature falls by a constant factor until it is below a tenth, with one neighbour for each step
// at each temperature. They differ in their start and their neighbours. A neighbour that breaks the
// limits further is never taken.

import "github.com/cellwright/cellwright/internal/solve"

const (
	lowestTemperature = 0.1

	// SAH starts where it takes this share of the neighbours that cost more.
	optionsAcceptance = 0.8
	optionsCooling    = 0.993

	// The schedule of section 6.1.
	cellsTemperature = 3000
	cellsCooling     = 0.995

	// fewestNeighbours at one temperature keeps the smallest plants from cooling at once.
	fewestNeighbours = 50
)

// followSchedule anneals a plan to the end of the schedule or of the budget.
func (s *solver) followSchedule(p *plan, rng *solve.RNG, hot, factor float64, neighbour func()) solve.Stop {
	try := func(stage solve.Stage, moves int) {
		for range moves {
			before := p.checkpoint()
			neighbour()
			worstTaken := score{before.excess, before.cost + stage.Temperature*rng.Exponential()}
			if worstTaken.better(p.score()) {
				p.rollBack(before)
			} else if len(s.steps) <= fewSteps {
				s.submit(p)
			}
			p.commit()
		}
	}
	cooling := solve.CoolingByFactor(hot, lowestTemperature, factor, max(len(s.steps), fewestNeighbours))
	cooling.Run(s.budget, solve.Walk{Try: try, End: func(solve.Stage) { s.submit(p) }})
	s.submitRepaired(p)
	return solve.Finished
}

// annealOptions is SAH: it starts from the better of GH and MIH, and gives one operation another type.
func annealOptions(in *instance, search *solve.Search) solve.Stop {
	s := in.newSolver(search)
	rng := search.RNG(0)
	p := s.incrementFamilies()
	if greedy := s.greedyFamilies(); greedy.score().better(p.score()) {
		p = greedy
	}
	s.submit(p)
	neighbour := func() {
		step := rng.Below(len(in.steps))
		p.set(step, wholePiece(int(p.pieces[step][0].cell), rng.Below(len(in.steps[step].choices))))
	}
	hot := solve.Temperature(s.sampleRises(p, neighbour), optionsAcceptance)
	return s.followSchedule(p, &rng, hot, optionsCooling, neighbour)
}

// annealCells is SA: it starts at random, and gives one operation another cell and type.
func annealCells(in *instance, search *solve.Search) solve.Stop {
	s := in.newSolver(search)
	rng := search.RNG(0)
	p := in.newPlan()
	scatter := func(step int) {
		p.set(step, wholePiece(rng.Below(in.cells), rng.Below(len(in.steps[step].choices))))
	}
	for step := range in.steps {
		scatter(step)
	}
	return s.followSchedule(p, &rng, cellsTemperature, cellsCooling, func() { scatter(rng.Below(len(in.steps))) })
}

// annealWithTransport is MSA: one operation gets another cell, and the transportation model then equips both.
func annealWithTransport(in *instance, search *solve.Search) solve.Stop {
	s := in.newSolver(search)
	rng := search.RNG(0)
	p := in.newPlan()
	members := make([][]int, in.cells)
	for step := range in.steps {
		cell := rng.Below(in.cells)
		members[cell] = append(members[cell], step)
	}
	for cell, steps := range members {
		s.transport(p, cell, steps)
	}
	if in.cells == 1 {
		s.submitRepaired(p)
		return solve.Finished
	}
	return s.followSchedule(p, &rng, cellsTemperature, cellsCooling, func() {
		moved := rng.Below(len(in.steps))
		source := int(p.pieces[moved][0].cell)
		target := (source + 1 + rng.Below(in.cells-1)) % in.cells
		p.set(moved)
		staying := p.vacate(source)
		arriving := append(p.vacate(target), moved)
		s.transport(p, source, staying)
		s.transport(p, target, arriving)
	})
}

// vacate opens the steps that are done in a cell, and returns them.
func (p *plan) vacate(cell int) (steps []int) {
	for step, pieces := range p.pieces {
		if len(pieces) > 0 && int(pieces[0].cell) == cell {
			p.set(step)
			steps = append(steps, step)
		}
	}
	return steps
}
