package layout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cellwright/cellwright/internal/solve"
)

// dominates puts a layout that fits the floor before one that does not.
func dominates(a, b *scored) bool {
	if a.overflow != b.overflow {
		return a.overflow < b.overflow
	}
	return covers(&a.values, &b.values) && !covers(&b.values, &a.values)
}

// referencePoints are Das and Dennis's, as unit vectors: the finest grid on the simplex with no more than so many points.
func referencePoints(most int) (points []vector) {
	for divisions := 1; ; divisions++ {
		var finer []vector
		var fill func(v vector, i, left int)
		fill = func(v vector, i, left int) {
			if i == len(v)-1 {
				v[i] = float64(left)
				floats.Scale(1/floats.Norm(v[:], 2), v[:])
				finer = append(finer, v)
				return
			}
			for share := range left + 1 {
				v[i] = float64(share)
				fill(v, i+1, left-share)
			}
		}
		if fill(vector{}, 0, divisions); len(finer) > most && points != nil {
			return points
		}
		points = finer
	}
}

// survivors is the reference-point sorting of Deb and Jain (2014). It returns the
// best layouts, best first: whole fronts, and from the last those in the emptiest niches.
func survivors(all []scored, size int, points []vector, rng *solve.RNG) (kept []scored) {
	betters, beaten := make([]int, len(all)), make([][]int32, len(all))
	for i := range all {
		for j := range i {
			if dominates(&all[i], &all[j]) {
				betters[j], beaten[i] = betters[j]+1, append(beaten[i], int32(j))
			} else if dominates(&all[j], &all[i]) {
				betters[i], beaten[j] = betters[i]+1, append(beaten[j], int32(i))
			}
		}
	}
	for len(kept) < size {
		var front []int
		for i, count := range betters {
			if count == 0 {
				front = append(front, i)
			}
		}
		settled := len(kept)
		for _, i := range front {
			kept, betters[i] = append(kept, all[i]), -1
			for _, j := range beaten[i] {
				betters[j]--
			}
		}
		if len(kept) > size || len(front) == 0 {
			return niche(kept, settled, min(size, len(kept)), points, rng)
		}
	}
	return kept
}

// niche keeps the first layouts, and chooses among the others.
func niche(layouts archive, settled, size int, points []vector, rng *solve.RNG) []scored {
	least, scale := normalise(layouts)
	crowd, waiting, distance := make([]int, len(points)), make([][]int, len(points)), make([]float64, len(layouts))
	for j, member := range layouts {
		var v vector
		for i := range v {
			v[i] = (member.values[i] - least[i]) / scale[i]
		}
		nearest, along := 0, math.Inf(-1)
		for k := range points {
			if d := floats.Dot(v[:], points[k][:]); d > along {
				nearest, along = k, d
			}
		}
		if distance[j] = floats.Dot(v[:], v[:]) - along*along; j < settled {
			crowd[nearest]++
		} else {
			waiting[nearest] = append(waiting[nearest], j)
		}
	}
	kept := slices.Clone(layouts[:settled])
	for len(kept) < size {
		emptiest, offset := -1, rng.Below(len(points))
		for i := range points {
			if k := (i + offset) % len(points); len(waiting[k]) > 0 && (emptiest < 0 || crowd[k] < crowd[emptiest]) {
				emptiest = k
			}
		}
		list := waiting[emptiest]
		pick := rng.Below(len(list))
		for i, j := range list {
			if crowd[emptiest] == 0 && distance[j] < distance[list[pick]] {
				pick = i
			}
		}
		kept = append(kept, layouts[list[pick]])
		waiting[emptiest], crowd[emptiest] = slices.Delete(list, pick, pick+1), crowd[emptiest]+1
	}
	return kept
}

// normalise returns the ideal point, and the intercepts of the plane through the
// extreme points. Where they span no such plane, it takes the ranges.
func normalise(layouts archive) (least, scale vector) {
	least, scale = layouts.span()
	extremes := mat.NewDense(len(least), len(least), nil)
	for axis := range least {
		best := math.Inf(1)
		for _, member := range layouts {
			var v vector
			off := 0.0
			for i := range v {
				if v[i] = (member.values[i] - least[i]) / scale[i]; i != axis {
					off = max(off, v[i])
				}
			}
			if off = max(off, 1e-6*v[axis]); off < best {
				best = off
				extremes.SetRow(axis, v[:])
			}
		}
	}
	var plane mat.VecDense
	if plane.SolveVec(extremes, mat.NewVecDense(len(least), slices.Repeat([]float64{1}, len(least)))) == nil && mat.Min(&plane) > 1e-6 {
		for i := range scale {
			scale[i] /= plane.AtVec(i)
		}
	}
	return least, scale
}
