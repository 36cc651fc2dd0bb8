package traffic

// lanes holds a small whole number for each group, four to a word, so that one machine instruction
// adds or compares four of them. Every number stays at or below [laneLimit]. The top bit of its
// lane is then free, and adding laneLimit − t sets that bit just if the number is above t.
type lanes []uint64

const (
	laneBits     = 16
	lanesPerWord = 4
	laneLimit    = 1<<(laneBits-1) - 1

	eachLane = 0x0001_0001_0001_0001 // times a number, it is a word of four of them
	topBits  = eachLane << (laneBits - 1)

	// The top bits of so many words make one word of a groupSet.
	wordsPerBlock  = laneBits
	groupsPerBlock = wordsPerBlock * lanesPerWord
)

func newLanes(groups int) lanes { return make(lanes, (groups+lanesPerWord-1)/lanesPerWord) }

// add raises the number of one group.
func (l lanes) add(group int32, amount int64) {
	l[group/lanesPerWord] += uint64(amount) << (group % lanesPerWord * laneBits)
}

func (l lanes) at(group int32) int64 {
	return int64(uint16(l[uint32(group)/lanesPerWord] >> (uint32(group) % lanesPerWord * laneBits)))
}

// setToSum makes these the sums of two others, and sets above to the groups whose sum exceeds the threshold.
func (l lanes) setToSum(a, b lanes, threshold int64, above groupSet) {
	lift := uint64(laneLimit-min(max(threshold, -1), laneLimit)) * eachLane
	for block := range above {
		first := block * wordsPerBlock
		sums := l[first:min(len(l), first+wordsPerBlock)]
		left, right := a[first:][:len(sums)], b[first:][:len(sums)]
		var flags uint64
		for word := range sums {
			sum := left[word] + right[word]
			sums[word] = sum
			flags = flags>>1 | (sum+lift)&topBits
		}
		above[block] = flags >> (wordsPerBlock - len(sums))
	}
}

// dropAbove takes out of a set the groups whose number, less that in other lanes, exceeds the threshold.
// No number there may be greater than it is here.
func (l lanes) dropAbove(less lanes, threshold int64, set groupSet) {
	lift := uint64(laneLimit-min(max(threshold, -1), laneLimit)) * eachLane
	for block := range set {
		first := block * wordsPerBlock
		left := l[first:min(len(l), first+wordsPerBlock)]
		right := less[first:][:len(left)]
		var flags uint64
		for word := range left {
			flags = flags>>1 | (left[word]-right[word]+lift)&topBits
		}
		set[block] &^= flags >> (wordsPerBlock - len(left))
	}
}

// groupSet has a bit for each group, in the order in which [lanes.setToSum] gathers them: by lane, and then by word.
type groupSet []uint64

func newGroupSet(groups int) groupSet {
	return make(groupSet, (groups+groupsPerBlock-1)/groupsPerBlock)
}

func (s groupSet) add(group int32) {
	within := uint32(group) % groupsPerBlock
	s[uint32(group)/groupsPerBlock] |= 1 << (within%lanesPerWord*laneBits + within/lanesPerWord)
}

// groupAt is the group that a bit of a groupSet stands for.
func groupAt(block, bit int) int32 {
	return int32(uint(block)*groupsPerBlock + uint(bit)%laneBits*lanesPerWord + uint(bit)/laneBits)
}
