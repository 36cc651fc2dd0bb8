package solve

import (
	"context"
	"math"
	"sync/atomic"
	"time"
)

// Stop says why a search ended. It is stored and shown as written.
type Stop string

// The reasons to stop.
const (
	Proved     Stop = "proved"   // no design is better
	Finished   Stop = "finished" // a heuristic ran to its end, with no proof
	TimeLimit  Stop = "time"
	NodeLimit  Stop = "nodes"
	Cancelled  Stop = "cancelled"
	Infeasible Stop = "infeasible"
)

// IsProof reports whether the search has settled its question.
func (s Stop) IsProof() bool { return s == Proved || s == Infeasible }

// Limits are the means of one search.
type Limits struct {
	Time    time.Duration // 0 for no limit
	Nodes   int64         // 0 for no limit
	Seed    uint64
	Threads int  // 0 means 1
	Certify bool // see [Search.Certifying]
}

// Budget counts a search's work and says when to stop. It is safe for concurrent use.
type Budget struct {
	limits  Limits
	started atomic.Pointer[time.Time]
	nodes   atomic.Int64
	stop    atomic.Pointer[Stop]
}

// NewBudget returns a budget of nodes for a short search outside any run, such as one that completes
// a hand-made design. It has no clock, so the same search always gives the same result.
func NewBudget(nodes int64) *Budget { return &Budget{limits: Limits{Nodes: nodes}} }

// Spend takes n nodes from the budget, and reports whether the search may do
// that work. It reads no clock, but threads contend for its counter, so a hot
// loop spends in batches.
func (b *Budget) Spend(n int64) bool {
	if b.Stopped() {
		return false
	}
	used := b.nodes.Add(n)
	if b.limits.Nodes > 0 && used > b.limits.Nodes {
		b.halt(NodeLimit)
		return false
	}
	return true
}

// Stopped reports whether the search must end. It is one atomic load.
func (b *Budget) Stopped() bool { return b.stop.Load() != nil }

// Halt ends the search on every thread, as when one of them has a proof.
func (b *Budget) Halt() { b.halt(Finished) }

// Nodes is the work done so far.
func (b *Budget) Nodes() int64 {
	if b.limits.Nodes > 0 {
		return min(b.nodes.Load(), b.limits.Nodes)
	}
	return b.nodes.Load()
}

// Limits returns the whole budget.
func (b *Budget) Limits() Limits { return b.limits }

// Elapsed is the time since the search began.
func (b *Budget) Elapsed() time.Duration {
	if started := b.started.Load(); started != nil {
		return time.Since(*started)
	}
	return 0
}

// Used is the share of the budget that is gone, for schedules. Under a node
// limit it ignores the clock, which keeps such runs repeatable.
func (b *Budget) Used() float64 {
	switch {
	case b.limits.Nodes > 0:
		return float64(b.Nodes()) / float64(b.limits.Nodes)
	case b.limits.Time > 0:
		return min(1, float64(b.Elapsed())/float64(b.limits.Time))
	default:
		return 0
	}
}

// MovesLeft estimates how many more moves a thread can try before the budget ends, given how many
// it has tried. It is [math.MaxInt32] until there is enough to go by, and at most that afterwards.
func (b *Budget) MovesLeft(tried int) int {
	const enoughToGoBy = 0.01 // of the budget; before that, setting up weighs too much
	used := b.Used()
	if used <= enoughToGoBy || tried == 0 {
		return math.MaxInt32
	}
	return int(min(math.MaxInt32, float64(tried)*(1-used)/used))
}

// halt records the first reason to stop.
func (b *Budget) halt(why Stop) { b.stop.CompareAndSwap(nil, &why) }

// begin starts the clock and watches ctx, until end is called.
func (b *Budget) begin(ctx context.Context) (end func()) {
	b.started.Store(new(time.Now()))
	if ctx.Err() != nil {
		b.halt(Cancelled)
	}
	unwatch := context.AfterFunc(ctx, func() { b.halt(Cancelled) })
	if b.limits.Time <= 0 {
		return func() { unwatch() }
	}
	timer := time.AfterFunc(b.limits.Time, func() { b.halt(TimeLimit) })
	return func() {
		unwatch()
		timer.Stop()
	}
}
