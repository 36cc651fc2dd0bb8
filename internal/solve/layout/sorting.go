package layout

// Reference-point sorting (Deb and Jain, 2014) chooses the survivors of a generation.
//
//  1. Sort the layouts into fronts: those that none dominates, then those that only these
//     dominate, and so on. Keep whole fronts for as long as they fit.
//  2. Scale the objectives so that the ideal point is the origin, and the plane through the
//     extreme points cuts each axis at 1.
//  3. Give each layout to the nearest of some evenly spread rays from the origin, its niche.
//  4. From the front that does not fit, keep a layout of the emptiest niche until there are enough.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cellwright/cellwright/internal/solve"
)

// referencePoints are Das and Dennis's, as unit vectors: the finest grid on the simplex
// with no more than so many points, or else the coarsest.
func referencePoints(most int) []vector {
	points := simplexGrid(1)
	for divisions := 2; ; divisions++ {
		finer := simplexGrid(divisions)
		if len(finer) > most {
			return points
		}
		points = finer
	}
}

// simplexGrid has a unit vector for each way to share a whole number among the objectives.
func simplexGrid(divisions int) []vector {
	var points []vector
	var share func(v vector, objective, left int)
	share = func(v vector, objective, left int) {
		if objective == len(v)-1 {
			v[objective] = float64(left)
			floats.Scale(1/floats.Norm(v[:], 2), v[:])
			points = append(points, v)
			return
		}
		for taken := range left + 1 {
			v[objective] = float64(taken)
			share(v, objective+1, left-taken)
		}
	}
	share(vector{}, 0, divisions)
	return points
}

// survivors returns so many of the best layouts, best first.
func survivors(all []scored, size int, points []vector, rng *solve.RNG) []scored {
	dominators := make([]int, len(all)) // how many that are not yet kept dominate each
	dominated := make([][]int32, len(all))
	for i := range all {
		for j := range i {
			switch {
			case dominates(&all[i].score, &all[j].score):
				dominators[j]++
				dominated[i] = append(dominated[i], int32(j))
			case dominates(&all[j].score, &all[i].score):
				dominators[i]++
				dominated[j] = append(dominated[j], int32(i))
			}
		}
	}
	const isKept = -1
	var kept []scored
	for len(kept) < size {
		var front []int
		for i, count := range dominators {
			if count == 0 {
				front = append(front, i)
			}
		}
		if len(front) == 0 {
			return kept
		}
		certain := len(kept)
		for _, i := range front {
			kept = append(kept, all[i])
			dominators[i] = isKept
			for _, j := range dominated[i] {
				dominators[j]--
			}
		}
		if len(kept) > size {
			return fillNiches(kept, certain, size, points, rng)
		}
	}
	return kept
}

// niche is the layouts that are nearest to one reference point's ray.
type niche struct {
	kept    int
	waiting []int
}

// fillNiches keeps so many of the first layouts for certain, and chooses among the others.
func fillNiches(layouts archive, certain, size int, points []vector, rng *solve.RNG) []scored {
	least, scale := normalise(layouts)
	niches := make([]niche, len(points))
	offRay := make([]float64, len(layouts))
	for j := range layouts {
		var nearest int
		nearest, offRay[j] = nearestRay(scaled(layouts[j].values, least, scale), points)
		if j < certain {
			niches[nearest].kept++
		} else {
			niches[nearest].waiting = append(niches[nearest].waiting, j)
		}
	}
	kept := slices.Clone(layouts[:certain])
	for len(kept) < size {
		n := emptiestNiche(niches, rng)
		pick := rng.Below(len(n.waiting))
		if n.kept == 0 { // its first layout is the one nearest to the ray
			for i, j := range n.waiting {
				if offRay[j] < offRay[n.waiting[pick]] {
					pick = i
				}
			}
		}
		kept = append(kept, layouts[n.waiting[pick]])
		n.waiting = slices.Delete(n.waiting, pick, pick+1)
		n.kept++
	}
	return kept
}

func scaled(values, least, scale vector) vector {
	for i := range values {
		values[i] = (values[i] - least[i]) / scale[i]
	}
	return values
}

// nearestRay returns the index of the unit vector whose ray is nearest to v, and the square of that distance.
func nearestRay(v vector, points []vector) (nearest int, squaredDistance float64) {
	longest := math.Inf(-1)
	for k := range points {
		projection := floats.Dot(v[:], points[k][:])
		if projection > longest {
			nearest = k
			longest = projection
		}
	}
	return nearest, floats.Dot(v[:], v[:]) - longest*longest
}

// emptiestNiche looks among those with a layout waiting. It starts at a random one, to break ties.
func emptiestNiche(niches []niche, rng *solve.RNG) *niche {
	var emptiest *niche
	offset := rng.Below(len(niches))
	for i := range niches {
		n := &niches[(i+offset)%len(niches)]
		if len(n.waiting) > 0 && (emptiest == nil || n.kept < emptiest.kept) {
			emptiest = n
		}
	}
	return emptiest
}

// normalise returns the ideal point, and the intercepts of the plane through the
// extreme points. Where they span no such plane, it takes the ranges.
func normalise(layouts archive) (least, scale vector) {
	const (
		ownAxisWeight = 1e-6 // as in Deb and Jain: it only breaks ties
		leastSlope    = 1e-6 // a flatter plane cuts an axis too far out to mean anything
	)
	least, scale = layouts.span(measurableShare)
	n := len(least)
	extremes := mat.NewDense(n, n, nil)
	for axis := range n {
		extreme := layouts.lowest(func(s *score) float64 {
			v := scaled(s.values, least, scale)
			v[axis] *= ownAxisWeight
			return slices.Max(v[:])
		})
		v := scaled(layouts[extreme].values, least, scale)
		extremes.SetRow(axis, v[:])
	}
	var slopes mat.VecDense
	err := slopes.SolveVec(extremes, mat.NewVecDense(n, slices.Repeat([]float64{1}, n)))
	if err != nil || mat.Min(&slopes) <= leastSlope {
		return least, scale
	}
	for i := range scale {
		scale[i] /= slopes.AtVec(i)
	}
	return least, scale
}
