package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/proof/prooffile"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/internal/solve/traffic"
)

// verifier proves instances with certificates, and checks each as a file.
type verifier struct {
	limits solve.Limits
	only   []string
	keep   string
}

func verifyCommand() *cobra.Command {
	var v verifier
	cmd := &cobra.Command{
		Use:   "verify [SET]...",
		Short: "Prove the instances of traffic or grouping folders, or generated plants, verify each proof, and compare the times",
		RunE:  func(cmd *cobra.Command, args []string) error { return v.run(cmd.Context(), cmd.OutOrStdout(), args) },
	}
	flags := cmd.Flags()
	flags.DurationVar(&v.limits.Time, "time", 30*time.Second, "time for each proof")
	flags.IntVar(&v.limits.Threads, "threads", runtime.NumCPU(), "threads for each proof and each check")
	flags.Uint64Var(&v.limits.Seed, "seed", 1, "seed of each run")
	flags.StringSliceVar(&v.only, "only", []string{"*"}, "run the instances whose names match one of these patterns")
	flags.StringVar(&v.keep, "keep", "", "write the proofs to this `folder`")
	return cmd
}

// chosen lists the trials of all sets that --only selects.
func (v *verifier) chosen(ctx context.Context, sets []string) (trials []trial, err error) {
	if len(sets) == 0 {
		trials = generatedTraffic(v.limits.Seed)
	}
	for _, set := range sets {
		more, err := trialsIn(ctx, []string{set}, nil, "file", func(row map[string]string) []trial {
			if row["best"] == "" {
				return groupingTrials(row)
			}
			return trafficTrials(row)
		})
		if err != nil {
			return nil, err
		}
		trials = append(trials, more...)
	}
	return slices.DeleteFunc(trials, func(t trial) bool {
		return !slices.ContainsFunc(v.only, func(pattern string) bool { return selects(pattern, t.name) })
	}), nil
}

func (v *verifier) run(ctx context.Context, out io.Writer, sets []string) error {
	trials, err := v.chosen(ctx, sets)
	if err != nil {
		return err
	}
	table := newTable(out, "instance", "known", "verified", "steps", "file", "proving", "checking", "ratio")
	var proving, checking time.Duration
	var ratios []float64
	var refusals []error
	for _, t := range trials {
		c, err := v.proveAndCheck(ctx, t)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		switch {
		case c.bytes == 0:
			table.row(t.name, t.known, "not proved", "", "", c.proving, "", "")
		case !c.Verified:
			table.row(t.name, t.known, "**refused**", c.steps, "", c.proving, c.checking, "")
			refusals = append(refusals, fmt.Errorf("%s: %s", t.name, c.Reason))
		default:
			ratio := c.checking.Seconds() / c.proving.Seconds()
			table.row(t.name, t.known, c.Objective.RatString(), c.steps, fmt.Sprintf("%d kB", 1+c.bytes>>10), c.proving, c.checking, fmt.Sprintf("%.2f", ratio))
			proving += c.proving
			checking += c.checking
			ratios = append(ratios, ratio)
		}
	}
	if len(ratios) > 0 {
		slices.Sort(ratios)
		fmt.Fprintln(out)
		summary := newTable(out, "instances", "verified", "refused", "proving", "checking", "median ratio", "worst ratio")
		summary.row(len(trials), len(ratios), len(refusals), proving, checking, fmt.Sprintf("%.2f", ratios[len(ratios)/2]), fmt.Sprintf("%.2f", slices.Max(ratios)))
	}
	return errors.Join(refusals...)
}

// checked is one proof and its check.
type checked struct {
	proof.Verdict
	proving, checking time.Duration // the check includes reading the file
	steps, bytes      int           // of the gzipped file; 0 if there is no proof
}

func (v *verifier) proveAndCheck(ctx context.Context, t trial) (c checked, err error) {
	f, proving, err := v.prove(ctx, t)
	c.proving = proving
	if f == nil {
		return c, err
	}
	var file bytes.Buffer
	if err := prooffile.Write(&file, f, true); err != nil {
		return c, err
	}
	c.steps = len(f.Certificate.Steps)
	c.bytes = file.Len()
	if v.keep != "" {
		if err := os.WriteFile(filepath.Join(v.keep, t.name+".json.gz"), file.Bytes(), 0o644); err != nil {
			return c, err
		}
	}
	began := time.Now()
	f, err = prooffile.Read(&file, prooffile.DefaultMegabytes)
	if err != nil {
		return c, err
	}
	c.Verdict, err = proof.Check(ctx, f, v.limits.Threads)
	c.checking = time.Since(began)
	return c, err
}

// prove returns no file if the search ends with no optimum.
func (v *verifier) prove(ctx context.Context, t trial) (*proof.File, time.Duration, error) {
	p, err := t.load()
	if err != nil {
		return nil, 0, err
	}
	problem := traffic.Problem
	if t.params.Has("objective") || t.params.Has("void-weight") {
		problem = grouping.Problem
	}
	task, err := problem.Prepare(solve.Request{Plant: p, Algorithm: "auto", Params: t.params})
	if err != nil {
		return nil, 0, err
	}
	limits := v.limits
	limits.Certify = true
	search := task.NewSearch(limits, solve.Progress{})
	result, err := search.Run(ctx)
	if err != nil || !result.Optimal() {
		return nil, result.Elapsed, err
	}
	certificate, err := search.Certificate()
	if err != nil {
		return nil, 0, err
	}
	f, err := proof.NewFile(task.Claim(result.Best), *certificate)
	return f, result.Elapsed, err
}
