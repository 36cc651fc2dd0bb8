package ui

import (
	"context"
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/report"
)

// versionFrame is what all the pages of a version begin with.
type versionFrame struct {
	app.Brief
	Path    string
	Study   study
	Badges  []badge
	Facets  design.Facets
	Formats []format
	Part    string // the page that is shown: report, phases, why, lead-time or versions

	NewestData    app.Revision
	NewestVersion app.Brief
}

// frameOfVersion resolves the version in the path.
func (c *call) frameOfVersion(part string) (versionFrame, error) {
	brief, err := c.app.Brief(c.ctx, c.versionRef())
	if err != nil {
		return versionFrame{}, err
	}
	frame := versionFrame{
		Brief:   brief,
		Path:    pathOf(brief.Design),
		Study:   studyOf(brief.Problem),
		Badges:  badgesOf(brief),
		Facets:  brief.Figures.Facets,
		Formats: []format{pageFormat, workbookFormat, tableFormat, pictureFormat},
		Part:    part,
	}
	if frame.Facets.Placements {
		frame.Formats = append(frame.Formats, drawingFormat)
	}
	frame.NewestData, err = c.app.Revision(c.ctx, brief.Plant)
	if err != nil {
		return versionFrame{}, err
	}
	frame.NewestVersion, err = c.app.Brief(c.ctx, brief.Plant+"/"+brief.Name)
	return frame, err
}

// page is one of the version's.
func (f versionFrame) page(template, title string, data any) page {
	return page{Template: template, Title: title + " · " + f.Design, Section: "plants", Plant: f.Plant, Tab: "overview", Styles: designStyles, Data: data}
}

var designStyles = []string{"designs.css"}

func badgesOf(brief app.Brief) []badge {
	var badges []badge
	switch {
	case brief.Approved:
		badges = append(badges, badge{Text: "approved", Tone: "good"})
	case brief.Approval != nil:
		badges = append(badges, badge{Text: "approved earlier"})
	}
	switch {
	case brief.Check != nil && !brief.Verified:
		badges = append(badges, badge{Text: "proof refused", Tone: "bad"})
	case brief.Optimal && brief.ProofScope != nil:
		badges = append(badges, badge{Text: "optimal within limits", Tone: "busy"})
	case brief.Optimal:
		badges = append(badges, badge{Text: "proved optimal", Tone: "busy"})
	case brief.Run == nil:
		badges = append(badges, badge{Text: "saved by hand"})
	}
	if brief.Verified {
		badges = append(badges, badge{Text: "verified", Tone: "good"})
	}
	return badges
}

type versionPage struct {
	versionFrame
	Report *renderedReport
	Remark string // what was typed, where the form is shown again
}

func showVersion(c *call) error { return c.renderVersion(nil) }

// renderVersion shows the report and the reviews, with the reason why a review was refused if there is one.
func (c *call) renderVersion(failure error) error {
	frame, err := c.frameOfVersion("report")
	if err != nil {
		return err
	}
	rendered, err := c.reportOfVersion(frame.Brief)
	if err != nil {
		return err
	}
	shown := frame.page("version", frame.Study.Title, versionPage{versionFrame: frame, Report: rendered, Remark: c.field("message")})
	shown.Failure = failure
	return c.render(shown)
}

func (c *call) reportOfVersion(brief app.Brief) (*renderedReport, error) {
	return c.keptOfVersion(brief, "report", func(ctx context.Context) (report.Page, error) {
		r, err := c.reportOf(ctx, app.DossierRequest{Ref: brief.Design, NoLadder: true})
		if err != nil {
			return report.Page{}, err
		}
		return r.Page(), nil
	})
}

// showPicture sends the picture of a version's card. The report that it comes from is then ready when the card is clicked.
func showPicture(c *call) error {
	brief, err := c.app.Brief(c.ctx, c.versionRef())
	if err != nil {
		return err
	}
	rendered, err := c.reportOfVersion(brief)
	if err != nil {
		return err
	}
	c.send(http.StatusOK, assetTypes[".svg"], rendered.Emblem)
	return nil
}

func downloadVersion(c *call) error {
	brief, err := c.app.Brief(c.ctx, c.versionRef())
	if err != nil {
		return err
	}
	return c.downloadReport(brief.Design)
}

// showDrift scores a version on the plant's newest data.
func showDrift(c *call) error {
	frame, err := c.frameOfVersion("newest-data")
	if err != nil {
		return err
	}
	if frame.NewestData.Number == frame.Revision {
		return c.redirect(frame.Path, "")
	}
	rendered, err := c.keptOfVersion(frame.Brief, "on "+frame.NewestData.Ref(), func(ctx context.Context) (report.Page, error) {
		outcome, err := c.app.Version(ctx, app.VersionRequest{Version: frame.Design, On: frame.NewestData.Ref()})
		if err != nil {
			return report.Page{}, err
		}
		dossier, err := c.app.DossierOf(ctx, outcome)
		if err != nil {
			return report.Page{}, err
		}
		return report.Of(dossier).InApplication().DriftPage(), nil
	})
	shown := frame.page("drift", "On the newest data", versionPage{versionFrame: frame, Report: rendered})
	shown.Failure = err
	return c.render(shown)
}
