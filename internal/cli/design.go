package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
	"github.com/cellwright/cellwright/internal/tables"
)

func (a *app) designCommand() *cobra.Command {
	return group("design", "Import, approve or copy a design", a.designImportCommand(), a.approveCommand(), a.saveMemberCommand())
}

func (a *app) designImportCommand() *cobra.Command {
	var f questionFlags
	var message string
	cmd := command("import PLANT[@N]/NAME FILE", "Check and score a design made by hand, and save it as a version",
		"cellwright design import shop/mine cells.csv --max-cell-size 6\ncellwright design import shop/plan plan.xlsx --problem layout",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			revision, name, named := strings.Cut(args[0], "/")
			if !named {
				return fault.Usage("%q names no design", args[0]).Fix("write PLANT/NAME")
			}
			if err := store.CheckName("design", name); err != nil {
				return err
			}
			posed, err := f.pose(ctx, st, revision)
			if err != nil {
				return err
			}
			d, warnings, err := tables.ReadDesign(args[1])
			if err != nil {
				return err
			}
			a.warn(append(warnings, posed.Question.Warnings...))
			solution, err := posed.Task.Score(d)
			if err != nil {
				return fmt.Errorf("%s: %w", args[1], err)
			}
			return a.save(ctx, st, store.Draft{Signature: a.signature(message), Design: name, Question: posed.Question, Solution: solution}, posed.Task.Request.From)
		}))
	cmd.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	f.bind(cmd)
	return cmd
}

func (a *app) save(ctx context.Context, st *store.Store, draft store.Draft, from *design.Design) error {
	outcome, err := study.Save(ctx, st, draft, from)
	if err != nil {
		return err
	}
	return a.showOutcome(ctx, st, outcome)
}

func (a *app) approveCommand() *cobra.Command {
	var message string
	cmd := command("approve REF", "Make a version the one that @approved names", `cellwright design approve shop/main@2 -m "agreed with maintenance"`,
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			version, err := st.Version(ctx, args[0])
			if err != nil {
				return err
			}
			if err := st.Approve(ctx, version, a.signature(message)); err != nil {
				return err
			}
			outcome, err := study.OfVersion(ctx, st, version.Ref())
			if err != nil {
				return err
			}
			return a.emit(outcome, func() { a.sayf("approved %s", version.Ref()) })
		}))
	cmd.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	return cmd
}

func (a *app) saveMemberCommand() *cobra.Command {
	var name, message string
	var member int
	var cmd *cobra.Command
	cmd = command("save REF", "Save a version again, or a member of its Pareto front",
		"cellwright design save shop/plan --member 7\ncellwright design save shop/main-max-cell-size-6 --design main",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			o, err := study.OfVersion(ctx, st, args[0])
			if err != nil {
				return err
			}
			draft := store.Draft{Design: cmp.Or(name, o.Version.Design), Question: o.Question, Solution: *o.Solution, Bound: o.Version.Bound, Optimal: o.Version.Optimal}
			origin := "copy of " + o.Title()
			if cmd.Flags().Changed("member") {
				origin, draft.Bound, draft.Optimal = fmt.Sprintf("member %d of %s", member, o.Title()), nil, false
				if draft.Solution, err = study.Member(ctx, st, o, member); err != nil {
					return err
				}
			}
			draft.Signature = a.signature(cmp.Or(message, origin))
			return a.save(ctx, st, draft, nil)
		}))
	cmd.Flags().IntVar(&member, "member", 0, "the member's `number`, as show --front lists it")
	cmd.Flags().StringVar(&name, "design", "", "the `name` to save it under (default the version's own)")
	cmd.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	return cmd
}
