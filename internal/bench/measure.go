package bench

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/solve"
)

// options are the flags that every solver suite takes.
type options struct {
	limits     solve.Limits
	algorithms []string
	only       string
	untilKnown bool
}

func (o *options) bind(cmd *cobra.Command, budget time.Duration, algorithms ...string) {
	flags := cmd.Flags()
	flags.DurationVar(&o.limits.Time, "time", budget, "time for each run")
	flags.Int64Var(&o.limits.Nodes, "nodes", 0, "nodes for each run")
	flags.Uint64Var(&o.limits.Seed, "seed", 1, "seed of each run")
	flags.IntVar(&o.limits.Threads, "threads", runtime.NumCPU(), "threads for each run")
	flags.StringSliceVar(&o.algorithms, "algorithms", algorithms, "what to run")
	flags.BoolVar(&o.untilKnown, "until-known", false, "stop each run at the known value")
	flags.StringVar(&o.only, "only", "*", "run the instances whose names match this pattern")
}

// wants reports whether --only selects the instance.
func (o *options) wants(name string) bool { return selects(o.only, name) }

func selects(pattern, name string) bool {
	matched, _ := filepath.Match(pattern, name)
	return matched
}

// measured is a result, with the time at which its objective was first seen.
type measured struct {
	solve.Result
	Sense solve.Sense
	Found time.Duration
}

// measure solves a request. If enough is not nil, the search is cancelled as soon
// as its objective satisfies it, which times the way to a known value.
func measure(ctx context.Context, problem *solve.Problem, request solve.Request, limits solve.Limits,
	enough func(solve.Sense, float64) bool,
) (measured, error) {
	task, err := problem.Prepare(request)
	if err != nil {
		return measured{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	search := task.NewSearch(limits, solve.Progress{})
	m := measured{Sense: task.Terms.Sense}
	done := make(chan struct{})
	go func() {
		defer close(done)
		m.Result, err = search.Run(ctx)
	}()
	var last *float64
	tick := time.NewTicker(5 * time.Millisecond)
	defer tick.Stop()
	for running := true; running; {
		select {
		case <-done:
			running = false
		case <-tick.C:
		}
		if objective, _ := search.Glance(); objective != nil && (last == nil || *objective != *last) {
			last = objective
			m.Found = search.Elapsed()
			if enough != nil && enough(m.Sense, *objective) {
				cancel()
			}
		}
	}
	m.Found = min(m.Found, m.Elapsed)
	return m, err
}

// readExpected returns the rows of a folder's expected.csv, by heading.
func readExpected(folder string) ([]map[string]string, error) {
	text, err := os.ReadFile(filepath.Join(folder, "expected.csv"))
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) == 0 {
		return nil, err
	}
	rows := make([]map[string]string, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = map[string]string{}
		for column, heading := range records[0] {
			rows[i][heading] = record[column]
		}
	}
	return rows, nil
}

// table writes a Markdown table row by row, so that a long suite shows its results as they come.
type table struct{ out io.Writer }

func newTable(out io.Writer, headings ...string) table {
	fmt.Fprintf(out, "| %s |\n|%s\n", strings.Join(headings, " | "), strings.Repeat("---|", len(headings)))
	return table{out}
}

func (t table) row(cells ...any) {
	for _, cell := range cells {
		if d, ok := cell.(time.Duration); ok {
			cell = fmt.Sprintf("%.2f s", d.Seconds())
		}
		fmt.Fprintf(t.out, "| %v ", cell)
	}
	fmt.Fprintln(t.out, "|")
}
