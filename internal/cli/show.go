package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

func (a *app) showCommand() *cobra.Command {
	var on string
	var front bool
	cmd := command("show REF", "Show a revision, a version or a sweep",
		"cellwright show shop@2\ncellwright show shop/main\ncellwright show shop/main@approved --on shop\ncellwright show sweep:1",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			if !study.IsVersion(args[0]) {
				if on != "" || front {
					return fault.Usage("--on and --front are for a version, and %s is none", args[0]).Fix("write PLANT/DESIGN")
				}
				subject, err := report.Gather(ctx, st, args[0])
				if err != nil {
					return err
				}
				return a.show(subject)
			}
			outcome, err := study.OfVersion(ctx, st, args[0])
			if err == nil && on != "" {
				var revision store.Revision
				if revision, err = st.Revision(ctx, on); err == nil {
					outcome, err = study.On(ctx, st, outcome, revision)
				}
			}
			switch {
			case err != nil:
				return err
			case front && len(outcome.Solution.Front) == 0:
				return fault.New("%s has no Pareto front", outcome.Title()).Fix("solve a layout with no --objective")
			case front:
				return a.emit(outcome, func() { a.table(report.Front(outcome.Solution)) })
			default:
				return a.showOutcome(ctx, st, outcome)
			}
		}))
	cmd.Flags().StringVar(&on, "on", "", "score the version on this `revision`")
	cmd.Flags().BoolVar(&front, "front", false, "list the whole Pareto front")
	return cmd
}

func (a *app) showOutcome(ctx context.Context, st *store.Store, outcome study.Outcome) error {
	if a.json { // which needs no plant
		return a.emit(outcome, nil)
	}
	subject, err := report.Of(ctx, st, outcome)
	if err != nil {
		return err
	}
	return a.show(subject)
}

func (a *app) show(s *report.Subject) error {
	switch {
	case s.Outcome != nil:
		return a.emit(s.Outcome, func() { a.printOutcome(s) })
	case s.Sweep != nil:
		return a.emit(s.Sweep, func() {
			if a.sayf("%s on %s", s.Title(), s.Revision.Ref()); s.Before != nil {
				a.sayf("%s today: %s", s.Sweep[0].Question.Goal, report.Number(s.Before.Objective))
			}
			a.section(s.Runs())
		})
	default:
		return a.emit(recordOf(s.Revision), func() { a.printRevision(s) })
	}
}

func (a *app) printRevision(s *report.Subject) {
	r := recordOf(s.Revision)
	a.sayf("%s: %s", s.Title(), sizeOf(r.Summary))
	a.sayf("%s", strings.TrimSuffix("by "+r.Author+", "+report.When(r.CreatedAt)+": "+r.Message, ": "))
	a.section(report.Sizes(s.Plant))
	if today, known := design.Today(s.Plant); known {
		a.section(report.Cells(today))
		a.sayf("inter-cell traffic today: %s", report.Number(flow.Traffic(s.Plant, today)))
	}
	a.warn(r.Warnings)
}

func (a *app) printOutcome(s *report.Subject) {
	o := *s.Outcome
	state := ""
	if o.Version == nil {
		state = " is " + o.Run.State + ":"
	}
	a.sayf("%s%s %s on %s, %s", s.Title(), cmp.Or(state, ":"), o.Question.Problem, s.Revision.Ref(), report.Effort(o))
	if o.Run != nil && o.Run.Failure != nil {
		for line := range strings.Lines(*o.Run.Failure) {
			a.sayf("  %s", strings.TrimSpace(line))
		}
	}
	if o.Version != nil && o.Version.Approval != nil {
		approval := o.Version.Approval
		a.sayf("%s", strings.TrimSuffix("approved by "+approval.Author+", "+report.When(approval.At)+": "+approval.Message, ": "))
	}
	if o.Solution == nil {
		return
	}
	a.sayf("%s %s, %s", o.Question.Goal, report.Number(o.Solution.Objective), report.Proof(o))
	if saving, moves := s.Saving(), len(s.Moves().Rows); moves > 0 && report.HasLoads(o.Solution.Design) {
		a.sayf("%s, with %s to buy, move or retire", saving, report.Count(moves, "machine"))
	} else if moves > 0 {
		a.sayf("%s, with %s moved", saving, report.Count(moves, "machine"))
	} else if saving != "" {
		a.sayf("%s", saving)
	}
	if o.Drift != nil {
		a.printDrift(s.Title(), *o.Drift)
	}
	const rows = 100
	a.section(report.Cells(o.Solution.Design).First(rows, "--json"))
	if report.HasLoads(o.Solution.Design) {
		a.section(report.Loads(s.Plant, o.Solution.Design).First(rows, "--json"))
	} else if len(o.Solution.Placements) == 0 {
		a.printMatrices(s)
	}
	a.section(s.Measures())
	if front := o.Solution.Front; len(front) > 1 {
		a.sayf("")
		a.sayf("`cellwright show %s --front` lists all %d trade-offs", s.Title(), len(front))
	}
}
