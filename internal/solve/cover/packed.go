package cover

import (
	"encoding/binary"
	"math"
)

// packedCells holds a cell in about ten bytes and one for each item: its value, its
// size, and the steps from one item to the next. Blocks let it grow without copying.
type packedCells struct{ blocks [][]byte }

const blockSize, mostBlocks = 1 << 16, 5_000

// add returns the place of the cell. It keeps no side coefficients.
func (p *packedCells) add(c Cell) uint32 {
	last := len(p.blocks) - 1
	if last < 0 || len(p.blocks[last]) >= blockSize {
		const overhang = 256 // the last cell need only start in the block
		p.blocks, last = append(p.blocks, make([]byte, 0, blockSize+overhang)), last+1
	}
	place := uint32(last*blockSize + len(p.blocks[last]))
	block := binary.LittleEndian.AppendUint64(p.blocks[last], math.Float64bits(c.Value))
	block = binary.AppendUvarint(block, uint64(len(c.Items)))
	previous := int32(0)
	for _, item := range c.Items {
		block, previous = binary.AppendUvarint(block, uint64(item-previous)), item
	}
	p.blocks[last] = block
	return place
}

// at unpacks a cell, whose items overwrite the buffer.
func (p *packedCells) at(place uint32, buffer []int32) Cell {
	data := p.blocks[place/blockSize][place%blockSize:]
	c := Cell{Items: buffer[:0], Value: math.Float64frombits(binary.LittleEndian.Uint64(data))}
	size, read := binary.Uvarint(data[8:])
	data = data[8+read:]
	item := int32(0)
	for range size {
		step, read := binary.Uvarint(data)
		item, data = item+int32(step), data[read:]
		c.Items = append(c.Items, item)
	}
	return c
}
