package jobs

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// solving is the kind of job that searches for a design, and saves it as a version.
var solving = Kind{Name: store.RunKind, Work: solveRun}

// Progress is written back often while a run is young, and then at a tenth of its age.
// A design that is slow to store stretches the pause, so that writing takes a hundredth of the time.
const (
	shortestPause     = 100 * time.Millisecond
	longestPause      = 10 * time.Second
	longestSlowPause  = time.Minute
	pausesPerAge      = 10
	pausePerWriteTime = 100
	// youngPausePerWriteTime lets writing take a tenth of the time until the pause would outlast the run's age,
	// so that whoever watches a short run sees it improve.
	youngPausePerWriteTime = 10
	leasesPerWrite         = 3 // after which a write that hangs is given up
)

const (
	// lateRunTime is what a run that starts after its deadline still gets, so that the morning brings a design.
	lateRunTime = time.Second
	// attemptSeedShift puts the attempt's number in the seed's upper half, so that no attempt retraces another.
	attemptSeedShift = 32
)

func solveRun(ctx context.Context, a *Attempt) (Outcome, error) {
	if err := a.Write(ctx, func(t *store.Tx) error { return t.AdoptRun(ctx, a.Job.ID, build.Name()) }); err != nil {
		return Outcome{}, err
	}
	var in runInput
	err := a.Read(ctx, func(t *store.Tx) (err error) {
		in, err = readRun(ctx, t, a.Job.ID)
		return err
	})
	if err != nil {
		return Outcome{}, err
	}
	run := in.run
	a.logger.Info("started", "plant", run.Question.Revision.Ref(), "attempt", run.Attempts)
	problem, err := catalog.Find(run.Question.Problem)
	if err != nil {
		return Outcome{}, err
	}
	task, err := problem.Prepare(in.request)
	if err != nil {
		return Outcome{}, err
	}
	earlier := earlierProgress(task, in.best, run.Bound)
	search := task.NewSearch(limitsLeft(run, a.Threads()), earlier)
	if in.checkpoint != nil {
		a.logger.Info("going on with a proof")
		search.Resume(in.checkpoint)
	}
	a.Meter(func() store.Effort { return store.Effort{Nodes: search.Nodes(), Time: search.Elapsed()} })

	provedAlready := earlier.Best != nil && earlier.Bound != nil && earlier.Best.Objective == *earlier.Bound
	if provedAlready && !run.Certify {
		progress, err := search.Progress() // there is nothing to search for
		return outcomeOf(run, solve.Result{Progress: progress, Stop: solve.Proved}, dropCheckpoint(run.ID)), err
	}
	if watch := a.worker.Watch; watch != nil {
		defer watch(run, search)()
	}
	result, err := searchAndWriteBack(ctx, a, search)
	certified := err == nil && keepCertificate(ctx, a, search, result)
	// A design may meet a bound that has no certificate, while the proof that will have one is unfinished.
	if result.Stop.IsProof() && (certified || !run.Certify) {
		return outcomeOf(run, result, dropCheckpoint(run.ID)), err
	}
	return outcomeOf(run, result, lastCheckpoint(run.ID, search)), err
}

// runInput is all that an attempt reads.
type runInput struct {
	run        store.Run
	request    solve.Request
	best       *design.Solution // of the earlier attempts, or of the run that this one resumes
	checkpoint []byte           // of their proof
}

func readRun(ctx context.Context, t *store.Tx, id int64) (runInput, error) {
	run, err := t.Run(ctx, id)
	if err != nil {
		return runInput{}, err
	}
	request, err := t.Request(ctx, run.Question)
	if err != nil {
		return runInput{}, err
	}
	request.Algorithm = run.Algorithm
	best, err := t.Solution(ctx, run.SolutionID)
	if err != nil {
		return runInput{}, err
	}
	checkpoint, err := t.Checkpoint(ctx, id, build.Name())
	return runInput{run: run, request: request, best: best, checkpoint: checkpoint}, err
}

// earlierProgress scores the stored design afresh, since another build may have stored
// it. One that this build refuses is no place to start from.
func earlierProgress(task *solve.Task, best *design.Solution, bound *float64) solve.Progress {
	progress := solve.Progress{Bound: bound}
	if best == nil {
		return progress
	}
	if scored, err := task.Instance.Evaluate(best.Design); err == nil {
		progress.Best = &scored
	}
	return progress
}

// limitsLeft are what the earlier attempts have left of a run's budget. None falls to zero, which means no limit.
func limitsLeft(run store.Run, threads int) solve.Limits {
	limits := solve.Limits{
		Seed:    uint64(run.Seed) + uint64(run.Attempts-1)<<attemptSeedShift,
		Threads: cmp.Or(store.Value(run.Threads), threads),
		Certify: run.Certify,
	}
	if run.TimeLimit != nil {
		limits.Time = max(seconds(*run.TimeLimit-run.Seconds), time.Millisecond)
	}
	if run.Deadline != nil {
		untilDeadline := max(run.Deadline.Sub(run.Now), lateRunTime)
		if limits.Time == 0 || untilDeadline < limits.Time {
			limits.Time = untilDeadline
		}
	}
	if run.NodeLimit != nil {
		limits.Nodes = max(*run.NodeLimit-run.Nodes, 1)
	}
	return limits
}

// searchAndWriteBack runs a search, and stores its better designs, its bounds and its checkpoints as it goes.
func searchAndWriteBack(ctx context.Context, a *Attempt, search *solve.Search) (solve.Result, error) {
	searching, stop := context.WithCancel(ctx)
	var writer sync.WaitGroup
	var defect error
	writer.Go(func() {
		defect = writeBack(searching, a, search)
		stop()
	})
	result, err := search.Run(searching)
	a.stopMeter() // the wait for a write is no search time
	stop()
	writer.Wait()
	return result, cmp.Or(defect, err)
}

// writeBack goes on until ctx is done, or the evaluator refuses a design, which is the only error.
func writeBack(ctx context.Context, a *Attempt, search *solve.Search) error {
	var stored solve.Progress
	var due time.Duration // in the search's time
	checkpoints := &checkpointer{attempt: a, search: search}
	for pause(ctx, shortestPause) {
		began := search.Elapsed()
		checkpoint := checkpoints.takeIfDue()
		if checkpoint == nil && began < due {
			continue
		}
		progress, err := search.Progress()
		if err != nil {
			return err
		}
		switch {
		case progress.Best == stored.Best && progress.Bound == stored.Bound:
		case recordProgress(ctx, a, progress):
			stored = progress
			due = nextWrite(began, search.Elapsed(), longestPause, longestSlowPause)
		default:
			due = search.Elapsed() + a.worker.beat()
			continue
		}
		if checkpoint != nil {
			checkpoints.write(ctx, checkpoint, began)
		}
	}
	return nil
}

// nextWrite is when to write again, after a write between two times of a search. It takes the
// longest pauses that the search's age and a slow write may each call for.
func nextWrite(began, ended, longest, longestIfSlow time.Duration) time.Duration {
	forAge := min(ended/pausesPerAge, longest)
	cost := ended - began
	whileYoung := max(ended, youngPausePerWriteTime*cost)
	forCost := min(pausePerWriteTime*cost, whileYoung, longestIfSlow)
	return ended + max(forAge, forCost)
}

// recordProgress reports whether it could.
func recordProgress(ctx context.Context, a *Attempt, progress solve.Progress) bool {
	return a.writeOnce(ctx, func(ctx context.Context, t *store.Tx) error { return t.RecordProgress(ctx, a.Job.ID, progress) })
}

// writeOnce reports whether it could. A write that has begun may finish although ctx is done.
func (a *Attempt) writeOnce(ctx context.Context, write func(context.Context, *store.Tx) error) bool {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leasesPerWrite*a.lease.Term)
	defer cancel()
	return a.TryWrite(ctx, func(t *store.Tx) error { return write(ctx, t) }) == nil
}

func outcomeOf(run store.Run, result solve.Result, saveCheckpoint checkpointWrite) Outcome {
	outcome := Outcome{Details: []any{"stop", result.Stop}}
	switch {
	case result.Stop == solve.Cancelled:
		outcome.Interrupted = true
	case result.Stop == solve.Infeasible && run.Question.Parameters.Has(solve.PinFlag.Name):
		outcome.Failure = "no design can keep these pins and meet all the rules and limits"
	case result.Stop == solve.Infeasible:
		outcome.Failure = "no design can meet all the rules and limits"
	case result.Best == nil:
		outcome.Failure = "the search found no design within the rules and limits; loosen them, or give auto a larger budget"
	}
	if result.Best != nil {
		outcome.Details = append(outcome.Details, "objective", result.Best.Objective)
	}
	outcome.Save = func(ctx context.Context, t *store.Tx) (string, error) {
		if err := saveCheckpoint(ctx, t); err != nil {
			return "", err
		}
		if err := t.RecordProgress(ctx, run.ID, result.Progress); err != nil || outcome.Interrupted {
			return "", err
		}
		if err := t.RecordStop(ctx, run.ID, result.Stop); err != nil || outcome.Failure != "" {
			return "", err
		}
		ref, err := t.SaveRun(ctx, run.ID)
		return "saved " + ref, err
	}
	return outcome
}
