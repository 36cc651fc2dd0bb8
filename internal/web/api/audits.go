package api

import "github.com/cellwright/cellwright/internal/app"

func showCaller(c *call, _ *nothing) (app.Identity, error) { return app.Identity(c.visitor), nil }

type historyInput struct {
	Plant   string   `query:"plant"`
	Author  string   `query:"author"`
	Actions []string `query:"actions" doc:"Such as approve,withdraw."`
	Last    int      `query:"last" minimum:"1" maximum:"100000" default:"1000" doc:"List this many of the newest."`
	Before  int64    `query:"before" minimum:"0" doc:"List only those before this event."`
}

func showHistory(c *call, in *historyInput) ([]app.Event, error) {
	return c.app.History(c.ctx, app.HistoryRequest(*in))
}

func listAudits(*call, *nothing) ([]app.Audit, error) { return app.Audits(), nil }

type auditInput struct {
	Audit string `path:"audit" doc:"One of those at /audits."`
	First int    `query:"first" minimum:"0" doc:"The most rows that are wanted."`
}

func runAudit(c *call, in *auditInput) (app.AuditAnswer, error) {
	return c.app.RunAudit(c.ctx, app.AuditRequest{Audit: in.Audit, First: in.First})
}

type queryBody struct {
	SQL   string `json:"sql" doc:"One query of the audit views."`
	First int    `json:"first,omitempty" minimum:"0" doc:"The most rows that are wanted."`
}

type queryInput struct{ Body queryBody }

func runQuery(c *call, in *queryInput) (app.AuditAnswer, error) {
	return c.app.RunAudit(c.ctx, app.AuditRequest{SQL: in.Body.SQL, First: in.Body.First})
}
