package catalog_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// smallTask poses a problem on a shop that has all that any problem needs.
func smallTask(t *testing.T, problem *solve.Problem, algorithm string) *solve.Task {
	t.Helper()
	p := plants.Departments(rand.New(rand.NewPCG(1, 1)), plants.JobShop{Types: 10, Parts: 16, Families: 3, Departments: 3, Shared: 1})
	for i := range p.Machines {
		p.Machines[i].FixedCost = plant.Some(float64(1000 + 100*i))
	}
	params := solve.Params{}
	for _, flag := range problem.Flags {
		switch {
		case flag.Name == "max-cell-size" && !problem.Facets.Selection:
			params[flag.Name] = "4"
		case flag.Name == "floor-width" || flag.Name == "floor-length":
			params[flag.Name] = "80"
		}
	}
	task, err := problem.Prepare(solve.Request{Plant: p, Algorithm: algorithm, Params: params})
	testutil.Must(t, err)
	return task
}

// This is the test that the race detector needs: every algorithm on several threads, with a reader
// beside it as a worker has. Each design that the reader sees passes the evaluator.
func TestEveryAlgorithmCanBeReadWhileItSearchesOnSeveralThreads(t *testing.T) {
	for _, problem := range catalog.Problems {
		for _, algorithm := range problem.AlgorithmNames() {
			t.Run(problem.Name+"/"+algorithm, func(t *testing.T) {
				search := smallTask(t, problem, algorithm).NewSearch(solve.Limits{Nodes: 20_000, Seed: 1, Threads: 3}, solve.Progress{})
				searching, ended := context.WithCancel(t.Context())
				var reader sync.WaitGroup
				reader.Go(func() {
					for searching.Err() == nil {
						if _, err := search.Progress(); err != nil {
							t.Error(err)
						}
						time.Sleep(5 * time.Millisecond)
					}
				})
				result, err := search.Run(t.Context())
				ended()
				reader.Wait()
				if err != nil || result.Best == nil {
					t.Errorf("no design (%v), and it stopped with %q", err, result.Stop)
				}
			})
		}
	}
}

func TestProblemsThatShareAFlagReadItAlike(t *testing.T) {
	switches := map[string]bool{}
	for _, problem := range catalog.Problems {
		for _, flag := range problem.Flags {
			if was, seen := switches[flag.Name]; seen && was != (flag.Kind == solve.Bool) {
				t.Errorf("--%s is a switch in only some problems", flag.Name)
			}
			switches[flag.Name] = flag.Kind == solve.Bool
			isUnknown := func(name string) bool {
				_, err := catalog.Find(name)
				return err != nil
			}
			if slices.ContainsFunc(flag.InheritFrom, isUnknown) {
				t.Errorf("--%s of %s is handed down by a problem that does not exist: %v", flag.Name, problem.Name, flag.InheritFrom)
			}
		}
	}
}
