package ui

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

// versionsToChoose is how many of a plant's designs, and of one design's versions, a list offers.
const versionsToChoose = 40

var todayOption = option{Value: app.Today, Text: "Today's shop"}

// comparePath is the page that sets two versions side by side, the earlier first.
func comparePath(one, other app.Brief) string {
	if one.Serial > other.Serial {
		return comparePath(other, one)
	}
	return pathOf(one.Plant) + "/compare?" + url.Values{"before": {one.Design}, "after": {other.Design}}.Encode()
}

// versionOptions offers the newest version of each design, the approved ones, and the versions of the designs that some references name.
func (c *call) versionOptions(plant string, chosen ...string) ([]option, error) {
	requests := []app.BriefsRequest{{Plant: plant, Last: versionsToChoose}, {Plant: plant, Approved: true}}
	var briefs []app.Brief
	for _, ref := range chosen {
		if !app.IsVersion(ref) {
			continue
		}
		brief, err := c.app.Brief(c.ctx, ref)
		if err != nil {
			return nil, err
		}
		briefs = append(briefs, brief)
		requests = append(requests, app.BriefsRequest{Plant: brief.Plant, Design: brief.Name, Last: versionsToChoose})
	}
	for _, request := range requests {
		listed, err := c.app.Briefs(c.ctx, request)
		if err != nil {
			return nil, err
		}
		briefs = append(briefs, listed...)
	}
	slices.SortFunc(briefs, func(a, b app.Brief) int { return cmp.Compare(b.Serial, a.Serial) })
	var options []option
	for _, brief := range slices.CompactFunc(briefs, func(a, b app.Brief) bool { return a.Serial == b.Serial }) {
		text := brief.Design + " · " + studyOf(brief.Problem).Title
		if brief.Approved {
			text += " · approved"
		}
		options = append(options, option{Value: brief.Design, Text: text})
	}
	return options, nil
}

type comparePage struct {
	Before, After input
	Report        *renderedReport
}

// compareDesigns sets any two versions side by side, or one and today's shop.
func compareDesigns(c *call) error {
	newest, err := c.app.Revision(c.ctx, c.plant())
	if err != nil {
		return err
	}
	before, after := cmp.Or(c.field("before"), app.Today), c.field("after")
	versions, err := c.versionOptions(newest.Plant, before, after)
	if err != nil {
		return err
	}
	shown := page{Template: "compare", Title: "Compare", Section: "plants", Plant: newest.Plant, Tab: "overview", Styles: designStyles}
	data := comparePage{
		Before: input{Name: "before", Label: "Before", Type: "select", Options: append([]option{todayOption}, versions...), Value: before},
		After:  input{Name: "after", Label: "After", Type: "select", Options: versions, Value: after},
	}
	if after != "" {
		data.Report, shown.Failure = c.comparison(before, after)
	}
	shown.Data = data
	return c.render(shown)
}

func (c *call) comparison(before, after string) (*renderedReport, error) {
	later, err := c.app.Brief(c.ctx, after)
	if err != nil {
		return nil, err
	}
	if before != app.Today {
		earlier, err := c.app.Brief(c.ctx, before)
		if err != nil {
			return nil, err
		}
		before = earlier.Design
	}
	return c.keptOfVersion(later, "against "+before, func(ctx context.Context) (report.Page, error) {
		dossier, err := c.app.Contrast(ctx, app.DiffRequest{Before: before, After: later.Design})
		if err != nil {
			return report.Page{}, err
		}
		return report.Of(dossier).InApplication().ComparisonPage(), nil
	})
}
