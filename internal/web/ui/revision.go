package ui

import (
	"context"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

type revisionPage struct {
	shownRevision
	plantState
	Report   *renderedReport
	Cautions []string
	HasFloor bool
	ForkName string
	Reason   string
}

func showRevision(c *call) error { return c.showRevision(nil) }

func (c *call) showRevision(failure error) error {
	revision, p, err := c.app.Data(c.ctx, c.revisionRef())
	if err != nil {
		return err
	}
	entries, err := c.app.Revisions(c.ctx, app.LogRequest{Plant: revision.Plant, Last: 1, Before: revision.Number + 1})
	if err != nil {
		return err
	}
	data := revisionPage{
		shownRevision: revisionShown(entries[0]),
		HasFloor:      len(p.Site) > 0 && len(p.Positions) > 0,
		ForkName:      c.field("name"),
		Reason:        c.field("message"),
	}
	for _, warning := range revision.Warnings {
		data.Cautions = append(data.Cautions, importWords(warning))
	}
	data.Report, err = c.keptOfRevision(revision.Ref())
	if err != nil {
		return err
	}
	data.plantState, err = c.plantState()
	if err != nil {
		return err
	}
	shown := c.revisionsTab("revision", revision.Ref(), data)
	shown.Failure = failure
	return c.render(shown)
}

// keptOfRevision leaves out the report's warnings, which stand at the top of the page instead.
func (c *call) keptOfRevision(ref string) (*renderedReport, error) {
	stamp, err := c.app.RevisionStamp(c.ctx, ref)
	if err != nil {
		return nil, err
	}
	return c.keptReport(stamp, func(ctx context.Context) (report.Page, error) {
		gathered, err := c.reportOf(ctx, app.DossierRequest{Ref: ref})
		if err != nil {
			return report.Page{}, err
		}
		shown := gathered.Page()
		shown.Sections = slices.DeleteFunc(shown.Sections, func(s report.Section) bool { return s.Title == "Warnings" })
		return shown, nil
	})
}

func downloadRevisionReport(c *call) error { return c.downloadReport(c.revisionRef()) }

func revertPlant(c *call) error {
	revised, err := c.app.Revert(c.ctx, app.RevertRequest{Signature: c.signature(), Revision: c.revisionRef()})
	if err != nil {
		return c.showRevision(err)
	}
	return c.redirectRevised(pathOf(c.plant())+"/revisions", revised, "the data of revision "+c.r.PathValue("revision")+" are back")
}

func forkPlant(c *call) error {
	fork, err := c.app.Fork(c.ctx, app.ForkRequest{Signature: c.signature(), Revision: c.revisionRef(), Name: c.field("name")})
	if err != nil {
		return c.showRevision(err)
	}
	return c.redirect(pathOf(fork.Plant)+"/data", "this new plant starts with the data of "+c.revisionRef())
}
