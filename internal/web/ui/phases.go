package ui

import (
	"context"
	"fmt"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/rollout"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// readLimit reads the most that one phase may spend or move.
func (c *call) readLimit() (rollout.Limit, error) {
	var limit rollout.Limit
	if text := c.field("budget"); text != "" {
		budget, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return limit, fault.Usage("--budget cannot be %q", text).Fix("give a number with no comma, such as 50000")
		}
		limit.Budget = &budget
	}
	if text := c.field("max-moves"); text != "" {
		moves, err := strconv.Atoi(text)
		if err != nil {
			return limit, fault.Usage("--max-moves cannot be %q", text).Fix("give a whole number")
		}
		limit.MaxMoves = &moves
	}
	return limit, nil
}

// limitOrUsual is the form's limit, or else the one of the version's report.
func (c *call) limitOrUsual(brief app.Brief) (rollout.Limit, error) {
	limit, err := c.readLimit()
	if err != nil || limit != (rollout.Limit{}) {
		return limit, err
	}
	stamp, err := c.app.Stamp(c.ctx, brief)
	if err != nil {
		return limit, err
	}
	return c.ui.limits.get(c.ctx, stamp, func(ctx context.Context) (rollout.Limit, error) { return c.app.UsualPhases(ctx, brief.Design) })
}

// limitTexts are the values of the form's fields.
func limitTexts(limit rollout.Limit) (budget, moves string) {
	if limit.Budget != nil {
		budget = strconv.FormatFloat(*limit.Budget, 'f', -1, 64)
	}
	if limit.MaxMoves != nil {
		moves = strconv.Itoa(*limit.MaxMoves)
	}
	return budget, moves
}

type phasesPage struct {
	versionFrame
	Budget, MaxMoves input
	Report           *renderedReport
	Phases           []int // their numbers
}

// showPhases divides the way from today's shop to a version.
func showPhases(c *call) error { return c.renderPhases(nil) }

func (c *call) renderPhases(failure error) error {
	frame, err := c.frameOfVersion("phases")
	if err != nil {
		return err
	}
	data := phasesPage{
		versionFrame: frame,
		Budget:       input{Name: "budget", Label: "Most to spend in a phase", Type: "number", Value: c.field("budget")},
		MaxMoves:     input{Name: "max-moves", Label: "Most machines to move in a phase", Type: "number", Value: c.field("max-moves")},
	}
	if outlay := frame.Metrics[money.Outlay]; outlay > 0 {
		data.Budget.Placeholder = "of " + report.Text(report.Rounded(outlay)) + " in all"
	}
	limit, err := c.limitOrUsual(frame.Brief)
	if err == nil && limit != (rollout.Limit{}) {
		data.Budget.Value, data.MaxMoves.Value = limitTexts(limit)
		data.Report, err = c.phases(frame.Brief, limit)
	}
	if data.Report != nil {
		for number := range data.Report.Rows {
			data.Phases = append(data.Phases, number+1)
		}
	}
	shown := frame.page("phases", "Phases", data)
	shown.Failure = failure
	if err != nil {
		shown.Failure = err
	}
	return c.render(shown)
}

func (c *call) phases(brief app.Brief, limit rollout.Limit) (*renderedReport, error) {
	budget, moves := limitTexts(limit)
	subject := fmt.Sprintf("phases %q %q", budget, moves)
	return c.keptOfVersion(brief, subject, func(ctx context.Context) (report.Page, error) {
		phases, err := c.app.PreviewPhases(ctx, app.PhasesRequest{Version: brief.Design, Limit: limit})
		if err != nil {
			return report.Page{}, err
		}
		return report.PhasesPage(phases), nil
	})
}

type adoptPage struct {
	versionFrame
	Preview                 app.Imported
	Changes                 report.Table
	Phase, Budget, MaxMoves string
}

// adoptVersion shows what recording a version's moves as done would change, and does it once that is confirmed.
func adoptVersion(c *call) error {
	frame, err := c.frameOfVersion("phases")
	if err != nil {
		return err
	}
	request := app.AdoptRequest{Signature: c.signature(), Version: frame.Design, DryRun: c.field("confirmed") == ""}
	if phase := int(c.cursor("phase")); c.field("phase") != "" {
		request.Phase = &phase
		request.Limit, err = c.readLimit()
		if err != nil {
			return c.renderPhases(err)
		}
	}
	adopted, err := c.app.Adopt(c.ctx, request)
	switch {
	case err != nil:
		return c.renderPhases(err)
	case !adopted.Changed:
		return c.redirect(frame.Path+"/phases", "the shop already stands so, and nothing was changed")
	case !request.DryRun:
		made := app.Revision{Plant: adopted.Plant, Number: adopted.Revision}
		return c.redirect(pathOf(made.Ref()), "the moves are recorded, and "+made.Ref()+" is today's shop")
	}
	changes := report.NewTable("What would change", "table", "machines added", "machines changed", "machines removed")
	for _, change := range adopted.Changes {
		changes.Add(change.Table, change.Added, change.Changed, change.Removed)
	}
	return c.render(frame.page("adopt", "Record the moves", adoptPage{
		versionFrame: frame, Preview: adopted, Changes: changes,
		Phase: c.field("phase"), Budget: c.field("budget"), MaxMoves: c.field("max-moves"),
	}))
}
