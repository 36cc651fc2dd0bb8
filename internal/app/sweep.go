package app

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
)

const largestSweep = 1000

// variant is one choice of values for a sweep's flags.
type variant struct {
	values map[string]string
	suffix string // of its design's name; empty unless there are several
}

// expand makes every combination of the flags' values, each of which may be a
// list such as 4,6,8 or a range such as 4..10.
func expand(flags map[string]string) ([]variant, error) {
	variants := []variant{{values: map[string]string{}}}
	for _, name := range slices.Sorted(maps.Keys(flags)) {
		values, err := valuesOf(name, flags[name])
		if err != nil {
			return nil, err
		}
		if len(variants)*len(values) > largestSweep {
			return nil, fault.Usage("a sweep has at most %d runs", largestSweep).Fix("give --%s fewer values", name)
		}
		var longer []variant
		for _, shorter := range variants {
			for _, value := range values {
				next := variant{values: maps.Clone(shorter.values), suffix: shorter.suffix}
				next.values[name] = value
				if len(values) > 1 {
					next.suffix += "-" + name + "-" + value
				}
				longer = append(longer, next)
			}
		}
		variants = longer
	}
	return variants, nil
}

func valuesOf(name, text string) ([]string, error) {
	if name == solve.PinFlag.Name {
		return []string{text}, nil
	}
	var values []string
	for item := range strings.SplitSeq(text, ",") {
		first, last, isRange := strings.Cut(strings.TrimSpace(item), "..")
		if !isRange {
			values = append(values, first)
			continue
		}
		low, lowErr := strconv.Atoi(first)
		high, highErr := strconv.Atoi(last)
		if lowErr != nil || highErr != nil || low < 0 || low > high {
			return nil, fault.Usage("--%s cannot be %q", name, item).Fix("write a range of whole numbers, such as 4..10, or a list, such as 0.1,0.5")
		}
		for step := range min(high-low, largestSweep) + 1 { // one too many is enough to refuse
			values = append(values, strconv.Itoa(low+step))
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(values))); len(distinct) < len(values) {
		return nil, fault.Usage("--%s %s has a value twice", name, text).Fix("give each once; a comma separates the runs of a sweep")
	}
	return values, nil
}
