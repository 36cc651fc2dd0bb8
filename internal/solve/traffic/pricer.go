package traffic

import (
	"slices"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

// pricer finds the cells that are worth more than their price. It implements [cover.Pricer].
type pricer struct {
	*graph
	minSize int
	homes   [][]link
	claims  int // the cells of the reference design, if moves matter
	bonus   float64
	rng     solve.RNG

	groups [][]int32 // for which joined was made
	joined *graph
}

// Cell implements [cover.Pricer].
func (p *pricer) Cell(units []int32, side []float64) (cover.Cell, bool) {
	c, load := cover.Cell{Items: units}, 0
	for i, v := range units {
		load += p.size[v]
		for _, u := range units[:i] {
			c.Value += p.dense[int(v)*p.n+int(u)]
		}
		if slices.ContainsFunc(p.apart[v], func(u int32) bool { return slices.Contains(units, u) }) {
			return c, false
		}
	}
	best, keeps := 0.0, 0.0
	for claim := range p.claims {
		kept := p.kept(units, claim)
		if gain := kept*(p.bonus-side[p.claims]) - side[claim]; kept > 0 && gain >= best {
			best, keeps, c.Side = gain, kept, []lp.Term{{Index: claim, Value: 1}, {Index: p.claims, Value: kept}}
		}
	}
	c.Value += p.bonus * keeps
	return c, load >= p.minSize && load <= p.limit
}

func (p *pricer) kept(units []int32, claim int) (kept float64) {
	for _, v := range units {
		for _, home := range p.homes[v] {
			if int(home.to) == claim {
				kept += home.weight
			}
		}
	}
	return kept
}

// cellSearch is a pricing problem over groups of units, for one claim or none.
type cellSearch struct {
	*graph
	q       *cover.Query
	minSize int
	apart   [][]int32 // by the rules and by branching
	own     []float64 // what each group brings to any cell
	base    float64
}

// searches yields the pricing problems that together cover all cells.
func (p *pricer) searches(q *cover.Query) func(yield func(*cellSearch) bool) {
	if len(q.Groups) != len(p.groups) || &q.Groups[0] != &p.groups[0] {
		p.join(q.Groups)
	}
	apart, inside := make([][]int32, len(q.Groups)), make([]float64, len(q.Groups))
	for k, units := range q.Groups {
		apart[k] = slices.Concat(p.joined.apart[k], q.Apart[k])
		for i, v := range units {
			for _, u := range units[:i] {
				inside[k] += p.weight(u, v)
			}
		}
	}
	return func(yield func(*cellSearch) bool) {
		for claim := -1; claim < p.claims && (claim < 0 || p.bonus > q.Side[p.claims]); claim++ {
			s := &cellSearch{graph: p.joined, q: q, minSize: p.minSize, apart: apart, base: -q.Fee}
			for k, units := range q.Groups {
				if s.own = append(s.own, inside[k]-q.Price[k]); claim >= 0 {
					s.own[k] += p.kept(units, claim) * (p.bonus - q.Side[p.claims])
				}
			}
			if claim >= 0 {
				s.base -= q.Side[claim]
			}
			if !yield(s) {
				return
			}
		}
	}
}

// join makes the graph whose units are the groups.
func (p *pricer) join(groups [][]int32) {
	n := len(groups)
	g := &graph{n: n, limit: p.limit, size: make([]int, n), apart: make([][]int32, n), links: make([][]link, n)}
	groupOf := make([]int32, p.n)
	for k, units := range groups {
		for _, v := range units {
			groupOf[v] = int32(k)
		}
	}
	for v, k := range groupOf {
		g.size[k] += p.size[v]
		for _, u := range p.apart[v] {
			g.apart[k] = append(g.apart[k], groupOf[u])
		}
		for _, l := range p.links[v] {
			if groupOf[l.to] != k {
				g.links[k] = append(g.links[k], link{groupOf[l.to], l.weight})
			}
		}
	}
	g.finish()
	p.groups, p.joined = groups, g
}

// Guess implements [cover.Pricer], by a short tabu search from each seed and from some single groups.
func (p *pricer) Guess(q *cover.Query, seeds [][]int32, effort int, found func([]int32)) {
	for s := range p.searches(q) {
		w := &walker{cellSearch: s, rng: &p.rng, gain: make([]float64, s.n), blocked: make([]int, s.n), tabu: make([]int, s.n)}
		starts := slices.Clone(seeds)
		for range (10 + s.n/4) * effort {
			starts = append(starts, []int32{int32(p.rng.Below(s.n))})
		}
		for _, start := range starts {
			if p.claims > 4 && effort == 1 && p.rng.Below(p.claims) >= 4 {
				continue
			}
			steps := min(s.limit, 12) * (2 + effort)
			if !q.Spend(steps) {
				return
			}
			w.walk(start, steps, found)
		}
	}
}

// walker is a cell that takes in the best group and gives up the worst, by turns.
type walker struct {
	*cellSearch
	rng     *solve.RNG
	members []int32
	load    int
	profit  float64
	gain    []float64 // of each group, with the members
	blocked []int     // by being a member, or apart from one
	tabu    []int     // the step from which a group may come or go again
}

func (w *walker) change(v int32, sign int) {
	if sign > 0 {
		w.members, w.profit = append(w.members, v), w.profit+w.gain[v]-w.q.Take(v)
	} else {
		i, last := slices.Index(w.members, v), len(w.members)-1
		w.members[i] = w.members[last]
		w.members, w.profit = w.members[:last], w.profit-w.gain[v]+w.q.Drop(v)
	}
	w.load += sign * w.size[v]
	w.blocked[v] += sign
	for _, u := range w.apart[v] {
		w.blocked[u] += sign
	}
	for _, l := range w.links[v] {
		w.gain[l.to] += float64(sign) * l.weight
	}
}

// walk reports the best cell that it meets, and those before it that have a profit.
func (w *walker) walk(start []int32, steps int, found func([]int32)) {
	copy(w.gain, w.own)
	clear(w.tabu)
	w.profit = w.base
	for _, v := range start {
		w.change(v, 1)
	}
	var best []int32
	bestProfit := -lp.Inf
	for step := 0; ; step++ {
		if w.profit > bestProfit+w.noise() && w.load >= w.minSize {
			if bestProfit > 0 && w.load == w.limit {
				found(best)
			}
			best, bestProfit = append(best[:0], w.members...), w.profit
		}
		in, inGain := w.bestEntrant(step)
		out, outGain := w.worstMember(step)
		if step == steps || in < 0 && out < 0 {
			break
		}
		if in < 0 || out >= 0 && outGain > max(0, inGain) && w.load > w.limit/2 {
			w.change(out, -1)
			w.tabu[out] = step + 4 + w.rng.Below(8)
		} else {
			w.change(in, 1)
			w.tabu[in] = step + 2 + w.rng.Below(w.limit/2+2)
		}
	}
	for len(w.members) > 0 {
		w.change(w.members[0], -1)
	}
	if best != nil {
		found(best)
	}
}

func (w *walker) bestEntrant(step int) (entrant int32, best float64) {
	entrant, best = -1, -lp.Inf
	if w.load == w.limit {
		return entrant, best
	}
	for v, gain := range w.gain {
		if gain > best && w.blocked[v] == 0 && w.tabu[v] <= step && w.load+w.size[v] <= w.limit {
			if gain -= w.q.Toll(int32(v)); gain > best {
				entrant, best = int32(v), gain
			}
		}
	}
	return entrant, best
}

func (w *walker) worstMember(step int) (member int32, best float64) {
	member, best = -1, -lp.Inf
	for _, v := range w.members {
		if w.tabu[v] <= step && len(w.members) > 1 {
			gain := w.q.Drop(v) - w.gain[v]
			if w.q.Take(v); gain > best {
				member, best = v, gain
			}
		}
	}
	return member, best
}
