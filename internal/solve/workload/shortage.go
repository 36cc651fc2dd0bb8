package workload

// Some steps can be done only on the types of a set S. Each takes at least the hours of its quickest
// choice, so if those add up to more than the machines of S can give, no design exists. This is
// Hall's condition, and it is tested for each S that is the choices of some step.

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
)

// mostSubsets is how many sets are looked for within each other set. Leaving some out only weakens the test.
const mostSubsets = 300

// Shortage is work that some machine types cannot do in their hours, and no other type can do at all.
type Shortage struct {
	Types     []string
	Needed    float64 // hours, at least
	Available float64
}

// confinement is the steps that have one set of choices.
type confinement struct {
	types []int // in order
	hours float64
}

// Shortages lists what is certain to be overloaded, given the most machines of each type.
func (w *Workload) Shortages(machines func(t int) float64) (shortages []Shortage) {
	confinements := w.confinements()
	for i, set := range confinements {
		s := Shortage{Needed: set.hours}
		for _, t := range set.types {
			s.Types = append(s.Types, w.Types[t].Name)
			s.Available += machines(t) * w.Types[t].CapacityHours.Value
		}
		if len(set.types) > 1 {
			for j, other := range confinements[:min(len(confinements), mostSubsets)] {
				if j != i && isSubset(other.types, set.types) {
					s.Needed += other.hours
				}
			}
		}
		if Relaxed(s.Needed) > s.Available || s.Available == 0 {
			shortages = append(shortages, s)
		}
	}
	return shortages
}

func (w *Workload) confinements() []confinement {
	bySet := map[string]confinement{}
	for _, job := range w.Jobs {
		for _, choices := range job.Choices {
			types := make([]int, len(choices))
			quickest := math.Inf(1)
			for k, c := range choices {
				types[k] = c.Type
				quickest = min(quickest, c.Hours)
			}
			slices.Sort(types)
			key := fmt.Sprint(types)
			bySet[key] = confinement{types, bySet[key].hours + quickest}
		}
	}
	var confinements []confinement
	for _, key := range slices.Sorted(maps.Keys(bySet)) {
		confinements = append(confinements, bySet[key])
	}
	return confinements
}

func isSubset(part, sorted []int) bool {
	for _, t := range part {
		if _, found := slices.BinarySearch(sorted, t); !found {
			return false
		}
	}
	return true
}

// CheckCounts refuses work that the max_count of its machines cannot give the hours for.
func (w *Workload) CheckCounts() error {
	shortages := w.Shortages(func(t int) float64 { return w.Types[t].MaxCount.Or(math.Inf(1)) })
	if len(shortages) == 0 {
		return nil
	}
	first := shortages[0]
	return fault.New("the steps that only %s can do take at least %.8g hours, and max_count gives %.8g", fault.List(first.Types), first.Needed, first.Available).
		Fix("raise max_count or capacity_hours, or add options")
}
