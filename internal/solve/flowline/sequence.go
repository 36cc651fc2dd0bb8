package flowline

// Two sequences are as similar as their longest common subsequence is long, over the length of the
// shorter. A shortest sequence that holds both has their common symbols once and the others each
// in its place, so its length is the sum of theirs less the common one (sections 4.1.2 and 4.1.3).

import (
	"math/bits"
	"slices"
)

// wordBits is the longest sequence that is compared in one machine word.
const wordBits = 64

// suffixTable holds the length of the longest common subsequence of each a[i:] and b[j:].
type suffixTable struct {
	lengths []int32
	width   int
}

func (t suffixTable) at(i, j int) int32 { return t.lengths[i*t.width+j] }

func newSuffixTable(a, b []int) suffixTable {
	t := suffixTable{lengths: make([]int32, (len(a)+1)*(len(b)+1)), width: len(b) + 1}
	for i, symbol := range slices.Backward(a) {
		for j, other := range slices.Backward(b) {
			if symbol == other {
				t.lengths[i*t.width+j] = t.at(i+1, j+1) + 1
			} else {
				t.lengths[i*t.width+j] = max(t.at(i+1, j), t.at(i, j+1))
			}
		}
	}
	return t
}

// comparer gives the similarity of one sequence to many others.
type comparer struct {
	sequence []int
	masks    []uint64 // for each symbol, where the sequence has it
}

func newComparer(symbols int) *comparer { return &comparer{masks: make([]uint64, symbols)} }

func (c *comparer) set(sequence []int) {
	for _, symbol := range c.sequence {
		c.masks[symbol] = 0
	}
	c.sequence = sequence
	for i, symbol := range sequence[:min(len(sequence), wordBits)] {
		c.masks[symbol] |= 1 << i
	}
}

// common is the length of the longest common subsequence. Where the sequence fits a word, a whole
// row of the table is one number, whose zero bits mark where the length rises (Hyyrö, 2004).
func (c *comparer) common(other []int) int {
	if len(c.sequence) > wordBits {
		return int(newSuffixTable(c.sequence, other).at(0, 0))
	}
	row := ^uint64(0)
	for _, symbol := range other {
		matches := row & c.masks[symbol]
		row = (row + matches) | (row - matches)
	}
	return bits.OnesCount64(^row)
}

// comparisonEffort is the work of [comparer.common] for each symbol of the other sequence.
func comparisonEffort(sequence []int) int {
	if len(sequence) > wordBits {
		return len(sequence)
	}
	return 1
}

func (c *comparer) similarity(other []int) float64 {
	return float64(c.common(other)) / float64(min(len(c.sequence), len(other)))
}

// composite is FindSCS: a shortest sequence that holds both.
func composite(long, short []int) []int {
	if len(short) > len(long) {
		long, short = short, long
	}
	table := newSuffixTable(long, short)
	var merged []int
	i, j := 0, 0
	for table.at(i, j) > 0 {
		switch {
		case long[i] == short[j]:
			merged = append(merged, long[i])
			i++
			j++
		case table.at(i, j+1) > table.at(i+1, j):
			merged = append(merged, short[j])
			j++
		default:
			merged = append(merged, long[i])
			i++
		}
	}
	return slices.Concat(merged, long[i:], short[j:])
}

// embed gives each symbol of a sequence the first place that it can take in a composite that holds it.
func embed(sequence, composite []int) []int {
	places := make([]int, len(sequence))
	next := 0
	for i, symbol := range sequence {
		places[i] = next + slices.Index(composite[next:], symbol)
		next = places[i] + 1
	}
	return places
}
