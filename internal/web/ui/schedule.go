package ui

import (
	"cmp"
	"net/url"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

const (
	nightBegins = "22:00"
	nightEnds   = "06:00"
	clockLayout = "15:04"
	tonight     = "tonight"
)

// schedule is the part of a form that says when to work, and for how long.
type schedule struct {
	Tonight         bool
	Time, At, Until input
	Zone            string
}

var searchTimes = []option{
	{"5s", "5 seconds"}, {"30s", "30 seconds"}, {"2m", "2 minutes"}, {"10m", "10 minutes"}, {"1h", "1 hour"}, {"8h", "8 hours"},
}

func scheduleOf(form url.Values) schedule {
	zone, _ := time.Now().Zone()
	return schedule{
		Tonight: form.Get("when") == tonight,
		Time: input{
			Name: "time", Label: labelOf("time"), Type: "select", Options: searchTimes, Value: cmp.Or(form.Get("time"), app.DefaultTime.String()),
		},
		At:    input{Name: "at", Label: labelOf("at"), Type: "time", Value: cmp.Or(form.Get("at"), nightBegins)},
		Until: input{Name: "until", Label: labelOf("until"), Type: "time", Value: cmp.Or(form.Get("until"), nightEnds)},
		Zone:  zone,
	}
}

// readBudget reads the fields of a [schedule].
func (c *call) readBudget() (app.Budget, error) {
	if c.field("when") == tonight {
		return nightBudget(cmp.Or(c.field("at"), nightBegins), cmp.Or(c.field("until"), nightEnds), time.Now()), nil
	}
	limit, err := time.ParseDuration(cmp.Or(c.field("time"), app.DefaultTime.String()))
	if err != nil {
		return app.Budget{}, fault.Usage("--time cannot be %q", c.field("time")).Fix("choose one from the list")
	}
	return app.Budget{Time: &limit}, nil
}

// nightBudget starts at once if the night has begun, where the use case would wait for the next.
func nightBudget(at, until string, now time.Time) app.Budget {
	clock := now.Format(clockLayout) // such times sort as text
	hasBegun := at <= clock && clock < until
	if spansMidnight := until < at; spansMidnight {
		hasBegun = at <= clock || clock < until
	}
	if hasBegun {
		return app.Budget{Until: until}
	}
	return app.Budget{At: at, Until: until}
}
