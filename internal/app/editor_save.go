package app

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// SaveDraftRequest asks to keep a draft as a version.
type SaveDraftRequest struct {
	Draft
	Author  string `json:"-"`
	Message string `json:"message"` // the reason
	Design  string `json:"design"`  // by default the original's
	// After is the number of the design's newest version, as far as the editor knows, and 0 for a new design.
	After int `json:"after"`
}

// SavedDraft has the version that was saved, or else the one that stopped it.
type SavedDraft struct {
	Version string `json:"version,omitempty"`
	Rival   *Rival `json:"rival,omitempty"`
}

// Rival is a version that someone has saved since the one that a draft was to follow.
type Rival struct {
	Version string `json:"version"`
	Number  int    `json:"number"`
	Signature
	SavedAt time.Time `json:"saved_at"`
	// Figures are its own. There are none if it is not scored as the draft is, on the same data.
	Figures []edit.Figure `json:"figures"`
	// Changes make the draft's original into it, and are null if it is of another problem.
	Changes []edit.Machine `json:"changes"`
}

// SaveDraft checks a draft with its problem's evaluator, and saves it unless the design has a newer version than
// the request knows of. No version is ever replaced, so to save in spite of that is to ask again after that one.
func (a *App) SaveDraft(ctx context.Context, request SaveDraftRequest) (SavedDraft, error) {
	by := store.Signature{Author: request.Author, Message: strings.TrimSpace(request.Message)}
	if by.Message == "" {
		return SavedDraft{}, fault.Usage("a version needs a reason").Fix("say in a few words what you changed, and why")
	}
	o, err := a.openDraft(ctx, request.Draft)
	if err != nil {
		return SavedDraft{}, err
	}
	solution, err := o.editor.Finish(request.Changes)
	if err != nil {
		return SavedDraft{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return SavedDraft{}, err
	}
	draft := store.Draft{Signature: by, Design: cmp.Or(request.Design, o.designName()), Question: o.question, Solution: solution, After: &request.After}
	ref, err := storeVersion(ctx, st, o.editor.Task().Request.From, draft)
	if !errors.Is(err, store.ErrOvertaken) {
		return SavedDraft{Version: ref}, err
	}
	newest, err := loadVersion(ctx, st, o.question.Revision.Plant+"/"+draft.Design)
	if err != nil {
		return SavedDraft{}, err
	}
	if o.isSavedAs(draft, newest) { // and the answer was lost on its way
		return SavedDraft{Version: newest.version.Ref()}, nil
	}
	return SavedDraft{Rival: o.rivalOf(newest)}, nil
}

func (o *opened) isSavedAs(draft store.Draft, newest record) bool {
	v := newest.version
	isOwn := v.Author == draft.Author && v.Message == draft.Message && v.Number == *draft.After+1
	if !isOwn || !o.scoresAs(newest.question) {
		return false
	}
	return slices.Equal(o.editor.ChangesTo(newest.solution.Design, nil), o.editor.ChangesTo(draft.Solution.Design, nil))
}

// scoresAs reports whether a question gives each design the score that the original's does.
func (o *opened) scoresAs(question store.Question) bool {
	isSame := question.Revision.ID == o.question.Revision.ID && question.Problem == o.question.Problem
	return isSame && len(o.editor.Task().Problem.ScoreDifferences(question.Parameters, o.question.Parameters)) == 0
}

func (o *opened) rivalOf(newest record) *Rival {
	v := newest.version
	rival := &Rival{
		Version:   v.Ref(),
		Number:    v.Number,
		Signature: Signature{Author: v.Author, Message: v.Message},
		SavedAt:   v.CreatedAt,
		Figures:   []edit.Figure{},
	}
	if newest.question.Problem == o.question.Problem {
		rival.Changes = o.editor.ChangesTo(newest.solution.Design, nil)
	}
	if o.scoresAs(newest.question) {
		rival.Figures = edit.FiguresOf(newest.solution)
	}
	return rival
}
