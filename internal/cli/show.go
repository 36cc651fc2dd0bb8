package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) showCommand() *cobra.Command {
	cmd := command("show REF", "Show a revision, a version or a sweep",
		"cellwright show shop@2\ncellwright show shop/main\ncellwright show shop/main@approved --on shop\ncellwright show sweep:1")
	on := cmd.Flags().String("on", "", "score the version on this `revision`")
	front := cmd.Flags().Bool("front", false, "list the whole Pareto front")
	return does(cmd, func(ctx context.Context, args []string) error {
		switch ref := args[0]; {
		case app.IsVersion(ref):
			return c.showVersion(ctx, app.VersionRequest{Version: ref, On: *on}, *front)
		case *on != "" || *front:
			return fault.Usage("--on and --front are for a version, and %s is none", ref).Fix("write PLANT/DESIGN")
		case app.IsSweep(ref):
			return c.showRun(ctx, args)
		default:
			return c.showRevision(ctx, ref)
		}
	})
}

func (c *console) showRevision(ctx context.Context, ref string) error {
	if c.json { // which needs no tables
		revision, err := c.app.Revision(ctx, ref)
		if err != nil {
			return err
		}
		return c.printJSON(revision)
	}
	dossier, err := c.app.Dossier(ctx, app.DossierRequest{Ref: ref})
	if err != nil {
		return err
	}
	revision := dossier.Revision
	c.sayf("%s: %s", revision.Ref(), report.Size(revision.Summary))
	c.sayf("by %s", report.Byline(revision.Signature, revision.CreatedAt))
	c.section(report.Sizes(dossier.Plant))
	c.briefSection(report.Of(dossier).Today())
	c.warn(revision.Warnings)
	return nil
}

func (c *console) showVersion(ctx context.Context, request app.VersionRequest, front bool) error {
	outcome, err := c.app.Version(ctx, request)
	switch {
	case err != nil:
		return err
	case !front:
		return c.showOutcomes(ctx, outcome)
	case len(outcome.Front) == 0:
		return fault.NotFound("%s has no Pareto front", outcome.Title()).Fix("solve a layout with no --objective")
	default:
		return c.emit(outcome, func() { c.table(report.Front(outcome.Solution)) })
	}
}

// showOutcomes shows one run or version, or the runs of a sweep.
func (c *console) showOutcomes(ctx context.Context, outcomes ...app.Outcome) error {
	if c.json {
		return c.printJSON(app.Outcomes(outcomes))
	}
	dossier, err := c.app.DossierOf(ctx, outcomes...)
	if err != nil {
		return err
	}
	if r := report.Of(dossier); r.Sweep != nil {
		c.printSweep(r)
	} else {
		c.printOutcome(r)
	}
	return nil
}

func (c *console) printSweep(r report.Report) {
	c.sayf("%s on %s", r.Title(), r.Revision.Ref())
	if r.Before != nil {
		c.sayf("%s today: %s", r.Sweep[0].Goal, report.Amount(r.Before.Objective, r.Sweep[0].Unit))
	}
	c.section(r.Runs())
}

func (c *console) printOutcome(r report.Report) {
	o := r.Outcome
	subject := r.Title()
	if o.Design == nil {
		subject += " is " + o.State
	}
	c.sayf("%s: %s on %s, %s", subject, o.Problem, o.RevisionRef(), report.Effort(*o))
	if o.Error != nil {
		for line := range strings.Lines(*o.Error) {
			c.sayf("  %s", strings.TrimSpace(line))
		}
	}
	for _, review := range o.Reviews {
		c.sayf("%s", report.Review(review))
	}
	if o.Solution != nil {
		c.sayEach("", r.Alerts())
		c.sayEach("", r.Verdict())
	}
	if certificate := report.Certificate(*o); certificate != "" {
		c.sayf("%s", certificate)
	}
	if o.Solution == nil {
		return
	}
	if o.Drift != nil {
		c.printDrift(r.Title(), *o.Drift)
	}
	c.sayEach("", r.Advice())
	for _, t := range r.Summary() {
		c.briefSection(t)
	}
	if o.Solution.Facets.WholeCentres {
		c.printMatrices(r)
	}
	c.section(r.Measures())
	if len(o.Front) > 1 {
		c.sayf("")
		c.sayf("`cellwright show %s --front` lists all %d trade-offs", r.Title(), len(o.Front))
	}
}
