package store_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// wantStored checks a revision as Go loads it, as the views count it, and against another in audit.diff_revisions.
func wantStored(t *testing.T, st *store.Store, history map[string]*plant.Plant, ref, other string) {
	t.Helper()
	revision, err := st.Revision(t.Context(), ref)
	testutil.Must(t, err)
	loaded, err := st.Load(t.Context(), revision)
	testutil.Must(t, err)
	if changes := plant.Changes(loaded, history[ref]); len(changes) > 0 {
		t.Errorf("%s differs: %v", ref, changes)
	}
	const count = "SELECT count(*) FROM audit.%s WHERE plant = $1 AND revision = $2"
	machines := value[int](t, st, fmt.Sprintf(count, "machines"), revision.Plant, revision.Number)
	parts := value[int](t, st, fmt.Sprintf(count, "parts"), revision.Plant, revision.Number)
	if machines != revision.Machines || parts != revision.Parts {
		t.Errorf("%s: the views have %d machines and %d parts, not %d and %d", ref, machines, parts, revision.Machines, revision.Parts)
	}
	changes := plant.Changes(history[other], history[ref])
	tables := column[string](t, st, "SELECT table_name FROM audit.diff_revisions($1, $2)", other, ref)
	if len(slices.Compact(slices.Clone(tables))) != len(changes) {
		t.Errorf("from %s to %s, SQL sees changes in %v, and Go %v", other, ref, tables, changes)
	}
	for _, change := range changes {
		rows := len(slices.DeleteFunc(slices.Clone(tables), func(table string) bool { return table != "parts" }))
		if change.Table == "parts" && rows != change.Added+change.Changed+change.Removed {
			t.Errorf("from %s to %s, SQL sees %d parts differ, and Go %v", other, ref, rows, change)
		}
	}
}

func TestEveryRevisionLoadsAsItWasStored(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	rng := rand.New(rand.NewPCG(1, 1))
	history := map[string]*plant.Plant{}
	add := func(name string, revisions int) {
		for range revisions {
			p := plants.Awkward(rng)
			history[put(t, st, name, p).Ref()] = p
		}
	}
	add("shop", 14)
	_, err := st.Fork(t.Context(), "shop@7", "fork", store.Signature{})
	testutil.Must(t, err)
	history["fork@1"] = history["shop@7"]
	add("fork", 6)
	for ref := range history {
		wantStored(t, st, history, ref, "shop@3")
	}
}

// nudge changes one part's demand, removes one part's row, and brings back those of the original at random.
func nudge(rng *rand.Rand, p, original *plant.Plant) *plant.Plant {
	next := *p
	next.Parts = slices.Clone(p.Parts)
	next.Parts[rng.IntN(len(next.Parts))].Demand = plant.Some(rng.Float64())
	gone := rng.IntN(len(next.Parts))
	next.Parts = slices.Delete(next.Parts, gone, gone+1)
	for _, part := range original.Parts {
		absent := !slices.ContainsFunc(next.Parts, func(other plant.Part) bool { return other.Name == part.Name })
		if absent && rng.IntN(4) == 0 {
			next.Parts = append(next.Parts, part)
		}
	}
	next.Sort()
	return &next
}

// Small changes build stacks of layers, and forks of forks start in the middle of them.
func TestAnOldRevisionIsReadFromAFewLayers(t *testing.T) {
	t.Parallel()
	const parts, revisions = 100, 60
	st := open(t, testutil.Database(t))
	rng := rand.New(rand.NewPCG(3, 3))
	original := plants.Shop(rng, 10, parts, 3)
	refs := []string{put(t, st, "shop", original).Ref()}
	history := map[string]*plant.Plant{refs[0]: original}
	newest := map[string]*plant.Plant{"shop": original}
	names := []string{"shop"}
	for i := range revisions {
		if i%15 == 14 {
			source := refs[len(refs)-1-rng.IntN(10)]
			fork, err := st.Fork(t.Context(), source, fmt.Sprint("fork", i), store.Signature{})
			testutil.Must(t, err)
			names = append(names, fork.Plant)
			newest[fork.Plant] = history[source]
			history[fork.Ref()] = history[source]
			refs = append(refs, fork.Ref())
		}
		name := names[max(0, len(names)-1-rng.IntN(2))]
		newest[name] = nudge(rng, newest[name], original)
		ref := put(t, st, name, newest[name]).Ref()
		history[ref] = newest[name]
		refs = append(refs, ref)
	}
	for _, ref := range refs {
		wantStored(t, st, history, ref, refs[rng.IntN(len(refs))])
	}

	const rowsRead = `SELECT max((SELECT count(*) FROM store.stack('parts', r.id) layer JOIN store.parts_changes ON changed_in = layer))
		FROM store.revisions r`
	if most := value[int](t, st, rowsRead); most > parts*3/2 {
		t.Errorf("a revision of %d parts is read from %d rows", parts, most)
	}
	bases := value[int](t, st, "SELECT count(*) FROM store.layers WHERE table_name = 'parts' AND base_id = revision_id")
	if bases < 2 || bases > revisions/3 {
		t.Errorf("%d of %d revisions hold the whole table", bases, revisions)
	}
}

func TestARevisionStoresOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	for revision := range 3 {
		p := plants.Shop(rand.New(rand.NewPCG(1, 1)), 20, 100, 5)
		p.Parts[0].Demand = plant.Some(float64(revision))
		put(t, st, "shop", p)
	}
	_, err := st.Fork(t.Context(), "shop", "fork", store.Signature{})
	testutil.Must(t, err)
	rows := column[int](t, st, "SELECT count(*) FROM store.parts_changes UNION ALL SELECT count(*) FROM store.routings_changes")
	if !slices.Equal(rows, []int{102, 100}) {
		t.Errorf("parts and routings have %v rows", rows)
	}
}

func TestAPartsHistoryHasItsChangesAndNoCarriedRows(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	for _, demands := range [][]float64{{1, 1}, {1, 2}, {3, 2}, {3}} {
		p := &plant.Plant{}
		for i, demand := range demands {
			p.Routings = append(p.Routings, plants.Route(plants.Part(i), "A", "B"))
			p.Parts = append(p.Parts, plant.Part{Name: plants.Part(i), Demand: plant.Some(demand)})
		}
		put(t, st, "shop", p)
	}
	demands := column[string](t, st, "SELECT (revision, demand, removed)::text FROM audit.part_changes WHERE part = 'P2' ORDER BY revision")
	if !slices.Equal(demands, []string{"(1,1,f)", "(2,2,f)", "(4,2,t)"}) {
		t.Errorf("the part's history is %v", demands)
	}
	steps := column[string](t, st, "SELECT (revision, machine)::text FROM audit.routing_changes WHERE part = 'P1' ORDER BY revision, step")
	if !slices.Equal(steps, []string{"(1,A)", "(1,B)"}) {
		t.Errorf("the routing's history is %v", steps)
	}
}
