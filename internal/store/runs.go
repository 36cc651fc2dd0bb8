package store

import (
	"context"
	"fmt"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

// The states of a run.
const (
	Queued    = "queued"
	Running   = "running"
	Done      = "done"
	Failed    = "failed"
	Cancelled = "cancelled"
)

// Run is a request to solve, and how far it has got.
type Run struct {
	db.Run
	db.RunState
	Question Question
	Version  *int      // the one that it saved
	Now      time.Time // on the server's clock, when it was read
}

// Ended reports whether the run is in its final state.
func (r Run) Ended() bool { return r.FinishedAt != nil }

// Subject names the run in events.
func (r Run) Subject() string { return fmt.Sprintf("run %d", r.ID) }

// VersionRef is empty unless the run has saved a version.
func (r Run) VersionRef() string {
	if r.Version == nil {
		return ""
	}
	return versionRef(r.Question.Revision.Plant, r.Design, *r.Version)
}

// Order is what a new run asks for, besides its question.
type Order = db.InsertRunParams

// AddRun stores a run that no job serves yet.
func (t *Tx) AddRun(ctx context.Context, order Order) (Run, error) {
	if err := CheckName("design", order.Design); err != nil {
		return Run{}, err
	}
	order.Author, order.Message = Storable(order.Author), Storable(order.Message)
	id, err := t.q.InsertRun(ctx, order)
	if err != nil {
		return Run{}, err
	}
	run, err := t.Run(ctx, id)
	if err != nil {
		return Run{}, err
	}
	return run, t.Log(ctx, run.Question.Revision.PlantID, "queue", run.Subject(), Signature{run.Author, run.Message})
}

// NewSweep returns an unused number for a group of runs.
func (t *Tx) NewSweep(ctx context.Context) (int64, error) { return t.q.NextSweep(ctx) }

// Run looks a run up by its number.
func (s session) Run(ctx context.Context, id int64) (Run, error) {
	runs, err := s.Runs(ctx, []int64{id})
	if err != nil {
		return Run{}, err
	}
	if len(runs) == 0 {
		return Run{}, fault.New("there is no run %d", id).Fix("`cellwright runs` lists them")
	}
	return runs[0], nil
}

// Runs returns those of the runs that exist, by number.
func (s session) Runs(ctx context.Context, ids []int64) ([]Run, error) {
	rows, err := s.q.GetRuns(ctx, ids)
	return convert(rows, func(row db.GetRunsRow) Run {
		return Run{row.Run, row.RunState, Question{row.Question, Revision{row.Revision, row.Name}}, row.Version, row.Now}
	}), explain(err)
}

// NewestRuns lists the last runs of a plant, or with no name of all plants. A most of 0 means all.
func (s session) NewestRuns(ctx context.Context, plant string, most int64) ([]Run, error) {
	var plantID int64
	if plant != "" {
		var err error
		if plantID, err = s.q.PlantID(ctx, Storable(plant)); err != nil {
			return nil, explain(err)
		}
	}
	ids, err := s.q.NewestRuns(ctx, Optional(plantID), most)
	if err != nil {
		return nil, explain(err)
	}
	return s.Runs(ctx, ids)
}

// Sweep returns the runs of a sweep.
func (s session) Sweep(ctx context.Context, sweep int64) ([]Run, error) {
	ids, err := s.q.SweepRuns(ctx, sweep)
	if err != nil {
		return nil, explain(err)
	}
	if len(ids) == 0 {
		return nil, fault.New("there is no sweep %d", sweep).Fix("`cellwright runs` shows the sweep of each run")
	}
	return s.Runs(ctx, ids)
}

// Incumbent is a design or a bound that a run wrote back on its way.
type Incumbent = db.Incumbent

// Incumbents lists a run's, oldest first.
func (s session) Incumbents(ctx context.Context, run int64) ([]Incumbent, error) {
	return s.q.ListIncumbents(ctx, run)
}

// Backlog counts the runs that have not ended, and the live workers.
type Backlog = db.BacklogRow

// Backlog looks at the whole queue.
func (s session) Backlog(ctx context.Context) (Backlog, error) { return s.q.Backlog(ctx) }
