package app

import (
	"cmp"
	"context"
	"maps"
	"strconv"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/jobs"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// The defaults of a [SolveRequest].
const (
	DefaultAlgorithm = "auto"
	DefaultSeed      = "1"
	DefaultDesign    = "main"
)

// SolveRequest asks for a run. A list (4,6,8) or a range (4..10) in the algorithm, the seed or
// a flag makes it a sweep: one run for each combination, each with a design name of its own.
type SolveRequest struct {
	Question
	Budget
	Signature
	Algorithm string `json:"algorithm"`
	Seed      string `json:"seed"`
	Design    string `json:"design"`  // the name under which the result is saved
	Certify   bool   `json:"certify"` // store a certificate with a proof
}

// NewSolveRequest has the default problem, algorithm, seed and design.
func NewSolveRequest() SolveRequest {
	return SolveRequest{Question: Question{Problem: catalog.Problems[0].Name}, Algorithm: DefaultAlgorithm, Seed: DefaultSeed, Design: DefaultDesign}
}

// Queue adds the runs of a request to the queue, all of them or none.
func (a *App) Queue(ctx context.Context, request SolveRequest) (Outcomes, error) {
	runs, err := a.prepareRuns(ctx, request)
	if err != nil {
		return nil, err
	}
	return a.submit(ctx, runs)
}

// Solve queues the runs of a request and works them in this process. If ctx ends first, what is
// left goes to the common queue: see [Outcomes.Unfinished].
func (a *App) Solve(ctx context.Context, request SolveRequest) (Outcomes, error) {
	runs, err := a.prepareRuns(ctx, request)
	if err != nil {
		return nil, err
	}
	return a.workHere(ctx, runs)
}

// CheckRun refuses what [App.Queue] would refuse of a question, and warns as that would, but stores nothing.
// It returns the number of runs.
func (a *App) CheckRun(ctx context.Context, request SolveRequest) (int, error) {
	runs, err := a.prepareRuns(ctx, request)
	return len(runs), err
}

// prepareRuns checks all that can be checked before a run is queued: first the flags alone, and then against the plant.
func (a *App) prepareRuns(ctx context.Context, request SolveRequest) ([]jobs.Request, error) {
	problem, err := catalog.Find(request.Problem)
	if err != nil {
		return nil, err
	}
	flags := map[string]string{"algorithm": request.Algorithm, "seed": request.Seed}
	maps.Copy(flags, request.Flags)
	variants, err := expand(flags)
	if err != nil {
		return nil, err
	}
	order, err := request.order(request.Signature, len(variants), time.Now(), a.warn)
	if err != nil {
		return nil, err
	}
	order.Design = request.Design
	order.Certify = request.Certify
	runs := make([]jobs.Request, len(variants))
	for i, v := range variants {
		runs[i].Order, err = v.order(problem, order)
		if err != nil {
			return nil, err
		}
	}

	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	question := request.Question
	for i, v := range variants {
		question.Flags = v.problemFlags()
		task, stored, err := pose(ctx, st, question, runs[i].Algorithm)
		if err != nil {
			return nil, err
		}
		if request.Certify {
			if err := checkCertifiable(task); err != nil {
				return nil, err
			}
		}
		runs[i].Question = stored
		runs[i].From = task.Request.From
		// All the runs of a sweep are on one revision and from one version, whatever is stored meanwhile.
		question.Revision = stored.Revision.Ref()
		question.From = store.Value(stored.FromRef)
	}
	a.warn(runs[0].Question.Warnings)
	return runs, nil
}

// order gives a sweep's common order the variant's algorithm, seed and name, and checks its flags.
func (v variant) order(problem *solve.Problem, order store.Order) (store.Order, error) {
	seed, err := v.seed()
	if err != nil {
		return order, err
	}
	order.Seed = seed
	order.Algorithm = v.values["algorithm"]
	order.Design += v.suffix
	if _, err := problem.Algorithm(order.Algorithm); err != nil {
		return order, err
	}
	if err := problem.CheckCertifies(order.Algorithm); err != nil && order.Certify {
		return order, err
	}
	_, err = problem.Parse(order.Algorithm, v.problemFlags())
	return order, cmp.Or(err, store.CheckName("design", order.Design))
}

func (v variant) seed() (int64, error) {
	seed, err := strconv.ParseInt(v.values["seed"], 10, 64)
	if err != nil || seed < 0 {
		return 0, fault.Usage("--seed cannot be %q", v.values["seed"]).Fix("give a whole number, at least 0")
	}
	return seed, nil
}

func (v variant) problemFlags() map[string]string {
	flags := maps.Clone(v.values)
	delete(flags, "algorithm")
	delete(flags, "seed")
	return flags
}

// ResumeRequest asks for new runs that go on from the best designs and bounds of old ones.
type ResumeRequest struct {
	Budget
	Signature
	Runs    string `json:"runs"`    // a run's number, or sweep:N
	Here    bool   `json:"here"`    // work them as [App.Solve] does
	Certify bool   `json:"certify"` // although the old run did not
}

// Resume queues a new run for each old one.
func (a *App) Resume(ctx context.Context, request ResumeRequest) (Outcomes, error) {
	_, olds, err := a.findRuns(ctx, request.Runs)
	if err != nil {
		return nil, err
	}
	order, err := request.order(request.Signature, len(olds), time.Now(), a.warn)
	if err != nil {
		return nil, err
	}
	runs := make([]jobs.Request, len(olds))
	for i, old := range olds {
		order.Algorithm = old.Algorithm
		order.Design = old.Design
		order.Certify = old.Certify || request.Certify
		if request.Certify {
			if err := a.checkResumeCertifies(ctx, old); err != nil {
				return nil, err
			}
		}
		runs[i] = jobs.Request{Order: order, Question: old.Question, Resumed: &old}
	}
	if request.Here {
		return a.workHere(ctx, runs)
	}
	return a.submit(ctx, runs)
}

func (a *App) submit(ctx context.Context, requests []jobs.Request) (Outcomes, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	queue, err := jobs.NewQueue(st)
	if err != nil {
		return nil, err
	}
	runs, err := queue.Submit(ctx, requests)
	if err != nil {
		return nil, err
	}
	a.noteIdleQueue(ctx, st)
	return outcomesOf(ctx, st, runs)
}

func (a *App) workHere(ctx context.Context, requests []jobs.Request) (Outcomes, error) {
	st, w, err := a.newWorker(ctx)
	if err != nil {
		return nil, err
	}
	runs, err := w.Solve(ctx, requests)
	if err != nil {
		return nil, err
	}
	return outcomesOf(context.WithoutCancel(ctx), st, runs)
}
