package store_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/testutil"
)

func TestHistoryCannotBeChanged(t *testing.T) {
	t.Parallel()
	st := fixture(t)
	const changes = `SELECT format(statement, relname, attname)
		FROM pg_class c,
		     LATERAL (SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND attidentity = '' AND NOT attisdropped LIMIT 1) a,
		     unnest(ARRAY['DELETE FROM store.%I', 'TRUNCATE store.%I CASCADE', 'UPDATE store.%I SET %I = %2$I']) AS statement
		WHERE relnamespace = 'store'::regnamespace AND relkind = 'r' AND relname NOT IN (
		    'workers', 'checkpoints', 'users', 'passwords', 'sessions', 'tokens', 'password_attempts')`
	for _, statement := range append(column[string](t, st, changes), "UPDATE audit.designs SET objective = 0") {
		_, err := st.Pool().Exec(t.Context(), statement)
		if err == nil || !strings.Contains(err.Error(), "append-only") {
			t.Errorf("%s gives %v", statement, err)
		}
	}
}

func TestEveryViewAndColumnHasAComment(t *testing.T) {
	t.Parallel()
	const query = `SELECT relname || '.' || attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relnamespace = 'audit'::regnamespace AND (obj_description(c.oid) IS NULL OR col_description(c.oid, attnum) IS NULL)`
	if bare := column[string](t, open(t, testutil.Database(t)), query); len(bare) > 0 {
		t.Errorf("no comment on %v", bare)
	}
}

// The role is made by an administrator, twice, and before a restore that makes the views anew.
func TestAnAuditorReadsAllAndWritesNothing(t *testing.T) {
	t.Parallel()
	url := testutil.Database(t)
	owner := open(t, url)
	script, err := os.ReadFile("../../sql/auditor.sql")
	testutil.Must(t, err)
	execute(t, open(t, testutil.AsRole(url, "postgres")), string(script)+string(script)+"CREATE ROLE alice LOGIN IN ROLE cellwright_auditor")
	execute(t, owner, "CREATE VIEW audit.of_a_later_release AS SELECT 1")
	auditor := open(t, testutil.AsRole(url, "alice"))
	execute(t, auditor, "SELECT FROM audit.of_a_later_release")
	execute(t, owner, "DROP VIEW audit.of_a_later_release")
	testutil.Must(t, owner.Restore(t.Context(), firstRelease))

	audits, _ := filepath.Glob("../../sql/audits/*.sql")
	for _, path := range audits {
		query, err := os.ReadFile(path)
		testutil.Must(t, err)
		if _, err := auditor.Query(t.Context(), string(query)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, view := range column[string](t, owner, "SELECT viewname::text FROM pg_views WHERE schemaname = 'audit'") {
		answer, err := auditor.Query(t.Context(), "SELECT * FROM "+view)
		want := value[int](t, owner, "SELECT count(*) FROM audit."+view)
		if err != nil || len(answer.Rows) != want {
			t.Errorf("%s: %d rows of %d, %v", view, len(answer.Rows), want, err)
		}
	}
	for _, statement := range []string{"INSERT INTO store.plants (name) VALUES ('x')", "DELETE FROM audit.runs", "DELETE FROM queue.river_job"} {
		_, err := auditor.Pool().Exec(t.Context(), statement)
		testutil.WantError(t, err, "permission denied")
	}
}
