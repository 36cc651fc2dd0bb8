package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil/plants"
)

// years is the history of a plant that is imported and solved every night.
type years struct {
	revisions, parts, versions int
}

// The shop, and what happens to it.
const (
	agedShopMachines    = 60
	agedShopSteps       = 7
	partsPerNewDemand   = 100  // each night, one part in so many has a new demand
	partsPerNewRouting  = 1000 // and one in so many a new routing
	versionsPerApproval = 50
	exampleNodes        = 2000
)

// nightlyProblems is the order in which the runs take turns.
var nightlyProblems = slices.Concat(slices.Repeat([]string{"traffic"}, 16), []string{"grouping", "equipment", "redesign", "floor"})

// exampleFlags are those that each problem needs.
var exampleFlags = map[string]solve.Params{
	"traffic":  {"max-cell-size": "8"},
	"redesign": {"max-cell-size": "8", "trip-cost": "1"},
	"floor":    {"floor-width": "60", "floor-length": "60"},
}

// example is a design that a problem found for the first revision. The nightly runs store
// variants of it without a search, since an audit's time depends only on their size.
type example struct {
	question store.Question
	solution design.Solution
}

// live stores the whole history as plant shop.
func (y years) live(ctx context.Context, st *store.Store) error {
	rng := rand.New(rand.NewPCG(1, 0))
	shop := y.firstShop(rng)
	examples, err := findExamples(ctx, shop)
	if err != nil {
		return err
	}
	saved := 0
	for night := 1; night <= y.revisions; night++ {
		revision, err := storeRevision(ctx, st, shop)
		if err != nil {
			return err
		}
		for ; saved < night*y.versions/y.revisions; saved++ {
			problem := nightlyProblems[saved%len(nightlyProblems)]
			ref, err := storeRun(ctx, st, revision, examples[problem].vary(rng))
			if err == nil && saved%versionsPerApproval == 0 {
				err = approve(ctx, st, ref)
			}
			if err != nil {
				return err
			}
		}
		shop = nextNight(rng, shop)
	}
	return nil
}

func (y years) firstShop(rng *rand.Rand) *plant.Plant {
	shop := plants.Shop(rng, agedShopMachines, y.parts, agedShopSteps)
	for i := range shop.Machines {
		shop.Machines[i].CapacityHours = plant.Some(4000)
		shop.Machines[i].FixedCost = plant.Some(1000)
	}
	for _, routing := range shop.Routings {
		for i := range routing.Steps {
			routing.Steps[i].RunMinutes = plant.Some(0.01)
		}
	}
	return shop
}

func nextNight(rng *rand.Rand, shop *plant.Plant) *plant.Plant {
	next := *shop
	next.Parts = slices.Clone(shop.Parts)
	next.Routings = slices.Clone(shop.Routings)
	for range max(1, len(next.Parts)/partsPerNewDemand) {
		part := &next.Parts[rng.IntN(len(next.Parts))]
		part.Demand = plant.Some(part.Demand.Value + float64(1+rng.IntN(10)))
	}
	for range len(next.Routings) / partsPerNewRouting {
		routing := &next.Routings[rng.IntN(len(next.Routings))]
		routing.Steps = slices.Clone(routing.Steps)
		routing.Steps[rng.IntN(len(routing.Steps))].Machine = plants.Machine(rng.IntN(agedShopMachines))
	}
	return &next
}

func findExamples(ctx context.Context, shop *plant.Plant) (map[string]example, error) {
	examples := map[string]example{}
	for _, name := range nightlyProblems {
		if _, found := examples[name]; found {
			continue
		}
		problem, err := catalog.Find(name)
		if err != nil {
			return nil, err
		}
		task, err := problem.Prepare(solve.Request{Plant: shop, Algorithm: "auto", Params: exampleFlags[name]})
		if err != nil {
			return nil, err
		}
		result, err := task.NewSearch(solve.Limits{Nodes: exampleNodes, Seed: 1}, solve.Progress{}).Run(ctx)
		if err != nil {
			return nil, err
		}
		if result.Best == nil {
			return nil, fmt.Errorf("%s found no design", name)
		}
		question := store.Question{Problem: name, Parameters: task.Request.Params, Goal: task.Terms.Goal, Sense: task.Terms.Sense}
		examples[name] = example{question: question, solution: *result.Best}
	}
	return examples, nil
}

// vary swaps two machines, unless the design assigns steps or places to them.
func (e example) vary(rng *rand.Rand) example {
	if len(e.solution.Assignments) > 0 || len(e.solution.Placements) > 0 {
		return e
	}
	cells := slices.Clone(e.solution.Cells)
	a, b := rng.IntN(len(cells)), rng.IntN(len(cells))
	if a != b && len(cells[a].Machines) > 0 && len(cells[b].Machines) > 0 {
		cells[a].Machines = slices.Clone(cells[a].Machines)
		cells[b].Machines = slices.Clone(cells[b].Machines)
		i, j := rng.IntN(len(cells[a].Machines)), rng.IntN(len(cells[b].Machines))
		cells[a].Machines[i], cells[b].Machines[j] = cells[b].Machines[j], cells[a].Machines[i]
	}
	e.solution.Cells = cells
	return e
}

func storeRevision(ctx context.Context, st *store.Store, shop *plant.Plant) (store.Revision, error) {
	imported, err := st.Import(ctx, store.Import{
		Plant: "shop",
		Build: func(*plant.Plant) (*plant.Plant, []string, error) { return shop, nil, nil },
	})
	return imported.Revision, err
}

// storeRun stores what a worker would for a run that found an example, and returns its version.
func storeRun(ctx context.Context, st *store.Store, revision store.Revision, e example) (ref string, err error) {
	e.question.Revision = revision
	err = st.InTx(ctx, func(t *store.Tx) error {
		if err := t.AddQuestion(ctx, &e.question, nil); err != nil {
			return err
		}
		job, err := t.AddRun(ctx, e.question, store.Order{Algorithm: "auto", Design: e.question.Problem})
		if err != nil {
			return err
		}
		if err := t.RecordProgress(ctx, job.ID, solve.Progress{Best: &e.solution}); err != nil {
			return err
		}
		if err := t.RecordStop(ctx, job.ID, solve.TimeLimit); err != nil {
			return err
		}
		ref, err = t.SaveRun(ctx, job.ID)
		if err != nil {
			return err
		}
		return t.EndJob(ctx, job, store.Ending{State: store.Done}, "")
	})
	return ref, err
}

func approve(ctx context.Context, st *store.Store, ref string) error {
	version, err := st.Version(ctx, ref)
	if err != nil {
		return err
	}
	return st.Approve(ctx, version, store.Signature{})
}
