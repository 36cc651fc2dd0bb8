package site

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
)

// Renumber gives the machines of one plan the copy numbers of another, so that the fewest seem to move. Like
// machines are paired by their places first, then by their numbers, and the rest in the order of those.
// One that is left over gets a number that the other plan lacks.
func Renumber(plan, other []design.Placement) []design.Placement {
	renumbered := slices.Clone(plan)
	SortPlacements(renumbered)
	partners := map[string][]design.Placement{}
	highest := map[string]int{}
	for _, p := range other {
		partners[p.Machine] = append(partners[p.Machine], p)
		highest[p.Machine] = max(highest[p.Machine], p.Copy)
	}
	paired := make([]bool, len(plan))
	sameCopy := func(a, b design.Placement) bool { return a.Copy == b.Copy }
	anyCopy := func(_, _ design.Placement) bool { return true }
	for _, fits := range []func(a, b design.Placement) bool{SamePlace, sameCopy, anyCopy} {
		for i, p := range renumbered {
			k := slices.IndexFunc(partners[p.Machine], func(partner design.Placement) bool { return fits(p, partner) })
			if k >= 0 && !paired[i] {
				paired[i] = true
				renumbered[i].Copy = partners[p.Machine][k].Copy
				partners[p.Machine] = slices.Delete(partners[p.Machine], k, k+1)
			}
		}
	}
	for i, p := range renumbered {
		if !paired[i] {
			highest[p.Machine]++
			renumbered[i].Copy = highest[p.Machine]
		}
	}
	return renumbered
}
