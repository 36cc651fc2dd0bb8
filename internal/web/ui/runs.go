package ui

import (
	"fmt"
	"slices"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

const (
	runsOnPage        = 40
	simulationsOnPage = 10
	jobsOnPage        = 15
)

// liveScripts keep the parts of a page that are marked data-live up to date.
var liveScripts = []string{"live.js"}

func runLink(number int64) link {
	return link{Text: fmt.Sprint("Run ", number), Path: fmt.Sprint("/runs/", number)}
}

// pathOfRuns is the page of the runs of one request.
func pathOfRuns(runs app.Outcomes) string {
	if len(runs) > 1 {
		return pathOf(app.SweepRef(*runs[0].Sweep))
	}
	return runLink(*runs[0].Run).Path
}

func stateBadge(state string, postponed bool, due time.Time) badge {
	switch {
	case postponed:
		return badge{Text: "due " + report.When(due)}
	case state == app.Queued:
		return badge{Text: "waiting"}
	case state == app.Running:
		return badge{Text: state, Tone: "busy"}
	case state == app.Done:
		return badge{Text: state, Tone: "good"}
	case state == app.Failed:
		return badge{Text: state, Tone: "bad"}
	default:
		return badge{Text: state, Tone: "warning"}
	}
}

func badgeOfRun(run app.Outcome) badge {
	switch {
	case run.Trouble != nil:
		return badge{Text: "held up", Tone: "warning"}
	case run.State == app.Done && run.Design == nil:
		return badge{Text: "no design", Tone: "warning"}
	default:
		return stateBadge(run.State, run.Postponed, *run.DueAt)
	}
}

// runsTable lists runs, the newest first.
func runsTable(runs []app.Outcome, withPlants bool) report.Table {
	table := report.NewTable("Runs", "run", "data", "question", "state", "best found", "gap", "design", "sweep", "by", "asked")
	for _, run := range slices.Backward(runs) {
		var data, best, design, sweep any
		if withPlants {
			data = linkTo(run.RevisionRef())
		}
		if run.Objective != nil {
			best = report.Score(*run.Objective, run.Unit)
		}
		if run.Design != nil {
			design = linkTo(*run.Design)
		}
		if run.Sweep != nil {
			sweep = link{Text: fmt.Sprint("Sweep ", *run.Sweep), Path: pathOf(app.SweepRef(*run.Sweep))}
		}
		question := studyOf(run.Problem).Title
		if run.HasPins() {
			question += ", with pins" // which its gap rests on
		}
		table.Add(runLink(*run.Run), data, question, badgeOfRun(run), best, report.GapOf(run), design, sweep, run.Author, run.CreatedAt)
	}
	return table.Tidy()
}

func queueTable(jobs []app.OpenJob) report.Table {
	table := report.NewTable("Queue", "work", "state", "worker")
	for _, job := range jobs {
		work := simulationLink(job.Number)
		if job.IsRun() {
			work = runLink(job.Number)
		}
		table.Add(work, stateBadge(job.State, job.Postponed, job.DueAt), job.Worker)
	}
	if len(jobs) > jobsOnPage {
		table.Rows = table.Rows[:jobsOnPage]
		table.Note = fmt.Sprintf("After these come %d more.", len(jobs)-jobsOnPage)
	}
	return table.Tidy()
}

type runsPage struct {
	Runs, Simulations, Queue report.Table
	Workers                  []string
	Older                    int64 // the run before which the next page begins, or 0
}

// showRuns lists the runs and simulations of one plant or of all, beside the queue and its workers.
func showRuns(c *call) error {
	runs, err := c.app.Runs(c.ctx, app.RunsRequest{Plant: c.plant(), Last: runsOnPage + 1, Before: c.cursor("before")})
	if err != nil {
		return err
	}
	simulations, err := c.app.ListSimulations(c.ctx, app.SimulationsRequest{Plant: c.plant(), Last: simulationsOnPage})
	if err != nil {
		return err
	}
	queue, err := c.app.QueueState(c.ctx)
	if err != nil {
		return err
	}
	slices.Reverse(simulations)
	data := runsPage{Simulations: simulationsTable(simulations), Queue: queueTable(queue.Jobs), Workers: queue.Workers}
	if len(runs) > runsOnPage {
		runs = runs[1:]
		data.Older = *runs[0].Run
	}
	data.Runs = runsTable(runs, true)
	shown := page{Template: "runs", Title: "Runs", Section: "runs", Styles: designStyles, Scripts: liveScripts, Data: data}
	if c.plant() != "" {
		shown.Section = "plants"
		shown.Plant = c.plant()
		shown.Tab = "runs"
	}
	return c.render(shown)
}
