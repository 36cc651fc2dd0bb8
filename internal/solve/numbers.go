package solve

import (
	"math"
	"strconv"
)

// Grain is the largest number of which all the values are multiples, if they have at most four
// decimals, and otherwise 0. Two sums of them that differ do so by at least that, which lets a
// search discard whatever cannot improve by a whole grain.
//
// A value may itself be a sum of decimals, so it need be a multiple only to within
// [RoundingTolerance] of its size. A caller must allow as much for any sum of the values.
func Grain(values []float64) float64 { return DecimalGrain(values, 4) }

// DecimalGrain is [Grain] for values of at most a given number of decimals.
func DecimalGrain(values []float64, decimals int) float64 {
	for places := range decimals + 1 {
		scale := math.Pow10(places)
		if divisor, whole := commonDivisor(values, scale); whole {
			return float64(divisor) / scale
		}
	}
	return 0
}

// commonDivisor is the greatest common divisor of the scaled values, if they are all whole numbers.
func commonDivisor(values []float64, scale float64) (divisor int64, whole bool) {
	const (
		// Beyond this a float64 has too few digits left to show that a number is whole.
		largest = 1e12
		// A fraction above this was meant, however small it is beside its number.
		largestResidue = 1e-5
	)
	for _, value := range values {
		scaled := math.Abs(value) * scale
		nearest := math.Round(scaled)
		if nearest > largest || math.Abs(scaled-nearest) > min(RoundingTolerance*nearest, largestResidue) {
			return 0, false
		}
		for rest := int64(nearest); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	return divisor, true
}

// Tidy rounds to 13 significant digits, which takes off the noise that sums of decimals gather.
func Tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 12, 64), 64)
	return x
}
