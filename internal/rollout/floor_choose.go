package rollout

// Choosing a phase on the floor is a quadratic knapsack problem with precedences. With the design's traffic held
// fixed, each link is as long as the places of its two ends make it, so a set S of jobs saves
//
//	Σ i in S  alone[i]  +  Σ i < k in S  together[i][k].
//
// A job comes with all that it waits for. The search adds such groups greedily, by what they save for their share of
// the limit, from each of several first groups. It goes on through losses, as a machine often gains only once its
// neighbours follow, and keeps the best set that it passes. This is only an estimate: each phase is then measured in full.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/site"
)

// These keep a phase of a shop of hundreds of machines to a fraction of a second.
const (
	mostLinks       = 20_000
	mostFirstGroups = 24
	mostPairsSummed = 30_000_000
)

// savings are in money where a metre has a cost, and otherwise in metres.
type savings struct {
	alone    []float64
	together [][]float64
}

// estimate works out the savings from the design's heaviest links.
func (p *floorPlanner) estimate() error {
	building, err := site.Of(p.plant, p.task.Request.Params)
	if err != nil {
		return err
	}
	plan, err := building.Plan(p.plant, p.target.Design, review.Scenarios(p.plant, p.target))
	if err != nil {
		return err
	}
	metreCost, tripCost := 1.0, 0.0
	if params := p.task.Request.Params; params.Has("metre-cost") {
		metreCost = params.Float("metre-cost")
		tripCost = params.Float("trip-cost")
	}
	s := &savings{alone: make([]float64, len(p.jobs))}
	jobOf := map[design.Machine]int{}
	before := map[design.Machine]*site.Station{}
	for i, j := range p.jobs {
		s.together = append(s.together, make([]float64, len(p.jobs)))
		if j.today != nil && j.planned != nil {
			jobOf[j.today.Which()] = i
			before[j.today.Which()] = &site.Station{Cell: j.today.Cell, Stand: building.Stand(site.Point{X: j.today.X, Y: j.today.Y})}
		}
	}
	for _, link := range plan.Links[:min(len(plan.Links), mostLinks)] {
		from, to := &plan.Stations[link.From], &plan.Stations[link.To]
		cost := func(a, b *site.Station) float64 {
			const sealedOff = 1e4 // metres, for an old place with no path to a new one
			if a.Cell != b.Cell || a.Cell == "" {
				return link.Trips * (tripCost + metreCost*min(building.ByAisle(&a.Stand, &b.Stand), sealedOff))
			}
			return link.Trips * metreCost * min(building.Direct(&a.Stand, &b.Stand), sealedOff)
		}
		oldFrom := cmp.Or(before[from.Machine], from)
		oldTo := cmp.Or(before[to.Machine], to)
		today := cost(oldFrom, oldTo)
		byFrom := today - cost(from, oldTo)
		byTo := today - cost(oldFrom, to)
		i, fromMoves := jobOf[from.Machine]
		k, toMoves := jobOf[to.Machine]
		if fromMoves {
			s.alone[i] += byFrom
		}
		if toMoves {
			s.alone[k] += byTo
		}
		if fromMoves && toMoves && i != k {
			extra := today - cost(from, to) - byFrom - byTo
			s.together[i][k] += extra
			s.together[k][i] += extra
		}
	}
	p.savings = s
	return nil
}

// closure returns some jobs with all that they wait for, and all others of a tied type. It leaves out what is done.
func (p *floorPlanner) closure(jobs []int, tied map[string]bool) []int {
	reached := slices.Clone(p.done)
	var all []int
	for pending := slices.Clone(jobs); len(pending) > 0; pending = pending[1:] {
		i := pending[0]
		if reached[i] {
			continue
		}
		reached[i] = true
		all = append(all, i)
		pending = append(pending, p.jobs[i].waitsFor...)
		if tied[p.jobs[i].machine] {
			pending = append(pending, p.jobsWhere(func(j job) bool { return j.machine == p.jobs[i].machine })...)
		}
	}
	slices.Sort(all)
	return all
}

func (p *floorPlanner) jobsWhere(wanted func(job) bool) []int {
	var jobs []int
	for i, j := range p.jobs {
		if wanted(j) {
			jobs = append(jobs, i)
		}
	}
	return jobs
}

// groups are the sets of jobs that a phase is built from: each job's closure, and that of each cell of the design. A
// machine that only changes its cell goes with the first that moves into that cell.
func (p *floorPlanner) groups(tied map[string]bool) [][]int {
	var groups [][]int
	seen := map[string]bool{}
	add := func(jobs []int) {
		group := p.closure(jobs, tied)
		if key := fmt.Sprint(group); len(group) > 0 && !seen[key] {
			seen[key] = true
			groups = append(groups, group)
		}
	}
	for i, j := range p.jobs {
		if j.travels() && !p.done[i] {
			add(append(p.jobsWhere(func(other job) bool { return !other.travels() && other.to == j.to }), i))
			add([]int{i})
		}
	}
	for _, cell := range p.target.Cells {
		add(p.jobsWhere(func(j job) bool { return j.to == cell.Name }))
	}
	return groups
}

// basket is a choice of jobs, on top of those that are done.
type basket struct {
	done  []bool
	gain  []float64 // of adding each job alone
	spent effort
	saved float64
}

func (b basket) clone() basket {
	b.done = slices.Clone(b.done)
	b.gain = slices.Clone(b.gain)
	return b
}

func (p *floorPlanner) put(b *basket, jobs []int) {
	for _, i := range jobs {
		if b.done[i] {
			continue
		}
		b.done[i] = true
		b.spent = b.spent.plus(p.jobs[i].effort)
		b.saved += b.gain[i]
		for k, extra := range p.savings.together[i] {
			b.gain[k] += extra
		}
	}
}

// offer is a group that fits a basket, with what it saves for the whole of the limit.
type offer struct {
	group []int
	rate  float64
}

// offers lists them, the best first, and counts the pairs that it sums.
func (p *floorPlanner) offers(b basket, groups [][]int) (offers []offer, pairs int) {
	const leastShare = 1e-6 // for what takes nothing of the limit
	var fresh []int
	for _, group := range groups {
		fresh = slices.DeleteFunc(append(fresh[:0], group...), func(i int) bool { return b.done[i] })
		cost := p.effortOf(fresh)
		pairs += len(group)
		if !p.limit.allows(b.spent.plus(cost)) || !slices.ContainsFunc(fresh, func(i int) bool { return p.jobs[i].travels() }) {
			continue
		}
		saved := 0.0
		for n, i := range fresh {
			saved += b.gain[i]
			for _, k := range fresh[:n] {
				saved += p.savings.together[i][k]
			}
			pairs += n
		}
		offers = append(offers, offer{group: group, rate: saved / max(p.limit.share(cost), leastShare)})
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.rate, a.rate) })
	return offers, pairs
}

// choose returns the jobs that are done after the best phase that it finds. Where nothing within the limit saves
// anything yet, that is the full phase that loses least.
func (p *floorPlanner) choose(required []int, groups [][]int) []bool {
	start := basket{done: make([]bool, len(p.jobs)), gain: slices.Clone(p.savings.alone)}
	for i, isDone := range p.done {
		if isDone {
			p.put(&start, []int{i})
		}
	}
	start.spent = effort{}
	start.saved = 0
	p.put(&start, required)

	paying := basket{saved: 0}
	full := basket{done: start.done, saved: math.Inf(-1)}
	firsts, pairs := p.offers(start, groups)
	for _, first := range firsts[:min(len(firsts), mostFirstGroups)] {
		b := start.clone()
		for next := []offer{first}; len(next) > 0; {
			p.put(&b, next[0].group)
			if b.saved > paying.saved {
				paying = b.clone()
			}
			var summed int
			next, summed = p.offers(b, groups)
			pairs += summed
		}
		if b.saved > full.saved {
			full = b
		}
		if pairs > mostPairsSummed {
			break
		}
	}
	if paying.done != nil {
		return paying.done
	}
	return full.done
}
