package review

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Monument is a machine in one cell that most families visit, such as a paint line. No cell can
// keep its traffic, so it is better outside all of them (Harhalakis et al., section 7).
type Monument struct {
	Machine  string `json:"machine"`
	Cell     string `json:"cell"`
	Families int    `json:"families"` // that visit it
	Of       int    `json:"of"`       // all the families
	Rule     string `json:"rule"`     // the row of the rules table that would share it
}

const (
	// A family visits a machine if this share of its parts do. A stray part or two do not make a monument.
	visitingShare = 0.2
	// Among fewer than manyFamilies, any machine on the border of two would pass, so more of their parts must visit it, and never just one.
	manyFamilies       = 3
	visitingShareOfFew = 0.5
)

// Monuments lists those of a solution, the most visited first.
func Monuments(p *plant.Plant, s *design.Solution) []Monument {
	families := 0
	for _, cell := range s.Cells {
		if len(cell.Parts) > 0 {
			families++
		}
	}
	if !heedsRules(s.Facets) || families < 2 {
		return nil
	}
	enough := visitingShare
	if families < manyFamilies {
		enough = visitingShareOfFew
	}
	visitors := visitorsByFamily(p, s.Design)
	var monuments []Monument
	for machine, home := range s.MachineCells() {
		visiting := 0
		for family, parts := range visitors[machine] {
			if float64(parts) >= enough*float64(len(s.Cells[family].Parts)) && (families >= manyFamilies || parts > 1) {
				visiting++
			}
		}
		if 2*visiting > families && visiting >= min(families, manyFamilies) {
			rule := plant.Shared + "," + machine
			monuments = append(monuments, Monument{Machine: machine, Cell: s.Cells[home].Name, Families: visiting, Of: families, Rule: rule})
		}
	}
	slices.SortFunc(monuments, func(a, b Monument) int {
		return cmp.Or(cmp.Compare(b.Families, a.Families), plant.CompareNames(a.Machine, b.Machine))
	})
	return monuments
}

// visitorsByFamily counts, for each machine type, the parts of each cell that visit it.
func visitorsByFamily(p *plant.Plant, d design.Design) map[string]map[int]int {
	familyOf := d.PartCells()
	visitors := map[string]map[int]int{}
	for visit := range p.Incidence() {
		family, placed := familyOf[visit.Part]
		if !placed {
			continue
		}
		if visitors[visit.Machine] == nil {
			visitors[visit.Machine] = map[int]int{}
		}
		visitors[visit.Machine][family]++
	}
	return visitors
}
