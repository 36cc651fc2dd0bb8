package ui

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
)

const auditRowsOnPage = 200

// firstQuery shows a newcomer how a query looks.
const firstQuery = "SELECT ref, problem, objective, optimal, approved_by\nFROM designs\nORDER BY created_at DESC"

type auditGroup struct {
	Name   string
	Audits []app.Audit
}

// auditGroupOf sorts the examples by who asks them.
func auditGroupOf(name string) string {
	switch name {
	case "approvals", "why-it-moved", "drift", "demand-changes":
		return "Decisions and changes"
	case "last-night", "open-gaps", "time-to-best":
		return "Runs"
	case "check-cost", "check-efficacy", "check-floor", "check-redesign", "check-traffic", "doubtful-proofs":
		return "Checking the figures"
	default:
		return "The shop and its designs"
	}
}

func showAudits(c *call) error {
	var groups []auditGroup
	for _, audit := range app.Audits() {
		name := auditGroupOf(audit.Name)
		i := slices.IndexFunc(groups, func(g auditGroup) bool { return g.Name == name })
		if i < 0 {
			i = len(groups)
			groups = append(groups, auditGroup{Name: name})
		}
		groups[i].Audits = append(groups[i].Audits, audit)
	}
	return c.render(auditsSection("audits", "Audits", groups, nil))
}

func auditsSection(template, title string, data any, failure error) page {
	return page{Template: template, Title: title, Section: "audits", Styles: plantStyles, Data: data, Failure: failure}
}

type auditPage struct {
	app.Audit
	HasAuditor bool
	Answer     *shownAnswer // nil if nothing was run
	Views      []app.AuditView
	Limits     string
}

type shownAnswer struct {
	Grid  dataGrid
	IsCut bool
}

func (c *call) runAudit(request app.AuditRequest) (*shownAnswer, error) {
	request.First = auditRowsOnPage
	answer, err := c.app.RunAudit(c.ctx, request)
	if err != nil {
		return nil, err
	}
	grid := newGrid("Result", answer.Columns, answer.Rows)
	for column, heading := range answer.Columns {
		if heading != "ref" && heading != "plant" || request.Audit == "" { // only our own queries are known to mean that
			continue
		}
		for i, row := range answer.Rows {
			if ref, isText := row[column].(string); isText {
				grid.Rows[i][column].Path = pathOf(ref)
			}
		}
	}
	return &shownAnswer{Grid: grid, IsCut: answer.IsCut}, nil
}

func showAudit(c *call) error {
	audit, err := app.FindAudit(c.r.PathValue("audit"))
	if err != nil {
		return err
	}
	data := auditPage{Audit: audit, HasAuditor: c.app.HasAuditor()}
	data.Answer, err = c.runAudit(app.AuditRequest{Audit: audit.Name})
	if app.DatabaseIsAway(err) {
		return err
	}
	return c.render(auditsSection("audit", audit.Question, data, err))
}

func downloadAudit(c *call) error {
	name := c.r.PathValue("audit")
	return c.downloadAnswer(name, app.AuditRequest{Audit: name})
}

// downloadAnswer refuses an answer that is cut, since a file cannot say that it is.
func (c *call) downloadAnswer(name string, request app.AuditRequest) error {
	answer, err := c.app.RunAudit(c.ctx, request)
	if err != nil {
		return err
	}
	if answer.IsCut {
		return fault.New("the answer is too long to download: it goes on after %s", report.Count(len(answer.Rows), "row")).
			Fix("ask for fewer rows or columns, such as those of one plant and one revision")
	}
	var file bytes.Buffer
	if err := tables.WriteCSV(&file, report.AnswerRows(answer.Columns, answer.Rows)); err != nil {
		return err
	}
	return c.download(name+".csv", file.Bytes())
}

// showQuery offers a form, which may start from an example.
func showQuery(c *call) error {
	example, err := app.FindAudit(c.field("from"))
	if err != nil {
		example.SQL = firstQuery
	}
	return c.showQuery(example.SQL, nil, nil)
}

// runQuery is a POST although it changes nothing, so that no link from elsewhere can set the database to work.
func runQuery(c *call) error {
	request := app.AuditRequest{SQL: c.field("sql")}
	if c.field("as") == "csv" {
		if err := c.downloadAnswer("query", request); err != nil {
			return c.showQuery(request.SQL, nil, err)
		}
		return nil
	}
	answer, err := c.runAudit(request)
	return c.showQuery(request.SQL, answer, err)
}

func (c *call) showQuery(query string, answer *shownAnswer, failure error) error {
	data := auditPage{Audit: app.Audit{SQL: query}, HasAuditor: c.app.HasAuditor(), Answer: answer}
	data.Limits = fmt.Sprintf("It may take %.0f seconds. The page shows %d rows, and a file may have %s.",
		app.AuditTime.Seconds(), auditRowsOnPage, report.Text(app.MostAuditRows))
	var err error
	data.Views, err = c.app.AuditViews(c.ctx)
	if failure == nil { // the form keeps the query even if the database is away
		failure = err
	}
	shown := auditsSection("query", "Your own query", data, failure)
	shown.Scripts = []string{"query.js"}
	return c.render(shown)
}
