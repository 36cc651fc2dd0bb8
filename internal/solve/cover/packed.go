package cover

import (
	"encoding/binary"
	"math"
)

// packedCells holds a cell in about ten bytes and one for each item: its value, its
// size, and the steps from one item to the next. Blocks let it grow without copying.
type packedCells struct{ blocks [][]byte }

const (
	blockSize  = 1 << 16
	mostBlocks = 5_000 // which keeps a pool to about 330 MB
	overhang   = 256   // spare capacity, as the last cell need only start in its block
	valueBytes = 8

	firstLongVarint = 0x80 // any smaller number is stored as one byte
)

// add returns the place of the cell. It keeps no side coefficients.
func (p *packedCells) add(c Cell) uint32 {
	if len(p.blocks) == 0 || len(p.blocks[len(p.blocks)-1]) >= blockSize {
		capacity := blockSize + overhang
		if len(p.blocks) == 0 {
			capacity = 0 // most searches find few cells
		}
		p.blocks = append(p.blocks, make([]byte, 0, capacity))
	}
	last := len(p.blocks) - 1
	place := uint32(last*blockSize + len(p.blocks[last]))
	block := binary.LittleEndian.AppendUint64(p.blocks[last], math.Float64bits(c.Value))
	block = binary.AppendUvarint(block, uint64(len(c.Items)))
	previous := int32(0)
	for _, item := range c.Items {
		block = binary.AppendUvarint(block, uint64(item-previous))
		previous = item
	}
	p.blocks[last] = block
	return place
}

// at unpacks a cell, whose items overwrite the buffer.
func (p *packedCells) at(place uint32, buffer []int32) Cell {
	data := p.blocks[place/blockSize][place%blockSize:]
	c := Cell{Items: buffer[:0], Value: math.Float64frombits(binary.LittleEndian.Uint64(data))}
	size, read := binary.Uvarint(data[valueBytes:])
	data = data[valueBytes+read:]
	item := int32(0)
	for range size {
		step, read := uint64(data[0]), 1
		if step >= firstLongVarint {
			step, read = binary.Uvarint(data)
		}
		data = data[read:]
		item += int32(step)
		c.Items = append(c.Items, item)
	}
	return c
}

// surplus is a cell's value less the prices of its items. It spares most cells of a scan their unpacking.
func (p *packedCells) surplus(place uint32, itemPrices []float64) float64 {
	data := p.blocks[place/blockSize][place%blockSize:]
	surplus := math.Float64frombits(binary.LittleEndian.Uint64(data))
	size, read := binary.Uvarint(data[valueBytes:])
	next := valueBytes + read
	item := uint64(0)
	for range size {
		step := uint64(data[next])
		read := 1
		if step >= firstLongVarint {
			step, read = binary.Uvarint(data[next:])
		}
		next += read
		item += step
		surplus -= itemPrices[item]
	}
	return surplus
}

// places yields that of every cell.
func (p *packedCells) places(yield func(uint32) bool) {
	for b, block := range p.blocks {
		for start := 0; start < len(block); {
			if !yield(uint32(b*blockSize + start)) {
				return
			}
			size, read := binary.Uvarint(block[start+valueBytes:])
			start += valueBytes + read
			for range size {
				_, read := binary.Uvarint(block[start:])
				start += read
			}
		}
	}
}
