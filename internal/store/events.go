package store

import (
	"context"
	"math"
	"time"

	"github.com/cellwright/cellwright/internal/store/db"
)

// Event is a row of audit.events, with its number.
type Event struct {
	Number  int64
	At      time.Time
	Author  string
	Plant   string
	Action  string
	Subject string
	Message string
}

// EventFilter picks some of the events. Its zero value picks all.
type EventFilter struct {
	Plant   string
	Author  string
	Actions []string
}

// Events lists a page of what was done, newest first.
func (s session) Events(ctx context.Context, filter EventFilter, page Page) ([]Event, error) {
	var plantID int64
	if filter.Plant != "" {
		var err error
		plantID, err = s.q.PlantID(ctx, Storable(filter.Plant))
		if err != nil {
			return nil, explain(err)
		}
	}
	before := page.Before
	if before == 0 {
		before = math.MaxInt64
	}
	rows, err := s.q.ListEvents(ctx, db.ListEventsParams{
		Before:  before,
		PlantID: plantID,
		Author:  Storable(filter.Author),
		Actions: convert(filter.Actions, Storable),
		Most:    int64(page.Last),
	})
	return convert(rows, func(row db.ListEventsRow) Event {
		return Event{Number: row.ID, At: row.At, Author: row.Author, Plant: row.Name, Action: row.Action, Subject: row.Subject, Message: row.Message}
	}), explain(err)
}
