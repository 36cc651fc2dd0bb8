package shop

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
)

// Gather brings each part's steps into as few cells as it can at no cost. The objective is blind
// to where a part goes on after a shared machine, but a shop wants it back in its own cell.
// The plan must have been settled, and fit.
func (p *Plan) Gather() {
	const passes = 2 // a part that gathers leaves room for one that could not
	for range passes {
		var part []int32
		for k, strand := range p.Strands {
			part = append(part, int32(k))
			if k+1 == len(p.Strands) || p.Strands[k+1].Part != strand.Part {
				p.gatherPart(part)
				part = part[:0]
			}
		}
	}
	p.Refresh()
}

func (p *Plan) gatherPart(strands []int32) {
	cells, strays := p.spread(strands)
	if len(cells) <= 1 {
		return
	}
	first, end := p.Strands[strands[0]].First, p.Strands[strands[len(strands)-1]].End
	common := ^uint64(0)
	for step := first; step < end; step++ {
		if p.picks[step].Cell != Outside {
			common &= p.masks[p.groupOf[step]]
		}
	}
	homes := cells
	for cell := range p.Cells {
		if common&(1<<(cell%cellBits)) != 0 && !slices.Contains(homes, cell) {
			homes = append(homes, cell)
		}
	}

	used := len(cells)
	most := p.routeCost(strands) * (1 + solve.RoundingTolerance/10)
	for _, home := range homes {
		p.Begin()
		p.preferred = home
		p.Reroute(strands, math.Inf(1))
		p.preferred = Nowhere
		nowCells, nowStrays := p.spread(strands)
		tighter := len(nowCells) < used || len(nowCells) == used && nowStrays < strays
		if !tighter || !p.Fits() || p.routeCost(strands) > most {
			p.Undo()
			continue
		}
		used = len(nowCells)
		strays = nowStrays
		if used == 1 {
			return
		}
	}
}

// spread lists the cells that some strands use, and counts their steps in all but the busiest.
func (p *Plan) spread(strands []int32) (cells []int, strays int) {
	var steps []int
	for _, k := range strands {
		for _, pick := range p.picks[p.Strands[k].First:p.Strands[k].End] {
			if pick.Cell == Outside {
				continue
			}
			i := slices.Index(cells, int(pick.Cell))
			if i < 0 {
				i = len(cells)
				cells = append(cells, int(pick.Cell))
				steps = append(steps, 0)
			}
			steps[i]++
			strays++
		}
	}
	if len(steps) > 0 {
		strays -= slices.Max(steps)
	}
	return cells, strays
}
