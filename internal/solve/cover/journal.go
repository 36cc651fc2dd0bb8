package cover

// A checkpoint holds the leaves of each solve: the path to each, its bound, the cuts and cells of
// its master, and any long search that it has under way. Of the pools it holds only those that
// were dear to list. The paths have the prices that give the others again.
//
// A checkpoint says that no design outside its open leaves beats the highest target that the solve
// had. So it is taken up only by a solve of the very same model, whose target is at least as high.
// Any other, and one that is damaged or in another format, is ignored: the proof starts again.

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// format opens every checkpoint. Its number must rise with any change in what one holds or means.
const format = "cellwright open nodes 1\n"

// Journal keeps the state of the solves of one search, so that another search can go on with them.
// It is safe for concurrent use.
type Journal struct {
	mu       sync.Mutex
	question string
	solves   map[modelKey]func() savedSolve
}

// modelKey is a hash of all that defines a model.
type modelKey [sha256.Size]byte

// savedJournal is what a checkpoint encodes, after its format and its checksum.
type savedJournal struct {
	Question string
	Solves   []savedSolve
}

type savedSolve struct {
	Key       modelKey
	Target    float64
	Recorded  bool // whether Closed has every closed leaf; otherwise it has none
	Otherwise bool // see [race]
	LastTry   int64
	Steps     []savedStep
	Pools     [][][]byte // the blocks of each
	Open      []savedLeaf
	Closed    []savedLeaf
}

// savedStep refers to a step by its place in the list, counting from 1. The root is 0.
type savedStep struct {
	Before    int
	Narrowing *Prices
	Decision  decision
}

type savedLeaf struct {
	Path      int
	Bound     float64
	BoundBy   *Prices
	Warm      *warmStart
	Pool      int // counting from 1, or 0 for none
	Searching *progress
}

// NewJournal goes on from a checkpoint, which may be nil.
func NewJournal(checkpoint []byte) *Journal {
	saved := decode(checkpoint)
	j := &Journal{question: saved.Question, solves: map[modelKey]func() savedSolve{}}
	for _, solve := range saved.Solves {
		j.solves[solve.Key] = func() savedSolve { return solve }
	}
	return j
}

// Checkpoint encodes the solves as they stand. It returns nil if there has been none.
func (j *Journal) Checkpoint() []byte {
	j.mu.Lock()
	saved := savedJournal{Question: j.question}
	solves := slices.Collect(maps.Values(j.solves))
	j.mu.Unlock()
	if len(solves) == 0 {
		return nil
	}
	for _, save := range solves {
		saved.Solves = append(saved.Solves, save())
	}
	slices.SortFunc(saved.Solves, func(a, b savedSolve) int { return bytes.Compare(a.Key[:], b.Key[:]) })
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(saved); err != nil {
		return nil // it is too large to encode
	}
	checksum := sha256.Sum256(body.Bytes())
	return slices.Concat([]byte(format), checksum[:], body.Bytes())
}

// decode returns nothing for a checkpoint that is not whole.
func decode(checkpoint []byte) (saved savedJournal) {
	rest, known := bytes.CutPrefix(checkpoint, []byte(format))
	if !known || len(rest) < sha256.Size {
		return savedJournal{}
	}
	checksum, body := [sha256.Size]byte(rest), rest[sha256.Size:]
	if checksum != sha256.Sum256(body) || gob.NewDecoder(bytes.NewReader(body)).Decode(&saved) != nil {
		return savedJournal{}
	}
	return saved
}

// Question condenses the data that define a model's cells and their values, for [Model.Question].
// They must be plain values and slices, with no pointers.
func Question(data ...any) string {
	hash := sha256.New()
	for _, datum := range data {
		_, _ = fmt.Fprintf(hash, "%v\n", datum) // a hash takes every write, and floats are printed exactly
	}
	return string(hash.Sum(nil))
}

func (m *Model) key() modelKey {
	return modelKey([]byte(Question(m.Question, m.Items, m.MinCells, m.MaxCells, m.Side, m.Step, m.Scale)))
}

// earlier returns the leaves of an earlier solve of the same model, if they are of use to this one.
func (j *Journal) earlier(s *solver) (saved savedSolve, usable bool) {
	j.mu.Lock()
	save, found := j.solves[s.key()]
	j.mu.Unlock()
	if !found {
		return savedSolve{}, false
	}
	saved = save()
	return saved, saved.Target <= s.target() && (saved.Recorded || s.Record == nil)
}

// follow makes a solve part of every later checkpoint. Those of any other question are dropped.
func (j *Journal) follow(s *solver) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.question != s.Question {
		j.question = s.Question
		clear(j.solves)
	}
	j.solves[s.key()] = s.save
}

// save may be called at any time.
func (s *solver) save() savedSolve {
	s.mu.Lock()
	closed := slices.Clip(s.closed)
	var open []leaf
	for _, entry := range s.openLeaves {
		open = append(open, *entry)
	}
	s.mu.Unlock()

	// The target is read after the leaves, so that it is as high as any that they rest on.
	saved := savedSolve{Key: s.key(), Target: *s.highestTarget.Load(), Recorded: s.Record != nil}
	saved.Otherwise = s.race.otherwise.Load()
	saved.LastTry = s.race.lastTry.Load()
	numbers := numbering{steps: map[*step]int{}, pools: map[*packedCells]int{}}
	for _, l := range open {
		saved.Open = append(saved.Open, saved.leaf(l, numbers))
	}
	for _, l := range closed {
		saved.Closed = append(saved.Closed, saved.leaf(l, numbers))
	}
	return saved
}

// numbering has the places of what leaves share, so that each is saved once.
type numbering struct {
	steps map[*step]int
	pools map[*packedCells]int
}

func (saved *savedSolve) leaf(l leaf, numbers numbering) savedLeaf {
	if l.listed != nil && numbers.pools[l.listed] == 0 {
		saved.Pools = append(saved.Pools, l.listed.blocks)
		numbers.pools[l.listed] = len(saved.Pools)
	}
	return savedLeaf{
		Path: saved.place(l.path, numbers.steps), Bound: l.bound, BoundBy: l.boundBy,
		Warm: l.warm, Pool: numbers.pools[l.listed], Searching: l.searching,
	}
}

// place returns the number of a step. If it has none yet, it is added after those that lead to it.
func (saved *savedSolve) place(path *step, places map[*step]int) int {
	if path != nil && places[path] == 0 {
		before := saved.place(path.before, places)
		saved.Steps = append(saved.Steps, savedStep{before, path.narrowing, path.decision})
		places[path] = len(saved.Steps)
	}
	return places[path]
}

// leaves undoes [solver.save].
func (saved *savedSolve) leaves() (open, closed []leaf) {
	steps := []*step{nil}
	for _, s := range saved.Steps {
		steps = append(steps, &step{steps[s.Before], s.Narrowing, s.Decision})
	}
	pools := []*packedCells{nil}
	for _, blocks := range saved.Pools {
		pools = append(pools, &packedCells{blocks: blocks})
	}
	restore := func(saved []savedLeaf) (leaves []leaf) {
		for _, l := range saved {
			leaves = append(leaves, leaf{
				path: steps[l.Path], bound: l.Bound, boundBy: l.BoundBy,
				warm: l.Warm, listed: pools[l.Pool], searching: l.Searching,
			})
		}
		return leaves
	}
	return restore(saved.Open), restore(saved.Closed)
}
