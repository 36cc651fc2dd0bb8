package ui

import (
	"fmt"
	"math"
	"net/url"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

const revisionsOnPage = 25

type revisionsPage struct {
	plantState
	Revisions []shownRevision
	Pager     listPager
}

type shownRevision struct {
	app.RevisionEntry
	Changes []link // to the rows that changed in each table
}

func revisionShown(entry app.RevisionEntry) shownRevision {
	shown := shownRevision{RevisionEntry: entry}
	for _, table := range entry.ChangedTables {
		path := pathOf(entry.Ref()) + "/data/" + table
		if entry.Parent != "" {
			path = withQuery(pathOf(entry.Plant)+"/changes", url.Values{"before": {entry.Parent}, "after": {entry.Ref()}, "table": {table}})
		}
		shown.Changes = append(shown.Changes, link{Text: table, Path: path})
	}
	return shown
}

func showRevisions(c *call) error {
	entries, err := c.app.Revisions(c.ctx, app.LogRequest{Plant: c.plant(), Last: revisionsOnPage + 1, Before: int(min(c.cursor("before"), math.MaxInt32))})
	if err != nil {
		return err
	}
	var data revisionsPage
	data.plantState, err = c.plantState()
	if err != nil {
		return err
	}
	entries, data.Pager = newestFirst(c, entries, revisionsOnPage, func(e app.RevisionEntry) int64 { return int64(e.Number) })
	for _, entry := range entries {
		data.Revisions = append(data.Revisions, revisionShown(entry))
	}
	return c.render(c.revisionsTab("revisions", "Revisions of "+c.plant(), data))
}

func (c *call) revisionsTab(template, title string, data any) page {
	return page{Template: template, Title: title, Section: "plants", Plant: c.plant(), Tab: "revisions", Styles: plantStyles, Data: data}
}

// redirectRevised ends an action that may have made a revision, and tells how the approved designs fare on it.
func (c *call) redirectRevised(path string, revised app.Imported, done string) error {
	if !revised.Changed {
		return c.redirect(path, fmt.Sprintf("nothing changed, so revision %d is still the newest", revised.Revision))
	}
	for _, line := range driftInWords(revised.Drift) {
		c.note(line)
	}
	return c.redirect(path, fmt.Sprintf("%s, as revision %d", done, revised.Revision))
}

// driftInWords has a paragraph for each approved design.
func driftInWords(drifts []app.Drift) []string {
	var paragraphs []string
	for _, drift := range drifts {
		lines := append(report.DriftLines(drift), report.OverloadAlerts(drift.Overloads)...)
		paragraphs = append(paragraphs, "the approved design "+drift.Design+": "+strings.Join(lines, "; "))
	}
	return paragraphs
}
