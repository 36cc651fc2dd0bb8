package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/solve"
)

// questionFlags gives a command the flags of every problem, and returns a function that reads them.
func questionFlags(cmd *cobra.Command) func(revision string) app.Question {
	set := cmd.Flags()
	set.SortFlags = false
	var problems []string
	var flags []solve.Flag
	takers := map[string][]string{} // the problems that have each flag
	for _, problem := range app.Problems() {
		problems = append(problems, problem.Name)
		for _, flag := range problem.Details.Flags {
			if takers[flag.Name] == nil {
				flags = append(flags, flag)
			}
			takers[flag.Name] = append(takers[flag.Name], problem.Name)
		}
	}
	problem := set.String("problem", problems[0], "one of "+strings.Join(problems, ", "))
	_ = cmd.RegisterFlagCompletionFunc("problem", cobra.FixedCompletions(problems, cobra.ShellCompDirectiveNoFileComp)) // it was just defined
	from := set.String("from", "", "the `version` to start from, or today for the cells table")
	for _, flag := range flags {
		help := fmt.Sprintf("%s (%s)", flag.Help, strings.Join(takers[flag.Name], ", "))
		if flag.Kind == solve.Bool {
			set.Bool(flag.Name, false, help)
		} else {
			set.String(flag.Name, "", help)
		}
	}
	return func(revision string) app.Question {
		question := app.Question{Revision: revision, Problem: *problem, From: *from, Flags: map[string]string{}}
		for _, flag := range flags {
			if set.Changed(flag.Name) {
				question.Flags[flag.Name] = set.Lookup(flag.Name).Value.String()
			}
		}
		return question
	}
}

// budgetFlags adds the flags that limit a run, and for one that is queued those that say when. It returns a function that reads them.
func budgetFlags(set *pflag.FlagSet, queued bool) func() app.Budget {
	time := set.Duration("time", app.DefaultTime, "time for the search; none if only --nodes or --until is given")
	nodes := set.Int64("nodes", 0, "nodes for the search, in the algorithm's own unit")
	threads := set.Int("threads", 0, "threads for the search (default the worker's share of its cores)")
	until := set.String("until", "", "stop at this `time`, such as 06:00")
	var at string
	var priority int
	if queued {
		set.StringVar(&at, "at", "", "start no earlier than this `time`, such as 22:00 or \"2027-01-04 22:00\"")
		set.IntVar(&priority, "priority", 1, "from 1, which is worked first, to 4")
	}
	return func() app.Budget {
		return app.Budget{
			Time:     ifGiven(set, "time", time),
			Nodes:    ifGiven(set, "nodes", nodes),
			Threads:  ifGiven(set, "threads", threads),
			Priority: ifGiven(set, "priority", &priority),
			At:       at,
			Until:    *until,
		}
	}
}

// ifGiven is nil unless the user set the flag.
func ifGiven[T any](set *pflag.FlagSet, name string, value *T) *T {
	if !set.Changed(name) {
		return nil
	}
	return value
}
