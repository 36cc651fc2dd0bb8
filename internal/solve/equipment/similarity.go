package equipment

// The combined similarity (section 6.2) compares parts by the machines that they are likely to get.
// An operation gets type t with the likelihood p(t) = 1 − c(t) / Σ c, where c is the linear cost. Two
// operations are as similar as Σ p·q / Σ max(p², q²) over the types (equation 6.4). Two parts are as
// similar as the mean, over one part's operations, of the similarity to the other's most similar one,
// for the part that gives the greater (equation 6.5).

import (
	"cmp"
	"slices"
)

// mostSimilarPairs bounds the memory of the list of pairs.
const mostSimilarPairs = 2_000_000

// likelihood is how likely an operation is to get a type.
type likelihood struct {
	t     int
	value float64
}

// profile is an operation's likelihoods, in the order of the types.
type profile []likelihood

// profileOf takes a lone option as certain.
func (in *instance) profileOf(s int) (p profile) {
	choices := in.steps[s].choices
	sum := 0.0
	for _, c := range choices {
		sum += in.linearCost(c)
	}
	for _, c := range choices {
		value := 1.0
		if len(choices) > 1 && sum > 0 {
			value -= in.linearCost(c) / sum
		}
		p = append(p, likelihood{c.Type, value})
	}
	slices.SortFunc(p, func(a, b likelihood) int { return a.t - b.t })
	return p
}

func operationSimilarity(p, q profile) float64 {
	var common, all float64
	for len(p)+len(q) > 0 {
		var x, y float64
		switch {
		case len(q) == 0 || len(p) > 0 && p[0].t < q[0].t:
			x = p[0].value
			p = p[1:]
		case len(p) == 0 || q[0].t < p[0].t:
			y = q[0].value
			q = q[1:]
		default:
			x, y = p[0].value, q[0].value
			p, q = p[1:], q[1:]
		}
		common += x * y
		all += max(x*x, y*y)
	}
	if all == 0 {
		return 0
	}
	return common / all
}

// partSimilarity gives up, with 0, once it is stopped.
func partSimilarity(a, b []profile, stopped func() bool) float64 {
	var sumA, sumB float64
	bestOfB := make([]float64, len(b))
	for _, p := range a {
		if stopped() {
			return 0
		}
		best := 0.0
		for j, q := range b {
			similarity := operationSimilarity(p, q)
			best = max(best, similarity)
			bestOfB[j] = max(bestOfB[j], similarity)
		}
		sumA += best
	}
	for _, best := range bestOfB {
		sumB += best
	}
	return max(sumA/float64(len(a)), sumB/float64(len(b)))
}

type similarPair struct {
	a, b       int32
	similarity float64
}

// similarPairs lists the pairs of parts that reach the threshold, the most similar first.
func (s *solver) similarPairs() (pairs []similarPair) {
	profiles := make([][]profile, len(s.Jobs))
	for step, st := range s.steps {
		profiles[st.job] = append(profiles[st.job], s.profileOf(step))
	}
	stopped := s.budget.Stopped
	for b := range profiles {
		for a := 0; a < b && len(pairs) < mostSimilarPairs && !stopped(); a++ {
			if similarity := partSimilarity(profiles[a], profiles[b], stopped); similarity >= s.similarity {
				pairs = append(pairs, similarPair{int32(a), int32(b), similarity})
			}
		}
	}
	slices.SortFunc(pairs, func(x, y similarPair) int {
		return cmp.Or(cmp.Compare(y.similarity, x.similarity), cmp.Compare(x.b, y.b), cmp.Compare(x.a, y.a))
	})
	return pairs
}
