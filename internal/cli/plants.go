package cli

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// revisionRecord is the JSON of a revision.
type revisionRecord struct {
	Plant    string `json:"plant"`
	Revision int    `json:"revision"`
	flow.Summary
	Message   string    `json:"message"`
	Author    string    `json:"author"`
	CreatedAt time.Time `json:"created_at"`
	Warnings  []string  `json:"warnings"`
}

func recordOf(r store.Revision) revisionRecord {
	size := flow.Summary{Machines: r.Machines, Parts: r.Parts, TotalTraffic: r.TotalTraffic}
	return revisionRecord{r.Plant, r.Number, size, r.Message, r.Author, r.CreatedAt, r.Warnings}
}

func (a *app) exportCommand() *cobra.Command {
	return command("export PLANT[@N] FOLDER", "Write a revision as clean CSV", "cellwright export shop@2 q2",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			revision, err := st.Revision(ctx, args[0])
			if err != nil {
				return err
			}
			p, err := st.Load(ctx, revision)
			if err != nil {
				return err
			}
			paths, err := tables.Export(p, args[1])
			if err != nil {
				return err
			}
			return a.emit(map[string]any{"plant": revision.Plant, "revision": revision.Number, "files": paths}, func() {
				for _, path := range paths {
					a.sayf("%s", path)
				}
			})
		}))
}

func (a *app) plantsCommand() *cobra.Command {
	return command("plants", "List the plants", "", a.withStore(func(ctx context.Context, st *store.Store, _ []string) error {
		plants, err := st.Plants(ctx)
		if err != nil {
			return err
		}
		records := []revisionRecord{}
		t := report.NewTable("", "plant,revision,machines,parts,designs,changed")
		for _, p := range plants {
			records = append(records, recordOf(p.Revision))
			t.Add(p.Plant, p.Number, p.Machines, p.Parts, int(p.Designs), report.When(p.CreatedAt))
		}
		return a.emit(records, func() {
			if a.table(t); len(plants) == 0 {
				a.notef("there are no plants yet; try `cellwright demo` or `cellwright import`")
			}
		})
	}))
}

// versionRecord is the JSON of a version in a log.
type versionRecord struct {
	Design    string    `json:"design"`
	Problem   string    `json:"problem"`
	Objective float64   `json:"objective"`
	Optimal   bool      `json:"optimal"`
	Approved  bool      `json:"approved"`
	Run       *int64    `json:"run"`
	Message   string    `json:"message"`
	Author    string    `json:"author"`
	CreatedAt time.Time `json:"created_at"`
}

func (a *app) logCommand() *cobra.Command {
	return command("log PLANT", "List a plant's revisions, newest first, each with the versions made on it", "cellwright log shop",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			revisions, err := st.Revisions(ctx, args[0])
			if err != nil {
				return err
			}
			versions, err := st.Versions(ctx, revisions[0].PlantID)
			if err != nil {
				return err
			}
			type entry struct {
				revisionRecord
				Versions []versionRecord `json:"versions"`
			}
			var entries []entry
			t := report.NewTable("", "reference,when,author,what,message")
			for _, r := range revisions {
				e := entry{recordOf(r), []versionRecord{}}
				t.Add(r.Ref(), report.When(r.CreatedAt), r.Author, sizeOf(e.Summary), r.Message)
				for _, v := range slices.DeleteFunc(slices.Clone(versions), func(v store.Version) bool { return v.Question.RevisionID != r.ID }) {
					e.Versions = append(e.Versions, versionRecord{v.Ref(), v.Question.Problem, v.Objective, v.Optimal, v.Approved, v.RunID, v.Message, v.Author, v.CreatedAt})
					what := v.Question.Goal + " " + report.Number(v.Objective)
					if v.Optimal {
						what += ", optimal"
					}
					if v.Approved {
						what += ", approved"
					}
					t.Add("  "+v.Ref(), report.When(v.CreatedAt), v.Author, what, v.Message)
				}
				entries = append(entries, e)
			}
			return a.emit(entries, func() { a.table(t.Tidy()) })
		}))
}

func (a *app) plantCommand() *cobra.Command {
	var message string
	fork := command("fork PLANT[@N] NEW", "Start a new plant from a revision, for a what-if study", "cellwright plant fork shop@3 shop-new-lathe",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			revision, err := st.Fork(ctx, args[0], args[1], a.signature(message))
			if err != nil {
				return err
			}
			return a.emit(recordOf(revision), func() { a.sayf("%s: %s", revision.Ref(), revision.Message) })
		}))
	fork.Flags().StringVarP(&message, "message", "m", "", "why, for the log")
	return group("plant", "Fork a plant", fork)
}
