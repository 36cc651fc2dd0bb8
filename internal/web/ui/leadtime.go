package ui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/sim"
)

type leadTimePage struct {
	versionFrame
	Report   *renderedReport
	Against  input
	Flags    flagInputs
	Schedule schedule
}

// showLeadTime shows a version's newest simulations, and offers more.
func showLeadTime(c *call) error { return c.renderLeadTime(nil) }

func (c *call) renderLeadTime(failure error) error {
	frame, err := c.frameOfVersion("lead-time")
	if err != nil {
		return err
	}
	rendered, err := c.keptOfVersion(frame.Brief, "lead time", func(ctx context.Context) (report.Page, error) {
		series, err := c.app.Assessments(ctx, frame.Brief)
		return report.LeadTimePage(series), err
	})
	if err != nil {
		return err
	}
	readiness, err := c.app.Readiness(c.ctx, app.Question{Revision: frame.RevisionRef(), Problem: frame.Problem})
	if err != nil {
		return err
	}
	rivals, err := c.versionOptions(frame.Plant, frame.Design)
	if err != nil {
		return err
	}
	rivals = slices.DeleteFunc(rivals, func(rival option) bool { return rival.Value == frame.Design })
	alone := option{Value: "alone", Text: "Nothing"}
	data := leadTimePage{
		versionFrame: frame,
		Report:       rendered,
		Against:      input{Name: "against", Label: "Compare with", Type: "select", Options: append([]option{todayOption, alone}, rivals...), Value: c.field("against")},
		Flags:        inputsOf(sim.Flags, c.r.Form, readiness.Scenarios),
		Schedule:     scheduleOf(c.r.Form),
	}
	data.Schedule.Time.Label = "Time to simulate"
	shown := frame.page("leadtime", "Lead time", data)
	shown.Failure = failure
	return c.render(shown)
}

func startSimulations(c *call) error {
	flags, flagsErr := c.readFlags(sim.Flags)
	budget, budgetErr := c.readBudget()
	if err := cmp.Or(flagsErr, budgetErr); err != nil {
		return c.renderLeadTime(err)
	}
	request := app.SimulateRequest{Budget: budget, Signature: c.signature(), Ref: c.versionRef(), Flags: flags}
	if against := c.field("against"); against == app.Today || app.IsVersion(against) {
		request.Against = against
	}
	queued, err := c.app.QueueSimulations(c.ctx, request)
	if err != nil {
		return c.renderLeadTime(err)
	}
	var numbers []string
	for _, simulation := range queued {
		numbers = append(numbers, strconv.FormatInt(simulation.Number, 10))
	}
	return c.redirect("/simulations/"+strings.Join(numbers, ","), "")
}

func simulationLink(number int64) link {
	return link{Text: fmt.Sprint("Simulation ", number), Path: fmt.Sprint("/simulations/", number)}
}

func isOpen(simulation app.Simulation) bool {
	return simulation.State == app.Queued || simulation.State == app.Running
}

func simulationsTable(simulations []app.Simulation) report.Table {
	table := report.NewTable("Simulations", "simulation", "of", "against", "state", "result", "by", "asked")
	for _, s := range simulations {
		var against any
		if s.AgainstRef != nil {
			against = linkTo(*s.AgainstRef)
		}
		result := report.LeadTime{Simulation: s}.Gist()
		table.Add(simulationLink(s.Number), linkTo(s.Ref), against, stateBadge(s.State, s.Postponed, s.DueAt), result, s.Author, s.CreatedAt)
	}
	return table.Tidy()
}

type simulationsPage struct {
	Refs     string
	First    app.Simulation
	Table    report.Table
	Open     bool
	Sections []report.Section
}

// showSimulations shows one simulation or a series, live until all have ended.
func showSimulations(c *call) error {
	refs := c.r.PathValue("simulations")
	simulations, err := c.app.Simulation(c.ctx, refs)
	if err != nil {
		return err
	}
	data := simulationsPage{Refs: refs, First: simulations[0], Table: simulationsTable(simulations), Open: slices.ContainsFunc(simulations, isOpen)}
	if !data.Open {
		done := slices.DeleteFunc(slices.Clone(simulations), func(s app.Simulation) bool { return s.Result == nil })
		data.Sections = report.LeadTimePage(done).Sections
	}
	return c.render(page{
		Template: "simulations", Title: "Lead time of " + data.First.Ref, Section: "runs", Plant: data.First.Plant, Tab: "runs",
		Styles: designStyles, Scripts: liveScripts, Data: data,
	})
}

func cancelSimulations(c *call) error {
	refs := c.r.PathValue("simulations")
	if _, err := c.app.CancelSimulations(c.ctx, app.CancelSimulationsRequest{Signature: c.signature(), Simulations: refs}); err != nil {
		return err
	}
	return c.redirect("/simulations/"+refs, "")
}
