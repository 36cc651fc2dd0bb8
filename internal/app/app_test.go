package app_test

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

func TestMain(m *testing.M) { os.Exit(testutil.Main(m)) }

var planner = app.Signature{Author: "planner"}

func newApp(t *testing.T, url string) *app.App {
	t.Helper()
	worker := &app.WorkerConfig{Jobs: 1, Lease: app.DefaultLease, Logger: slog.New(slog.DiscardHandler)}
	a := app.New(app.Config{DatabaseURL: url, Worker: worker})
	t.Cleanup(a.Close)
	return a
}

func importFolder(t *testing.T, a *app.App, plant, folder string) (app.Imported, error) {
	return a.Import(t.Context(), app.ImportRequest{Signature: planner, Plant: plant, Sources: tables.Paths(folder)})
}

func importText(t *testing.T, a *app.App, plant, text string) app.Imported {
	t.Helper()
	folder := t.TempDir()
	testutil.Must(t, os.WriteFile(folder+"/table.csv", []byte(text), 0o600))
	imported, err := importFolder(t, a, plant, folder)
	testutil.Must(t, err)
	return imported
}

// request is for a short, repeatable run. The flags are names and values in turn.
func request(plant, problem string, flags ...string) app.SolveRequest {
	r := app.NewSolveRequest()
	r.Signature = planner
	r.Question = app.Question{Revision: plant, Problem: problem, Flags: map[string]string{}}
	r.Budget = app.Budget{Nodes: new(int64(20_000)), Threads: new(1)}
	r.Design = problem
	for pair := range slices.Chunk(flags, 2) {
		r.Flags[pair[0]] = pair[1]
	}
	return r
}

func solve(t *testing.T, a *app.App, r app.SolveRequest) app.Outcome {
	t.Helper()
	outcomes, err := a.Solve(t.Context(), r)
	testutil.Must(t, err)
	testutil.Must(t, outcomes.Unfinished())
	return outcomes[0]
}

func query(t *testing.T, a *app.App, sql string) string {
	t.Helper()
	answer, err := a.Query(t.Context(), sql)
	testutil.Must(t, err)
	return fmt.Sprintf("%s", answer.Rows)
}

func TestEveryProblemDescribesItsMeasuresAndIsCheckedInSQL(t *testing.T) {
	t.Parallel()
	a := newApp(t, testutil.Database(t))
	for _, plant := range []string{"shop", "works"} {
		_, err := importFolder(t, a, plant, "../../examples/"+plant)
		testutil.Must(t, err)
	}
	for _, problem := range app.Problems() {
		plant := "shop"
		if problem.Details.Facets.BusinessCase {
			plant = "works"
		}
		s := solve(t, a, request(plant, problem.Name)).Solution
		if len(s.Measures) != 1+len(s.Metrics)+len(s.Objectives) || slices.ContainsFunc(s.Measures, func(m design.Measure) bool { return m.Unit == "" }) {
			t.Errorf("%s has the metrics %v, and describes %v", problem.Name, s.Metrics, s.Measures)
		}
	}
	const wrong = "SELECT ref, objective, audit.objective(ref) FROM designs WHERE (abs(objective - audit.objective(ref)) <= 1e-9 * objective) IS NOT TRUE"
	if got := query(t, a, wrong); got != "[]" {
		t.Errorf("SQL disagrees: %s", got)
	}
	const described = "SELECT count(DISTINCT design) FILTER (WHERE key = 'objective' AND sense IS NOT NULL), count(*) - count(unit) FROM design_metrics"
	if got, want := query(t, a, described), fmt.Sprintf("[[%d 0]]", len(app.Problems())); got != want {
		t.Errorf("audit.design_metrics has %s, want %s", got, want)
	}
	const traffic = "SELECT count(*) FROM revisions r WHERE total_traffic = (SELECT sum(traffic) FROM machine_traffic m WHERE m.plant = r.plant)"
	if got := query(t, a, traffic); got != "[[2]]" {
		t.Errorf("audit.machine_traffic adds up in %s plants", got)
	}
}

func TestErrorsHaveKinds(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	a := newApp(t, testutil.Database(t))
	importText(t, a, "shop", "part,route\nP,A>B>C\n")
	solve(t, a, request("shop", "traffic", "max-cell-size", "2"))
	errorOf := func(_ any, err error) error { return err }
	for name, c := range map[string]struct {
		err  error
		kind fault.Kind
	}{
		"a wrong flag":     {errorOf(a.Queue(ctx, request("shop", "traffic", "max-cell-size", "big"))), fault.KindUsage},
		"no limit":         {errorOf(a.Phases(ctx, app.PhasesRequest{Version: "shop/traffic"})), fault.KindUsage},
		"no such plant":    {errorOf(a.Revision(ctx, "nowhere")), fault.KindNotFound},
		"no such version":  {errorOf(a.Version(ctx, app.VersionRequest{Version: "shop/traffic@9"})), fault.KindNotFound},
		"no such run":      {errorOf(a.Run(ctx, "99")), fault.KindNotFound},
		"a name in use":    {errorOf(a.Fork(ctx, app.ForkRequest{Revision: "shop", Name: "shop"})), fault.KindConflict},
		"a run that saved": {errorOf(a.SaveRun(ctx, app.SaveRunRequest{Run: "1"})), fault.KindConflict},
		"no capacity":      {errorOf(a.Queue(ctx, request("shop", "equipment"))), fault.KindBadData},
		"no today":         {errorOf(a.Phases(ctx, app.PhasesRequest{Version: "shop/traffic", Limit: rollout.Limit{MaxMoves: new(1)}})), fault.KindBadData},
	} {
		if c.err == nil {
			t.Errorf("%s: no error", name)
		} else if failure := app.FailureOf(c.err); failure.Kind != c.kind || failure.Remedy == "" {
			t.Errorf("%s: %+v", name, failure.Cause)
		}
	}
}

func TestManyCallersAtOnceEachGetTheirOwnAnswer(t *testing.T) {
	t.Parallel()
	a := newApp(t, testutil.Database(t))
	const callers = 6
	var group errgroup.Group
	for caller := range callers {
		plant := fmt.Sprint("plant-", caller)
		folder := t.TempDir()
		testutil.Must(t, os.WriteFile(folder+"/routings.csv", fmt.Appendf(nil, "part,route,demand\nP,A>B>C,%d\n", caller+1), 0o600))
		group.Go(func() error {
			if _, err := importFolder(t, a, plant, folder); err != nil {
				return err
			}
			if _, err := a.Solve(t.Context(), request(plant, "traffic", "max-cell-size", "2")); err != nil {
				return err
			}
			dossier, err := a.Dossier(t.Context(), app.DossierRequest{Ref: plant + "/traffic"})
			if err == nil && (dossier.Solution().Objective != float64(caller+1) || dossier.Plant.Parts[0].Units() != float64(caller+1)) {
				t.Errorf("%s got %v", plant, dossier.Solution().Objective)
			}
			return err
		})
	}
	testutil.Must(t, group.Wait())

	var names []string
	for page := (app.PlantsRequest{First: 4}); ; page.After = names[len(names)-1] {
		plants, err := a.Plants(t.Context(), page)
		testutil.Must(t, err)
		if len(plants) == 0 || len(plants) > page.First {
			break
		}
		for _, plant := range plants {
			names = append(names, plant.Plant)
		}
	}
	runs, err := a.Runs(t.Context(), app.RunsRequest{Last: 2, Before: 5})
	testutil.Must(t, err)
	if len(names) != callers || len(runs) != 2 || *runs[0].Run+*runs[1].Run != 3+4 {
		t.Errorf("the pages hold the plants %v, and %d runs", names, len(runs))
	}
}

func TestADoubtfulProofOfTheFirstReleaseIsListed(t *testing.T) {
	t.Parallel()
	url := testutil.Database(t)
	a := newApp(t, url)
	importText(t, a, "lopsided", "from,to,trips\nA,B,2000000000\nB,C,0.02\nC,D,1\n")
	importText(t, a, "even", "from,to,trips\nA,B,20\nB,C,2\nC,D,10\n")
	for _, plant := range []string{"lopsided", "even"} {
		solve(t, a, request(plant, "traffic", "max-cell-size", "2"))
	}
	audit, err := os.ReadFile("../../sql/audits/doubtful-proofs.sql")
	testutil.Must(t, err)
	claims := "SELECT claim FROM (" + string(audit) + ") doubtful"
	if got := query(t, a, claims); got != "[]" {
		t.Errorf("this build's proofs are in doubt: %s", got)
	}
	owner, err := pgx.Connect(t.Context(), url)
	testutil.Must(t, err)
	defer owner.Close(t.Context())
	_, err = owner.Exec(t.Context(), "ALTER TABLE store.versions DISABLE TRIGGER USER; UPDATE store.versions SET build = NULL")
	testutil.Must(t, err)
	if got := query(t, a, claims); got != "[[lopsided/traffic@1]]" {
		t.Errorf("got %s", got)
	}
}
