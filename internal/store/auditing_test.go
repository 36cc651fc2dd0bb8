package store_test

import (
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil"
)

var roomyLimits = store.QueryLimits{Time: time.Minute, Rows: 100, Bytes: 1 << 16}

// audited returns the addresses of a new database, for its owner and for an auditor.
func audited(t *testing.T) (owner, auditor string) {
	owner = testutil.Database(t)
	st, err := store.Open(t.Context(), owner, store.Options{})
	testutil.Must(t, err)
	st.Close()
	return owner, testutil.Auditor(t, owner)
}

func TestAnAuditorsQueryKeepsToItsRightsAndLimits(t *testing.T) {
	owner, auditor := audited(t)
	t.Run("a role with more rights is refused", func(t *testing.T) {
		for _, url := range []string{owner, testutil.AsRole(owner, "postgres"), testutil.AsRole(owner, "cellwright_reader")} {
			_, err := store.QueryAsAuditor(t.Context(), url, "SELECT 1", roomyLimits)
			if err == nil || !strings.Contains(err.Error(), "more rights than an auditor") {
				t.Errorf("%s: %v", url, err)
			}
		}
	})
	t.Run("only one query of the views is run", func(t *testing.T) {
		for query, refusal := range map[string]string{
			"SELECT * FROM store.plants":                    "permission denied",
			"SELECT * FROM queue.river_job":                 "permission denied",
			"SELECT set_config('role', 'cellwright', true)": "permission denied",
			"SELECT 1; SELECT 2":                            "multiple commands",
			"CREATE TEMP TABLE t (x int)":                   "returns rows",
			"SELECT $1::int":                                "no parameters",
		} {
			_, err := store.QueryAsAuditor(t.Context(), auditor, query, roomyLimits)
			if err == nil || !strings.Contains(err.Error(), refusal) {
				t.Errorf("%s: %v", query, err)
			}
		}
	})
	t.Run("a long answer is cut", func(t *testing.T) {
		for _, c := range []struct {
			query string
			rows  int
			isCut bool
		}{
			{"SELECT generate_series(1, 100)", 100, false},
			{"SELECT generate_series(1, 101)", 100, true},
			{"SELECT generate_series(1, 1000000000)", 100, true},
			{"SELECT repeat('x', 30000) FROM generate_series(1, 10)", 2, true},
			{"SELECT repeat('x', 1000000)", 0, true},
		} {
			answer, err := store.QueryAsAuditor(t.Context(), auditor, c.query, roomyLimits)
			testutil.Must(t, err)
			if len(answer.Rows) != c.rows || answer.IsCut != c.isCut {
				t.Errorf("%s: %d rows, and cut is %v", c.query, len(answer.Rows), answer.IsCut)
			}
		}
	})
	t.Run("a query cannot lift its own time limit", func(t *testing.T) {
		limits := roomyLimits
		limits.Time = 500 * time.Millisecond
		_, err := store.QueryAsAuditor(t.Context(), auditor, "SELECT set_config('statement_timeout', '0', false), pg_sleep(600)", limits)
		if err == nil || !strings.Contains(err.Error(), "stopped after") {
			t.Errorf("got %v", err)
		}
	})
}
