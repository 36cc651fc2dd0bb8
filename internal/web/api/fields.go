package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// These are the parts that several requests share. Huma sees only those embedded types that are exported.
// The name of a whole body ends in Body.

// nothing is the input of an operation that takes none.
type nothing struct{}

// InPlant is a path that begins /plants/{plant}, where no revision can be named.
type InPlant struct {
	Plant string `path:"plant" doc:"The plant's name."`
}

// InRevision is a path that begins /plants/{plant}.
type InRevision struct {
	Revision string `path:"plant" doc:"A plant for its newest revision, such as shop, or else such as shop@3."`
}

// InVersion is a path that begins /plants/{plant}/designs/{design}.
type InVersion struct {
	InPlant
	Design string `path:"design" doc:"A design for its newest version, such as main, or else such as main@2 or main@approved."`
}

func (v InVersion) ref() string { return v.Plant + "/" + v.Design }

// Reason goes with every change. Its author is always the token's account.
type Reason struct {
	Message string `json:"message,omitempty" doc:"Why, for the log."`
}

type reasonBody struct{ Reason }

// flags are those of a problem or of the simulator.
type flags map[string]any

// texts writes the values as on a command line. A key may have underscores, as it has under "parameters".
func (f flags) texts() map[string]string {
	texts := make(map[string]string, len(f))
	for key, value := range f {
		text := fmt.Sprint(value)
		if number, isNumber := value.(float64); isNumber {
			text = strconv.FormatFloat(number, 'f', -1, 64)
		}
		texts[strings.ReplaceAll(key, "_", "-")] = text
	}
	return texts
}

// seed is a number, or a list or a range of them in a string.
type seed string

// UnmarshalJSON implements [json.Unmarshaler].
func (s *seed) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(s)) != nil {
		*s = seed(data)
	}
	return nil
}

func (s seed) orDefault() string { return cmp.Or(string(s), app.DefaultSeed) }

// Question is a problem with its flags.
type Question struct {
	Problem string `json:"problem,omitempty" doc:"One of those at /problems; by default the first."`
	Flags   flags  `json:"flags,omitempty" doc:"The problem's own flags, such as {\"max-cell-size\": 6}."`
	From    string `json:"from,omitempty" doc:"The version to start from, such as shop/main, or today."`
}

func (q Question) putTo(revision string) app.Question {
	return app.Question{Revision: revision, Problem: cmp.Or(q.Problem, app.Problems()[0].Name), Flags: q.Flags.texts(), From: q.From}
}

// Budget says how much a job may do, and when.
type Budget struct {
	Time     string `json:"time,omitempty" doc:"Such as 30s or 8h."`
	Threads  *int   `json:"threads,omitempty"`
	Priority *int   `json:"priority,omitempty" doc:"From 1, which is worked first, to 4."`
	At       string `json:"at,omitempty" doc:"Start no earlier than this: 22:00 by the server's clock, or a time as in RFC 3339."`
	Until    string `json:"until,omitempty" doc:"Stop at this time."`
}

func (b Budget) parse(nodes *int64) (app.Budget, error) {
	budget := app.Budget{Nodes: nodes, Threads: b.Threads, Priority: b.Priority, At: b.At, Until: b.Until}
	if b.Time == "" {
		return budget, nil
	}
	limit, err := time.ParseDuration(b.Time)
	if err != nil {
		return budget, fault.Usage("time cannot be %q", b.Time).Fix("give a time such as 30s or 8h")
	}
	budget.Time = &limit
	return budget, nil
}
