package cli

import (
	"time"

	"github.com/spf13/pflag"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// budgetFlags say how much a run may do, and when.
type budgetFlags struct {
	set               *pflag.FlagSet
	time              time.Duration
	nodes             int64
	threads, priority int
	at, until         string
	message           string
}

func (f *budgetFlags) bind(set *pflag.FlagSet, queued bool) {
	f.set, f.priority = set, 1
	set.DurationVar(&f.time, "time", 30*time.Second, "time for the search; none if only --nodes or --until is given")
	set.Int64Var(&f.nodes, "nodes", 0, "nodes for the search, in the algorithm's own unit")
	set.IntVar(&f.threads, "threads", 0, "threads for the search (default the worker's share of its cores)")
	set.StringVar(&f.until, "until", "", "stop at this `time`, such as 06:00")
	set.StringVarP(&f.message, "message", "m", "", "why, for the log")
	if queued {
		set.StringVar(&f.at, "at", "", "start no earlier than this `time`, such as 22:00 or \"2027-01-04 22:00\"")
		set.IntVar(&f.priority, "priority", 1, "from 1, which is worked first, to 4")
	}
}

// order checks the flags, for each of a number of runs.
func (f *budgetFlags) order(by store.Signature, runs int, now time.Time) (store.Order, error) {
	o := store.Order{Author: by.Author, Message: by.Message, Priority: f.priority, Threads: store.Optional(f.threads), NodeLimit: store.Optional(f.nodes)}
	switch {
	case f.time <= 0:
		return o, fault.Usage("--time cannot be %v", f.time).Fix("give a time such as 30s or 8h")
	case f.set.Changed("nodes") && f.nodes < 1:
		return o, fault.Usage("--nodes cannot be %d", f.nodes).Fix("give 1 or more")
	case f.set.Changed("threads") && (f.threads < 1 || f.threads > 1024):
		return o, fault.Usage("--threads cannot be %d", f.threads).Fix("give from 1 to 1024")
	case f.priority < 1 || f.priority > 4:
		return o, fault.Usage("--priority cannot be %d", f.priority).Fix("give from 1, which is worked first, to 4")
	}
	start := now
	if f.at != "" {
		var err error
		if start, err = nextInstant("at", f.at, now); err != nil {
			return o, err
		}
		o.DueAt = &start
	}
	if f.set.Changed("time") || f.nodes == 0 && f.until == "" {
		o.TimeLimit = new(f.time.Seconds())
	}
	if f.until != "" {
		deadline, err := nextInstant("until", f.until, start)
		if err != nil {
			return o, err
		}
		if o.Deadline = &deadline; !deadline.After(start) || !deadline.After(now) {
			return o, fault.Usage("--until %s is not after the start", f.until).Fix("give a later time")
		}
		if o.TimeLimit == nil && runs > 1 { // or the first run would take the whole night
			o.TimeLimit = new(deadline.Sub(start).Seconds() / float64(runs))
		}
	}
	return o, nil
}

// nextInstant reads a date and time in the zone of after, or a time of day as its next occurrence.
func nextInstant(flag, text string, after time.Time) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, "2006-01-02 15:04", "2006-01-02T15:04", time.DateTime, "2006-01-02T15:04:05"} {
		if instant, err := time.ParseInLocation(layout, text, after.Location()); err == nil {
			return instant, nil
		}
	}
	for _, layout := range []string{"15:04", time.TimeOnly} {
		clock, err := time.Parse(layout, text)
		for day := after.Day(); err == nil; day++ {
			instant := time.Date(after.Year(), after.Month(), day, clock.Hour(), clock.Minute(), clock.Second(), 0, after.Location())
			if instant.After(after) {
				return instant, nil
			}
		}
	}
	return after, fault.Usage("--%s cannot be %q", flag, text).Fix(`give a time such as 22:00 or "2027-01-04 22:00"`)
}
