package arrange

import (
	"math"

	"github.com/cellwright/cellwright/internal/site"
)

// obstacleIndex sorts the obstacles into square buckets, so that a box is checked only against those near it.
type obstacleIndex struct {
	bounds        site.Rect
	side          float64
	columns, rows int
	buckets       [][]site.Rect
}

func newObstacleIndex(bounds site.Rect, obstacles []site.Rect) *obstacleIndex {
	count := float64(max(1, len(obstacles)))
	x := &obstacleIndex{bounds: bounds}
	// There are about as many buckets as obstacles, even on a floor that is one long strip.
	x.side = max(math.Sqrt(bounds.Area()/count), bounds.DX()/count, bounds.DY()/count)
	x.columns = 1 + int(bounds.DX()/x.side)
	x.rows = 1 + int(bounds.DY()/x.side)
	x.buckets = make([][]site.Rect, x.columns*x.rows)
	for _, obstacle := range obstacles {
		if !hits(&obstacle, &bounds) {
			continue
		}
		for row := x.row(obstacle.Y1); row <= x.row(obstacle.Y2); row++ {
			for column := x.column(obstacle.X1); column <= x.column(obstacle.X2); column++ {
				x.buckets[row*x.columns+column] = append(x.buckets[row*x.columns+column], obstacle)
			}
		}
	}
	return x
}

func (x *obstacleIndex) column(at float64) int {
	return min(max(0, int((at-x.bounds.X1)/x.side)), x.columns-1)
}

func (x *obstacleIndex) row(at float64) int {
	return min(max(0, int((at-x.bounds.Y1)/x.side)), x.rows-1)
}

// everywhere is what blocks a box that leaves the building.
var everywhere = site.Rect{X1: math.Inf(-1), Y1: math.Inf(-1), X2: math.Inf(1), Y2: math.Inf(1)}

// blocker returns an obstacle that a box overlaps, or nil.
func (x *obstacleIndex) blocker(box *site.Rect) *site.Rect {
	if box.X1 < x.bounds.X1-slack || box.X2 > x.bounds.X2+slack || box.Y1 < x.bounds.Y1-slack || box.Y2 > x.bounds.Y2+slack {
		return &everywhere
	}
	west := x.column(box.X1)
	east := x.column(box.X2)
	north := x.row(box.Y2)
	for row := x.row(box.Y1); row <= north; row++ {
		for _, bucket := range x.buckets[row*x.columns+west : row*x.columns+east+1] {
			for k := range bucket {
				if hits(box, &bucket[k]) {
					return &bucket[k]
				}
			}
		}
	}
	return nil
}
