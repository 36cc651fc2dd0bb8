package api

import (
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
)

// Draft is a design with some machines changed, as in the editors.
type Draft struct {
	Ref     string       `json:"ref" doc:"A version with its number, such as shop/main@2, or a revision such as shop@3 for today's shop."`
	Problem string       `json:"problem,omitempty" doc:"How today's shop is scored. A version has its own problem and flags."`
	Flags   flags        `json:"flags,omitempty"`
	Changes []changeBody `json:"changes,omitempty" doc:"The machines that are not as that design has them, each with all of its new state."`
}

// changeBody is an [edit.Machine], of which a request need not give every key.
type changeBody struct {
	Type     string  `json:"machine"`
	Copy     int     `json:"copy,omitempty" default:"1" doc:"Which of the type's machines, as a score lists them."`
	Cell     string  `json:"cell,omitempty" doc:"Its cell, in a design of cells."`
	X        float64 `json:"x,omitempty" doc:"Its centre, in a floor plan."`
	Y        float64 `json:"y,omitempty"`
	Rotation int     `json:"rotation,omitempty"`
	Pinned   bool    `json:"pinned,omitempty" doc:"A search must leave it there."`
	Returned bool    `json:"returned,omitempty" doc:"It is not bought after all."`
}

func (d Draft) draft() app.Draft {
	draft := app.Draft{Original: app.Original{Ref: d.Ref, Problem: d.Problem, Flags: d.Flags.texts()}}
	for _, change := range d.Changes {
		draft.Changes = append(draft.Changes, edit.Machine(change))
	}
	return draft
}

type scoreDraftBody struct{ Draft }

type scoreDraftInput struct{ Body scoreDraftBody }

func scoreDraft(c *call, in *scoreDraftInput) (edit.Score, error) {
	return c.app.ScoreDraft(c.ctx, in.Body.draft())
}

type improveDraftBody struct {
	Draft
	Seconds float64 `json:"seconds" doc:"The time for the search."`
}

type improveDraftInput struct{ Body improveDraftBody }

func improveDraft(c *call, in *improveDraftInput) (app.Outcomes, error) {
	queued, err := c.app.ImproveDraft(c.ctx, app.ImproveRequest{Draft: in.Body.draft(), Author: c.visitor.Name, Seconds: in.Body.Seconds})
	if err != nil {
		return nil, err
	}
	return c.app.Run(c.ctx, strconv.FormatInt(queued.Run, 10))
}

type saveDraftBody struct {
	Draft
	Message string `json:"message" doc:"What was changed, and why."`
	Design  string `json:"design,omitempty" doc:"The name to save it under; by default the version's own."`
	After   int    `json:"after" minimum:"0" doc:"The number of that name's newest version, and 0 for a new name. If there is a newer one, nothing is saved."`
}

type saveDraftInput struct{ Body saveDraftBody }

func saveDraft(c *call, in *saveDraftInput) (app.Outcome, error) {
	request := app.SaveDraftRequest{Draft: in.Body.draft(), Author: c.visitor.Name, Message: in.Body.Message, Design: in.Body.Design, After: in.Body.After}
	saved, err := c.app.SaveDraft(c.ctx, request)
	if err != nil {
		return app.Outcome{}, err
	}
	if rival := saved.Rival; rival != nil {
		return app.Outcome{}, fault.Conflict("the newest version is %s, by %s, so nothing was saved", rival.Version, rival.Author).
			Fix(`look at it, and then give "after": %d, or another name`, rival.Number)
	}
	return c.app.Version(c.ctx, app.VersionRequest{Version: saved.Version})
}
