package store_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestMain(m *testing.M) { os.Exit(testutil.Main(m)) }

func open(t *testing.T, url string) *store.Store {
	t.Helper()
	st, err := store.Open(t.Context(), url, store.Options{})
	testutil.Must(t, err)
	t.Cleanup(st.Close)
	return st
}

func put(t *testing.T, st *store.Store, name string, p *plant.Plant) store.Revision {
	t.Helper()
	imported, err := st.Import(t.Context(), store.Import{Plant: name, Build: func(*plant.Plant) (*plant.Plant, []string, error) { return p, nil, nil }})
	testutil.Must(t, err)
	return imported.Revision
}

func column[T any](t *testing.T, st *store.Store, query string, args ...any) []T {
	t.Helper()
	rows, _ := st.Pool().Query(t.Context(), query, args...)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	testutil.Must(t, err)
	return values
}

// fixture is a database as the first release stored it.
func fixture(t *testing.T) (*store.Store, string) {
	t.Helper()
	url := testutil.Database(t)
	st := open(t, url)
	testutil.Must(t, st.Restore(t.Context(), os.DirFS("testdata/schema5")))
	return st, url
}

func TestEveryRevisionLoadsAsItWasStored(t *testing.T) {
	st, rng := open(t, testutil.Database(t)), rand.New(rand.NewPCG(1, 1))
	history := map[string]*plant.Plant{}
	for i := range 30 {
		name, p := "shop", plants.Awkward(rng)
		if i >= 20 {
			name = "fork"
		}
		if i == 20 {
			_, err := st.Fork(t.Context(), "shop@7", name, store.Signature{})
			testutil.Must(t, err)
			history["fork@1"] = history["shop@7"]
		}
		history[put(t, st, name, p).Ref()] = p
	}
	for ref, want := range history {
		revision, err := st.Revision(t.Context(), ref)
		testutil.Must(t, err)
		got, err := st.Load(t.Context(), revision)
		if testutil.Must(t, err); len(plant.Changes(got, want)) > 0 {
			t.Errorf("%s differs: %v", ref, plant.Changes(got, want))
		}
		const count = "SELECT count(*) FROM audit.%s WHERE plant || '@' || revision = $1"
		if machines, parts := column[int](t, st, fmt.Sprintf(count, "machines"), ref), column[int](t, st, fmt.Sprintf(count, "parts"), ref); machines[0] != revision.Machines || parts[0] != revision.Parts {
			t.Errorf("%s: the views have %d machines and %d parts, not %d and %d", ref, machines, parts, revision.Machines, revision.Parts)
		}
		tables := column[string](t, st, "SELECT DISTINCT table_name FROM audit.diff_revisions('shop@3', $1)", ref)
		if changes := plant.Changes(history["shop@3"], want); len(tables) != len(changes) {
			t.Errorf("%s: SQL sees changes in %v, and Go %v", ref, tables, changes)
		}
	}
}

func TestARevisionStoresOnlyWhatChanged(t *testing.T) {
	st := open(t, testutil.Database(t))
	for revision := range 3 {
		p := plants.Shop(rand.New(rand.NewPCG(1, 1)), 20, 100, 5)
		p.Parts[0].Demand = plant.Some(float64(revision))
		put(t, st, "shop", p)
	}
	if rows := column[int](t, st, "SELECT count(*) FROM store.parts_changes UNION ALL SELECT count(*) FROM store.routings_changes"); !reflect.DeepEqual(rows, []int{102, 100}) {
		t.Errorf("parts and routings have %v rows", rows)
	}
}

func TestSQLAgreesWithGoOnTrafficAndMoves(t *testing.T) {
	st, rng := open(t, testutil.Database(t)), rand.New(rand.NewPCG(2, 2))
	p := plants.Shop(rng, 25, 40, 5)
	p.Parts[0].Demand, p.Flows = plant.Some(100.00000000000001), []plant.Flow{{From: "M1", To: "M9", Trips: 2.5}}
	task, err := traffic.Problem.Prepare(solve.Request{Plant: p})
	testutil.Must(t, err)
	question := store.Question{Revision: put(t, st, "shop", p), Problem: "traffic", Parameters: task.Request.Params, Sense: solve.Minimise}
	testutil.Must(t, st.InTx(t.Context(), func(tx *store.Tx) error { return tx.AddQuestion(t.Context(), &question, nil) }))
	var before design.Design
	for i := range 25 {
		shuffled := &plant.Plant{Machines: p.Machines}
		plants.AddCells(rng, shuffled, 1+rng.IntN(12))
		d, _ := design.Today(shuffled)
		solution, err := task.Score(d)
		testutil.Must(t, err)
		testutil.Must(t, st.InTx(t.Context(), func(tx *store.Tx) error {
			_, err := tx.Save(t.Context(), store.Draft{Design: "main", Question: question, Solution: solution})
			return err
		}))
		if got := column[float64](t, st, "SELECT audit.traffic('shop/main')")[0]; got != solution.Objective {
			t.Errorf("SQL has %v, and Go %v", got, solution.Objective)
		}
		if i > 0 {
			const query = "SELECT count(*) FROM audit.diff_designs($1, 'shop/main') WHERE kind = 'machine'"
			got := column[int](t, st, query, fmt.Sprint("shop/main@", i))[0]
			if _, moved := design.Match(before, d); got != moved {
				t.Errorf("SQL moves %d machines, and Go %d", got, moved)
			}
		}
		before = d
	}
}

func TestHistoryCannotBeChanged(t *testing.T) {
	st, _ := fixture(t)
	for _, table := range column[string](t, st, "SELECT tablename::text FROM pg_tables WHERE schemaname = 'store' AND tablename <> 'workers'") {
		name := column[string](t, st, "SELECT attname::text FROM pg_attribute WHERE attrelid = ('store.' || $1)::regclass AND attnum > 1 AND NOT attisdropped ORDER BY attnum", table)[0]
		for _, statement := range []string{"DELETE FROM store.%s", "TRUNCATE store.%s CASCADE", "UPDATE store.%s SET " + name + " = " + name} {
			_, err := st.Pool().Exec(t.Context(), fmt.Sprintf(statement, table))
			testutil.WantError(t, err, "append-only")
		}
	}
	_, err := st.Pool().Exec(t.Context(), "UPDATE audit.designs SET objective = 0")
	testutil.WantError(t, err, "append-only")
}

func TestEveryViewAndColumnHasAComment(t *testing.T) {
	bare := column[string](t, open(t, testutil.Database(t)), `SELECT relname || '.' || attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relnamespace = 'audit'::regnamespace AND (obj_description(c.oid) IS NULL OR col_description(c.oid, attnum) IS NULL)`)
	if len(bare) > 0 {
		t.Errorf("no comment on %v", bare)
	}
}

func TestAnAuditorReadsAllAndWritesNothing(t *testing.T) {
	st, url := fixture(t)
	role, err := os.ReadFile("../../sql/auditor.sql")
	testutil.Must(t, err)
	_, err = st.Pool().Exec(t.Context(), string(role)+"CREATE ROLE alice LOGIN IN ROLE cellwright_auditor")
	testutil.Must(t, err)
	auditor := open(t, strings.Replace(url, "cellwright@", "alice@", 1))
	audits, _ := filepath.Glob("../../sql/audits/*.sql")
	for _, path := range audits {
		query, _ := os.ReadFile(path)
		if _, err := auditor.Query(t.Context(), string(query)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, view := range column[string](t, st, "SELECT viewname::text FROM pg_views WHERE schemaname = 'audit'") {
		_, unrecorded := os.Stat("testdata/schema5-views/" + view + ".json") // a later view may be empty on the fixture
		answer, err := auditor.Query(t.Context(), "SELECT * FROM "+view)
		if err != nil || len(answer.Rows) == 0 && unrecorded == nil {
			t.Errorf("%s: %d rows, %v", view, len(answer.Rows), err)
		}
	}
	for _, statement := range []string{"INSERT INTO store.plants (name) VALUES ('x')", "DELETE FROM audit.runs", "DELETE FROM queue.river_job"} {
		_, err := auditor.Pool().Exec(t.Context(), statement)
		testutil.WantError(t, err, "permission denied")
	}
}

// The fixture's views are recorded beside it. Later releases may add columns, and must keep these.
func TestTheFirstSchemaOpensWhole(t *testing.T) {
	st, _ := fixture(t)
	recorded, _ := filepath.Glob("testdata/schema5-views/*.json")
	for _, path := range recorded {
		rows, _ := os.ReadFile(path)
		view := strings.TrimSuffix(filepath.Base(path), ".json")
		query := `WITH old AS (SELECT r - $2::text[] AS r FROM jsonb_array_elements($1::jsonb) r), new AS (SELECT to_jsonb(v) AS r FROM audit.` + view + ` v)
			SELECT (SELECT count(*) FROM old) = (SELECT count(*) FROM new) AND NOT EXISTS (SELECT FROM old WHERE NOT EXISTS (SELECT FROM new WHERE new.r @> old.r))`
		zoned := []string{"at", "created_at", "approved_at", "found_at", "due_at", "deadline", "started_at", "finished_at"}
		if !column[bool](t, st, query, string(rows), zoned)[0] {
			t.Errorf("audit.%s has changed", view)
		}
	}
	refs := column[string](t, st, "SELECT ref FROM audit.designs")
	for _, ref := range refs {
		version, err := st.Version(t.Context(), ref)
		testutil.Must(t, err)
		stored, err := st.Solution(t.Context(), &version.SolutionID)
		testutil.Must(t, err)
		request, err := st.Request(t.Context(), version.Question)
		testutil.Must(t, err)
		problem, err := catalog.Find(version.Question.Problem)
		testutil.Must(t, err)
		task, err := problem.Prepare(request)
		testutil.Must(t, err)
		if again, err := task.Instance.Evaluate(stored.Design); err != nil || !testutil.Near(again.Objective, version.Objective) {
			t.Errorf("%s now scores %v (%v), not %v", ref, again.Objective, err, version.Objective)
		}
	}
	if len(recorded) < 20 || len(refs) < 5 {
		t.Errorf("the fixture has %d views and %d versions", len(recorded), len(refs))
	}
}

func TestANewerSchemaIsRefused(t *testing.T) {
	url := testutil.Database(t)
	_, err := open(t, url).Pool().Exec(t.Context(), "INSERT INTO cellwright_migrations (version_id, is_applied) VALUES (999, true)")
	testutil.Must(t, err)
	_, err = store.Open(t.Context(), url, store.Options{})
	testutil.WantError(t, err, "newer cellwright", "upgrade")
}
