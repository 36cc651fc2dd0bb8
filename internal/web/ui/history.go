package ui

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
)

const eventsOnPage = 50

// eventGroup is a choice of what the history shows.
type eventGroup struct {
	Key, Name string
	actions   []string
}

var eventGroups = []eventGroup{
	{Name: "Everything"},
	{Key: "data", Name: "Data", actions: []string{"import", "rule", "revert", "adopt", "fork", "archive", "unarchive"}},
	{Key: "runs", Name: "Runs and designs", actions: []string{"queue", "start", "hand back", "take over", "cancel", "finish", "save", "verify"}},
	{Key: "reviews", Name: "Reviews", actions: []string{"approve", "withdraw", "comment"}},
}

// deeds are the words between an event's author and its subject.
var deeds = map[string]string{
	"import":    "imported",
	"rule":      "changed a rule, making",
	"revert":    "went back to earlier data, making",
	"adopt":     "recorded moves as done, making",
	"fork":      "started a study as",
	"archive":   "archived",
	"unarchive": "brought back",
	"queue":     "asked for",
	"start":     "began",
	"hand back": "handed back",
	"take over": "took over",
	"cancel":    "cancelled",
	"finish":    "finished",
	"save":      "saved",
	"verify":    "checked the proof of",
	"approve":   "approved",
	"withdraw":  "withdrew the approval of",
	"comment":   "commented on",
}

type historyPage struct {
	Groups     []link
	Group      string // the name of the one that is shown
	Author     string
	AnyonePath string
	Days       []eventDay
	Pager      listPager
}

type eventDay struct {
	Name   string
	Events []shownEvent
}

type shownEvent struct {
	app.Event
	Clock      string
	Deed       string
	Path       string // of its subject; empty if that has no page
	AuthorPath string
	NamesPlant bool // its subject does
}

// showHistory serves one plant's history, and everybody's.
func showHistory(c *call) error {
	group := eventGroups[0]
	data := historyPage{Author: c.field("author"), AnyonePath: c.pathWith(url.Values{"author": nil, "before": nil})}
	for _, g := range eventGroups {
		data.Groups = append(data.Groups, link{Text: g.Name, Path: c.pathWith(url.Values{"show": strings.Fields(g.Key), "before": nil})})
		if g.Key == c.field("show") {
			group = g
		}
	}
	data.Group = group.Name
	events, err := c.app.History(c.ctx, app.HistoryRequest{
		Plant:   c.plant(),
		Author:  data.Author,
		Actions: group.actions,
		Last:    eventsOnPage + 1,
		Before:  c.cursor("before"),
	})
	if err != nil {
		return err
	}
	events, data.Pager = newestFirst(c, events, eventsOnPage, func(e app.Event) int64 { return e.Number })
	for _, event := range events {
		day := event.At.Local().Format("Monday, 2 January 2006")
		if len(data.Days) == 0 || data.Days[len(data.Days)-1].Name != day {
			data.Days = append(data.Days, eventDay{Name: day})
		}
		today := &data.Days[len(data.Days)-1]
		today.Events = append(today.Events, c.eventShown(event))
	}
	shown := page{Template: "history", Title: "History", Section: "history", Styles: plantStyles, Data: data}
	if c.plant() != "" {
		shown.Title = "History of " + c.plant()
		shown.Section = "plants"
		shown.Plant = c.plant()
		shown.Tab = "history"
	}
	return c.render(shown)
}

func (c *call) eventShown(event app.Event) shownEvent {
	shown := shownEvent{
		Event:      event,
		Clock:      event.At.Local().Format("15:04"),
		Deed:       cmp.Or(deeds[event.Action], event.Action),
		AuthorPath: c.pathWith(url.Values{"author": {event.Author}, "before": nil}),
	}
	kind, number, _ := strings.Cut(event.Subject, " ")
	switch {
	case event.Subject == event.Plant || strings.Contains(event.Subject, "@"):
		shown.Path = pathOf(event.Subject)
		shown.NamesPlant = true
	case kind == "run" || kind == "simulation":
		shown.Path = "/" + kind + "s/" + segment(number)
	}
	return shown
}
