package app

import (
	"cmp"
	"fmt"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// DefaultTime is the time of a search that is given no other limit.
const DefaultTime = 30 * time.Second

const (
	mostThreads   = 1024
	firstPriority = 1
	lastPriority  = 4 // River has no more
)

// Budget says how much a run may do, and when. What is nil or empty is not given.
type Budget struct {
	Time     *time.Duration `json:"time"`
	Nodes    *int64         `json:"nodes"`
	Threads  *int           `json:"threads"`
	Priority *int           `json:"priority"`
	At       string         `json:"at"`    // a time of day, or a date and a time
	Until    string         `json:"until"` // likewise
}

func (b Budget) check() error {
	switch {
	case b.Time != nil && *b.Time <= 0:
		return fault.Usage("--time cannot be %v", *b.Time).Fix("give a time such as 30s or 8h")
	case b.Nodes != nil && *b.Nodes < 1:
		return fault.Usage("--nodes cannot be %d", *b.Nodes).Fix("give 1 or more")
	case b.Threads != nil && (*b.Threads < 1 || *b.Threads > mostThreads):
		return fault.Usage("--threads cannot be %d", *b.Threads).Fix("give from 1 to %d", mostThreads)
	case b.Priority != nil && (*b.Priority < firstPriority || *b.Priority > lastPriority):
		return fault.Usage("--priority cannot be %d", *b.Priority).Fix("give from %d, which is worked first, to %d", firstPriority, lastPriority)
	default:
		return nil
	}
}

// order checks the budget, and gives it to each of a number of runs. It warns of a time that cannot be kept.
func (b Budget) order(by Signature, runs int, now time.Time, warn func(warnings []string)) (store.Order, error) {
	if err := b.check(); err != nil {
		return store.Order{}, err
	}
	order := store.Order{
		Author:    by.Author,
		Message:   by.Message,
		Priority:  cmp.Or(store.Value(b.Priority), firstPriority),
		Threads:   b.Threads,
		NodeLimit: b.Nodes,
	}
	switch {
	case b.Time != nil:
		order.TimeLimit = new(b.Time.Seconds())
	case b.Nodes == nil && b.Until == "":
		order.TimeLimit = new(DefaultTime.Seconds())
	}
	start := now
	if b.At != "" {
		due, warnings, err := nextInstant("at", b.At, now)
		if err != nil {
			return store.Order{}, err
		}
		if due.Before(now) {
			due = now
			warnings = []string{fmt.Sprintf("--at %s is in the past, so the work is due now", b.At)}
		}
		warn(warnings)
		start = due
		order.DueAt = &due
	}
	if b.Until == "" {
		return order, nil
	}
	deadline, warnings, err := nextInstant("until", b.Until, start)
	if err != nil {
		return store.Order{}, err
	}
	if !deadline.After(start) {
		return store.Order{}, fault.Usage("--until %s is not after the start", b.Until).Fix("give a later time")
	}
	warn(warnings)
	order.Deadline = &deadline
	if order.TimeLimit == nil && runs > 1 { // or the first run would take the whole night
		order.TimeLimit = new(deadline.Sub(start).Seconds() / float64(runs))
	}
	return order, nil
}

// nextInstant reads a date and time in the zone of after, or a time of day as its next occurrence.
func nextInstant(flag, text string, after time.Time) (instant time.Time, warnings []string, err error) {
	if instant, err := time.Parse(time.RFC3339, text); err == nil {
		return instant, nil, nil
	}
	reading, ok := nextReading(text, after)
	if !ok {
		return after, nil, fault.Usage("--%s cannot be %q", flag, text).Fix(`give a time such as 22:00 or "2027-01-04 22:00"`)
	}
	instant = instantOf(reading, after.Location())
	if !readingOf(instant).Equal(reading) {
		warnings = []string{fmt.Sprintf("the clocks skip %s, so --%s is taken as %s", reading.Format("2006-01-02 15:04"), flag, instant.Format("15:04"))}
	}
	return instant, warnings, nil
}

// A reading is what a wall clock and a calendar show. It is kept as a time in UTC, whose clocks never change.

func nextReading(text string, after time.Time) (reading time.Time, ok bool) {
	for _, layout := range []string{"2006-01-02 15:04", "2006-01-02T15:04", time.DateTime, "2006-01-02T15:04:05"} {
		if reading, err := time.Parse(layout, text); err == nil {
			return reading, true
		}
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		clock, err := time.Parse(layout, text)
		if err != nil {
			continue
		}
		reading = time.Date(after.Year(), after.Month(), after.Day(), clock.Hour(), clock.Minute(), clock.Second(), 0, time.UTC)
		for !instantOf(reading, after.Location()).After(after) {
			reading = reading.AddDate(0, 0, 1)
		}
		return reading, true
	}
	return time.Time{}, false
}

func readingOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, time.UTC)
}

// instantOf moves a reading that the clocks skip on by the skipped time. Go may move it back instead.
func instantOf(reading time.Time, zone *time.Location) time.Time {
	instant := time.Date(reading.Year(), reading.Month(), reading.Day(), reading.Hour(), reading.Minute(), reading.Second(), 0, zone)
	return instant.Add(max(0, reading.Sub(readingOf(instant))))
}
