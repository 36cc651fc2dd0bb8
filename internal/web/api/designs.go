package api

import (
	"encoding/json"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/rollout"
)

type designsInput struct {
	InPlant
	Design   string `query:"design" doc:"List all the versions of this name, in place of the newest of each name."`
	Approved bool   `query:"approved" doc:"List the approved version of each name."`
	Last     int    `query:"last" minimum:"0" doc:"List only this many of the newest."`
	Before   int64  `query:"before" minimum:"0" doc:"List only those before this serial, or under a name before this version."`
}

func listDesigns(c *call, in *designsInput) ([]app.Brief, error) {
	return c.app.Briefs(c.ctx, app.BriefsRequest{Plant: in.Plant, Design: in.Design, Approved: in.Approved, Last: in.Last, Before: in.Before})
}

type versionInput struct {
	InVersion
	On string `query:"on" doc:"A revision to score it on, in place of its own."`
}

func showVersion(c *call, in *versionInput) (app.Outcome, error) {
	return c.app.Version(c.ctx, app.VersionRequest{Version: in.ref(), On: in.On})
}

type reviewInput struct {
	InVersion
	Body reasonBody
}

func approve(c *call, in *reviewInput) (app.Outcome, error) {
	return c.app.Approve(c.ctx, app.ApproveRequest{Signature: c.visitor.Signs(in.Body.Message), Version: in.ref()})
}

func withdraw(c *call, in *reviewInput) (app.Outcome, error) {
	return c.app.Withdraw(c.ctx, app.ReviewRequest{Signature: c.visitor.Signs(in.Body.Message), Version: in.ref()})
}

func comment(c *call, in *reviewInput) (app.Outcome, error) {
	return c.app.Comment(c.ctx, app.ReviewRequest{Signature: c.visitor.Signs(in.Body.Message), Version: in.ref()})
}

type saveDesignBody struct {
	Reason
	Design string `json:"design,omitempty" doc:"The name to save it under; by default the version's own."`
	Member *int   `json:"member,omitempty" doc:"A member of its Pareto front, from 1."`
}

type saveDesignInput struct {
	InVersion
	Body saveDesignBody
}

func saveDesign(c *call, in *saveDesignInput) (app.Outcome, error) {
	request := app.SaveDesignRequest{Signature: c.visitor.Signs(in.Body.Message), Version: in.ref(), Member: in.Body.Member, Design: in.Body.Design}
	return c.app.SaveDesign(c.ctx, request)
}

// PhaseLimit is the most that one phase may take.
type PhaseLimit struct {
	Budget   *float64 `json:"budget,omitempty" doc:"The most that a phase may spend."`
	MaxMoves *int     `json:"max_moves,omitempty" doc:"The most machines that a phase may move."`
}

type phasesBody struct{ PhaseLimit }

type phasesInput struct {
	InVersion
	Body phasesBody
}

func planPhases(c *call, in *phasesInput) (app.Phases, error) {
	request := app.PhasesRequest{Version: in.ref(), Limit: rollout.Limit(in.Body.PhaseLimit)}
	if !c.visitor.Role.Includes(app.Engineer) { // the plan that is remembered decides what an adoption means
		return c.app.PreviewPhases(c.ctx, request)
	}
	return c.app.Phases(c.ctx, request)
}

type adoptBody struct {
	Reason
	PhaseLimit
	Phase  *int `json:"phase,omitempty" doc:"Only the moves up to the end of this phase are done."`
	DryRun bool `json:"dry_run,omitempty"`
}

type adoptInput struct {
	InVersion
	Body adoptBody
}

func adopt(c *call, in *adoptInput) (app.Imported, error) {
	return c.app.Adopt(c.ctx, app.AdoptRequest{
		Signature: c.visitor.Signs(in.Body.Message),
		Version:   in.ref(),
		Phase:     in.Body.Phase,
		Limit:     rollout.Limit(in.Body.PhaseLimit),
		DryRun:    in.Body.DryRun,
	})
}

type explainMachineInput struct {
	InVersion
	Machine string `query:"machine" required:"true"`
}

func explainMachine(c *call, in *explainMachineInput) (app.MachineExplanation, error) {
	return c.app.ExplainMachine(c.ctx, app.ExplainMachineRequest{Version: in.ref(), Machine: in.Machine})
}

type explainPartInput struct {
	InVersion
	Part string `query:"part" required:"true"`
	On   string `query:"on" doc:"The revision that has the part; by default the version's own."`
}

func explainPart(c *call, in *explainPartInput) (app.PartExplanation, error) {
	return c.app.ExplainPart(c.ctx, app.ExplainPartRequest{Version: in.ref(), Part: in.Part, On: in.On})
}

type diffInput struct {
	Before string `query:"before" required:"true" doc:"A version such as shop/main@1, today, or a revision."`
	After  string `query:"after" required:"true" doc:"Another of the same kind."`
}

// diff is an [app.Comparison] or an [app.RevisionDiff].
type diff struct{ of any }

func (d diff) MarshalJSON() ([]byte, error) { return json.Marshal(d.of) }

func showDiff(c *call, in *diffInput) (diff, error) {
	request := app.DiffRequest(*in)
	ofVersions, err := request.OfVersions()
	if err != nil {
		return diff{}, err
	}
	if ofVersions {
		comparison, err := c.app.DiffVersions(c.ctx, request)
		return diff{comparison}, err
	}
	changes, err := c.app.DiffRevisions(c.ctx, request)
	return diff{changes}, err
}
