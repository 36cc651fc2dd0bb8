package app

import (
	"context"
	"strconv"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// record is an [Outcome] as it is stored.
type record struct {
	question store.Question
	run      *store.Run
	version  *store.Version
	solution *design.Solution // nil while a run has none
}

// loadVersion resolves a version's reference.
func loadVersion(ctx context.Context, st *store.Store, ref string) (record, error) {
	version, err := st.Version(ctx, ref)
	if err != nil {
		return record{}, err
	}
	r := record{question: version.Question, version: &version}
	if version.RunID != nil {
		run, err := st.Run(ctx, *version.RunID)
		if err != nil {
			return record{}, err
		}
		r.run = &run
	}
	r.solution, err = loadSolution(ctx, st, version.Question, &version.SolutionID)
	return r, err
}

// loadSolution reads an answer to a question, with its facets and measures. It returns nil for no id.
func loadSolution(ctx context.Context, st *store.Store, question store.Question, id *int64) (*design.Solution, error) {
	solution, err := st.Solution(ctx, id)
	if err != nil || solution == nil {
		return nil, err
	}
	return describeSolution(question, solution)
}

func describeSolution(question store.Question, solution *design.Solution) (*design.Solution, error) {
	problem, err := catalog.Find(question.Problem)
	if err != nil {
		return nil, err
	}
	return new(problem.Describe(question.Parameters, *solution)), nil
}

// loadRuns adds to each run its version if it has one, and its best design, in the same few queries however many they are.
func loadRuns(ctx context.Context, st *store.Store, runs []store.Run) ([]record, error) {
	versions, err := st.VersionsOf(ctx, runs)
	if err != nil {
		return nil, err
	}
	versionOf := map[int64]*store.Version{}
	for i, version := range versions {
		versionOf[*version.RunID] = &versions[i]
	}
	var solutionIDs []int64
	for _, run := range runs {
		if run.SolutionID != nil {
			solutionIDs = append(solutionIDs, *run.SolutionID)
		}
	}
	solutions, err := st.Solutions(ctx, solutionIDs)
	if err != nil {
		return nil, err
	}
	records := make([]record, len(runs))
	for i, run := range runs {
		records[i] = record{question: run.Question, run: &runs[i]}
		if run.Version != nil { // or else any version was saved after the run was read, and has a later design
			records[i].version = versionOf[run.ID]
		}
		if run.SolutionID == nil {
			continue
		}
		records[i].solution, err = describeSolution(run.Question, solutions[*run.SolutionID])
		if err != nil {
			return nil, err
		}
	}
	return records, nil
}

// outcomesOf gives each run with its version, or else its best design so far. A single run is also reviewed.
func outcomesOf(ctx context.Context, st *store.Store, runs []store.Run) (Outcomes, error) {
	records, err := loadRuns(ctx, st, runs)
	if err != nil {
		return nil, err
	}
	if len(records) == 1 {
		outcome, err := records[0].reviewed(ctx, st)
		return Outcomes{outcome}, err
	}
	outcomes := make(Outcomes, len(records))
	for i, r := range records {
		outcomes[i] = r.outcome()
	}
	return outcomes, nil
}

// reviewed is the outcome with what its engineer must know at once. That takes the plant's tables.
func (r record) reviewed(ctx context.Context, st *store.Store) (Outcome, error) {
	outcome := r.outcome()
	if r.solution == nil {
		return outcome, nil
	}
	p, err := st.Load(ctx, r.question.Revision)
	if err != nil {
		return Outcome{}, err
	}
	outcome.Overloads = review.Overloads(p, r.solution)
	outcome.Monuments = review.Monuments(p, r.solution)
	outcome.Crowding = crowdingOf(p, r.solution, r.question.Parameters)
	return outcome, nil
}

func (r record) outcome() Outcome {
	o := Outcome{
		State:      Done,
		Plant:      r.question.Revision.Plant,
		Revision:   r.question.Revision.Number,
		Problem:    r.question.Problem,
		Parameters: r.question.Parameters,
		From:       r.question.FromRef,
		Goal:       r.question.Goal,
		Unit:       objectiveUnit(r.question),
		ProofScope: r.question.ProofScope,
		Warnings:   r.question.Warnings,
		record:     r,
	}
	if r.run != nil {
		o.addRun(r.run)
	}
	if r.version != nil {
		o.addVersion(r.version)
	}
	if r.solution != nil {
		o.addSolution(r.solution)
	}
	o.addCertification(r.certification())
	return o
}

func objectiveUnit(question store.Question) design.Unit {
	problem, err := catalog.Find(question.Problem)
	if err != nil {
		return ""
	}
	return problem.ObjectiveMeasure(question.Parameters).Unit
}

func (o *Outcome) addRun(run *store.Run) {
	o.Run = &run.ID
	o.State = run.State
	o.Design = store.Optional(run.VersionRef())
	o.Algorithm = &run.Algorithm
	o.Seed = &run.Seed
	o.Sweep = run.Sweep
	o.Objective = run.Objective
	o.Bound = run.Bound
	o.Stop = run.Stop
	o.Attempts = &run.Attempts
	o.Error = run.Failure
	o.Trouble = run.Trouble
	o.Signature = Signature{Author: run.Author, Message: run.Message}
	o.DueAt = &run.DueAt
	o.CreatedAt = run.CreatedAt
	o.Resumes = run.Resumes
	o.Certify = run.Certify
	o.Postponed = run.State == Queued && run.DueAt.After(run.Now)
	o.Command = commandOf(run)
	if run.Attempts > 0 {
		o.Nodes = &run.Nodes
		o.Seconds = &run.Seconds
	}
	if run.Ended() {
		o.Optimal = new(store.Value(run.Stop) == solve.Proved)
	}
}

func (o *Outcome) addVersion(version *store.Version) {
	o.Design = new(version.Ref())
	o.Bound = version.Bound
	o.Optimal = &version.Optimal
	o.Signature = Signature{Author: version.Author, Message: version.Message}
	o.CreatedAt = version.CreatedAt
	o.Reviews = reviewsOf(version)
	if approval := version.Approval; approval != nil {
		o.ApprovedAt = &approval.At
		o.Approval = &Signature{Author: approval.Author, Message: approval.Message}
	}
}

func (o *Outcome) addSolution(s *design.Solution) {
	o.Solution = s
	o.Objective = &s.Objective
	if o.Bound != nil {
		o.Gap = new(solve.Gap(s.Objective, *o.Bound))
	}
	o.Cells = design.Listed(s.Cells)
	o.Shared = listed(s.Shared)
	o.SharedEquipment = s.SharedEquipment
	o.SharedLoads = s.SharedLoads
	o.Metrics = s.Metrics
	o.Assignments = s.Assignments
	o.Objectives = s.Objectives
	o.Placements = s.Placements
	o.Scenarios = s.Scenarios
	for _, member := range s.Front {
		o.Front = append(o.Front, member.Objectives)
	}
	if s.Facets.BusinessCase {
		o.Relocations = listed(s.Relocations)
		o.Purchases = listed(s.Purchases)
	}
}

func commandOf(run *store.Run) []string {
	question := run.Question
	args := []string{"cellwright", "solve", question.Revision.Ref(), "--problem", question.Problem, "--algorithm", run.Algorithm}
	args = append(args, question.Parameters.Args()...)
	if question.FromRef != nil {
		args = append(args, "--from", *question.FromRef)
	}
	if run.TimeLimit != nil {
		args = append(args, "--time", time.Duration(*run.TimeLimit*float64(time.Second)).String())
	}
	if run.NodeLimit != nil {
		args = append(args, "--nodes", strconv.FormatInt(*run.NodeLimit, 10))
	}
	if run.Threads != nil {
		args = append(args, "--threads", strconv.Itoa(*run.Threads))
	}
	if run.Certify {
		args = append(args, "--certify")
	}
	return append(args, "--seed", strconv.FormatInt(run.Seed, 10))
}
