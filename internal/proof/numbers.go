package proof

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
)

const (
	// MostNumber is the greatest size of a number in a certificate. Every reader of JSON keeps such a number whole.
	MostNumber = 1<<53 - 1

	// MostMagnitude limits the sum of the sizes of the weights, and that of the numbers of one step.
	// No result of the check exceeds six times the two together, which an int64 holds.
	MostMagnitude = 1 << 59

	// A number of the data is 0 or lies between these, which keeps exact fractions short.
	leastDatum, mostDatum = 1e-30, 1e30
)

var errTooLarge = errors.New("the numbers are too large to add up safely")

// magnitude adds up the sizes of some numbers, each as often as a sum can hold it.
type magnitude struct {
	sum      int64
	tooLarge bool
}

func (m *magnitude) add(times int, numbers ...int64) {
	for _, number := range numbers {
		size := max(number, -number)
		if number < -MostNumber || number > MostNumber || size > (MostMagnitude-m.sum)/int64(max(1, times)) {
			m.tooLarge = true
			return
		}
		m.sum += size * int64(times)
	}
}

// decimal is the shortest decimal that a float64 stands for, which is the one that a person typed.
func decimal(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return exact
}

// datum is [decimal] for a number of the data, which counts as 1 if it is absent.
func datum(x *float64) (*big.Rat, error) {
	switch {
	case x == nil:
		return whole(1), nil
	case *x == 0, leastDatum <= *x && *x <= mostDatum:
		return decimal(*x), nil
	default:
		return nil, fmt.Errorf("%g is neither 0 nor between %g and %g", *x, leastDatum, mostDatum)
	}
}

func whole(n int64) *big.Rat            { return big.NewRat(n, 1) }
func plus(a, b *big.Rat) *big.Rat       { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat      { return new(big.Rat).Sub(a, b) }
func product(a, b *big.Rat) *big.Rat    { return new(big.Rat).Mul(a, b) }
func quotient(a, b *big.Rat) *big.Rat   { return new(big.Rat).Quo(a, b) }
func atMost(a, b *big.Rat) (holds bool) { return a.Cmp(b) <= 0 }

func roundDown(x *big.Rat) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
}

func roundUp(x *big.Rat) *big.Rat {
	if x.IsInt() {
		return x
	}
	return plus(roundDown(x), whole(1))
}

// ceilDiv rounds a quotient up. The divisor is positive.
func ceilDiv(a, b int64) int64 {
	if a > 0 {
		return (a + b - 1) / b
	}
	return a / b
}

// floorDiv rounds a quotient down. The divisor is positive.
func floorDiv(a, b int64) int64 { return -ceilDiv(-a, b) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// priceAt reads a list of prices, which may be absent.
func priceAt(prices []int64, i int) int64 {
	if len(prices) == 0 {
		return 0
	}
	return prices[i]
}

// checkLength refuses a list of prices that is neither absent nor complete.
func checkLength(name string, prices []int64, length int) error {
	if len(prices) != 0 && len(prices) != length {
		return fmt.Errorf("%q has %d numbers, and should have %d", name, len(prices), length)
	}
	return nil
}

// span is a range of whole numbers, with both its ends. It is empty if they are the wrong way round.
type span struct{ least, most int }
