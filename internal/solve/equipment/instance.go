package equipment

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	unlimited = math.MaxInt32 // stands for a limit that is absent
	none      = -1            // stands for an index that is absent
)

// instance is a posed equipment problem.
type instance struct {
	*workload.Workload
	plant              *plant.Plant
	terms              solve.Terms
	maxSize, maxCells  int // or unlimited
	moveCost, cellCost float64
	whole              bool
	similarity         float64

	steps     []step
	first     []int  // each job's first step, and then the end
	hasVisits []bool // by job
	maxCount  []int  // by type, or unlimited

	// cells is how many a search works with.
	cells int
	// given is nil unless the machines are given, and then lists each type's slots.
	given [][]givenSlot
}

// step is a step of a job. The steps of all jobs are numbered through.
type step struct {
	job      int
	choices  []choice
	moveCost float64 // for the whole demand to come from another cell; 0 where it comes from outside
}

// choice is a type that can do a step.
type choice struct {
	workload.Choice
	visit float64 // the cost of bringing the part's whole demand to that type
}

// givenSlot is the counts that a slot of a given design may have.
type givenSlot struct{ cell, fewest, most int }

func newInstance(request solve.Request) (*instance, error) {
	w, err := workload.New(request.Plant)
	if err != nil {
		return nil, err
	}
	in := &instance{
		Workload:   w,
		plant:      request.Plant,
		terms:      solve.Terms{Goal: "cost", Sense: solve.Minimise, Warnings: w.Warnings},
		maxSize:    unlimited,
		maxCells:   unlimited,
		moveCost:   request.Params.Float("move-cost"),
		cellCost:   request.Params.Float("cell-cost"),
		whole:      request.Params.Bool("whole-steps"),
		similarity: request.Params.Float("similarity"),
	}
	if in.moveCost+in.cellCost > 0 {
		in.terms.Goal = fmt.Sprintf("cost (%v a move, %v a cell)", in.moveCost, in.cellCost)
	}
	for _, machine := range w.Types {
		in.maxCount = append(in.maxCount, int(min(machine.MaxCount.Or(unlimited), unlimited)))
	}
	visits := indexVisits(in.plant)
	for j := range w.Jobs {
		in.addSteps(j, visits)
	}
	in.first = append(in.first, len(in.steps))
	return in, nil
}

type visitKey struct{ part, machine string }

func indexVisits(p *plant.Plant) map[visitKey]plant.Visit {
	visits := make(map[visitKey]plant.Visit, len(p.Visits))
	for _, visit := range p.Visits {
		visits[visitKey{visit.Part, visit.Machine}] = visit
	}
	return visits
}

func (in *instance) addSteps(j int, visits map[visitKey]plant.Visit) {
	job := in.Jobs[j]
	in.first = append(in.first, len(in.steps))
	hasVisits := false
	for i, choices := range job.Choices {
		st := step{job: j, choices: make([]choice, len(choices))}
		if job.Follows[i] {
			st.moveCost = in.moveCost * job.Trips()
		}
		for k, c := range choices {
			v := visits[visitKey{job.Name, in.Types[c.Type].Name}]
			cost := job.Units()*(v.LoadCost.Value+v.HandlingCost.Value/job.Batch()) + job.Orders()*v.SetupCost.Value
			st.choices[k] = choice{Choice: c, visit: cost}
			hasVisits = hasVisits || cost > 0
		}
		in.steps = append(in.steps, st)
	}
	in.hasVisits = append(in.hasVisits, hasVisits)
}

// Terms implements [solve.Instance].
func (in *instance) Terms() solve.Terms { return in.terms }

func (in *instance) fixedCost(t int) float64 { return in.Types[t].FixedCost.Value }

// linearCost is a choice's cost if machines came in fractions (equation 5.7).
func (in *instance) linearCost(c choice) float64 { return c.Running + c.Need*in.fixedCost(c.Type) }

// cheapest is the choice of least linear cost, among the types that can be had.
func (in *instance) cheapest(s int) (best int) {
	choices := in.steps[s].choices
	for k, c := range choices {
		if in.maxCount[c.Type] == 0 {
			continue
		}
		if in.maxCount[choices[best].Type] == 0 || in.linearCost(c) < in.linearCost(choices[best]) {
			best = k
		}
	}
	return best
}

// likelyNeed is the machines, in fractions, that the cheapest choices take.
func (in *instance) likelyNeed() (need float64) {
	for s, st := range in.steps {
		need += st.choices[in.cheapest(s)].Need
	}
	return need
}

// choiceOf is none if the type cannot do the step.
func (in *instance) choiceOf(s, t int) int {
	choices := in.steps[s].choices
	for k := range choices {
		if choices[k].Type == t {
			return k
		}
	}
	return none
}

func (in *instance) choiceCount() (count int) {
	for _, st := range in.steps {
		count += len(st.choices)
	}
	return count
}

func (in *instance) stepsOf(jobs ...int) (steps []int) {
	for _, j := range jobs {
		for s := in.first[j]; s < in.first[j+1]; s++ {
			steps = append(steps, s)
		}
	}
	return steps
}

// partAndNumber names a step as the tables do.
func (in *instance) partAndNumber(s int) (part string, number float64) {
	j := in.steps[s].job
	return in.Jobs[j].Name, in.Jobs[j].Steps[s-in.first[j]].Number
}

func (in *instance) stepName(s int) string { return workload.StepName(in.partAndNumber(s)) }

// givenCounts is the range of a slot's count where the machines are given.
func (in *instance) givenCounts(cell, t int) (fewest, most int) {
	if i := slices.IndexFunc(in.given[t], func(g givenSlot) bool { return g.cell == cell }); i >= 0 {
		return in.given[t][i].fewest, in.given[t][i].most
	}
	return 0, 0
}
