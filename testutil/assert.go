// Package testutil gives tests a real database, and a few shared assertions.
package testutil

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
)

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// WantError checks that err, with its remedy, holds each of the phrases.
func WantError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error; want one with %q", phrases)
	}
	text := err.Error() + "\n" + fault.Remedy(err)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the error lacks %q:\n%s", phrase, text)
		}
	}
}

// Near reports whether two sums agree but for rounding.
func Near(a, b float64) bool {
	const tolerance = 1e-6 // as loose as the other solvers that tests compare with
	return math.Abs(a-b) <= tolerance*max(1, math.Abs(a), math.Abs(b))
}

// Eventually waits for a condition, far longer than it should ever take.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
