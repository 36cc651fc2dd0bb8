package app_test

import (
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
)

func TestEveryExampleAuditAsksSomethingAndRuns(t *testing.T) {
	a := newApp(t, testutil.Database(t))
	_, err := importFolder(t, a, "shop", "../../examples/works")
	testutil.Must(t, err)
	withRows := 0
	for _, audit := range app.Audits() {
		if len(strings.Fields(audit.Question)) < 4 {
			t.Errorf("%s asks only %q", audit.Name, audit.Question)
		}
		answer, err := a.RunAudit(t.Context(), app.AuditRequest{Audit: audit.Name})
		testutil.Must(t, err)
		withRows += min(1, len(answer.Rows))
	}
	if withRows == 0 {
		t.Error("no audit has anything to say of the example")
	}
}

func TestAUsersQueryNeedsAnAuditorsConnection(t *testing.T) {
	_, err := newApp(t, testutil.Database(t)).RunAudit(t.Context(), app.AuditRequest{SQL: "SELECT 1"})
	if err == nil || !strings.Contains(err.Error(), "no auditor's connection") {
		t.Errorf("got %v", err)
	}
}

func TestThePrivateServerMakesItsOwnAuditor(t *testing.T) {
	t.Setenv("CELLWRIGHT_HOME", testutil.Server(t, "home").Home)
	a := newApp(t, "")
	importText(t, a, "shop", "part,route\nP,A>B")
	answer, err := a.RunAudit(t.Context(), app.AuditRequest{SQL: "SELECT plant FROM plants"})
	testutil.Must(t, err)
	if len(answer.Rows) != 1 || answer.Rows[0][0] != "shop" {
		t.Errorf("got %v", answer.Rows)
	}
	_, err = a.RunAudit(t.Context(), app.AuditRequest{SQL: "SELECT name FROM store.plants"})
	if err == nil || !strings.Contains(err.Error(), "permission denied") {
		t.Errorf("reading the store gave %v", err)
	}
}
