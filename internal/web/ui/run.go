package ui

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

type runPage struct {
	app.Outcome // the first, of a sweep
	Path        string
	Study       study
	Open        bool
	Settings    []report.Fact
	Schedule    schedule

	// Of one run:
	Badge         badge
	Status        string
	Figures       []report.Figure
	Pictures      []*report.Picture
	Spent, Allows float64 // in seconds

	// Of a sweep:
	Runs    report.Table
	Report  *renderedReport
	Formats []format
}

// showRun shows a run or a sweep, live until it has ended.
func showRun(c *call) error { return c.renderRun(nil) }

func (c *call) renderRun(failure error) error {
	ref := c.r.PathValue("run")
	progress, err := c.app.Progress(c.ctx, ref)
	if err != nil {
		return err
	}
	first := progress.Runs[0]
	data := runPage{
		Outcome:  first,
		Path:     pathOfRuns(progress.Runs),
		Study:    studyOf(first.Problem),
		Open:     !progress.Ended(),
		Settings: settingsOf(progress.Runs),
		Schedule: scheduleOf(c.r.Form),
	}
	shown := page{Section: "plants", Plant: first.Plant, Tab: "runs", Styles: designStyles, Scripts: liveScripts, Failure: failure}
	if len(progress.Runs) > 1 {
		shown.Template = "sweep"
		shown.Title = fmt.Sprint("Sweep ", *first.Sweep)
		err = c.addSweep(&data, progress)
	} else {
		shown.Template = "run"
		shown.Title = runLink(*first.Run).Text
		data.addProgress(progress)
	}
	if err != nil {
		return err
	}
	shown.Data = data
	return c.render(shown)
}

func (p *runPage) addProgress(progress app.Progress) {
	p.Badge = badgeOfRun(p.Outcome)
	p.Status = report.Status(p.Outcome)
	p.Figures = report.SearchFigures(p.Outcome)
	if picture := report.Progress(progress); picture != nil {
		p.Pictures = []*report.Picture{picture}
	}
	if p.Seconds != nil && p.Open {
		p.Spent = *p.Seconds
		p.Allows = p.TimeLimit().Seconds()
	}
}

func (c *call) addSweep(p *runPage, progress app.Progress) error {
	p.Runs = sweepTable(progress.Runs)
	if p.Open {
		return nil
	}
	p.Formats = []format{pageFormat, workbookFormat, tableFormat}
	ref := app.SweepRef(*p.Sweep)
	var err error
	p.Report, err = c.keptReport(fmt.Sprint(ref, p.CreatedAt.UnixMicro()), func(ctx context.Context) (report.Page, error) {
		r, err := c.reportOf(ctx, app.DossierRequest{Ref: ref})
		if err != nil {
			return report.Page{}, err
		}
		return linkSweep(r.Page()), nil
	})
	return err
}

// sweepTable lists the runs of a sweep that is under way.
func sweepTable(runs app.Outcomes) report.Table {
	varied := report.Varied(runs)
	table := report.NewTable("Runs", "run")
	for _, flag := range varied {
		table.Headings = append(table.Headings, labelOf(flag))
	}
	table.Headings = append(table.Headings, "state", "best found", "gap", "design")
	table.Note = report.ScopeOfBounds(runs[0])
	for _, run := range runs {
		row := []any{runLink(*run.Run)}
		for _, flag := range varied {
			row = append(row, report.Settings(run)[flag])
		}
		var best, design any
		if run.Objective != nil {
			best = report.Score(*run.Objective, run.Unit)
		}
		if run.Design != nil {
			design = linkTo(*run.Design)
		}
		table.Add(append(row, badgeOfRun(run), best, report.GapOf(run), design)...)
	}
	return table.Tidy()
}

// linkSweep makes links of the runs and designs in a sweep's report, and names its flags by their labels.
func linkSweep(gathered report.Page) report.Page {
	table := gathered.Sections[0].Table
	for column, heading := range table.Headings {
		for _, row := range table.Rows {
			switch text := report.Text(row[column]); {
			case heading == "run":
				row[column] = link{Text: "Run " + text, Path: "/runs/" + text}
			case heading == "design" && text != "":
				row[column] = linkTo(text)
			}
		}
		if setting, isFlag := settings[heading]; isFlag && heading != "objective" {
			table.Headings[column] = setting.label
		}
	}
	return gathered
}

// settingsOf says how runs were asked for, with all the values of what a sweep varies.
func settingsOf(runs app.Outcomes) []report.Fact {
	var facts []report.Fact
	for _, flag := range slices.Sorted(maps.Keys(report.Settings(runs[0]))) {
		var values []string
		for _, run := range runs {
			if value := report.Settings(run)[flag]; !slices.Contains(values, value) {
				values = append(values, value)
			}
		}
		facts = append(facts, report.Fact{Name: labelOf(flag), Value: strings.Join(values, ", ")})
	}
	slices.SortFunc(facts, func(a, b report.Fact) int { return strings.Compare(a.Name, b.Name) })
	return facts
}

func downloadSweep(c *call) error {
	ref := c.r.PathValue("run")
	if !app.IsSweep(ref) {
		return noSuchPage(c)
	}
	return c.downloadReport(ref)
}

func cancelRun(c *call) error {
	runs, err := c.app.Cancel(c.ctx, app.CancelRequest{Signature: c.signature(), Runs: c.r.PathValue("run")})
	if err != nil {
		return c.renderRun(err)
	}
	return c.redirect(pathOfRuns(runs), "")
}

func resumeRun(c *call) error {
	budget, err := c.readBudget()
	if err != nil {
		return c.renderRun(err)
	}
	runs, err := c.app.Resume(c.ctx, app.ResumeRequest{Budget: budget, Signature: c.signature(), Runs: c.r.PathValue("run")})
	if err != nil {
		return c.renderRun(err)
	}
	return c.redirect(pathOfRuns(runs), "the search goes on from where it stopped")
}

func saveRun(c *call) error {
	saved, err := c.app.SaveRun(c.ctx, app.SaveRunRequest{Signature: c.signature(), Run: c.r.PathValue("run"), Design: c.field("design")})
	if err != nil {
		return c.renderRun(err)
	}
	return c.redirect(pathOf(saved.Title()), "the best design is saved as "+saved.Title())
}
