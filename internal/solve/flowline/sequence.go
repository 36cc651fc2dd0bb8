package flowline

import (
	"math/bits"
	"slices"
)

// suffixLengths is the table of dynamic programming: at [i][j], the length of the
// longest common subsequence of a[i:] and b[j:].
func suffixLengths(a, b []int) [][]int32 {
	table := make([][]int32, len(a)+1)
	table[len(a)] = make([]int32, len(b)+1)
	for i := len(a) - 1; i >= 0; i-- {
		table[i] = make([]int32, len(b)+1)
		for j := len(b) - 1; j >= 0; j-- {
			if table[i][j] = max(table[i+1][j], table[i][j+1]); a[i] == b[j] {
				table[i][j] = table[i+1][j+1] + 1
			}
		}
	}
	return table
}

// comparer gives the similarity of one sequence to many others.
type comparer struct {
	sequence []int
	masks    []uint64 // for each symbol, where the sequence has it
}

func (c *comparer) set(sequence []int) {
	for _, symbol := range c.sequence {
		c.masks[symbol] = 0
	}
	c.sequence = sequence
	for i, symbol := range sequence[:min(len(sequence), 64)] {
		c.masks[symbol] |= 1 << i
	}
}

// common is the length of the longest common subsequence, by Hyyrö's bit-parallel method where that fits a word.
func (c *comparer) common(other []int) int {
	if len(c.sequence) > 64 {
		return int(suffixLengths(c.sequence, other)[0][0])
	}
	row := ^uint64(0)
	for _, symbol := range other {
		matches := row & c.masks[symbol]
		row = (row + matches) | (row - matches)
	}
	return bits.OnesCount64(^row)
}

// similarity is the common length over the shorter sequence's (section 4.1.3).
func (c *comparer) similarity(other []int) float64 {
	return float64(c.common(other)) / float64(min(len(c.sequence), len(other)))
}

// composite is FindSCS (section 4.1.3): a shortest sequence that holds both.
func composite(long, short []int) []int {
	if len(short) > len(long) {
		long, short = short, long
	}
	table := suffixLengths(long, short)
	var merged []int
	i, j := 0, 0
	for table[i][j] > 0 {
		switch {
		case long[i] == short[j]:
			merged, i, j = append(merged, long[i]), i+1, j+1
		case table[i][j+1] > table[i+1][j]:
			merged, j = append(merged, short[j]), j+1
		default:
			merged, i = append(merged, long[i]), i+1
		}
	}
	return slices.Concat(merged, long[i:], short[j:])
}
