package arrange

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
)

// Search runs on all threads until the budget is spent or settled says that the best plan cannot be
// bettered. It goes on from a start, if that is not nil, and hands each better plan to offer.
func (m *Model) Search(search *solve.Search, start []Spot, offer func(Plan), settled func() bool) solve.Stop {
	incumbent := solve.NewIncumbent(func(candidate, best Plan) bool {
		return candidate.Objective < best.Objective && !solve.Near(candidate.Objective, best.Objective, solve.RoundingTolerance)
	}, offer)
	if start != nil {
		m.submitStart(start, incumbent, search.Stopped)
	}
	classes := m.classes()
	portfolio := solve.Portfolio[*searcher]{
		NewHeuristic: func(thread int) *searcher { return newSearcher(m, search, thread, incumbent, classes) },
		Settled:      settled,
	}
	return portfolio.Run(search)
}

// submitStart takes a plan of which only the centres and the turns are known. Where a pinned machine is in
// the way of others, those are given new places.
func (m *Model) submitStart(start []Spot, incumbent *solve.Incumbent[Plan], stopped func() bool) {
	s := newState(m, 0)
	s.stopped = stopped
	for _, i := range m.movable {
		dx, dy := m.extents(i, start[i].Turned)
		s.putAt(i, cornered(start[i].Centre.X-dx/2, start[i].Centre.Y-dy/2, dx, dy))
	}
	s.liftOffenders()
	s.liftEnclosingCells()
	s.keepAndComplete()
	if s.isFeasible() {
		incumbent.Submit(s.plan())
	}
}

// growth is the factor from one of a strategy's rounds to its next.
const growth = 4

// strategy is one way to spend a round, and how it has been doing.
type strategy struct {
	// run searches for some nodes, and reports whether the budget lasted.
	run func(nodes int) bool
	// weight is its claim on the work. It counts for more while the strategy's last round reached the best plan.
	weight    float64
	isLeading bool

	nodes     int // of its next round
	mostNodes int
	spent     float64 // nodes over its claim at the time
}

// searcher is one thread's heuristic. Each strategy's rounds grow longer, so that there is soon a plan, and a long run gets long rounds.
type searcher struct {
	annealer
	search     *solve.Search
	incumbent  *solve.Incumbent[Plan]
	classes    [][]int32
	strategies []strategy
	nodes      int     // that it has spent
	reached    float64 // the best objective of this round
}

func newSearcher(m *Model, search *solve.Search, thread int, incumbent *solve.Incumbent[Plan], classes [][]int32) *searcher {
	s := &searcher{search: search, incumbent: incumbent, classes: classes}
	s.annealer = annealer{state: newState(m, search.RNG(thread)), kinds: m.kinds(), submit: s.report}
	s.stopped = search.Stopped
	s.strategies = s.newStrategies()
	return s
}

func (s *searcher) newStrategies() []strategy {
	const (
		// A sweep is about the nodes that moving each machine once takes.
		firstSweeps = 200.0
		mostSweeps  = 700.0 // for each machine; beyond that, more rounds do better than longer ones
		// The rounds of exchanges are this many nodes for each pair of a class at first, and for each triple at most.
		firstTrades = 10
		mostTrades  = 2.0

		// These are shares of the weight of a round from scratch.
		reheatWeight    = 0.3
		idleTodayWeight = 0.05 // where moving is free, today's floor is only one more start
		// leastGeneral is the weight that is left for moves of all kinds where exchanges reach all the traffic.
		leastGeneral = 0.1
	)
	machines := len(s.movable)
	sweep := machines + 2*len(s.Links)/workPerNode
	annealing := func(run func(int) bool, weight float64) strategy {
		return strategy{run: run, weight: weight, nodes: int(firstSweeps) * sweep, mostNodes: int(mostSweeps) * sweep * machines}
	}
	within := s.shareWithin(s.classes)
	general := 1 - (1-leastGeneral)*within

	var strategies []strategy
	switch {
	case s.homesMatter():
		strategies = append(strategies, annealing(s.fromToday, general))
	case len(s.Homes) > 0:
		strategies = append(strategies, annealing(s.fromToday, general*idleTodayWeight))
	}
	strategies = append(strategies, annealing(s.fromScratch, general), annealing(s.fromBest, general*reheatWeight))
	if within > 0 {
		exchanging := strategy{run: s.exchangeAlike, weight: within}
		for _, class := range s.classes {
			pairs := len(class) * len(class)
			exchanging.nodes += firstTrades * pairs
			exchanging.mostNodes += int(mostTrades) * pairs * len(class)
		}
		strategies = append(strategies, exchanging)
	}
	return strategies
}

func (s *searcher) report(plan Plan) {
	s.reached = min(s.reached, plan.Objective)
	s.incumbent.Submit(plan)
}

func (s *searcher) next() *strategy {
	next := &s.strategies[0]
	for k := range s.strategies {
		if s.strategies[k].spent < next.spent {
			next = &s.strategies[k]
		}
	}
	return next
}

// RoundLength implements [solve.Heuristic].
func (s *searcher) RoundLength() int { return s.next().nodes }

// Round implements [solve.Heuristic].
func (s *searcher) Round() bool {
	const leaderFactor = 2
	if len(s.movable) == 0 {
		s.report(s.plan())
		return false
	}
	chosen := s.next()
	before, found := s.incumbent.Best()
	s.reached = math.Inf(1)
	nodes := s.lengthOf(chosen)
	lasted := chosen.run(nodes)
	s.nodes += nodes
	chosen.isLeading = !found || s.reached < before.Objective
	claim := chosen.weight
	if chosen.isLeading {
		claim *= leaderFactor
	}
	chosen.spent += float64(nodes) / claim
	chosen.nodes = min(growth*chosen.nodes, chosen.mostNodes)
	return lasted
}

// lengthOf is the nodes of a strategy's next round. One long round does better than several that
// grow, so once the end of the budget is in sight a round takes most of the strategy's share of what is left.
func (s *searcher) lengthOf(chosen *strategy) int {
	const inSight, most = growth * growth, 0.8
	total := 0.0
	for _, other := range s.strategies {
		total += other.weight
	}
	share := most * float64(s.search.MovesLeft(s.nodes)) * chosen.weight / total
	if share > float64(inSight*chosen.nodes) {
		return chosen.nodes
	}
	return min(max(chosen.nodes, int(share)), chosen.mostNodes)
}

// fromScratch anneals a new floor.
func (s *searcher) fromScratch(nodes int) bool {
	s.startAfresh()
	if s.totals.absent > 0 {
		s.startPacked()
	}
	return s.anneal(&s.search.Budget, nodes, 1)
}

// fromToday anneals the floor as it stands, at any heat.
func (s *searcher) fromToday(nodes int) bool {
	s.stayPut()
	const coolestStart = 0.5
	return s.anneal(&s.search.Budget, nodes, coolestStart+s.rng.Float()*(1-coolestStart))
}

// fromBest warms the best plan of all threads, and cools it again.
func (s *searcher) fromBest(nodes int) bool {
	best, found := s.incumbent.Best()
	if !found {
		return s.anneal(&s.search.Budget, nodes, 1)
	}
	s.load(best.Spots)
	const (
		coolest = 0.4
		warmest = 0.8
	)
	return s.anneal(&s.search.Budget, nodes, coolest+s.rng.Float()*(warmest-coolest))
}

// exchangeAlike lets the like machines of the best plan trade places, class by class.
func (s *searcher) exchangeAlike(nodes int) bool {
	best, found := s.incumbent.Best()
	if !found {
		return s.search.Spend(1)
	}
	s.load(best.Spots)
	pairs := 0
	for _, class := range s.classes {
		pairs += len(class) * len(class)
	}
	for _, class := range s.classes {
		traders := s.traders(class)
		if len(traders) < 2 {
			continue
		}
		share := float64(len(class)*len(class)) / float64(pairs)
		places := s.assignment(traders).Anneal(&s.search.Budget, &s.rng, int(share*float64(nodes)))
		isBetter := s.reassign(traders, places)
		if isBetter && s.isFeasible() {
			s.recount()
			s.report(s.plan())
		}
	}
	return s.search.Spend(1)
}
