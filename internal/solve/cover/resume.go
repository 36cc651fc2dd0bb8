package cover

// A solve starts from some open leaves: the root alone, or those of a checkpoint. Each gets a node
// by following its path from the root. The target may have risen since, which only leaves fewer
// cells in play.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/solve/lp"
)

// plant puts the first leaves in the queue.
func (s *solver) plant() {
	open := []leaf{{bound: lp.Inf}}
	if s.Journal != nil {
		if saved, usable := s.Journal.earlier(s); usable {
			open, s.closed = saved.leaves()
			s.race.otherwise.Store(saved.Otherwise)
			s.race.lastTry.Store(saved.LastTry)
		}
		defer s.Journal.follow(s)
	}
	if s.Record == nil {
		s.closed = nil
	}
	for _, l := range open {
		s.openLeaves = append(s.openLeaves, &l)
	}
}

// queueNodes gives each of the first leaves a node, unless its bound already closes it.
func (s *solver) queueNodes() {
	pricer := s.Pricer.Fork()
	reached := map[*step]*node{nil: newRoot(s, pricer)}
	var nodes []*node
	for _, entry := range s.openLeaves {
		if entry.bound <= s.target() {
			continue
		}
		n := *follow(entry.path, entry.listed, reached)
		if s.stopped.Load() {
			return
		}
		n.leaf = *entry
		n.entry = entry
		n.buildMaster()
		n.publish()
		nodes = append(nodes, &n)
	}
	s.change(func() { s.waiting = nodes })
}

// follow returns a node without a master, that has the cells in play at the end of a path.
func follow(path *step, listed *packedCells, reached map[*step]*node) *node {
	if n, known := reached[path]; known {
		return n
	}
	n := *follow(path.before, listed, reached)
	if path.narrowing == nil {
		n.apart = slices.Clip(n.apart)
		n.decide(path.decision)
	} else {
		n.narrowAgain(path.narrowing, listed)
	}
	reached[path] = &n
	return &n
}

// narrowAgain repeats a narrowing. Should it fail, more cells stay in play than the path says, which no bound minds.
func (n *node) narrowAgain(p *Prices, listed *packedCells) {
	n.cuts = nil
	for _, c := range p.Cuts {
		n.cuts = append(n.cuts, c.Items)
	}
	n.indexCuts()
	n.proof, _ = n.pricesOf(p)
	n.proofBound = n.lagrangianBound(n.proof, p.GreatestProfit)
	if n.pool != nil {
		n.narrow(n.belowFloor())
		return
	}
	n.listAndRecruit(func() bool {
		if listed != nil {
			n.pool = unpack(listed.blocks)
			return true
		}
		l := n.newListing(n.proof, n.profitFloor(), math.MaxInt)
		if l.run() {
			n.pool = l.found.cells
		}
		return n.pool != nil
	})
}
