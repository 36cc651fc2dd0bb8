package app

import (
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

// Today names the shop as the cells table has it, wherever a version could be named.
const Today = "today"

const sweepPrefix = "sweep:"

// IsVersion reports whether a reference names a version, as shop/main@2 does.
func IsVersion(ref string) bool { return strings.Contains(ref, "/") }

// IsSweep reports whether a reference names a sweep, as sweep:3 does.
func IsSweep(ref string) bool { return strings.HasPrefix(ref, sweepPrefix) }

// IsRun reports whether a reference is a run's number.
func IsRun(ref string) bool {
	_, err := strconv.ParseUint(ref, 10, 63)
	return err == nil
}

// SweepRef is the reference of a sweep.
func SweepRef(number int64) string { return sweepPrefix + strconv.FormatInt(number, 10) }

// parseRunRef reads the number of a run, or of a sweep.
func parseRunRef(ref string) (int64, error) {
	number, err := strconv.ParseInt(strings.TrimPrefix(ref, sweepPrefix), 10, 64)
	switch {
	case err == nil:
		return number, nil
	case IsSweep(ref):
		return 0, fault.Usage("%q does not name a sweep", ref).Fix("write sweep:N")
	default:
		return 0, fault.Usage("%q is no run's number", ref).Fix("`cellwright runs` lists them")
	}
}
