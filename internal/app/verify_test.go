package app_test

import (
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
)

// line has one best design in cells of two, which cuts the 3 trips from LATHE to MILL.
const line = "from,to,trips\nSAW,LATHE,5\nLATHE,MILL,3\nMILL,DRILL,4\n"

func certifying(plant string) app.SolveRequest {
	r := request(plant, "traffic", "max-cell-size", "2")
	r.Nodes = nil
	r.Certify = true
	return r
}

// alter changes a database as only its owner could, past the triggers that keep its history.
func alter(t *testing.T, url, statements string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	testutil.Must(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), "CREATE OR REPLACE FUNCTION store.refuse_change() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';"+statements)
	testutil.Must(t, err)
}

func TestAProofIsCheckedAgainstWhatIsStored(t *testing.T) {
	t.Parallel()
	original := testutil.Database(t)
	a := newApp(t, original)
	importText(t, a, "shop", line)
	solve(t, a, certifying("shop"))
	v, err := a.Verify(t.Context(), app.VerifyRequest{Signature: planner, Ref: "shop/traffic"})
	if err != nil || !v.Verified {
		t.Fatalf("%+v, %v", v, err)
	}
	a.Close()

	for want, damage := range map[string]string{
		"the design scores 30":           "UPDATE store.flows_changes SET trips = 30 WHERE trips = 3",
		"do not fit":                     "UPDATE store.flows_changes SET trips = 0 WHERE trips = 4",
		"leave room for a better design": `UPDATE store.questions SET parameters = parameters || '{"max_cell_size": 4}'`,
		"the design scores 12":           "UPDATE store.solutions SET body = replace(replace(replace(body::text, 'LATHE', '?'), 'MILL', 'LATHE'), '?', 'MILL')::jsonb",
		"the version has the objective":  "UPDATE store.versions SET objective = 2, bound = 2",
		"the stored proof is damaged":    "UPDATE store.certificates SET body = substring(body FOR 40)",
	} {
		url := testutil.CopyDatabase(t, original)
		alter(t, url, damage)
		a := newApp(t, url)
		v, err := a.Verify(t.Context(), app.VerifyRequest{Signature: planner, Ref: "shop/traffic"})
		testutil.Must(t, err)
		testutil.WantError(t, v.Refusal(), want)
		outcome, err := a.Version(t.Context(), app.VersionRequest{Version: "shop/traffic"})
		testutil.Must(t, err)
		if v.Verified || outcome.Verified || !strings.Contains(outcome.Check.Refusal, want) || len(outcome.Cells) != 2 {
			t.Errorf("after %s: %+v", damage, outcome)
		}
	}
}

func TestACheckThatRunsOutOfTimeIsNoVerdict(t *testing.T) {
	t.Parallel()
	a := newApp(t, testutil.Database(t))
	importText(t, a, "shop", line)
	solve(t, a, certifying("shop"))
	v, err := a.Verify(t.Context(), app.VerifyRequest{CheckBudget: app.CheckBudget{Time: new(time.Nanosecond)}, Signature: planner, Ref: "shop/traffic"})
	testutil.Must(t, err)
	testutil.WantError(t, v.Refusal(), "did not end", "--time")
	outcome, err := a.Version(t.Context(), app.VersionRequest{Version: "shop/traffic"})
	if err != nil || v.Verified || outcome.Check != nil {
		t.Errorf("%+v, %v", outcome, err)
	}
}

func TestADesignOutlastsItsCertificate(t *testing.T) {
	t.Parallel()
	for _, condition := range []string{"disk_full", "program_limit_exceeded"} {
		url := testutil.Database(t)
		a := newApp(t, url)
		importText(t, a, "shop", line)
		alter(t, url, `CREATE FUNCTION public.refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE `+condition+`; END';
			CREATE TRIGGER refuse BEFORE INSERT ON store.certificates EXECUTE FUNCTION public.refuse()`)
		if outcome := solve(t, a, certifying("shop")); outcome.Design == nil || !outcome.IsOptimal() || outcome.Certified || outcome.Trouble != nil {
			t.Errorf("%s: %+v", condition, outcome)
		}
	}
}
