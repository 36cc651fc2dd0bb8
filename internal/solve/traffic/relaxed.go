package traffic

// On a large plant the threads share one Lagrangian relaxation (see package lagrange), which gives
// the bound, and prices to find designs by. Whichever thread finds it free may work on it.
//
// Its prices are cooled in cycles. The first starts hot, and gives a bound after each quarter, since
// the budget may be short. The later ones start warm, end colder, and double in length.
//
// It is posed on a graph whose huge links are capped, so its bounds hold as the degree bound does.

import (
	"sync"
	"sync/atomic"

	"github.com/cellwright/cellwright/internal/solve/rules"
	"github.com/cellwright/cellwright/internal/solve/traffic/lagrange"
)

const (
	// largestRelaxedCell is the most machines in a cell for which the relaxation is of use.
	largestRelaxedCell = 200

	// The first cycle has this many rounds, or fewer if they would take more than a share of the budget.
	firstCycleRounds = 80
	firstCycleShare  = 0.35
	stagesPerCycle   = 4

	// Later cycles start at this progress, and each ends further by a step, up to a limit.
	warmProgress     = 0.35
	progressPerCycle = 0.15
	greatestProgress = 1.45

	// Cold prices are swept again and again while that is loose, up to this multiple of the work on the prices.
	// Warm ones are swept only below the second.
	mostSwept     = 8
	mostSweptWarm = 0.3
)

// relaxationStream is a stream of random numbers that no thread has.
const relaxationStream = -2

// relaxed is the shared relaxation.
type relaxed struct {
	board *board
	// snapshot is nil until the prices have been cold.
	snapshot atomic.Pointer[lagrange.Snapshot]
	// mature is set once the first cycle and its sweeps are over.
	mature atomic.Bool

	mu         sync.Mutex // over the rest
	g          *graph
	relaxation *lagrange.Relaxation
	stages     int     // that have ended
	loose      bool    // the prices are cold, and their last sweep was loose
	usedBefore float64 // the share of the budget that was gone at the start
	nodes      int
}

// worthRelaxing reports whether a plant is so large that a proof may give no bound in time.
func (b *board) worthRelaxing() bool {
	return b.g.n > smallPlant && b.g.limit <= largestRelaxedCell && b.g.total > 0
}

// advance works for one stage, and returns the nodes that it took. That is 0 if another thread is at work.
func (r *relaxed) advance() (nodes int) {
	if !r.mu.TryLock() {
		return 0
	}
	defer r.mu.Unlock()
	r.nodes = 1
	cells := r.board.bestCells()
	if r.relaxation == nil {
		r.begin(cells)
	}
	if r.loose && r.relaxation.Swept() < mostSwept {
		r.loose = r.sweep()
		return r.nodes
	}
	r.relaxation.AddCells(cells)
	cycle, stage := r.stages/stagesPerCycle, r.stages%stagesPerCycle
	r.stages++
	r.mature.Store(cycle > 0)
	if cycle == 0 {
		r.coolFirst(stage)
	} else {
		r.coolAgain(cycle, stage)
	}
	r.loose = false
	switch {
	case r.board.Stopped():
	case stage == stagesPerCycle-1:
		r.snapshot.Store(r.relaxation.Snapshot())
		r.loose = r.sweep()
	case cycle == 0 && r.relaxation.Swept() < mostSweptWarm:
		r.sweep()
	}
	return r.nodes
}

// sweep records a bound, and reports whether more effort would give a better one.
func (r *relaxed) sweep() (loose bool) {
	kept, loose := r.relaxation.Bound()
	r.board.recordBound(r.g.safeBound(r.g.total - kept))
	return loose
}

func (r *relaxed) begin(cells [][]int32) {
	b := r.board
	r.g = b.g.cappedFor(b.best().cut)
	r.usedBefore = b.Used()
	r.relaxation = lagrange.New(r.g.forRelaxation(), cells, new(b.RNG(relaxationStream)), func(nodes int) bool {
		r.nodes += nodes
		return b.Spend(int64(nodes))
	})
}

// coolFirst goes through a stage of the first cycle, in fewer rounds if the budget calls for that.
func (r *relaxed) coolFirst(stage int) {
	progress := float64(stage) / float64(stagesPerCycle)
	end := float64(stage+1) / float64(stagesPerCycle)
	for progress < end {
		due := (r.board.Used() - r.usedBefore) / firstCycleShare
		progress = min(end, max(due, progress+1/float64(firstCycleRounds)))
		if !r.relaxation.Improve(progress) {
			return
		}
	}
}

// coolAgain goes through a stage of a later cycle.
func (r *relaxed) coolAgain(cycle, stage int) {
	last := min(greatestProgress, 1+progressPerCycle*float64(cycle))
	rounds := firstCycleRounds << min(cycle-1, mostDoublings) / stagesPerCycle
	for round := 1; round <= rounds; round++ {
		done := float64(stage*rounds+round) / float64(stagesPerCycle*rounds)
		if !r.relaxation.Improve(warmProgress + done*(last-warmProgress)) {
			return
		}
	}
}

// bestCells are those of the incumbent, or of the first partition while there is none.
func (b *board) bestCells() [][]int32 {
	if cellOf := b.best().cellOf; cellOf != nil {
		return rules.Members(cellOf)
	}
	return rules.Members(b.first)
}

func (g *graph) forRelaxation() *lagrange.Graph {
	relaxed := &lagrange.Graph{Limit: g.limit, Size: g.size, Apart: g.apart, Links: make([][]lagrange.Link, g.n)}
	for v, links := range g.links {
		for _, l := range links {
			relaxed.Links[v] = append(relaxed.Links[v], lagrange.Link{To: l.to, Weight: l.weight})
		}
	}
	return relaxed
}
