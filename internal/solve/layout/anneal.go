package layout

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// auto anneals on all threads. For a front, each round follows other weights of the objectives.
func auto(in *instance, s *solve.Search) solve.Stop {
	b := newBoard(in, s)
	if in.isSingleRow() {
		return b.singleRow()
	}
	s.Parallel(s.Threads(), func(thread int) {
		a := &annealer{board: b, state: in.newState(), rng: s.RNG(thread)}
		solve.Repeat(a.round)
	})
	return solve.Finished
}

type annealer struct {
	*board
	state   *state
	rng     solve.RNG
	weights vector
	penalty float64 // for each metre off the floor
	found   archive

	// What the last move changed.
	cell   int32
	turn   int
	list   []int32
	before []int32

	rounds, tried int
}

// shuffle swaps two of a list, moves one, or reverses a stretch.
func shuffle(rng *solve.RNG, list []int32) {
	i, j := rng.Below(len(list)), rng.Below(len(list))
	stretch := list[min(i, j) : max(i, j)+1]
	switch roll := rng.Below(5); {
	case roll < 2:
		list[i], list[j] = list[j], list[i]
	case roll == 2:
		slices.Reverse(stretch)
	default:
		moveTo(list, i, j)
	}
}

func moveTo(list []int32, from, to int) {
	moved := list[from]
	if from < to {
		copy(list[from:to], list[from+1:to+1])
	} else {
		copy(list[to+1:from+1], list[to:from])
	}
	list[to] = moved
}

// move changes the order of the cells, or one cell's order, orientation or both.
func (a *annealer) move() {
	s := a.state
	a.cell = a.machines[a.rng.Below(len(a.machines))].cell
	roll := a.rng.Below(10)
	if a.turn, a.list = s.turns[a.cell], s.machines[a.cell]; roll < 2 {
		a.list = s.order
	}
	a.before = append(a.before[:0], a.list...)
	if roll >= 1 && roll < 4 {
		s.turns[a.cell] = a.allowed[a.cell][a.rng.Below(len(a.allowed[a.cell]))]
	}
	if roll != 2 {
		shuffle(&a.rng, a.list)
	}
	s.update(a.cell)
}

func (a *annealer) undo() {
	copy(a.list, a.before)
	a.state.turns[a.cell] = a.turn
	a.state.update(a.cell)
}

func (a *annealer) energy(v vector, overflow float64) float64 {
	energy := a.penalty * overflow
	for i, weight := range a.weights {
		energy += weight * v[i]
	}
	return energy
}

// aim draws the weights of a round, and returns the known layout that suits them best.
func (a *annealer) aim() genome {
	known := a.snapshot()
	if a.weights = (vector{1, 1, 1, 1, 1}); len(known) == 0 {
		return a.first
	}
	least, width := known.span()
	for i := 0; a.front && i < len(width); i++ {
		draw := a.rng.Exponential()
		a.weights[i] = (0.01 + draw*draw) / max(width[i], 0.02*math.Abs(least[i]), 1e-9)
	}
	best := known[0]
	for _, member := range known {
		if a.energy(member.values, 0) < a.energy(best.values, 0) {
			best = member
		}
	}
	return best.genome
}

// round anneals once, and reports whether the budget allows another.
func (a *annealer) round() bool {
	const stages, longest = 30, 10
	steps := 60 * (len(a.machines) + 10) << min(a.rounds/8, longest)
	if a.front {
		steps = 60 * (len(a.machines) + 10) << min(a.rounds/40, longest)
	}
	if used := a.Used(); used > 0.01 && a.tried > 0 {
		steps = min(steps, max(int(0.5*float64(a.tried)*(1-used)/used), stages))
	}
	a.rounds, a.tried, a.found = a.rounds+1, a.tried+steps, nil
	defer func() { a.submit(a.found) }()
	a.state.load(a.aim().clone())
	hot, cold := a.calibrate()
	for stage := range stages {
		// A front takes each step only in the cooler half of a round, which keeps it quick to search.
		keepEach := a.state.isExact() && (!a.front || 2*stage >= stages)
		going := a.stage(hot*math.Pow(cold/hot, float64(stage)/(stages-1)), steps/stages, keepEach)
		a.state.settle()
		if a.keep(a.state.score()); !going {
			return false
		}
		if len(a.found) > 2*frontSize {
			a.found = a.found.thinned(frontSize)
		}
	}
	return true
}

// stage takes steps at one temperature, and reports whether the budget allows more.
func (a *annealer) stage(temperature float64, steps int, keepEach bool) bool {
	now := a.energy(a.state.score())
	for range steps {
		if !a.Spend(1) {
			return false
		}
		a.move()
		v, overflow := a.state.score()
		if energy := a.energy(v, overflow); energy > now+temperature*a.rng.Exponential() {
			a.undo()
		} else if now = energy; keepEach {
			a.keep(v, overflow)
		}
	}
	return true
}

func (a *annealer) keep(v vector, overflow float64) {
	if overflow == 0 && a.found.wants(&v) {
		a.found.add(scored{a.state.clone(), v, 0})
	}
}

// calibrate sets the penalty, and returns the range of temperatures: from hot in some rounds, and from warm in others.
func (a *annealer) calibrate() (hot, cold float64) {
	v, _ := a.state.score()
	var rises []float64
	for i := 0; i < 60 && !a.Stopped(); i++ {
		a.move()
		after, _ := a.state.score()
		if rise := math.Abs(a.energy(after, 0) - a.energy(v, 0)); rise > 1e-12*math.Abs(a.energy(v, 0)) {
			rises = append(rises, rise)
		}
		a.undo()
	}
	a.penalty = solve.Temperature(rises, 0.5) * math.Pow(30, a.rng.Float())
	return solve.Temperature(rises, []float64{0.05, 0.15, 0.4}[a.rng.Below(3)]), solve.Temperature(rises, 0.005)
}
