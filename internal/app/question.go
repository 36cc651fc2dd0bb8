package app

import (
	"context"
	"io"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// Question is a problem put to a revision, in the user's words.
type Question struct {
	Revision string            `json:"revision"` // PLANT or PLANT@N
	Problem  string            `json:"problem"`
	Flags    map[string]string `json:"flags"` // the problem's own, by name, without dashes in front
	From     string            `json:"from"`  // a version, [Today], or empty
}

// pose makes every cheap check of a question. It returns the task for a solver, and the question as it is
// stored: with its references pinned and its defaults filled in. The algorithm is empty if a design is only scored.
func pose(ctx context.Context, st *store.Store, question Question, algorithm string) (*solve.Task, store.Question, error) {
	problem, err := catalog.Find(question.Problem)
	if err != nil {
		return nil, store.Question{}, err
	}
	revision, p, err := loadRevision(ctx, st, question.Revision)
	if err != nil {
		return nil, store.Question{}, err
	}
	request := solve.Request{Plant: p, Algorithm: algorithm, Params: question.Flags}
	fromRef, err := resolveFrom(ctx, st, question.From, &request)
	if err != nil {
		return nil, store.Question{}, err
	}
	task, err := problem.Prepare(request)
	if err != nil {
		return nil, store.Question{}, err
	}
	return task, store.Question{
		Revision:   revision,
		Problem:    problem.Name,
		Parameters: task.Request.Params,
		FromRef:    store.Optional(fromRef),
		Goal:       task.Terms.Goal,
		Sense:      task.Terms.Sense,
		ProofScope: store.Optional(task.Terms.ProofScope),
		Warnings:   task.Terms.Warnings,
	}, nil
}

// resolveFrom gives a request its --from design, and pins a reference such as shop/main to its version.
func resolveFrom(ctx context.Context, st *store.Store, ref string, request *solve.Request) (pinned string, err error) {
	switch ref {
	case "":
		return "", nil
	case Today:
		today, known := design.Today(request.Plant)
		if !known {
			return "", errNoToday()
		}
		request.From = &today
		return ref, nil
	}
	from, err := loadVersion(ctx, st, ref)
	if err != nil {
		return "", err
	}
	request.From = &from.solution.Design
	request.FromProblem = from.question.Problem
	request.FromParams = from.question.Parameters
	return from.version.Ref(), nil
}

func errNoToday() error {
	return fault.New("the plant has no cells table, so today's shop is unknown").Fix("import a file with the columns machine,cell")
}

// requestOf is a stored question as a solver takes it, with no algorithm.
func requestOf(ctx context.Context, st *store.Store, question store.Question) (*solve.Problem, solve.Request, error) {
	problem, err := catalog.Find(question.Problem)
	if err != nil {
		return nil, solve.Request{}, err
	}
	request, err := st.Request(ctx, question)
	return problem, request, err
}

// poseAgain poses a stored question, to score designs.
func poseAgain(ctx context.Context, st *store.Store, question store.Question) (*solve.Task, error) {
	problem, request, err := requestOf(ctx, st, question)
	if err != nil {
		return nil, err
	}
	return problem.Prepare(request)
}

// Model returns a question as an integer programme, which writes itself in MPS.
func (a *App) Model(ctx context.Context, question Question) (io.WriterTo, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	task, stored, err := pose(ctx, st, question, "")
	if err != nil {
		return nil, err
	}
	modeller, hasModel := task.Instance.(solve.Modeller)
	if !hasModel {
		return nil, fault.Usage("the %s problem has no model to export", question.Problem).Fix("choose another --problem")
	}
	model, err := modeller.Model()
	if err != nil {
		return nil, err
	}
	a.warn(stored.Warnings)
	return model, nil
}

// Problem describes one kind of question.
type Problem struct {
	Name       string   `json:"problem"`
	Summary    string   `json:"summary"`
	Algorithms []string `json:"algorithms"`
	Flags      []string `json:"flags"`

	// Details have the help, the defaults and the limits, from which a front end makes its flags or its form.
	Details *solve.Problem `json:"-"`
}

// Problems lists what cellwright solves. The first is the default.
func Problems() []Problem {
	problems := make([]Problem, len(catalog.Problems))
	for i, problem := range catalog.Problems {
		problems[i] = problemOf(problem)
	}
	return problems
}

// FindProblem looks one up by name.
func FindProblem(name string) (Problem, error) {
	problem, err := catalog.Find(name)
	if err != nil {
		return Problem{}, err
	}
	return problemOf(problem), nil
}

func problemOf(p *solve.Problem) Problem {
	problem := Problem{Name: p.Name, Summary: p.Summary, Algorithms: p.AlgorithmNames(), Details: p}
	for _, flag := range p.Flags {
		problem.Flags = append(problem.Flags, flag.Name)
	}
	return problem
}
