package site

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

// Action is what a rigger does with a machine.
type Action string

// The actions.
const (
	Remove  Action = "remove"  // take it out for good: the plan has no use for it
	Move    Action = "move"    // from today's place to its new one
	Park    Action = "park"    // set it aside, because it waits for a place that in turn waits for its own
	Unpark  Action = "unpark"  // from where it was set aside to its new place
	Install Action = "install" // bring in a machine that has no place today
)

// Step is one line of the rigger's list.
type Step struct {
	Action  Action
	Machine design.Machine
	// From is today's place, and nil for a machine that has none. To is the new one, and nil for one that is removed.
	From, To *design.Placement
}

// Rigging lists the steps from today's placements to a plan's, in an order in which
// each machine's new place is free when its turn comes.
func Rigging(today, planned []design.Placement) []Step {
	steps, jobs := changes(today, planned)
	for _, waiting := range jobs {
		for _, standing := range jobs {
			if standing != waiting && standing.From != nil && Footprint(*standing.From).Overlaps(Footprint(*waiting.To)) {
				waiting.blockers = append(waiting.blockers, standing)
				standing.blocked = append(standing.blocked, waiting)
			}
		}
	}
	for len(jobs) > 0 {
		ready := slices.IndexFunc(jobs, func(j *job) bool { return len(j.blockers) == 0 })
		if ready < 0 {
			parked := busiestInCycle(jobs[0])
			parked.Action = Park
			steps = append(steps, parked.Step)
			parked.Action = Unpark
			parked.vacate()
			continue
		}
		steps = append(steps, jobs[ready].Step)
		jobs[ready].vacate()
		jobs = slices.Delete(jobs, ready, ready+1)
	}
	return steps
}

// job is a machine that has yet to reach its new place.
type job struct {
	Step
	blockers []*job // stand on its new place
	blocked  []*job // wait for its old one
}

// changes returns the removals, which wait for nothing, and the other jobs, with the moves before the installations.
func changes(today, planned []design.Placement) (removals []Step, jobs []*job) {
	unplanned := map[design.Machine]*design.Placement{}
	for i := range today {
		unplanned[today[i].Which()] = &today[i]
	}
	var installations []*job
	for i := range planned {
		step := Step{Action: Move, Machine: planned[i].Which(), To: &planned[i]}
		step.From = unplanned[step.Machine]
		delete(unplanned, step.Machine)
		switch {
		case step.From == nil:
			step.Action = Install
			installations = append(installations, &job{Step: step})
		case !SamePlace(*step.From, *step.To):
			jobs = append(jobs, &job{Step: step})
		}
	}
	for i := range today {
		if from, left := unplanned[today[i].Which()]; left {
			removals = append(removals, Step{Action: Remove, Machine: from.Which(), From: from})
		}
	}
	return removals, append(jobs, installations...)
}

// vacate frees the machine's old place.
func (j *job) vacate() {
	for _, waiting := range j.blocked {
		waiting.blockers = slices.DeleteFunc(waiting.blockers, func(blocker *job) bool { return blocker == j })
	}
	j.blocked = nil
}

// busiestInCycle follows blockers until they come round, as they must when every job has one.
// Of that cycle it returns the machine for which most others wait.
func busiestInCycle(start *job) *job {
	seen := map[*job]bool{}
	for !seen[start] {
		seen[start] = true
		start = start.blockers[0]
	}
	busiest := start
	for j := start.blockers[0]; j != start; j = j.blockers[0] {
		if len(j.blocked) > len(busiest.blocked) {
			busiest = j
		}
	}
	return busiest
}
