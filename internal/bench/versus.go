package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/child"
)

// earliestCutOff lets the other binary finish a short proof, whose time is mostly noise.
const earliestCutOff = 2 * time.Second

// versus measures this build beside another cellwright binary, through the commands that users run.
type versus struct {
	other, flags string
	only         []string
	time         time.Duration
	cutOff       float64
	threads      int
	seed         uint64
}

func versusCommand() *cobra.Command {
	var v versus
	cmd := &cobra.Command{
		Use:   "versus --other BINARY [SET | PLANT]...",
		Short: "Solve with this build and with another cellwright, and compare their proofs, designs and bounds",
		Long: "A SET is a folder of the traffic or the grouping suite, with its expected.csv. Any other path is a plant to import.\n" +
			"With no path, the instances are those that the traffic and grouping suites generate.\n" +
			"Each binary has a private server of its own. They take turns, and the times are those of the searches.",
		Example: "  cellbench versus --other old/cellwright traffic --only 'm100*' --time 10m --cut-off 4\n" +
			"  cellbench versus --other old/cellwright hubs/m300 hubs/m1000 --flags '--max-cell-size 10'",
		RunE: func(cmd *cobra.Command, args []string) error { return v.run(cmd.Context(), cmd.OutOrStdout(), args) },
	}
	flags := cmd.Flags()
	flags.StringVar(&v.other, "other", "", "the cellwright binary to compare with")
	flags.StringVar(&v.flags, "flags", "", "further flags of cellwright solve, for both binaries")
	flags.StringSliceVar(&v.only, "only", []string{"*"}, "run the instances whose names match one of these patterns")
	flags.DurationVar(&v.time, "time", 30*time.Second, "time for each run")
	flags.Float64Var(&v.cutOff, "cut-off", 0, "where this build has a proof, stop the other at this multiple of its time; 0 for never")
	flags.IntVar(&v.threads, "threads", runtime.NumCPU(), "threads for each run")
	flags.Uint64Var(&v.seed, "seed", 1, "seed of each run")
	return cmd
}

// match is a plant to import, and the flags to solve it with.
type match struct {
	name, path string
	flags      []string
	generate   func() (*plant.Plant, error) // for a plant that has no path yet
}

func newMatch(problem string, t trial, path string) match {
	m := match{name: t.name, path: path, flags: []string{"--problem", problem}, generate: t.load}
	for _, flag := range slices.Sorted(maps.Keys(t.params)) {
		m.flags = append(m.flags, "--"+flag, t.params[flag])
	}
	return m
}

func generatedMatches(seed uint64) (matches []match) {
	for _, t := range generatedTraffic(seed) {
		matches = append(matches, newMatch("traffic", t, ""))
	}
	for _, t := range generatedGrouping(seed) {
		matches = append(matches, newMatch("grouping", t, ""))
	}
	return matches
}

// export writes a generated plant to a folder, which becomes its path.
func (m *match) export(folder string) error {
	p, err := m.generate()
	if err != nil {
		return err
	}
	m.path = folder
	_, err = tables.Export(p, folder)
	return err
}

// matchesIn lists those of a set, or the one of a plant.
func matchesIn(path string) (matches []match, err error) {
	if _, err := os.Stat(filepath.Join(path, "expected.csv")); err != nil {
		return []match{{name: filepath.Base(path), path: path}}, nil
	}
	rows, err := readExpected(path)
	for _, row := range rows {
		problem, trials := "traffic", trafficTrials
		if row["best"] == "" {
			problem, trials = "grouping", groupingTrials
		}
		for _, t := range trials(row) {
			matches = append(matches, newMatch(problem, t, filepath.Join(path, row["file"])))
		}
	}
	return matches, err
}

// chosen lists the matches of all paths that --only selects.
func (v *versus) chosen(paths []string) (chosen []match, err error) {
	var all []match
	if len(paths) == 0 {
		all = generatedMatches(v.seed)
	}
	for _, path := range paths {
		matches, err := matchesIn(path)
		if err != nil {
			return nil, err
		}
		all = append(all, matches...)
	}
	for _, m := range all {
		if slices.ContainsFunc(v.only, func(pattern string) bool { return selects(pattern, m.name) }) {
			m.flags = append(m.flags, "--threads", fmt.Sprint(v.threads), "--seed", fmt.Sprint(v.seed))
			m.flags = append(m.flags, strings.Fields(v.flags)...)
			chosen = append(chosen, m)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no instance matches --only %s", strings.Join(v.only, ","))
	}
	return chosen, nil
}

func (v *versus) run(ctx context.Context, out io.Writer, paths []string) error {
	if v.other == "" {
		return errors.New("give --other, the cellwright binary to compare with")
	}
	program, err := exec.LookPath(v.other)
	if err != nil {
		return err
	}
	matches, err := v.chosen(paths)
	if err != nil {
		return err
	}
	ours, err := newContender(ctx, "")
	if err != nil {
		return err
	}
	defer ours.remove()
	theirs, err := newContender(ctx, program)
	if err != nil {
		return err
	}
	defer theirs.remove()
	scratch, err := os.MkdirTemp("", "cellbench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	table := newTable(out, "instance", "this build", "the other", "this build against the other")
	var total score
	for i, m := range matches {
		if m.path == "" {
			if err := m.export(filepath.Join(scratch, fmt.Sprint(i))); err != nil {
				return err
			}
		}
		our, err := ours.solve(m, v.time)
		if err != nil {
			return err
		}
		their, err := theirs.solve(m, v.timeForOther(our))
		if err != nil {
			return err
		}
		table.row(m.name, our, their, verdictOn(our, their))
		total.add(our, their)
	}
	total.write(out)
	return nil
}

func (v *versus) timeForOther(our answer) time.Duration {
	if v.cutOff == 0 || !our.Optimal {
		return v.time
	}
	multiple := time.Duration(v.cutOff * our.Seconds * float64(time.Second))
	return min(v.time, max(earliestCutOff, multiple))
}

// contender is a binary with a server of its own.
type contender struct {
	program string // empty for this build
	url     string
	remove  func()
	plants  map[string]string // the name under which each path has been imported
}

func newContender(ctx context.Context, program string) (*contender, error) {
	server, remove, err := child.TempServer("home")
	if err != nil {
		return nil, err
	}
	if err := server.Start(ctx); err != nil {
		remove()
		return nil, err
	}
	return &contender{program: program, url: server.URL(), remove: remove, plants: map[string]string{}}, nil
}

// run returns what a command printed.
func (c *contender) run(args ...string) ([]byte, error) {
	cmd := child.Command(c.url, args...)
	if c.program != "" {
		cmd = exec.Command(c.program, append(args, "--database", c.url)...)
	}
	var log bytes.Buffer
	cmd.Stderr = &log
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", cmd.Args, err, &log)
	}
	return output, nil
}

func (c *contender) solve(m match, limit time.Duration) (a answer, err error) {
	if c.plants[m.path] == "" {
		c.plants[m.path] = fmt.Sprint("plant", len(c.plants))
		if _, err := c.run("import", c.plants[m.path], m.path); err != nil {
			return a, err
		}
	}
	output, err := c.run(append([]string{"solve", c.plants[m.path], "--json", "--time", limit.String()}, m.flags...)...)
	if err != nil {
		return a, err
	}
	err = json.Unmarshal(output, &a)
	return a, err
}

// answer is what every release of `solve --json` says of a run.
type answer struct {
	Objective  float64
	Bound, Gap *float64
	Optimal    bool
	Seconds    float64
}

func (a answer) String() string {
	switch {
	case a.Optimal:
		return fmt.Sprintf("**%.9g** proved, %.2f s", a.Objective, a.Seconds)
	case a.Bound != nil && a.Gap != nil:
		return fmt.Sprintf("%.9g, bound %.9g, gap %s, %.1f s", a.Objective, *a.Bound, percent(*a.Gap), a.Seconds)
	default:
		return fmt.Sprintf("%.9g, no bound, %.1f s", a.Objective, a.Seconds)
	}
}

// verdictOn compares the times of proofs, or else the gaps.
func verdictOn(our, their answer) string {
	switch {
	case our.Optimal && their.Optimal && !solve.Near(our.Objective, their.Objective, solve.AgreementTolerance):
		return "THE PROOFS DISAGREE"
	case our.Optimal && their.Optimal:
		return fmt.Sprintf("%.2f times as fast", their.Seconds/our.Seconds)
	case our.Optimal:
		return fmt.Sprintf("more than %.1f times as fast", their.Seconds/our.Seconds)
	case their.Optimal:
		return "only the other has a proof"
	case our.Gap != nil && their.Gap != nil && *their.Gap > 0:
		return fmt.Sprintf("%.2f of the gap", *our.Gap / *their.Gap)
	default:
		return "no gaps to compare"
	}
}

// score sums up the instances that both binaries proved.
type score struct {
	ourSeconds, theirSeconds float64
	ratios                   []float64
}

func (s *score) add(our, their answer) {
	if our.Optimal && their.Optimal {
		s.ourSeconds += our.Seconds
		s.theirSeconds += their.Seconds
		s.ratios = append(s.ratios, their.Seconds/our.Seconds)
	}
}

func (s *score) write(out io.Writer) {
	if len(s.ratios) == 0 {
		return
	}
	fmt.Fprintf(out, "\nBoth proved %d, this build in %.2f s and the other in %.2f s. ", len(s.ratios), s.ourSeconds, s.theirSeconds)
	fmt.Fprintf(out, "This build is %.2f times as fast in the geometric mean, and from %.2f to %.2f times.\n",
		stat.GeometricMean(s.ratios, nil), slices.Min(s.ratios), slices.Max(s.ratios))
}
