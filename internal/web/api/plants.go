package api

import "github.com/cellwright/cellwright/internal/app"

type plantsInput struct {
	First int    `query:"first" minimum:"0" doc:"List only this many."`
	After string `query:"after" doc:"List only those after this plant."`
	All   bool   `query:"all" doc:"List the archived ones too."`
}

func listPlants(c *call, in *plantsInput) ([]app.Plant, error) {
	return c.app.Plants(c.ctx, app.PlantsRequest(*in))
}

func showRevision(c *call, in *InRevision) (app.Revision, error) {
	return c.app.Revision(c.ctx, in.Revision)
}

// Page is a page of a list whose entries have rising numbers.
type Page struct {
	Last   int   `query:"last" minimum:"0" doc:"List only this many of the newest."`
	Before int64 `query:"before" minimum:"0" doc:"List only those before this number."`
}

type logInput struct {
	InPlant
	Page
}

func showLog(c *call, in *logInput) ([]app.LogEntry, error) {
	return c.app.Log(c.ctx, app.LogRequest{Plant: in.Plant, Last: in.Last, Before: int(in.Before)})
}

func listTables(c *call, in *InRevision) (app.Contents, error) {
	return c.app.Contents(c.ctx, in.Revision)
}

type rowsInput struct {
	InRevision
	Table  string `path:"table" doc:"Such as routings."`
	Search string `query:"search" doc:"Keep the rows in which each of these words occurs."`
	Exact  bool   `query:"exact" doc:"Keep only the rows in which some cell is just the search."`
	Skip   int    `query:"skip" minimum:"0"`
	First  int    `query:"first" minimum:"1" maximum:"100000" default:"1000" doc:"How many rows."`
}

func showRows(c *call, in *rowsInput) (app.Rows, error) {
	return c.app.Rows(c.ctx, app.RowsRequest{Revision: in.Revision, Table: in.Table, Search: in.Search, Exact: in.Exact, Skip: in.Skip, First: in.First})
}

type exportInput struct {
	InRevision
	Table string `query:"table" doc:"One table as CSV, in place of all of them in a zip file."`
}

func export(c *call, in *exportInput) (app.Download, error) {
	return c.app.DownloadData(c.ctx, in.Revision, in.Table)
}

type forkBody struct {
	Reason
	Name string `json:"name" doc:"The new plant's."`
}

type forkInput struct {
	InRevision
	Body forkBody
}

func fork(c *call, in *forkInput) (app.Revision, error) {
	return c.app.Fork(c.ctx, app.ForkRequest{Signature: c.visitor.Signs(in.Body.Message), Revision: in.Revision, Name: in.Body.Name})
}

type revertInput struct {
	InRevision
	Body reasonBody
}

func revert(c *call, in *revertInput) (app.Imported, error) {
	return c.app.Revert(c.ctx, app.RevertRequest{Signature: c.visitor.Signs(in.Body.Message), Revision: in.Revision})
}

type archiveBody struct {
	Reason
	Undo bool `json:"undo,omitempty" doc:"Bring it back."`
}

type archiveInput struct {
	InPlant
	Body archiveBody
}

func archive(c *call, in *archiveInput) (app.Archiving, error) {
	return c.app.Archive(c.ctx, app.ArchiveRequest{Signature: c.visitor.Signs(in.Body.Message), Plant: in.Plant, Undo: in.Body.Undo})
}

type ruleBody struct {
	Reason
	Rule string `json:"rule" doc:"together, apart, pin, shared, fixed, inside or outside."`
	A    string `json:"a" doc:"A machine."`
	B    string `json:"b,omitempty" doc:"The other machine, or the cell, zone or dock."`
}

type ruleInput struct {
	InPlant
	Body ruleBody
}

func (in *ruleInput) request(c *call) app.RuleRequest {
	return app.RuleRequest{Signature: c.visitor.Signs(in.Body.Message), Plant: in.Plant, Rule: in.Body.Rule, A: in.Body.A, B: in.Body.B}
}

func addRule(c *call, in *ruleInput) (app.Imported, error) {
	return c.app.AddRule(c.ctx, in.request(c))
}

func removeRule(c *call, in *ruleInput) (app.Imported, error) {
	return c.app.RemoveRule(c.ctx, in.request(c))
}
