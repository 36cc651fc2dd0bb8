// Package study joins what is stored to the solvers: it poses questions on
// revisions, and scores and compares versions. It is the same for every problem.
package study

import (
	"context"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// Today is the value of --from that names the shop as the cells table has it.
const Today = "today"

// IsVersion reports whether a reference names a version, and not a revision.
func IsVersion(ref string) bool { return strings.Contains(ref, "/") }

// Ask is a question in a user's words.
type Ask struct {
	Revision  store.Revision
	Problem   string
	Algorithm string // empty when a design is only scored
	Flags     map[string]string
	From      string // a version, Today, or empty
}

// Posed is a question that has passed every cheap check, and can be stored.
type Posed struct {
	Question store.Question
	Task     *solve.Task
}

// Pose checks a question against its revision.
func Pose(ctx context.Context, st *store.Store, ask Ask) (Posed, error) {
	problem, err := catalog.Find(ask.Problem)
	if err != nil {
		return Posed{}, err
	}
	request := solve.Request{Algorithm: ask.Algorithm, Params: ask.Flags}
	if request.Plant, err = st.Load(ctx, ask.Revision); err != nil {
		return Posed{}, err
	}
	if request.From, ask.From, err = startingPoint(ctx, st, request.Plant, ask.From); err != nil {
		return Posed{}, err
	}
	if IsVersion(ask.From) {
		from, err := st.Version(ctx, ask.From)
		if err != nil {
			return Posed{}, err
		}
		request.FromProblem, request.FromParams = from.Question.Problem, from.Question.Parameters
	}
	task, err := problem.Prepare(request)
	if err != nil {
		return Posed{}, err
	}
	q := store.Question{Revision: ask.Revision}
	q.Problem, q.Parameters, q.FromRef = problem.Name, task.Request.Params, store.Optional(ask.From)
	q.Goal, q.Sense, q.ProofScope, q.Warnings = task.Terms.Goal, task.Terms.Sense, store.Optional(task.Terms.ProofScope), task.Terms.Warnings
	return Posed{q, task}, nil
}

// startingPoint resolves --from, and pins a reference such as shop/main to its version.
func startingPoint(ctx context.Context, st *store.Store, p *plant.Plant, ref string) (*design.Design, string, error) {
	switch ref {
	case "":
		return nil, "", nil
	case Today:
		today, known := design.Today(p)
		if !known {
			return nil, "", fault.New("the plant has no cells table, so today's shop is unknown").Fix("import a file with the columns machine,cell")
		}
		return &today, ref, nil
	}
	outcome, err := OfVersion(ctx, st, ref)
	if err != nil {
		return nil, "", err
	}
	return &outcome.Solution.Design, outcome.Version.Ref(), nil
}

// Repose poses a stored question again.
func Repose(ctx context.Context, st *store.Store, q store.Question, algorithm string) (*solve.Task, error) {
	problem, err := catalog.Find(q.Problem)
	if err != nil {
		return nil, err
	}
	request := solve.Request{Algorithm: algorithm, Params: q.Parameters}
	if request.Plant, err = st.Load(ctx, q.Revision); err != nil {
		return nil, Unavailable{err}
	}
	from, err := st.Solution(ctx, q.FromSolutionID)
	if err != nil {
		return nil, Unavailable{err}
	}
	if from != nil {
		request.From = &from.Design
	}
	return problem.Prepare(request)
}

// Unavailable is a failure to read a question, which says nothing against the question.
type Unavailable struct{ error }

func (u Unavailable) Unwrap() error { return u.error }

// Save stores a scored design as the next version of a name. A question without an ID is stored with it.
func Save(ctx context.Context, st *store.Store, draft store.Draft, from *design.Design) (Outcome, error) {
	var ref string
	err := st.InTx(ctx, func(t *store.Tx) (err error) {
		if draft.Question.ID == 0 {
			if err := t.AddQuestion(ctx, &draft.Question, from); err != nil {
				return err
			}
		}
		ref, err = t.Save(ctx, draft)
		return err
	})
	if err != nil {
		return Outcome{}, err
	}
	return OfVersion(ctx, st, ref)
}

// Member scores one design of an outcome's Pareto front, counting from 1.
func Member(ctx context.Context, st *store.Store, o Outcome, number int) (design.Solution, error) {
	if front := o.Solution.Front; number < 1 || number > len(front) {
		return design.Solution{}, fault.New("there is no member %d in a front of %d", number, len(front)).Fix("`cellwright show REF --front` lists the members")
	}
	task, err := Repose(ctx, st, o.Question, "")
	if err != nil {
		return design.Solution{}, err
	}
	member, parts := o.Solution.Design, map[string][]string{}
	for _, cell := range member.Cells {
		parts[cell.Name] = cell.Parts
	}
	member.Cells = design.Listed(member.Front[number-1].Cells)
	for k, cell := range member.Cells {
		member.Cells[k].Parts = parts[cell.Name]
	}
	return task.Score(member)
}
