package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

func (a *app) diffCommand() *cobra.Command {
	return command("diff REF REF", "Compare two versions, or two revisions", "cellwright diff shop/main@1 shop/main@2\ncellwright diff shop@1 shop@2",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			switch versions := study.IsVersion(args[0]); {
			case versions != study.IsVersion(args[1]):
				return fault.Usage("a version and a revision cannot be compared").Fix("name two of a kind; `show VERSION --on REVISION` scores a version on other data")
			case versions:
				return a.diffVersions(ctx, st, args[0], args[1])
			default:
				return a.diffRevisions(ctx, st, args[0], args[1])
			}
		}))
}

const diffRows = 60

func (a *app) diffVersions(ctx context.Context, st *store.Store, before, after string) error {
	s, err := report.Gather(ctx, st, after)
	if err == nil {
		err = s.Against(ctx, st, before)
	}
	if err != nil {
		return err
	}
	c := s.Comparison
	return a.emit(c, func() {
		a.sayf("%s to %s: %s from %s to %s", c.Before, c.After, s.Outcome.Question.Goal, report.Number(c.ObjectiveBefore), report.Number(c.ObjectiveAfter))
		if c.DataEffect == nil {
			a.sayf("  the objectives differ, or the old design cannot serve the new data")
		} else {
			a.sayf("  %s from the data, had nothing moved", report.Signed(*c.DataEffect))
			a.sayf("  %s from the design", report.Signed(*c.DesignEffect))
		}
		if moves := s.Moves(); len(moves.Rows) > 0 {
			a.section(moves.First(diffRows, "--json"))
		} else {
			a.sayf("no machine moves")
		}
		parts := report.NewTable("", "part,change,from,to")
		for _, move := range c.MovedParts {
			parts.Add(move.Name, "moves", move.From, move.To)
		}
		for i, names := range [][]string{c.AddedParts, c.RemovedParts, c.ReroutedParts} {
			for _, name := range names {
				parts.Add(name, []string{"is new", "is gone", "is rerouted"}[i], nil, nil)
			}
		}
		a.section(parts.Tidy().First(diffRows, "--json"))
		measures := report.NewTable("", "measure,before,after,change")
		for _, name := range slices.Sorted(maps.Keys(c.Metrics)) {
			if shift := c.Metrics[name]; shift.Before != shift.After {
				measures.Add(report.Label(name), shift.Before, shift.After, report.Change(shift.After-shift.Before))
			}
		}
		a.section(measures)
	})
}

func (a *app) diffRevisions(ctx context.Context, st *store.Store, beforeRef, afterRef string) error {
	before, err := st.Revision(ctx, beforeRef)
	if err != nil {
		return err
	}
	after, err := st.Revision(ctx, afterRef)
	if err != nil {
		return err
	}
	changes, err := st.DiffRevisions(ctx, before, after)
	if err != nil {
		return err
	}
	result := map[string]any{
		"before": before.Ref(), "after": after.Ref(), "changes": changes,
		"total_traffic_before": before.TotalTraffic, "total_traffic_after": after.TotalTraffic,
	}
	return a.emit(result, func() {
		a.sayf("%s to %s: %s, total traffic from %s to %s", before.Ref(), after.Ref(),
			report.Count(len(changes), "change"), report.Number(before.TotalTraffic), report.Number(after.TotalTraffic))
		t := report.NewTable("", "table,row,change,before,after")
		for _, c := range changes {
			t.Add(c.Table, c.Subject, c.Change, fieldsOf(c.Before), fieldsOf(c.After))
		}
		a.section(t.Tidy().First(diffRows, "--json"))
	})
}

func fieldsOf(row map[string]any) string {
	var fields []string
	for _, name := range slices.Sorted(maps.Keys(row)) {
		if row[name] != nil {
			fields = append(fields, fmt.Sprint(name, " ", report.Text(row[name])))
		}
	}
	return strings.Join(fields, ", ")
}
