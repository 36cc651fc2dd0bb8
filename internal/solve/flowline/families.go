package flowline

// Parts form families by single linkage on the similarity of their sequences, and each merge of two
// families merges their sequences into a composite that holds both (section 4.1.4). A part's steps
// then take the first places in the composite that they can, which is how the evaluator walks them too.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

// route is some jobs that have the same sequence, with their work at each step added up.
type route struct {
	jobs     []int
	sequence []int
	work     [][]option
}

// family is the routes that share a line, with their composite sequence.
type family struct {
	routes   []*route
	sequence []int
}

// jobs lists the family's parts in their order.
func (f family) jobs() (jobs []int) {
	for _, r := range f.routes {
		jobs = append(jobs, r.jobs...)
	}
	slices.Sort(jobs)
	return jobs
}

// operationOf names a step in a line.
func operationOf(step plant.Step) string { return cmp.Or(step.Operation, step.Machine) }

// routes writes each job as symbols, and groups the jobs that have the same. Steps
// are alike if they have one operation and, where that has no options, one machine.
func (in *instance) routes() (routes []*route) {
	type kindOfStep struct{ operation, machine string }
	symbols := map[kindOfStep]int{}
	bySequence := map[string]*route{}
	for j, job := range in.Jobs {
		var sequence []int
		for i, step := range job.Steps {
			kind := kindOfStep{operation: operationOf(step)}
			if !job.Free[i] {
				kind.machine = step.Machine
			}
			if _, known := symbols[kind]; !known {
				symbols[kind] = len(in.names)
				in.names = append(in.names, kind.operation)
			}
			sequence = append(sequence, symbols[kind])
		}
		key := fmt.Sprint(sequence)
		if bySequence[key] == nil {
			bySequence[key] = &route{sequence: sequence}
			routes = append(routes, bySequence[key])
		}
		in.addJob(bySequence[key], j)
	}
	return routes
}

// addJob gives a route one more job. It leaves alone the work that the route had, which a copy may share.
func (in *instance) addJob(r *route, j int) {
	work := make([][]option, len(r.sequence))
	for i, choices := range in.Jobs[j].Choices {
		for _, c := range choices {
			if machine := in.Types[c.Type]; machine.MaxCount != plant.Some(0) {
				work[i] = append(work[i], option{machine: c.Type, need: c.Need, price: machine.FixedCost.Value, running: c.Running})
			}
		}
		if r.work != nil {
			work[i] = addWork(work[i], r.work[i])
		}
	}
	r.jobs = append(r.jobs, j)
	r.work = work
}

// addWork adds more work of the same operation to a sum, which may be nil.
func addWork(sum, more []option) []option {
	if sum == nil {
		return slices.Clone(more)
	}
	for k, o := range more {
		sum[k].need += o.need
		sum[k].running += o.running
	}
	return sum
}

// cluster is the modified hierarchical clustering. A family that is far too long gets no sequence.
func (in *instance) cluster(routes []*route) (families []family) {
	// Trimming shortens a composite by far less than this, and long ones are slow to merge.
	const hopelessStretch = 4

	merged := make([]family, len(routes))
	for i, r := range routes {
		merged[i] = family{routes: []*route{r}, sequence: r.sequence}
	}
	c := newComparer(len(in.names))
	current := -1
	similarity := func(a, b int) float64 {
		if a != current {
			current = a
			c.set(routes[a].sequence)
		}
		return c.similarity(routes[b].sequence)
	}
	merge := func(a, b int) {
		first, second := merged[a].sequence, merged[b].sequence
		merged[a] = family{routes: append(merged[a].routes, merged[b].routes...)}
		hopeless := in.maxOperations > 0 && max(len(first), len(second)) > hopelessStretch*in.maxOperations
		if first != nil && second != nil && !hopeless {
			merged[a].sequence = composite(first, second)
		}
	}
	for i, cluster := range workload.Linkage(len(routes), similarity, in.similarity, in.maxCells, merge) {
		if cluster == i {
			families = append(families, merged[i].trimmed())
		}
	}
	return families
}

// trimmed drops the places of the sequence that no step takes.
func (f family) trimmed() family {
	if f.sequence == nil {
		return f
	}
	taken := make([]bool, len(f.sequence))
	for _, r := range f.routes {
		for _, place := range embed(r.sequence, f.sequence) {
			taken[place] = true
		}
	}
	kept := family{routes: f.routes}
	for place, symbol := range f.sequence {
		if taken[place] {
			kept.sequence = append(kept.sequence, symbol)
		}
	}
	return kept
}

// line adds up a trimmed family's work at each place of its sequence.
func (in *instance) line(f family) line {
	l := line{operations: make([][]option, len(f.sequence)), limit: in.maxSize}
	for _, r := range f.routes {
		for i, place := range embed(r.sequence, f.sequence) {
			l.operations[place] = addWork(l.operations[place], r.work[i])
		}
	}
	return l
}
