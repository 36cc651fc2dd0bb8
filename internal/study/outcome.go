package study

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Outcome is a question and what has come of it: a run, a version, or both.
type Outcome struct {
	Question store.Question
	Run      *store.Run
	Version  *store.Version
	Solution *design.Solution // nil while a run has none
	Drift    *Drift           // set where the version is scored on other data
}

// OfVersion resolves a version's reference.
func OfVersion(ctx context.Context, st *store.Store, ref string) (Outcome, error) {
	version, err := st.Version(ctx, ref)
	if err != nil {
		return Outcome{}, err
	}
	o := Outcome{Question: version.Question, Version: &version}
	if version.RunID != nil {
		run, err := st.Run(ctx, *version.RunID)
		if err != nil {
			return Outcome{}, err
		}
		o.Run = &run
	}
	o.Solution, err = st.Solution(ctx, &version.SolutionID)
	return o, err
}

// OfRuns adds to each run its version, or else its best design so far.
func OfRuns(ctx context.Context, st *store.Store, runs ...store.Run) ([]Outcome, error) {
	outcomes := make([]Outcome, len(runs))
	for i, run := range runs {
		var err error
		if run.Version != nil {
			outcomes[i], err = OfVersion(ctx, st, run.VersionRef())
		} else {
			outcomes[i] = Outcome{Question: run.Question, Run: &runs[i]}
			outcomes[i].Solution, err = st.Solution(ctx, run.SolutionID)
		}
		if err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

// Title names the outcome.
func (o Outcome) Title() string {
	if o.Version != nil {
		return o.Version.Ref()
	}
	return o.Run.Subject()
}

// Bound is nil where nothing is proved for these data.
func (o Outcome) Bound() *float64 {
	switch {
	case o.Drift != nil:
		return nil
	case o.Version != nil:
		return o.Version.Bound
	default:
		return o.Run.Bound
	}
}

// Optimal reports whether there is a proof for these data.
func (o Outcome) Optimal() bool { return o.Drift == nil && o.Version != nil && o.Version.Optimal }

// Gap is nil without both a design and a bound.
func (o Outcome) Gap() *float64 {
	if o.Solution == nil || o.Bound() == nil {
		return nil
	}
	return new(solve.Gap(o.Solution.Objective, *o.Bound()))
}

// Command is the command line that repeats the run, and empty if there was none.
func (o Outcome) Command() []string {
	r := o.Run
	if r == nil {
		return nil
	}
	args := []string{"cellwright", "solve", r.Question.Revision.Ref(), "--problem", r.Question.Problem, "--algorithm", r.Algorithm}
	args = append(args, r.Question.Parameters.Args()...)
	if r.Question.FromRef != nil {
		args = append(args, "--from", *r.Question.FromRef)
	}
	if r.TimeLimit != nil {
		args = append(args, "--time", time.Duration(*r.TimeLimit*float64(time.Second)).String())
	}
	if r.NodeLimit != nil {
		args = append(args, "--nodes", strconv.FormatInt(*r.NodeLimit, 10))
	}
	if r.Threads != nil {
		args = append(args, "--threads", strconv.Itoa(*r.Threads))
	}
	return append(args, "--seed", fmt.Sprint(r.Seed))
}

// record is the one JSON shape of a run or a version. Its keys are public.
type record struct {
	Run         *int64               `json:"run"`
	State       string               `json:"state"`
	Plant       string               `json:"plant"`
	Revision    int                  `json:"revision"`
	Design      *string              `json:"design"`
	Problem     string               `json:"problem"`
	Algorithm   *string              `json:"algorithm"`
	Parameters  solve.Params         `json:"parameters"`
	From        *string              `json:"from"`
	Seed        *int64               `json:"seed"`
	Sweep       *int64               `json:"sweep"`
	Goal        string               `json:"goal"`
	Objective   *float64             `json:"objective"`
	Bound       *float64             `json:"bound"`
	Gap         *float64             `json:"gap"`
	Optimal     *bool                `json:"optimal"`
	ProofScope  *string              `json:"proof_scope"`
	Stop        *solve.Stop          `json:"stop"`
	Nodes       *int64               `json:"nodes"`
	Seconds     *float64             `json:"seconds"`
	Attempts    *int                 `json:"attempts"`
	Error       *string              `json:"error"`
	Author      string               `json:"author"`
	Message     string               `json:"message"`
	DueAt       *time.Time           `json:"due_at"`
	ApprovedAt  *time.Time           `json:"approved_at"`
	Warnings    []string             `json:"warnings"`
	Cells       []design.Cell        `json:"cells"`
	Shared      []string             `json:"shared"`
	Metrics     map[string]float64   `json:"metrics"`
	Assignments []design.Assignment  `json:"assignments,omitempty"`
	Objectives  map[string]float64   `json:"objectives,omitempty"`
	Front       []map[string]float64 `json:"front,omitempty"`
	Placements  []design.Placement   `json:"placements,omitempty"`
	Drift       *Drift               `json:"drift,omitempty"`
}

// MarshalJSON writes null for what is not yet known.
func (o Outcome) MarshalJSON() ([]byte, error) {
	q := o.Question
	out := record{
		State: store.Done, Plant: q.Revision.Plant, Revision: q.Revision.Number, Problem: q.Problem, Parameters: q.Parameters,
		From: q.FromRef, Goal: q.Goal, Bound: o.Bound(), Gap: o.Gap(), ProofScope: q.ProofScope, Warnings: q.Warnings, Drift: o.Drift,
	}
	if r := o.Run; r != nil {
		out.Run, out.State, out.Algorithm, out.Seed, out.Sweep = &r.ID, r.State, &r.Algorithm, &r.Seed, r.Sweep
		out.Stop, out.Attempts, out.Error, out.Author, out.Message, out.DueAt = r.Stop, &r.Attempts, r.Failure, r.Author, r.Message, &r.DueAt
		if out.Objective = r.Objective; r.Attempts > 0 {
			out.Nodes, out.Seconds = &r.Nodes, &r.Seconds
		}
		if out.Design = store.Optional(r.VersionRef()); r.Ended() {
			out.Optimal = new(store.Value(r.Stop) == solve.Proved)
		}
	}
	if v := o.Version; v != nil {
		out.Design, out.Optimal, out.Author, out.Message = new(v.Ref()), new(o.Optimal()), v.Author, v.Message
		if v.Approval != nil {
			out.ApprovedAt = &v.Approval.At
		}
	}
	if o.Drift != nil {
		out.Stop = nil
	}
	if s := o.Solution; s != nil {
		out.Objective, out.Shared, out.Metrics = &s.Objective, append([]string{}, s.Shared...), s.Metrics
		out.Cells, out.Assignments, out.Objectives, out.Placements = design.Listed(s.Cells), s.Assignments, s.Objectives, s.Placements
		for _, member := range s.Front {
			out.Front = append(out.Front, member.Objectives)
		}
	}
	return json.Marshal(out)
}
