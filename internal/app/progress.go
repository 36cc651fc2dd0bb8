package app

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Progress is how far a run or a sweep has got. It has no designs, so it is cheap to ask for every second.
type Progress struct {
	Runs       Outcomes
	Incumbents []Incumbent // of a single run
}

// Ended reports whether nothing is left to wait for.
func (p Progress) Ended() bool {
	for _, run := range p.Runs {
		if run.IsOpen() {
			return false
		}
	}
	return true
}

// IsOpen reports whether it is a run that is queued or running.
func (o Outcome) IsOpen() bool { return o.State == Queued || o.State == Running }

// TimeLimit is the time that its run was given, and 0 for no limit.
func (o Outcome) TimeLimit() time.Duration {
	if o.record.run == nil {
		return 0
	}
	return time.Duration(store.Value(o.record.run.TimeLimit) * float64(time.Second))
}

// Progress looks at a run, or at sweep:N.
func (a *App) Progress(ctx context.Context, ref string) (Progress, error) {
	st, runs, err := a.findRuns(ctx, ref)
	if err != nil {
		return Progress{}, err
	}
	a.noteObstacles(runs)
	var progress Progress
	for i := range runs {
		outcome := record{question: runs[i].Question, run: &runs[i]}.outcome()
		if outcome.Objective != nil && outcome.Bound != nil {
			outcome.Gap = new(solve.Gap(*outcome.Objective, *outcome.Bound))
		}
		progress.Runs = append(progress.Runs, outcome)
	}
	if !progress.Ended() {
		a.noteIdleQueue(ctx, st)
	}
	if len(runs) == 1 {
		progress.Incumbents, err = incumbentsOf(ctx, st, runs[0].ID)
	}
	return progress, err
}

func incumbentsOf(ctx context.Context, st *store.Store, run int64) ([]Incumbent, error) {
	stored, err := st.Incumbents(ctx, run)
	var incumbents []Incumbent
	for _, incumbent := range stored {
		incumbents = append(incumbents, Incumbent{Seconds: incumbent.Seconds, Objective: incumbent.Objective, Bound: incumbent.Bound})
	}
	return incumbents, err
}

// QueueState is the work that has not ended, and who is there to do it.
type QueueState struct {
	Workers []string  `json:"workers"` // those that serve the common queue
	Jobs    []OpenJob `json:"jobs"`    // in the order in which they are worked
}

// OpenJob is a run or a simulation that is queued or running.
type OpenJob struct {
	Kind      string    `json:"kind"` // run or simulation
	Number    int64     `json:"number"`
	State     string    `json:"state"`
	Worker    *string   `json:"worker"`
	Priority  int       `json:"priority"`
	DueAt     time.Time `json:"due_at"`
	Postponed bool      `json:"postponed"` // it is not yet due
}

// IsRun tells a run from a simulation.
func (j OpenJob) IsRun() bool { return j.Kind == store.RunKind }

// QueueState looks at the workers and the queue.
func (a *App) QueueState(ctx context.Context) (QueueState, error) {
	st, err := a.open(ctx)
	if err != nil {
		return QueueState{}, err
	}
	workers, err := st.LiveWorkers(ctx)
	if err != nil {
		return QueueState{}, err
	}
	open, err := st.OpenJobs(ctx)
	state := QueueState{Workers: listed(workers), Jobs: make([]OpenJob, len(open))}
	for i, job := range open {
		state.Jobs[i] = OpenJob{
			Kind:      job.Kind,
			Number:    job.ID,
			State:     job.State,
			Worker:    job.Worker,
			Priority:  job.Priority,
			DueAt:     job.DueAt,
			Postponed: job.State == Queued && job.DueAt.After(job.Now),
		}
	}
	return state, err
}
