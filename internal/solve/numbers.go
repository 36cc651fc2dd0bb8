package solve

import (
	"math"
	"strconv"
)

// Grain is the largest number of which all the values are multiples, if they have
// at most four decimals, and otherwise 0. Two sums of them that differ do so by at least that.
func Grain(values []float64) float64 {
next:
	for scale := 1.0; scale <= 1e4; scale *= 10 {
		var grain int64
		for _, value := range values {
			whole := math.Round(math.Abs(value) * scale)
			if whole > 1e12 || math.Abs(math.Abs(value)*scale-whole) > 1e-14*whole {
				continue next
			}
			for rest := int64(whole); rest != 0; {
				grain, rest = rest, grain%rest
			}
		}
		return float64(grain) / scale
	}
	return 0
}

// Tidy rounds to 13 significant digits, which takes off the noise that sums of decimals gather.
func Tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 12, 64), 64)
	return x
}
