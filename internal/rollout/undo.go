package rollout

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// WouldUndo names the types that have already reached their cells of a solution, and that a shop on the
// way to it would take out of them again.
func WouldUndo(p *plant.Plant, shop Shop, target *design.Solution) []string {
	today, _ := design.Today(p)
	standing := today.Holdings(p)
	final := target.Holdings(p)
	var undone []string
	for _, r := range target.Relocations {
		arrived := min(countIn(standing, r.Machine, r.To), countIn(final, r.Machine, r.To))
		if countIn(shop.Holdings, r.Machine, r.To) < arrived && !slices.Contains(undone, r.Machine) {
			undone = append(undone, r.Machine)
		}
	}
	return undone
}

func countIn(holdings []design.Holding, machine, cell string) int {
	i := slices.IndexFunc(holdings, func(h design.Holding) bool { return h.Type == machine && h.Cell == cell })
	if i < 0 {
		return 0
	}
	return holdings[i].Count
}
