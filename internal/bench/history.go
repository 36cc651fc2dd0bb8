package bench

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/store"
)

// historyBench times SQL on a plant of many years, beside the same data as a new plant.
type historyBench struct {
	years
	audits   string // the folder of the queries
	database string
}

func historyCommand() *cobra.Command {
	var b historyBench
	cmd := &cobra.Command{
		Use:   "history",
		Short: "Time the audits after years of nightly imports and runs",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return withRig(cmd.Context(), func(r *rig) { b.measure(r, cmd.OutOrStdout()) })
		},
	}
	cmd.Flags().IntVar(&b.revisions, "revisions", 2000, "nightly revisions, in which 1% of the demands and 0.1% of the routings change")
	cmd.Flags().IntVar(&b.parts, "parts", 2000, "parts, of seven steps each")
	cmd.Flags().IntVar(&b.versions, "versions", 5000, "runs, each with its version")
	cmd.Flags().StringVar(&b.audits, "audits", "sql/audits", "the folder of the audits")
	cmd.Flags().StringVar(&b.database, "database", "", "keep the history in this database, or use the one that is there (default a throwaway one)")
	return cmd
}

func (b historyBench) measure(r *rig, out io.Writer) {
	if b.database == "" {
		r.ask("CREATE DATABASE aged")
		b.database = r.server.URL() + "&dbname=aged"
	}
	aged, err := store.Open(r.ctx, b.database, store.Options{})
	if !r.ok(err) {
		return
	}
	defer aged.Close()
	if _, err := aged.Revision(r.ctx, "shop"); err != nil && !r.ok(b.live(r.ctx, aged)) {
		return
	}
	analyse(r, aged)
	b.timeAudits(r, out, aged)
	fmt.Fprintln(out)
	compareWithFresh(r, out, aged)
	fmt.Fprintln(out)
	measureStorage(r, out, aged)
}

// analyse does at once what the server would do by itself within minutes.
func analyse(r *rig, st *store.Store) {
	_, err := st.Pool().Exec(r.ctx, "VACUUM ANALYZE")
	r.ok(err)
}

// query runs a query as `cellwright sql` does, and returns its time and the number of its rows.
func (r *rig) query(st *store.Store, query string) (took time.Duration, rows int) {
	if r.err != nil {
		return 0, 0
	}
	began := time.Now()
	answer, err := st.Query(r.ctx, query)
	r.ok(err)
	return time.Since(began), len(answer.Rows)
}

func (b historyBench) timeAudits(r *rig, out io.Writer, aged *store.Store) {
	paths, _ := filepath.Glob(filepath.Join(b.audits, "*.sql"))
	if len(paths) == 0 {
		r.ok(fmt.Errorf("there are no audits in %s", b.audits))
	}
	results := newTable(out, "query", "rows", "time")
	for _, path := range paths {
		query, err := os.ReadFile(path)
		r.ok(err)
		took, rows := r.query(aged, string(query))
		results.row(filepath.Base(path), rows, took)
	}
	for _, view := range []string{"part_changes", "routing_changes", "parts", "routings"} {
		took, rows := r.query(aged, "SELECT * FROM "+view+" WHERE plant = 'shop' AND part = 'P7'")
		results.row("one part's rows in `"+view+"`", rows, inMilliseconds(took))
	}
}

// revisionQueries each read one revision, whose number takes the place of #.
var revisionQueries = []struct{ name, sql string }{
	{"`parts`", "SELECT sum(demand) FROM parts WHERE plant = 'shop' AND revision = #"},
	{"`routings`", "SELECT count(machine) FROM routings WHERE plant = 'shop' AND revision = #"},
	{"`machines`", "SELECT count(*) FROM machines WHERE plant = 'shop' AND revision = #"},
	{"the three joined", `SELECT machine, sum(demand * run_minutes) / max(capacity_hours)
		FROM routings JOIN parts USING (plant, revision, part) JOIN machines USING (plant, revision, machine)
		WHERE plant = 'shop' AND revision = # GROUP BY machine`},
	{"`traffic()`", "SELECT traffic('shop/traffic@1', 'shop@#')"},
}

// slowestRevision finds the one that has the most to read above its bases.
const slowestRevision = `SELECT number FROM store.layers JOIN store.revisions r ON r.id = revision_id
	GROUP BY number ORDER BY sum(weight) DESC LIMIT 1`

func compareWithFresh(r *rig, out io.Writer, aged *store.Store) {
	var number int
	if !r.ok(aged.Pool().QueryRow(r.ctx, slowestRevision).Scan(&number)) {
		return
	}
	fresh, err := store.Open(r.ctx, r.server.URL(), store.Options{})
	if !r.ok(err) {
		return
	}
	defer fresh.Close()
	r.ok(copyRevision(r, aged, fresh, number))
	analyse(r, fresh)

	results := newTable(out, "query on one revision", "new plant", fmt.Sprintf("revision %d, the slowest", number), "ratio")
	for _, query := range revisionQueries {
		timeOn := func(st *store.Store, number int) time.Duration {
			return medianTime(func() time.Duration {
				took, _ := r.query(st, strings.ReplaceAll(query.sql, "#", fmt.Sprint(number)))
				return took
			})
		}
		freshTime := timeOn(fresh, 1)
		agedTime := timeOn(aged, number)
		results.row(query.name, inMilliseconds(freshTime), inMilliseconds(agedTime), fmt.Sprintf("%.2f", float64(agedTime)/float64(freshTime)))
	}
}

// copyRevision makes a new plant of one revision's data, with the first version of shop/traffic.
func copyRevision(r *rig, from, to *store.Store, number int) error {
	revision, err := from.Revision(r.ctx, fmt.Sprint("shop@", number))
	if err != nil {
		return err
	}
	shop, err := from.Load(r.ctx, revision)
	if err != nil {
		return err
	}
	version, err := from.Version(r.ctx, "shop/traffic@1")
	if err != nil {
		return err
	}
	solution, err := from.Solution(r.ctx, &version.SolutionID)
	if err != nil {
		return err
	}
	first, err := storeRevision(r.ctx, to, shop)
	if err != nil {
		return err
	}
	_, err = storeRun(r.ctx, to, first, example{question: version.Question, solution: *solution})
	return err
}

func measureStorage(r *rig, out io.Writer, aged *store.Store) {
	const query = `SELECT count(*) FILTER (WHERE NOT carried), count(*), (SELECT 2 * sum(parts) FROM store.revisions)
		FROM (SELECT carried FROM store.parts_changes UNION ALL SELECT carried FROM store.routings_changes) stored`
	var changed, stored, whole int
	r.ok(aged.Pool().QueryRow(r.ctx, query).Scan(&changed, &stored, &whole))
	newTable(out, "rows of parts and routings that changed", "stored", "in whole copies").row(changed, stored, whole)
}
