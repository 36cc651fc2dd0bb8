package sim

// A mean over orders is a ratio: replication i gives a sum x_i over n_i orders, and the
// estimate is r = Σx / Σn. To first order its error is the mean of the residuals
// (x_i − r n_i) / mean(n), which are independent, so Student's t gives its interval (the delta
// method; Asmussen and Glynn, Stochastic Simulation, III.3). The error of a difference of two such
// means is the mean of the differences of their residuals, which common random numbers make small.

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	confidence = 0.95

	// fewestForInterval replications give a variance.
	fewestForInterval = 2
)

// ratio holds a sum and its count for each replication.
type ratio struct {
	sums   []float64
	counts []float64
}

func (r *ratio) add(sum, count float64) {
	r.sums = append(r.sums, sum)
	r.counts = append(r.counts, count)
}

// first is the ratio of the first n replications.
func (r ratio) first(n int) ratio { return ratio{sums: r.sums[:n], counts: r.counts[:n]} }

func (r ratio) mean() float64 { return floats.Sum(r.sums) / floats.Sum(r.counts) }

func (r ratio) residuals() []float64 {
	residuals := floats.AddScaledTo(make([]float64, len(r.sums)), r.sums, -r.mean(), r.counts)
	floats.Scale(1/stat.Mean(r.counts, nil), residuals)
	return residuals
}

// estimate is nil until there is something to estimate from.
func (r ratio) estimate() *Estimate {
	if len(r.sums) < fewestForInterval || floats.Sum(r.counts) == 0 {
		return nil
	}
	return &Estimate{Mean: r.mean(), HalfWidth: halfWidth(r.residuals())}
}

// difference estimates a − b, from replications that are paired.
func difference(a, b ratio) *Estimate {
	if a.estimate() == nil || b.estimate() == nil {
		return nil
	}
	residuals := a.residuals()
	floats.Sub(residuals, b.residuals())
	return &Estimate{Mean: a.mean() - b.mean(), HalfWidth: halfWidth(residuals)}
}

func halfWidth(residuals []float64) float64 {
	n := float64(len(residuals))
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + confidence) / 2)
	return t * stat.StdDev(residuals, nil) / math.Sqrt(n)
}
