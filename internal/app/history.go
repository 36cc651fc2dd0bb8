package app

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
)

// HistoryRequest asks for a page of what was done, newest first. A field that is empty picks all.
type HistoryRequest struct {
	Plant   string   `json:"plant"`
	Author  string   `json:"author"`
	Actions []string `json:"actions"`
	Last    int      `json:"last"`
	Before  int64    `json:"before"` // the number of an event
}

// Event is something that a person or a worker did, as audit.events has it.
type Event struct {
	Number  int64     `json:"event"`
	At      time.Time `json:"at"`
	Author  string    `json:"author"`
	Plant   string    `json:"plant"`
	Action  string    `json:"action"`
	Subject string    `json:"subject"` // such as shop@3, run 17 or shop/main@2
	Message string    `json:"message"`
}

// History lists who did what, and when.
func (a *App) History(ctx context.Context, request HistoryRequest) ([]Event, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	filter := store.EventFilter{Plant: request.Plant, Author: request.Author, Actions: request.Actions}
	stored, err := st.Events(ctx, filter, pageOf(request.Last, request.Before))
	events := make([]Event, len(stored))
	for i, event := range stored {
		events[i] = Event(event)
	}
	return events, err
}

// RevisionEntry is a revision, with how it came about.
type RevisionEntry struct {
	Revision
	Parent        string   `json:"parent"` // empty for a plant's first revision, unless the plant is a fork
	ChangedTables []string `json:"changed_tables"`
}

// Revisions lists a page of a plant's revisions, newest first.
func (a *App) Revisions(ctx context.Context, request LogRequest) ([]RevisionEntry, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	revisions, err := st.Revisions(ctx, request.Plant, pageOf(request.Last, int64(request.Before)))
	if err != nil {
		return nil, err
	}
	origins, err := st.Origins(ctx, revisions)
	entries := make([]RevisionEntry, len(revisions))
	for i, revision := range revisions {
		origin := origins[revision.ID]
		entries[i] = RevisionEntry{Revision: revisionOf(revision), Parent: origin.Parent, ChangedTables: listed(origin.Changed)}
	}
	return entries, err
}

// ChangesRequest asks for a page of the rows in which two revisions differ.
type ChangesRequest struct {
	DiffRequest
	Table string `json:"table"` // empty for all
	Skip  int    `json:"skip"`
	First int    `json:"first"`
}

// ChangesPage is some of a [RevisionDiff], with the counts of all of it.
type ChangesPage struct {
	RevisionDiff
	Counts []plant.Change `json:"counts"` // of rows, and each step of a routing is one
}

// Changes compares two revisions, a page at a time.
func (a *App) Changes(ctx context.Context, request ChangesRequest) (ChangesPage, error) {
	st, err := a.open(ctx)
	if err != nil {
		return ChangesPage{}, err
	}
	before, after, err := findRevisions(ctx, st, request.DiffRequest)
	if err != nil {
		return ChangesPage{}, err
	}
	rows, counts, err := st.DiffPage(ctx, before, after, request.Table, max(0, request.Skip), max(0, request.First))
	return ChangesPage{RevisionDiff: revisionDiffOf(before, after, rows), Counts: counts}, err
}
