package app

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// The states of a run.
const (
	Queued    = store.Queued
	Running   = store.Running
	Done      = store.Done
	Failed    = store.Failed
	Cancelled = store.Cancelled
)

// Outcome is a question and what has come of it: a run, a version, or both.
// What is not yet known, or does not apply, is nil.
type Outcome struct {
	Run      *int64  `json:"run"`
	State    string  `json:"state"`
	Plant    string  `json:"plant"`
	Revision int     `json:"revision"`
	Design   *string `json:"design"` // the version's reference

	Problem    string       `json:"problem"`
	Algorithm  *string      `json:"algorithm"`
	Parameters solve.Params `json:"parameters"`
	From       *string      `json:"from"`
	Seed       *int64       `json:"seed"`
	Sweep      *int64       `json:"sweep"`

	Goal       string      `json:"goal"`
	Unit       design.Unit `json:"unit"`
	Objective  *float64    `json:"objective"`
	Bound      *float64    `json:"bound"`
	Gap        *float64    `json:"gap"`
	Optimal    *bool       `json:"optimal"`
	ProofScope *string     `json:"proof_scope"`
	Certified  bool        `json:"certified"` // its proof has a certificate
	Verified   bool        `json:"verified"`  // and the newest check of that passed
	Check      *Check      `json:"check,omitempty"`

	Stop     *solve.Stop `json:"stop"`
	Nodes    *int64      `json:"nodes"`
	Seconds  *float64    `json:"seconds"`
	Attempts *int        `json:"attempts"`
	Error    *string     `json:"error"`
	Trouble  *string     `json:"trouble,omitempty"` // what holds its worker up at present

	Signature
	DueAt      *time.Time `json:"due_at"`
	ApprovedAt *time.Time `json:"approved_at"`
	Reviews    []Review   `json:"reviews,omitempty"` // all its approvals, withdrawals and comments, oldest first
	Warnings   []string   `json:"warnings"`

	Cells           []design.Cell        `json:"cells"`
	Shared          []string             `json:"shared"`
	SharedEquipment map[string]int       `json:"shared_equipment,omitempty"`
	SharedLoads     []design.Load        `json:"shared_loads,omitempty"`
	Metrics         map[string]float64   `json:"metrics"`
	Assignments     []design.Assignment  `json:"assignments,omitempty"`
	Objectives      map[string]float64   `json:"objectives,omitempty"`
	Front           []map[string]float64 `json:"front,omitempty"`
	Placements      []design.Placement   `json:"placements,omitempty"`
	Relocations     []design.Relocation  `json:"relocations,omitzero"`
	Purchases       []design.Purchase    `json:"purchases,omitzero"`
	Scenarios       []design.Scenario    `json:"scenarios,omitempty"`

	Overloads []review.Overload `json:"overloads,omitempty"`
	Monuments []review.Monument `json:"monuments,omitempty"`
	Crowding  *sim.Crowding     `json:"crowding,omitempty"` // where divided work centres will queue
	Drift     *Drift            `json:"drift,omitempty"`    // set where the version is scored on other data

	// The rest is for those who render it.
	Solution  *design.Solution `json:"-"`
	CreatedAt time.Time        `json:"-"` // of the version, or else of the run
	Approval  *Signature       `json:"-"`
	Resumes   *int64           `json:"-"` // the run that it went on from
	Certify   bool             `json:"-"` // the run was to store a certificate
	Postponed bool             `json:"-"` // it is queued, and not yet due
	Command   []string         `json:"-"` // the command line that repeats the run

	record record
}

// Title is the version's reference, or else names the run.
func (o Outcome) Title() string {
	if o.Design != nil {
		return *o.Design
	}
	return fmt.Sprint("run ", *o.Run)
}

// RevisionRef is the reference of the data that it was scored on.
func (o Outcome) RevisionRef() string { return Revision{Plant: o.Plant, Number: o.Revision}.Ref() }

// IsOptimal reports whether there is a proof for these data.
func (o Outcome) IsOptimal() bool { return o.Optimal != nil && *o.Optimal }

// HasPins reports whether its question pins machines, so that its bound and its proof hold only for the designs that keep those.
func (o Outcome) HasPins() bool { return o.Parameters.Has(solve.PinFlag.Name) }

// ScoreDifferences names the flags by which two outcomes score a design differently, or just "problem".
// Their objectives can be compared only if there are none.
func (o Outcome) ScoreDifferences(other Outcome) []string {
	problem, err := FindProblem(o.Problem)
	if err != nil || o.Problem != other.Problem {
		return []string{"problem"}
	}
	return problem.Details.ScoreDifferences(o.Parameters, other.Parameters)
}

// Outcomes are one run, or the runs of a sweep.
type Outcomes []Outcome

// MarshalJSON writes one run as an object, and a sweep as a list.
func (o Outcomes) MarshalJSON() ([]byte, error) {
	if len(o) == 1 {
		return json.Marshal(o[0])
	}
	return json.Marshal([]Outcome(o))
}

// Unfinished joins an error for each run that did not end done.
func (o Outcomes) Unfinished() error {
	var errs []error
	for _, outcome := range o {
		switch run := *outcome.Run; outcome.State {
		case Failed:
			errs = append(errs, fault.Failure("run %d failed: %s", run, store.Value(outcome.Error)))
		case Cancelled:
			errs = append(errs, fault.Conflict("run %d was cancelled", run).
				Fix("`cellwright runs resume %d` goes on, and `runs save %[1]d` keeps its best design", run))
		case Queued, Running:
			errs = append(errs, fault.Conflict("run %d is back in the queue, with its progress", run).
				Fix("`cellwright worker --drain` finishes it; `runs cancel %d` ends it, and `runs save %[1]d` keeps its best design", run))
		}
	}
	return errors.Join(errs...)
}
