package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// questionFlags are the flags that pose a problem: those of every problem in the catalog.
type questionFlags struct {
	problem, from string
	set           *pflag.FlagSet
	names         []string
}

func (f *questionFlags) bind(cmd *cobra.Command) {
	f.set = cmd.Flags()
	f.set.SortFlags = false
	var problems []string
	takers := map[string][]string{}
	for _, problem := range catalog.Problems {
		problems = append(problems, problem.Name)
		for _, flag := range problem.Flags {
			takers[flag.Name] = append(takers[flag.Name], problem.Name)
		}
	}
	f.set.StringVar(&f.problem, "problem", problems[0], "one of "+strings.Join(problems, ", "))
	_ = cmd.RegisterFlagCompletionFunc("problem", cobra.FixedCompletions(problems, cobra.ShellCompDirectiveNoFileComp)) // it was just defined
	f.set.StringVar(&f.from, "from", "", "the `version` to start from, or today for the cells table")
	for _, problem := range catalog.Problems {
		for _, flag := range problem.Flags {
			if f.set.Lookup(flag.Name) != nil {
				continue
			}
			help := fmt.Sprintf("%s (%s)", flag.Help, strings.Join(takers[flag.Name], ", "))
			if f.names = append(f.names, flag.Name); flag.Kind == solve.Bool {
				f.set.Bool(flag.Name, false, help)
			} else {
				f.set.String(flag.Name, "", help)
			}
		}
	}
}

// given returns the problems' flags that the user set.
func (f *questionFlags) given() map[string]string {
	given := map[string]string{}
	for _, name := range f.names {
		if flag := f.set.Lookup(name); flag.Changed {
			given[name] = flag.Value.String()
		}
	}
	return given
}

// pose poses the question with no algorithm, to score or to export it.
func (f *questionFlags) pose(ctx context.Context, st *store.Store, ref string) (study.Posed, error) {
	revision, err := st.Revision(ctx, ref)
	if err != nil {
		return study.Posed{}, err
	}
	return study.Pose(ctx, st, study.Ask{Revision: revision, Problem: f.problem, Flags: f.given(), From: f.from})
}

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
		for _, v := range variants {
			for _, value := range values {
				next := variant{maps.Clone(v.values), v.suffix}
				if next.values[name] = value; len(values) > 1 {
					next.suffix += "-" + name + "-" + value
				}
				longer = append(longer, next)
			}
		}
		variants = longer
	}
	return variants, nil
}

func valuesOf(name, text string) (values []string, err error) {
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
		for n := 0; n <= min(high-low, largestSweep); n++ {
			values = append(values, strconv.Itoa(low+n))
		}
	}
	if len(slices.Compact(slices.Sorted(slices.Values(values)))) < len(values) {
		return nil, fault.Usage("--%s %s has a value twice", name, text).Fix("give each once; a comma separates the runs of a sweep")
	}
	return values, nil
}
