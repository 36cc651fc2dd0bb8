package ui

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
)

const (
	designsOnPage  = 24
	versionsOnPage = 50
	// picturedDesigns are few, since the first picture of a large plant takes a second or more.
	picturedDesigns = 6
	// recentRuns are looked through for those that have not ended.
	recentRuns = 20
)

// designCard is a version in a few lines.
type designCard struct {
	app.Brief
	Study    study
	Gist     string
	Badges   []badge
	Approved *app.Brief // another version of its name
	Pictured bool
}

func cardOf(brief app.Brief, newest app.Revision) designCard {
	card := designCard{Brief: brief, Study: studyOf(brief.Problem), Gist: report.Gist(brief), Badges: badgesOf(brief)}
	if brief.Revision != newest.Number {
		card.Badges = append(card.Badges, badge{Text: "older data", Tone: "warning"})
	}
	return card
}

type designsPage struct {
	Revision app.Revision
	HasToday bool
	Cards    []designCard
	OpenRuns report.Table
	Older    int64 // the serial before which the next page begins, or 0
}

// showDesigns is the page of a plant: the newest version of each design, and the runs that will add more.
func showDesigns(c *call) error {
	newest, err := c.app.Revision(c.ctx, c.plant())
	if err != nil {
		return err
	}
	briefs, err := c.app.Briefs(c.ctx, app.BriefsRequest{Plant: newest.Plant, Last: designsOnPage + 1, Before: c.cursor("before")})
	if err != nil {
		return err
	}
	approved, err := c.app.Briefs(c.ctx, app.BriefsRequest{Plant: newest.Plant, Approved: true})
	if err != nil {
		return err
	}
	runs, err := c.app.Runs(c.ctx, app.RunsRequest{Plant: newest.Plant, Last: recentRuns})
	if err != nil {
		return err
	}
	readiness, err := c.app.Readiness(c.ctx, app.Question{Revision: newest.Ref(), Problem: app.Problems()[0].Name})
	if err != nil {
		return err
	}
	data := designsPage{Revision: newest, HasToday: readiness.HasToday}
	data.OpenRuns = runsTable(slices.DeleteFunc(runs, func(run app.Outcome) bool { return !run.IsOpen() }), false)
	if len(briefs) > designsOnPage {
		briefs = briefs[:designsOnPage]
		data.Older = briefs[designsOnPage-1].Serial
	}
	for _, brief := range briefs {
		card := cardOf(brief, newest)
		card.Pictured = len(data.Cards) < picturedDesigns
		if i := slices.IndexFunc(approved, func(other app.Brief) bool { return other.Name == brief.Name }); i >= 0 && !brief.Approved {
			card.Approved = &approved[i]
		}
		data.Cards = append(data.Cards, card)
	}
	return c.render(page{
		Template: "designs", Title: newest.Plant, Section: "plants", Plant: newest.Plant, Tab: "overview",
		Styles: designStyles, Scripts: liveScripts, Data: data,
	})
}

// cursor is the place in a list at which a page begins, and 0 for its start.
func (c *call) cursor(name string) int64 {
	number, err := strconv.ParseInt(c.field(name), 10, 64)
	if err != nil {
		return 0
	}
	return number
}

type versionsPage struct {
	versionFrame
	Table   report.Table
	Older   int
	IsFront bool
}

// showVersions lists all the versions of a design's name.
func showVersions(c *call) error { return c.renderVersions(nil) }

func (c *call) renderVersions(failure error) error {
	frame, err := c.frameOfVersion("versions")
	if err != nil {
		return err
	}
	briefs, err := c.app.Briefs(c.ctx, app.BriefsRequest{Plant: frame.Plant, Design: frame.Name, Last: versionsOnPage, Before: c.cursor("before")})
	if err != nil {
		return err
	}
	table := report.NewTable("Versions", "version", "result", "state", "data", "saved", "by", "why", "compare")
	data := versionsPage{versionFrame: frame, IsFront: frame.Facets.Arrangement}
	for _, brief := range briefs {
		var state, comparison any
		if badges := badgesOf(brief); len(badges) > 0 {
			state = badges[0]
		}
		if brief.Number != frame.Number {
			comparison = link{Text: fmt.Sprint("with version ", frame.Number), Path: comparePath(brief, frame.Brief)}
		}
		version := link{Text: fmt.Sprint("Version ", brief.Number), Path: pathOf(brief.Design)}
		table.Add(version, report.Gist(brief), state, linkTo(brief.RevisionRef()), brief.CreatedAt, brief.Author, brief.Message, comparison)
		data.Older = brief.Number
	}
	data.Table = table.Tidy()
	shown := frame.page("versions", "Versions", data)
	shown.Failure = failure
	return c.render(shown)
}

// copyVersion saves a version, or one member of its front, as the newest of a name.
func copyVersion(c *call) error {
	request := app.SaveDesignRequest{Signature: c.signature(), Version: c.versionRef(), Design: c.field("design")}
	if text := c.field("member"); text != "" {
		member, err := strconv.Atoi(text)
		if err != nil {
			return c.renderVersions(fault.Usage("%q is no member of the front", text).Fix("give its number, from the report's table of trade-offs"))
		}
		request.Member = &member
	}
	saved, err := c.app.SaveDesign(c.ctx, request)
	if err != nil {
		return c.renderVersions(err)
	}
	return c.redirect(pathOf(saved.Title()), "the copy is saved as "+saved.Title())
}
