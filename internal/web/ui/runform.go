package ui

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
)

type runFormPage struct {
	Revision        app.Revision
	Study           study
	Studies         []study
	Like            string // the version whose settings are filled in
	Needs           []review.Need
	Flags           flagInputs
	From            input
	Method, Seed    input
	Certify         *input // where the problem has certificates
	Design, Message input
	Schedule        schedule
}

// showRunForm fills the form in as the last design of its kind was asked for.
func showRunForm(c *call) error {
	form := c.r.URL.Query()
	problem := cmp.Or(form.Get("problem"), studies[0].Problem)
	form.Set("problem", problem)
	briefs, err := c.app.Briefs(c.ctx, app.BriefsRequest{Plant: c.plant(), Last: versionsToChoose})
	if err != nil {
		return err
	}
	if from := form.Get("from"); app.IsVersion(from) {
		start, err := c.app.Brief(c.ctx, from)
		if err != nil {
			return err
		}
		briefs = []app.Brief{start}
		form.Set("from", start.Design)
	}
	if i := slices.IndexFunc(briefs, func(brief app.Brief) bool { return brief.Problem == problem }); i >= 0 {
		fillLike(form, briefs[i])
	}
	if form.Get("from") == "" {
		form.Set("from", naturalStart(problem, briefs))
	}
	return c.renderRunForm(form, nil)
}

// flagsInForm are all but the pins, which are set in the editors.
func flagsInForm(problem app.Problem) []solve.Flag {
	return slices.DeleteFunc(slices.Clone(problem.Details.Flags), func(flag solve.Flag) bool { return flag.Name == solve.PinFlag.Name })
}

// fillLike copies a version's settings, but for those that only another method than the usual one takes.
func fillLike(form url.Values, like app.Brief) {
	form.Set("like", like.Design)
	form.Set("design", like.Name)
	problem, err := app.FindProblem(like.Problem)
	if err != nil {
		return
	}
	for _, flag := range flagsInForm(problem) {
		honoured := flag.Algorithms == nil || slices.Contains(flag.Algorithms, app.DefaultAlgorithm)
		isPins := flag.Name == solve.PinFlag.Name // which were for that one run
		if value := like.Parameters[flag.Name]; honoured && !isPins && value != flag.Default {
			form.Set(flagField(flag.Name), value)
		}
	}
}

// naturalStart is the newest design of cells for a problem that places them, and otherwise nothing.
func naturalStart(problem string, briefs []app.Brief) string {
	found, err := app.FindProblem(problem)
	if err != nil || !found.Details.Facets.Building {
		return ""
	}
	i := slices.IndexFunc(briefs, func(brief app.Brief) bool { return !brief.Figures.Facets.Placements })
	if i < 0 {
		return ""
	}
	return briefs[i].Design
}

func (c *call) renderRunForm(form url.Values, failure error) error {
	problem, err := app.FindProblem(form.Get("problem"))
	if err != nil {
		return err
	}
	newest, err := c.app.Revision(c.ctx, c.plant())
	if err != nil {
		return err
	}
	readiness, err := c.app.Readiness(c.ctx, app.Question{Revision: newest.Ref(), Problem: problem.Name})
	if err != nil {
		return err
	}
	from, err := c.startInput(problem, form.Get("from"), readiness.HasToday)
	if err != nil {
		return err
	}
	chosen := studyOf(problem.Name)
	data := runFormPage{
		Revision: newest,
		Study:    chosen,
		Studies:  studies,
		Like:     form.Get("like"),
		Needs:    readiness.Needs,
		Flags:    inputsOf(flagsInForm(problem), form, readiness.Scenarios),
		From:     from,
		Method:   methodInput(problem.Details.Algorithms, form.Get("algorithm")),
		Seed: input{
			Name: "seed", Label: labelOf("seed"), Hint: "another number makes the search take another way",
			Type: "number", Placeholder: app.DefaultSeed, Value: form.Get("seed"),
		},
		Design: input{
			Name: "design", Label: "Name of the design", Hint: "under a name that is in use it becomes the next version, and nothing is overwritten",
			Type: "text", Value: cmp.Or(form.Get("design"), chosen.design),
		},
		Message:  input{Name: "message", Label: "Reason", Hint: "for the history", Type: "text", Value: form.Get("message")},
		Schedule: scheduleOf(form),
	}
	if problem.Details.CheckCertifies(app.DefaultAlgorithm) == nil {
		data.Certify = &input{
			Name: "certify", Label: labelOf("certify"), Hint: "if the design is proved optimal, anyone can then check the proof",
			Type: "checkbox", Value: form.Get("certify"),
		}
	}
	return c.render(page{
		Template: "runform", Title: "New run", Section: "plants", Plant: newest.Plant, Tab: "runs",
		Styles: designStyles, Scripts: []string{"runform.js"}, Failure: failure, Data: data,
	})
}

func (c *call) startInput(problem app.Problem, from string, hasToday bool) (input, error) {
	start := input{Name: "from", Label: labelOf("from"), Hint: "a design for the search to improve on", Type: "select", Value: from}
	start.Options = []option{{Text: "Nothing"}}
	switch {
	case problem.Details.Facets.Building:
		start.Hint = "the design whose cells and flows are placed; costs that you leave blank are taken from it"
		start.Options = []option{{Text: todayOption.Text}}
	case hasToday:
		start.Options = append(start.Options, todayOption)
	}
	versions, err := c.versionOptions(c.plant(), from)
	start.Options = append(start.Options, versions...)
	return start, err
}

func methodInput(algorithms []solve.Algorithm, chosen string) input {
	method := input{Name: "algorithm", Label: labelOf("algorithm"), Hint: "auto is the strongest, and the others are there for comparison", Type: "select", Value: chosen}
	for _, algorithm := range algorithms {
		method.Options = append(method.Options, option{Value: algorithm.Name, Text: algorithm.Name + ": " + algorithm.Summary})
	}
	return method
}

// readRun reads the form. The run is on the revision that the form described.
func (c *call) readRun() (app.SolveRequest, error) {
	request := app.NewSolveRequest()
	problem, err := app.FindProblem(c.field("problem"))
	if err != nil {
		return request, err
	}
	flags, flagsErr := c.readFlags(flagsInForm(problem))
	budget, budgetErr := c.readBudget()
	request.Question = app.Question{Revision: c.plant(), Problem: problem.Name, Flags: flags, From: c.field("from")}
	if number := c.field("revision"); number != "" {
		request.Revision += "@" + number
	}
	request.Budget = budget
	request.Certify = c.field("certify") != ""
	request.Signature = c.signature()
	request.Algorithm = cmp.Or(c.field("algorithm"), request.Algorithm)
	request.Seed = cmp.Or(c.field("seed"), request.Seed)
	request.Design = cmp.Or(c.field("design"), studyOf(problem.Name).design)
	return request, cmp.Or(flagsErr, budgetErr)
}

// runCheck is what the form says of itself while it is being filled in.
type runCheck struct {
	Verdict string
	Causes  []app.Cause
	Notices []notice
}

// checkRun tells a script what starting the run would say.
func checkRun(c *call) error {
	request, err := c.readRun()
	var runs int
	if err == nil {
		runs, err = c.app.CheckRun(c.ctx, request)
	}
	check := runCheck{Notices: c.notices}
	switch {
	case app.DatabaseIsAway(err):
		return err
	case err != nil:
		check.Causes = app.FailureOf(err).All
	case runs > 1:
		check.Verdict = fmt.Sprintf("Ready: this makes %s, one for each combination.", report.Count(runs, "run"))
	default:
		check.Verdict = "Ready to start."
	}
	return c.renderPart(http.StatusOK, "runform", "check", check)
}

func startRun(c *call) error {
	request, err := c.readRun()
	if err != nil {
		return c.renderRunForm(c.r.Form, err)
	}
	queued, err := c.app.Queue(c.ctx, request)
	if err != nil {
		return c.renderRunForm(c.r.Form, err)
	}
	c.notices = nil // the run's page has its warnings
	return c.redirect(pathOfRuns(queued), "")
}
