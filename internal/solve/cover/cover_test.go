package cover_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/testutil"
)

const items, mostInCell = 10, 4

// table prices by looking at every subset. It never guesses, and charges the given work for each look.
type table struct {
	values [1 << items]float64
	work   int
}

func maskOf(set []int32) (mask int) {
	for _, item := range set {
		mask |= 1 << item
	}
	return mask
}

func (t *table) Cell(set []int32, _ []float64) (cover.Cell, bool) {
	return cover.Cell{Items: set, Value: t.values[maskOf(set)]}, len(set) <= mostInCell
}

func (t *table) Fork() cover.Pricer { return t }

func (*table) Guess(*cover.Query, [][]int32, int, func([]int32)) {}

func (t *table) List(q *cover.Query, floor float64, found func([]int32) bool) bool {
	for subset := 1; subset < 1<<len(q.Groups); subset++ {
		if !q.Claim([]int32{int32(subset)}) {
			continue
		}
		if !q.Spend(t.work) {
			return false
		}
		groups, profit := t.look(q, subset)
		if profit > floor-q.Noise && !found(groups) {
			return false
		}
	}
	return true
}

// look returns the groups of a subset and their profit, which is −∞ if they cannot form a cell.
func (t *table) look(q *cover.Query, subset int) (groups []int32, profit float64) {
	mask := 0
	price := q.Fee
	allowed := true
	for g := range int32(len(q.Groups)) {
		if subset>>g&1 == 1 {
			groups = append(groups, g)
			mask |= maskOf(q.Groups[g])
			price += q.Price[g] + q.Take(g)
			allowed = allowed && maskOf(q.Apart[g])&subset == 0
		}
	}
	for _, g := range groups {
		q.Drop(g)
	}
	if !allowed || bits.OnesCount(uint(mask)) > mostInCell {
		return groups, math.Inf(-1)
	}
	return groups, t.values[mask] - price
}

// optimum is the best partition, by dynamic programming over subsets.
func (t *table) optimum() float64 {
	var best [1 << items]float64
	for set := 1; set < len(best); set++ {
		for cell := set; cell > 0; cell = (cell - 1) & set {
			if bits.OnesCount(uint(cell)) <= mostInCell {
				best[set] = max(best[set], t.values[cell]+best[set^cell])
			}
		}
	}
	return best[len(best)-1]
}

// tightTable has many partitions of nearly the same value, so that its proof takes cuts and branches.
func tightTable(seed uint64) *table {
	rng := rand.New(rand.NewPCG(seed, 1))
	t := &table{work: 1000}
	for mask := range t.values {
		if size := bits.OnesCount(uint(mask)); size > 2 {
			t.values[mask] = float64(30*size + rng.IntN(25))
		}
	}
	return t
}

func randomTable(seed uint64, work int) *table {
	rng := rand.New(rand.NewPCG(seed, 0))
	t := &table{work: work}
	for mask := range t.values {
		t.values[mask] = float64(rng.IntN(1 + 10*bits.OnesCount(uint(mask))))
	}
	return t
}

// outcome is what a solve came to.
type outcome struct {
	proved     bool
	incumbent  float64
	bounds     []float64
	tree       *cover.Proof
	work       int
	checkpoint []byte
}

// attempt is one solve of a table.
type attempt struct {
	scale    float64
	unlisted bool         // no pool is listed, so every node is priced by searching
	pricer   cover.Pricer // if not the table itself
	helpers  int
	budget   int     // of work; 0 for no limit
	after    outcome // the incumbent and the checkpoint to start from

	// killed takes the checkpoint and the incumbent in mid-flight, once the budget is spent, and loses what comes later.
	killed     bool
	unrecorded bool

	// A design of this value turns up from elsewhere, once so much work has been done.
	windfall      float64
	windfallAfter int
}

// solveTable asks for the very optimum, from no incumbent: no gain is negligible.
func solveTable(t *table, scale float64) outcome { return attempt{scale: scale}.solve(t) }

func (a attempt) solve(t *table) outcome {
	var mu sync.Mutex
	locked := func(do func()) {
		mu.Lock()
		defer mu.Unlock()
		do()
	}
	o := outcome{incumbent: a.after.incumbent}
	m := cover.Model{
		Items: items, MinCells: 1, MaxCells: items, Pricer: t, Step: 1, Scale: a.scale,
		Journal:  cover.NewJournal(a.after.checkpoint),
		Question: cover.Question(t.values),
		Bound:    func(bound float64) { locked(func() { o.bounds = append(o.bounds, max(bound, o.incumbent)) }) },
		Accept:   func(cells [][]int32) { locked(func() { o.incumbent = max(o.incumbent, t.valueOf(cells)) }) },
	}
	m.Incumbent = func() (value, negligible float64) {
		locked(func() { value = o.incumbent })
		return value, 0
	}
	var lastStored outcome
	store := sync.OnceFunc(func() {
		lastStored.checkpoint = m.Journal.Checkpoint()
		lastStored.incumbent, _ = m.Incumbent()
	})
	m.Spend = func(work int) (goOn bool) {
		if a.helpers > 0 {
			runtime.Gosched() // or the solve would be over before they woke
		}
		locked(func() {
			o.work += work
			if a.windfallAfter > 0 && o.work > a.windfallAfter {
				o.incumbent = max(o.incumbent, a.windfall)
			}
			goOn = a.budget == 0 || o.work <= a.budget
		})
		if !goOn && a.killed {
			store()
		}
		return goOn
	}
	var helpers sync.WaitGroup
	m.Recruit = func(help func(solve.Availability)) {
		for i := 0; help != nil && i < a.helpers; i++ {
			helpers.Go(func() { help(solve.Idle) })
		}
	}
	if a.pricer != nil {
		m.Pricer = a.pricer
	}
	if a.unlisted {
		m.Pricer = testutil.Unlisted{Pricer: t}
	}
	if !a.unrecorded {
		m.Record = func(tree *cover.Proof) { o.tree = tree }
	}
	o.proved = m.Solve()
	helpers.Wait()
	store()
	o.checkpoint = lastStored.checkpoint
	o.incumbent = lastStored.incumbent
	return o
}

func (t *table) valueOf(cells [][]int32) (value float64) {
	for _, cell := range cells {
		value += t.values[maskOf(cell)]
	}
	return value
}

func (o outcome) checkClaims(t *testing.T, seed uint64, optimum float64) {
	t.Helper()
	if o.proved && o.incumbent != optimum {
		t.Errorf("seed %d: proved %v, and the optimum is %v", seed, o.incumbent, optimum)
	}
	for _, bound := range o.bounds {
		if bound < optimum {
			t.Errorf("seed %d: the bound %v is below the optimum %v", seed, bound, optimum)
		}
	}
}

// Dear looks make every search a long one, which brings out the looser bounds that come first.
func TestProofsAndBoundsAgreeWithEnumeration(t *testing.T) {
	const cheap, dear = 1, 1_000_000
	bounds := map[int]int{}
	for seed := range uint64(40) {
		for _, work := range []int{cheap, dear} {
			p := randomTable(seed, work)
			o := solveTable(p, 40*items)
			o.checkClaims(t, seed, p.optimum())
			if !o.proved {
				t.Fatalf("seed %d: no proof", seed)
			}
			if !p.confirms(o.tree, p.allCells(), o.incumbent) {
				t.Errorf("seed %d: the recorded tree is no proof", seed)
			}
			bounds[work] += len(o.bounds)
		}
	}
	if bounds[dear] <= bounds[cheap] {
		t.Errorf("long searches gave %d bounds, and short ones %d; want more from the long ones", bounds[dear], bounds[cheap])
	}
}

// One pair is worth so much that the simplex method cannot see the rest. A bound must do then.
func TestAValueThatSwampsTheRestBringsNoFalseClaim(t *testing.T) {
	unproved := 0
	for seed := range uint64(24) {
		p := randomTable(seed, 1)
		huge := math.Pow10(8 + int(seed%8))
		for mask := range p.values {
			if mask&0b11 == 0b11 {
				p.values[mask] += huge
			}
		}
		o := solveTable(p, huge)
		o.checkClaims(t, seed, p.optimum())
		if !o.proved {
			unproved++
		}
	}
	if unproved == 0 {
		t.Error("every case was proved, so none was beyond the precision of the arithmetic")
	}
}
