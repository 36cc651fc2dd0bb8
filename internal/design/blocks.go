package design

import "github.com/cellwright/cellwright/internal/plant"

// Blocks counts the entries of the machine-part matrix once a design has
// rearranged it into blocks.
type Blocks struct {
	Ones        int
	Exceptional int // 1s outside the blocks
	Voids       int // 0s inside them
}

// CountBlocks measures a partition against the plant's incidence. Every 1 of a
// machine or part that is in no cell is exceptional.
func CountBlocks(p *plant.Plant, d Design) Blocks {
	var b Blocks
	for _, cell := range d.Cells {
		b.Voids += len(cell.Machines) * len(cell.Parts)
	}
	machineCell, partCell := d.MachineCells(), d.PartCells()
	for mark := range p.Incidence() {
		b.Ones++
		home, known := machineCell[mark.Machine]
		if family, alsoKnown := partCell[mark.Part]; known && alsoKnown && home == family {
			b.Voids--
		} else {
			b.Exceptional++
		}
	}
	return b
}

// Efficacy is (ones − exceptional elements) / (ones + voids), and 0 for an empty matrix.
func (b Blocks) Efficacy() float64 {
	return float64(b.Ones-b.Exceptional) / float64(max(1, b.Ones+b.Voids))
}
