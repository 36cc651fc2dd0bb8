package web_test

import (
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
)

func TestTheHistorySaysWhoDidWhat(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	s.run("design", "approve", "shop/main", "-m", "agreed on Monday")
	for range 25 {
		s.run("plant", "archive", "shop")
		s.run("plant", "archive", "shop", "--undo")
	}
	tab := s.open("/history")
	tab.See("engineer brought back shop")
	tab.Follow("Older")
	tab.See("agreed on Monday", "engineer asked for run 1 of shop", "engineer imported shop@1")
	tab.CheckOnPhone("history")

	tab.Visit("/plants/shop/history")
	tab.Follow("Reviews")
	if events := browser.Eval[int](tab, `document.querySelectorAll(".events li").length`); events != 1 {
		t.Errorf("there are %d reviews", events)
	}
	tab.Follow("Data")
	tab.Follow("Older")
	tab.Follow("shop@1")
	tab.See("Revision 1")
}

func TestAViewerRunsExampleAuditsAndThenHerOwnAsAnAuditor(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	s.run("design", "approve", "shop/main", "-m", "=HYPERLINK(1)")
	tab := s.openAs(app.Viewer, "/audits")
	tab.CheckOnPhone("audits")
	tab.Follow("Does each redesign's objective follow")
	tab.See("shop/main@1", "true", "audit.objective(ref)")
	tab.CheckOnPhone("audit")

	approvals, err := app.FindAudit("approvals")
	testutil.Must(t, err)
	file := fetchText(tab, "/audits/approvals/csv")
	if file != s.run("sql", "--csv", "/**/"+approvals.SQL) || !strings.Contains(file, ",'=HYPERLINK(1)") {
		t.Errorf("the file is %s", file)
	}
	tab.Visit("/sql")
	tab.See("Not enabled on this server", "--auditor-database")
	tab.Check("query-disabled")

	s.withAuditor()
	tab.Visit("/sql")
	tab.Tolerate("status of 422")
	tab.Follow("Run")
	tab.See("shop/plan@1", "2 rows")
	tab.CheckOnPhone("query")

	tab.Fill("Query", "SELECT * FROM store.users")
	tab.Follow("Run")
	tab.See("Permission denied for schema store")

	tab.Fill("Query", "SELECT generate_series(1, 200000)")
	tab.Follow("Run")
	tab.See("goes on beyond these 200 rows")
	tab.Follow("Download CSV")
	tab.See("too long to download")

	file = browser.Eval[string](tab, `fetch("/sql", {method: "POST", body: new URLSearchParams({as: "csv", sql: "SELECT '@A1' AS \"=B1\", -1 AS n"})})
		.then((response) => response.text())`)
	if file != "'=B1,n\n'@A1,-1\n" {
		t.Errorf("the file is %q", file)
	}
}
