package app

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/store"
)

// Each list is read a page at a time: a request gives the most entries that it wants, or 0 for
// all, and the last entry of the page before. A page stays right while others add to the list.

// PlantsRequest asks for a page of the plants, which are in the order of their names.
type PlantsRequest struct {
	First int    `json:"first"`
	After string `json:"after"`
	All   bool   `json:"all"` // the archived ones too
}

// Plant is a plant's newest revision.
type Plant struct {
	Revision
	Designs  int  `json:"designs"`
	Archived bool `json:"archived,omitempty"`
}

// Plants lists the plants.
func (a *App) Plants(ctx context.Context, request PlantsRequest) ([]Plant, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := st.Plants(ctx, store.PlantPage{First: max(0, request.First), After: request.After, WithArchived: request.All})
	plants := make([]Plant, len(stored))
	for i, p := range stored {
		plants[i] = Plant{Revision: revisionOf(p.Revision), Designs: int(p.Designs), Archived: p.Archived}
	}
	return plants, err
}

// LogRequest asks for a page of a plant's revisions, newest first.
type LogRequest struct {
	Plant  string `json:"plant"`
	Last   int    `json:"last"`
	Before int    `json:"before"`
}

// LogEntry is a revision, with the versions that were made on it.
type LogEntry struct {
	Revision
	Versions []LoggedVersion `json:"versions"`
}

// LoggedVersion is a version in brief.
type LoggedVersion struct {
	Design     string      `json:"design"`
	Problem    string      `json:"problem"`
	Goal       string      `json:"goal"`
	Objective  float64     `json:"objective"`
	Unit       design.Unit `json:"unit"`
	Optimal    bool        `json:"optimal"`
	ProofScope *string     `json:"proof_scope,omitempty"` // what Optimal covers, where that is less than the whole problem
	Approved   bool        `json:"approved"`
	Run        *int64      `json:"run"`
	Signature
	CreatedAt time.Time `json:"created_at"`
}

// Log lists a plant's history.
func (a *App) Log(ctx context.Context, request LogRequest) ([]LogEntry, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	revisions, err := st.Revisions(ctx, request.Plant, pageOf(request.Last, int64(request.Before)))
	if err != nil {
		return nil, err
	}
	versions, err := st.VersionsOn(ctx, revisions)
	if err != nil {
		return nil, err
	}
	byRevision := map[int][]LoggedVersion{}
	for _, version := range versions {
		number := version.Question.Revision.Number
		byRevision[number] = append(byRevision[number], loggedVersionOf(version))
	}
	entries := make([]LogEntry, len(revisions))
	for i, revision := range revisions {
		entries[i] = LogEntry{Revision: revisionOf(revision), Versions: listed(byRevision[revision.Number])}
	}
	return entries, nil
}

func loggedVersionOf(v store.Version) LoggedVersion {
	return LoggedVersion{
		Design:     v.Ref(),
		Problem:    v.Question.Problem,
		Goal:       v.Question.Goal,
		Objective:  v.Objective,
		Unit:       objectiveUnit(v.Question),
		Optimal:    v.Optimal,
		ProofScope: v.Question.ProofScope,
		Approved:   v.Approved,
		Run:        v.RunID,
		Signature:  Signature{Author: v.Author, Message: v.Message},
		CreatedAt:  v.CreatedAt,
	}
}

// RunsRequest asks for a page of the newest runs, of one plant or of all.
type RunsRequest struct {
	Plant  string `json:"plant"`
	Last   int    `json:"last"`
	Before int64  `json:"before"`
}

// Runs lists runs in the order of their numbers, without their designs.
func (a *App) Runs(ctx context.Context, request RunsRequest) ([]Outcome, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	runs, err := st.NewestRuns(ctx, request.Plant, pageOf(request.Last, request.Before))
	if err != nil {
		return nil, err
	}
	a.noteIdleQueue(ctx, st)
	a.noteObstacles(runs)
	outcomes := make([]Outcome, len(runs))
	for i := range runs {
		outcomes[i] = record{question: runs[i].Question, run: &runs[i]}.outcome()
	}
	return outcomes, nil
}

func pageOf(last int, before int64) store.Page {
	return store.Page{Last: max(0, last), Before: max(0, before)}
}

// listed makes a nil slice an empty one, whose JSON is a list and not null.
func listed[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
