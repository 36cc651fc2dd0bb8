// Package report presents plants and designs: as tables and sentences, which the
// terminal shows too, and as HTML, SVG, XLSX, CSV and DXF files.
//
// What is shown follows from what a design holds, such as loads or placements, and
// never from the name of its problem.
package report

import (
	"context"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// SweepPrefix starts the reference of a sweep, as in sweep:3.
const SweepPrefix = "sweep:"

// Subject is what a report is about: a revision, and on it a design or a sweep or neither.
type Subject struct {
	Revision store.Revision
	Plant    *plant.Plant

	Outcome    *study.Outcome
	Incumbents []store.Incumbent
	// Before is what the design is compared with, scored on the same data by the same objective.
	Before     *design.Solution
	BeforeName string
	Comparison *study.Comparison // with another version
	earlier    design.Design     // that version's

	Sweep []study.Outcome
}

// Gather reads all that is to be shown of a revision, a version or a sweep.
func Gather(ctx context.Context, st *store.Store, ref string) (*Subject, error) {
	if number, isSweep := strings.CutPrefix(ref, SweepPrefix); isSweep {
		sweep, err := strconv.ParseInt(number, 10, 64)
		if err != nil {
			return nil, fault.Usage("%q does not name a sweep", ref).Fix("write sweep:N")
		}
		runs, err := st.Sweep(ctx, sweep)
		if err != nil {
			return nil, err
		}
		return OfRuns(ctx, st, runs)
	}
	if study.IsVersion(ref) {
		outcome, err := study.OfVersion(ctx, st, ref)
		if err != nil {
			return nil, err
		}
		return Of(ctx, st, outcome)
	}
	revision, err := st.Revision(ctx, ref)
	if err != nil {
		return nil, err
	}
	p, err := st.Load(ctx, revision)
	return &Subject{Revision: revision, Plant: p}, err
}

// Of is the subject of one outcome, beside today's shop if that is known.
func Of(ctx context.Context, st *store.Store, o study.Outcome) (s *Subject, err error) {
	s = &Subject{Revision: o.Question.Revision, Outcome: &o, BeforeName: "today's shop"}
	if s.Plant, err = st.Load(ctx, s.Revision); err != nil {
		return nil, err
	}
	if s.Before = study.Baseline(o.Question, s.Plant); o.Run != nil {
		s.Incumbents, err = st.Incumbents(ctx, o.Run.ID)
	}
	return s, err
}

// OfRuns is the subject of one run, or of the runs of a sweep.
func OfRuns(ctx context.Context, st *store.Store, runs []store.Run) (*Subject, error) {
	outcomes, err := study.OfRuns(ctx, st, runs...)
	if err != nil {
		return nil, err
	}
	s, err := Of(ctx, st, outcomes[0])
	if err == nil && len(outcomes) > 1 {
		s.Outcome, s.Incumbents, s.Sweep = nil, nil, outcomes
	}
	return s, err
}

// Against compares the subject's version with another, in place of today's shop.
func (s *Subject) Against(ctx context.Context, st *store.Store, ref string) error {
	if s.Outcome == nil || !study.IsVersion(ref) {
		return fault.Usage("only two versions can be set against each other").Fix("name both as PLANT/DESIGN@N")
	}
	other, err := study.OfVersion(ctx, st, ref)
	if err != nil {
		return err
	}
	comparison, err := study.Compare(ctx, st, other, *s.Outcome)
	s.Comparison, s.Before, s.BeforeName, s.earlier = &comparison, comparison.Carried, other.Title(), other.Solution.Design
	return err
}

// Title names the subject.
func (s *Subject) Title() string {
	switch {
	case s.Outcome != nil:
		return s.Outcome.Title()
	case s.Sweep != nil:
		return SweepPrefix + strconv.FormatInt(store.Value(s.Sweep[0].Run.Sweep), 10)
	default:
		return s.Revision.Ref()
	}
}

// Solution is nil for a revision, a sweep, and a run that has no design.
func (s *Subject) Solution() *design.Solution {
	if s.Outcome == nil {
		return nil
	}
	return s.Outcome.Solution
}
