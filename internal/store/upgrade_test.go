package store_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/migrations"
	"github.com/cellwright/cellwright/testutil"
)

// The fixture's views are recorded beside it. Later releases may add columns, and must keep these.
func TestABackupOfTheFirstReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	st := fixture(t)
	zoned := []string{"at", "created_at", "approved_at", "found_at", "due_at", "deadline", "started_at", "finished_at"}
	recorded, _ := filepath.Glob("testdata/schema5-views/*.json")
	for _, path := range recorded {
		rows, err := os.ReadFile(path)
		testutil.Must(t, err)
		wantRows(t, st, strings.TrimSuffix(filepath.Base(path), ".json"), string(rows), zoned)
	}
	refs := column[string](t, st, "SELECT ref FROM audit.designs")
	for _, ref := range refs {
		wantSameScore(t, st, ref)
	}
	if len(recorded) < 20 || len(refs) < 5 {
		t.Errorf("the fixture has %d views and %d versions", len(recorded), len(refs))
	}
	if builds := value[int](t, st, "SELECT (SELECT count(build) FROM audit.runs) + (SELECT count(build) FROM audit.designs)"); builds > 0 {
		t.Errorf("%d runs and versions of the first release name a build", builds)
	}
}

// wantRows checks that a view has just the rows of a JSON list, but for the columns that are new or ignored.
func wantRows(t *testing.T, st *store.Store, view, rows string, ignored []string) {
	t.Helper()
	query := `WITH old AS (SELECT r - $2::text[] AS r FROM jsonb_array_elements($1::jsonb) r),
		     new AS (SELECT (SELECT jsonb_object_agg(key, value) FROM jsonb_each(to_jsonb(v)) WHERE (SELECT r FROM old LIMIT 1) ? key) FROM audit.` + view + ` v)
		SELECT r::text FROM ((TABLE old EXCEPT ALL TABLE new) UNION ALL (TABLE new EXCEPT ALL TABLE old)) different`
	if different := column[string](t, st, query, rows, ignored); len(different) > 0 {
		t.Errorf("audit.%s has changed in %d rows, such as %s", view, len(different), different[0])
	}
}

func wantSameScore(t *testing.T, st *store.Store, ref string) {
	t.Helper()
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
	again, err := task.Instance.Evaluate(stored.Design)
	if err != nil || !testutil.Near(again.Objective, version.Objective) {
		t.Errorf("%s now scores %v (%v), not %v", ref, again.Objective, err, version.Objective)
	}
}

// longHistory is 40 revisions in the first release's tables. Plant b is a fork of a@15, and they then take turns.
const longHistory = `
	INSERT INTO store.plants (name) VALUES ('a'), ('b');
	INSERT INTO store.revisions (plant_id, number, parent_id, message, author, machines, parts, total_traffic, warnings)
	SELECT CASE WHEN i > 20 THEN 1 + i % 2 ELSE 1 END,
	       CASE WHEN i <= 20 THEN i WHEN i % 2 = 0 THEN 10 + i / 2 ELSE (i - 19) / 2 END,
	       CASE WHEN i <= 20 THEN nullif(i - 1, 0) WHEN i = 21 THEN 15 ELSE i - 2 END, '', '', 0, 0, 0, '{}'
	FROM generate_series(1, 40) i;
	INSERT INTO store.parts_changes (changed_in, removed, part, demand, description)
	SELECT i, i > 1 AND (i + p) % 3 = 0, 'P' || p, i, '' FROM generate_series(1, 40) i, generate_series(1, 80) p
	WHERE i = 1 OR (i * 7 + p) % 29 = 0`

func TestADatabaseOfTheFirstReleaseKeepsEveryRevision(t *testing.T) {
	t.Parallel()
	url := testutil.Database(t)
	pool, err := pgxpool.New(t.Context(), url)
	testutil.Must(t, err)
	defer pool.Close()
	testutil.Must(t, migrations.Exclusively(t.Context(), pool, func(m migrations.Migrator) error { return m.UpTo(t.Context(), 5) }))
	_, err = pool.Exec(t.Context(), longHistory)
	testutil.Must(t, err)
	rows, _ := pool.Query(t.Context(), "SELECT jsonb_agg(p)::text FROM audit.parts p")
	before, err := pgx.CollectExactlyOneRow(rows, pgx.RowTo[string])
	testutil.Must(t, err)

	st := open(t, url)
	wantRows(t, st, "parts", before, []string{})
	if !value[bool](t, st, "SELECT bool_or(carried) FROM store.parts_changes") {
		t.Error("the history is too short to need a second base")
	}
	_, err = pool.Exec(t.Context(), "INSERT INTO store.parts_changes (changed_in, removed, part, description) VALUES (41, false, 'late', '')")
	testutil.WantError(t, err, "carried") // as an import of that release would, which began before the upgrade
}

// After pg_dump, the first release listed the tables in the order of their names.
func TestABackupWhoseTablesAreOutOfOrderIsRestored(t *testing.T) {
	t.Parallel()
	backup := fstest.MapFS{}
	names, _ := fs.Glob(firstRelease, "*")
	for _, name := range names {
		data, err := fs.ReadFile(firstRelease, name)
		testutil.Must(t, err)
		backup[name] = &fstest.MapFile{Data: data}
	}
	var manifest struct {
		Schema    int              `json:"schema"`
		Tables    []string         `json:"tables"`
		Sequences map[string]int64 `json:"sequences"`
	}
	testutil.Must(t, json.Unmarshal(backup["manifest.json"].Data, &manifest))
	slices.Sort(manifest.Tables)
	sorted, err := json.Marshal(manifest)
	testutil.Must(t, err)
	backup["manifest.json"].Data = sorted

	st := open(t, testutil.Database(t))
	testutil.Must(t, st.Restore(t.Context(), backup))
	if versions := value[int](t, st, "SELECT count(*) FROM audit.designs"); versions != 7 {
		t.Errorf("%d versions were restored", versions)
	}
}

func TestARestoreDropsNothingOfTheUsers(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	execute(t, st, "CREATE VIEW public.dashboard AS SELECT plant FROM audit.designs")
	testutil.WantError(t, st.Restore(t.Context(), firstRelease), "views of yours depend on them")
	execute(t, st, "SELECT FROM public.dashboard")
}

func TestANewerSchemaIsRefused(t *testing.T) {
	t.Parallel()
	url := testutil.Database(t)
	execute(t, open(t, url), "INSERT INTO cellwright_migrations (version_id, is_applied) VALUES (999, true)")
	_, err := store.Open(t.Context(), url, store.Options{})
	testutil.WantError(t, err, "newer cellwright", "upgrade")
}
