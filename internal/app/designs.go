package app

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// VersionRequest asks for a version.
type VersionRequest struct {
	Version string `json:"version"`
	On      string `json:"on"` // a revision to score it on, in place of its own
}

// Version returns a version of a design.
func (a *App) Version(ctx context.Context, request VersionRequest) (Outcome, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Outcome{}, err
	}
	if request.On == "" {
		return r.reviewed(ctx, st)
	}
	revision, err := st.Revision(ctx, request.On)
	if err != nil {
		return Outcome{}, err
	}
	return scoreOn(ctx, st, r, revision)
}

func (a *App) findVersion(ctx context.Context, ref string) (*store.Store, record, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, record{}, err
	}
	r, err := loadVersion(ctx, st, ref)
	return st, r, err
}

// ImportDesignRequest offers a design made by hand as an answer to a question.
type ImportDesignRequest struct {
	Question
	Signature
	Design string        `json:"design"` // the name under which it is saved
	File   tables.Source `json:"-"`
}

// ImportDesign checks and scores a design made by hand, and saves it as a version.
func (a *App) ImportDesign(ctx context.Context, request ImportDesignRequest) (Outcome, error) {
	if err := store.CheckName("design", request.Design); err != nil {
		return Outcome{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Outcome{}, err
	}
	file, err := a.openDesign(ctx, st, &request)
	if err != nil {
		return Outcome{}, err
	}
	task, question, err := pose(ctx, st, request.Question, "")
	if err != nil {
		return Outcome{}, err
	}
	handMade, warnings, err := readDesign(file, task)
	if err != nil {
		return Outcome{}, err
	}
	a.warn(append(warnings, question.Warnings...))
	solution, err := task.Score(handMade)
	if err != nil {
		return Outcome{}, fmt.Errorf("%s: %w", request.File.Name(), err)
	}
	a.warn(review.NameWarnings(task.Request.Plant, &solution))
	draft := store.Draft{Signature: store.Signature(request.Signature), Design: request.Design, Question: question, Solution: solution}
	return saveVersion(ctx, st, task.Request.From, draft)
}

// openDesign loads the file of a request. A drawing does not say which machine does which step, so one that
// a report wrote starts from the version that it shows, unless the request names another.
func (a *App) openDesign(ctx context.Context, st *store.Store, request *ImportDesignRequest) (*tables.DesignFile, error) {
	revision, err := st.Revision(ctx, request.Revision)
	if err != nil {
		return nil, err
	}
	var remembered []tables.Recipe
	if err := st.Mapping(ctx, revision.Plant, &remembered); err != nil {
		return nil, err
	}
	file, err := tables.OpenDesign(request.File, remembered)
	if err != nil || request.From != "" || !strings.HasPrefix(file.Origin(), revision.Plant+"/") {
		return file, err
	}
	origin, err := loadVersion(ctx, st, file.Origin())
	if err == nil && origin.question.Problem == request.Problem {
		request.From = file.Origin()
		a.warn([]string{fmt.Sprintf("the drawing was made from %s, which is taken as --from, for its flows and its flags", request.From)})
	}
	return file, nil
}

func readDesign(file *tables.DesignFile, task *solve.Task) (design.Design, []string, error) {
	if !task.Problem.Facets.Building {
		return file.Cells()
	}
	var earlier []design.Placement
	if from := task.Request.From; from != nil && task.Request.FromProblem == task.Problem.Name {
		earlier = from.Placements
	}
	return file.Floor(task.Request.Plant, earlier)
}

// storeVersion stores a scored design as the next version of a name. A question that has no ID is stored
// with it, and with the design that it starts from.
func storeVersion(ctx context.Context, st *store.Store, from *design.Design, draft store.Draft) (ref string, err error) {
	err = st.InTx(ctx, func(t *store.Tx) (err error) {
		if draft.Question.ID == 0 {
			if err := t.AddQuestion(ctx, &draft.Question, from); err != nil {
				return err
			}
		}
		ref, err = t.Save(ctx, draft)
		return err
	})
	return ref, err
}

// saveVersion is [storeVersion], and returns the version.
func saveVersion(ctx context.Context, st *store.Store, from *design.Design, draft store.Draft) (Outcome, error) {
	ref, err := storeVersion(ctx, st, from, draft)
	if err != nil {
		return Outcome{}, err
	}
	saved, err := loadVersion(ctx, st, ref)
	if err != nil {
		return Outcome{}, err
	}
	return saved.reviewed(ctx, st)
}

// ApproveRequest signs a version off.
type ApproveRequest struct {
	Signature
	Version string `json:"version"`
}

// Approve makes a version the one that @approved names.
func (a *App) Approve(ctx context.Context, request ApproveRequest) (Outcome, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Outcome{}, err
	}
	if err := st.Approve(ctx, *r.version, store.Signature(request.Signature)); err != nil {
		return Outcome{}, err
	}
	return a.Version(ctx, VersionRequest{Version: r.version.Ref()})
}

// SaveDesignRequest asks for a copy of a version, or of one member of its Pareto front.
type SaveDesignRequest struct {
	Signature
	Version string `json:"version"`
	Member  *int   `json:"member"` // from 1
	Design  string `json:"design"` // the name to save it under; by default the version's own
}

// SaveDesign saves the copy as a new version.
func (a *App) SaveDesign(ctx context.Context, request SaveDesignRequest) (Outcome, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Outcome{}, err
	}
	draft := store.Draft{Design: cmp.Or(request.Design, r.version.Design), Question: r.question}
	origin := "copy of " + r.version.Ref()
	if request.Member == nil {
		draft.Solution = *r.solution
		draft.Bound = r.version.Bound
		draft.Optimal = r.version.Optimal
		draft.Build = r.version.Build
	} else {
		origin = fmt.Sprintf("member %d of %s", *request.Member, r.version.Ref())
		draft.Solution, err = scoreMember(ctx, st, r, *request.Member)
		if err != nil {
			return Outcome{}, err
		}
	}
	draft.Signature = store.Signature{Author: request.Author, Message: cmp.Or(request.Message, origin)}
	return saveVersion(ctx, st, nil, draft)
}

// scoreMember scores one design of a Pareto front. Members keep no parts, so it takes the version's.
func scoreMember(ctx context.Context, st *store.Store, r record, number int) (design.Solution, error) {
	front := r.solution.Front
	if number < 1 || number > len(front) {
		return design.Solution{}, fault.NotFound("there is no member %d in a front of %d", number, len(front)).
			Fix("`cellwright show REF --front` lists the members")
	}
	task, err := poseAgain(ctx, st, r.question)
	if err != nil {
		return design.Solution{}, err
	}
	parts := map[string][]string{}
	for _, cell := range r.solution.Cells {
		parts[cell.Name] = cell.Parts
	}
	member := r.solution.Design
	member.Cells = design.Listed(front[number-1].Cells)
	for k, cell := range member.Cells {
		member.Cells[k].Parts = parts[cell.Name]
	}
	return task.Score(member)
}
