package store_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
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

// put stores tables as a plant's next revision.
func put(t *testing.T, st *store.Store, name string, p *plant.Plant) store.Revision {
	t.Helper()
	build := func(*plant.Plant) (*plant.Plant, []string, error) { return p, nil, nil }
	imported, err := st.Import(t.Context(), store.Import{Plant: name, Build: build})
	testutil.Must(t, err)
	return imported.Revision
}

func execute(t *testing.T, st *store.Store, statement string) {
	t.Helper()
	_, err := st.Pool().Exec(t.Context(), statement)
	testutil.Must(t, err)
}

func column[T any](t *testing.T, st *store.Store, query string, args ...any) []T {
	t.Helper()
	rows, _ := st.Pool().Query(t.Context(), query, args...)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	testutil.Must(t, err)
	return values
}

func value[T any](t *testing.T, st *store.Store, query string, args ...any) T {
	t.Helper()
	return column[T](t, st, query, args...)[0]
}

// firstRelease is a backup that the first release wrote, unpacked.
var firstRelease = os.DirFS("testdata/schema5")

// fixture returns a database with that backup in it.
func fixture(t *testing.T) *store.Store {
	t.Helper()
	st := open(t, testutil.Database(t))
	testutil.Must(t, st.Restore(t.Context(), firstRelease))
	return st
}

func TestSQLAgreesWithGoOnTrafficAndMoves(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	rng := rand.New(rand.NewPCG(2, 2))
	p := plants.Shop(rng, 25, 40, 5)
	p.Parts[0].Demand = plant.Some(100.00000000000001)
	p.Flows = []plant.Flow{{From: "M1", To: "M9", Trips: 2.5}}
	task, err := traffic.Problem.Prepare(solve.Request{Plant: p})
	testutil.Must(t, err)
	question := store.Question{Revision: put(t, st, "shop", p), Problem: "traffic", Parameters: task.Request.Params, Sense: solve.Minimise}
	testutil.Must(t, st.InTx(t.Context(), func(tx *store.Tx) error { return tx.AddQuestion(t.Context(), &question, nil) }))

	var before design.Design
	for i := range 25 {
		shuffled := &plant.Plant{Machines: p.Machines}
		plants.AddCells(rng, shuffled, 1+rng.IntN(12))
		after, _ := design.Today(shuffled)
		solution, err := task.Score(after)
		testutil.Must(t, err)
		testutil.Must(t, st.InTx(t.Context(), func(tx *store.Tx) error {
			_, err := tx.Save(t.Context(), store.Draft{Design: "main", Question: question, Solution: solution})
			return err
		}))
		if got := value[float64](t, st, "SELECT audit.traffic('shop/main')"); got != solution.Objective {
			t.Errorf("SQL has %v, and Go %v", got, solution.Objective)
		}
		if i > 0 {
			const query = "SELECT count(*) FROM audit.diff_designs($1, 'shop/main') WHERE kind = 'machine'"
			got := value[int](t, st, query, fmt.Sprint("shop/main@", i))
			if _, moved := design.Match(before, after); got != moved {
				t.Errorf("SQL moves %d machines, and Go %d", got, moved)
			}
		}
		before = after
	}
}

func TestManyCallersEachGetTheirOwnRevision(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	var callers sync.WaitGroup
	for parts := 1; parts <= 6; parts++ {
		revision := put(t, st, "shop", plants.Shop(rand.New(rand.NewPCG(1, 1)), 8, parts, 3))
		callers.Go(func() {
			for range 10 {
				p, err := st.Load(t.Context(), revision)
				if err != nil || len(p.Parts) != parts {
					t.Errorf("%s is not the plant of %d parts: %v", revision.Ref(), parts, err)
				}
			}
		})
	}
	callers.Wait()
}

func TestErrorsHaveKinds(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	put(t, st, "shop", plants.Shop(rand.New(rand.NewPCG(1, 1)), 8, 3, 3))
	wantKind := func(want fault.Kind, err error) {
		t.Helper()
		if err == nil || fault.KindOf(err) != want || fault.Remedy(err) == "" {
			t.Errorf("%v is not of the kind %s, with a remedy", err, want)
		}
	}
	_, err := st.Revision(t.Context(), "shop@2")
	wantKind(fault.KindNotFound, err)
	_, err = st.Version(t.Context(), "shop/main")
	wantKind(fault.KindNotFound, err)
	_, err = st.Run(t.Context(), 1)
	wantKind(fault.KindNotFound, err)
	_, err = st.Version(t.Context(), "shop/main@last")
	wantKind(fault.KindUsage, err)
	_, err = st.Fork(t.Context(), "shop", "shop", store.Signature{})
	wantKind(fault.KindConflict, err)
	wantKind(fault.KindConflict, st.Restore(t.Context(), firstRelease))
}
