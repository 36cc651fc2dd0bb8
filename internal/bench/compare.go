package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/tables"
)

// trial is an instance with its flags, and its best known value if there is one.
type trial struct {
	name   string
	load   func() (*plant.Plant, error)
	params solve.Params
	known  string
}

// trialsIn reads the trials of the folder in args, or returns the generated ones if there is none.
// Each row of its expected.csv names a plant in the given column.
func trialsIn(ctx context.Context, args []string, generated []trial, column string, of func(row map[string]string) []trial) (trials []trial, err error) {
	if len(args) == 0 {
		return generated, nil
	}
	rows, err := readExpected(args[0])
	for _, row := range rows {
		for _, t := range of(row) {
			t.load = func() (*plant.Plant, error) {
				return tables.Load(ctx, tables.Recipe{}, filepath.Join(args[0], row[column]))
			}
			trials = append(trials, t)
		}
	}
	return trials, err
}

// compare writes a row for each trial, and then how each algorithm did over all of them.
func (o *options) compare(ctx context.Context, out io.Writer, problem *solve.Problem, trials []trial) error {
	o.dropMissingRivals()
	table := newTable(out, append([]string{"instance", "known"}, o.algorithms...)...)
	tallies := make([]tally, len(o.algorithms))
	for _, t := range trials {
		if !o.wants(t.name) {
			continue
		}
		p, err := t.load()
		if err != nil {
			return err
		}
		cells := []any{t.name, t.known}
		for i, algorithm := range o.algorithms {
			request := solve.Request{Plant: p, Algorithm: algorithm, Params: t.params}
			var m measured
			if rival := rivals[algorithm]; rival.run != nil {
				m, err = rival.run(ctx, problem, request, o.limits)
			} else {
				m, err = measure(ctx, problem, request, o.limits, o.enough(t.known))
			}
			if err != nil {
				return fmt.Errorf("%s, %s: %w", t.name, algorithm, err)
			}
			tallies[i].add(m, t.known)
			cells = append(cells, m)
		}
		table.row(cells...)
	}
	fmt.Fprintln(out)
	summary := newTable(out, "algorithm", "runs", "proved", "at known value", "mean distance", "worst distance", "median time", "worst time", "nodes a second")
	for i, t := range tallies {
		slices.Sort(t.times)
		if len(t.times) > 0 {
			summary.row(o.algorithms[i], len(t.times), t.proved, t.reached, percent(t.distance/float64(max(1, t.compared))),
				percent(t.worst), t.times[len(t.times)/2], t.times[len(t.times)-1], fmt.Sprintf("%.0f", float64(t.nodes)/t.elapsed.Seconds()))
		}
	}
	fmt.Fprintf(out, "\nPeak memory: %s\n", peakMemory(os.Getpid()))
	return nil
}

func percent(share float64) string {
	return strings.Replace(fmt.Sprintf("%.2f%%", 100*share), "-0.00", "0.00", 1)
}

// tally sums up one algorithm's runs.
type tally struct {
	proved, reached, compared int
	distance, worst           float64
	times                     []time.Duration
	nodes                     int64
	elapsed                   time.Duration
}

func (t *tally) add(m measured, known string) {
	t.nodes += m.Nodes
	t.elapsed += m.Elapsed
	t.times = append(t.times, m.Elapsed)
	if m.Optimal() {
		t.proved++
	}
	if m.Best == nil || known == "" {
		return
	}
	miss := shortfall(m.Sense, m.Best.Objective, known)
	t.compared++
	if miss <= 0 {
		t.reached++
	}
	t.distance += miss
	t.worst = max(t.worst, miss)
}

// shortfall is the share by which an objective misses a printed value, and 0 if it rounds to it.
func shortfall(sense solve.Sense, objective float64, known string) float64 {
	value, _ := strconv.ParseFloat(known, 64)
	_, decimals, _ := strings.Cut(known, ".")
	miss := objective - value
	if sense == solve.Maximise {
		miss = -miss
	}
	const halfADigit = 0.5000001 // and a little, for a value that lies just on the half
	if math.Abs(miss) <= halfADigit*math.Pow10(-len(decimals)) {
		return 0
	}
	if value == 0 {
		return miss
	}
	return miss / value
}

// enough stops a run at the known value, if --until-known asks for that.
func (o *options) enough(known string) func(solve.Sense, float64) bool {
	if !o.untilKnown || known == "" {
		return nil
	}
	return func(sense solve.Sense, objective float64) bool { return shortfall(sense, objective, known) <= 0 }
}

func (m measured) String() string {
	switch {
	case m.Best == nil:
		return fmt.Sprintf("none, %.2f s", m.Elapsed.Seconds())
	case m.Optimal():
		return fmt.Sprintf("**%.9g** proved, %.2f s", m.Best.Objective, m.Elapsed.Seconds())
	case m.Bound != nil:
		return fmt.Sprintf("%.9g (gap %s), found at %.2f s", m.Best.Objective, percent(solve.Gap(m.Best.Objective, *m.Bound)), m.Found.Seconds())
	default:
		return fmt.Sprintf("%.9g, found at %.2f s", m.Best.Objective, m.Found.Seconds())
	}
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

const unknown = "unknown"

// peakMemory is a process's largest resident size, which only Linux tells.
func peakMemory(pid int) string {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	match := highWater.FindSubmatch(status)
	if match == nil {
		return unknown
	}
	kilobytes, _ := strconv.Atoi(string(match[1]))
	return fmt.Sprintf("%d MB", kilobytes>>10)
}
