package report

import (
	"fmt"
	"math"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// Score writes an objective for a list. A large one loses its decimals.
func Score(objective float64, unit design.Unit) string {
	return Amount(inList(objective), unit)
}

func inList(objective float64) float64 {
	const large = 1000
	if math.Abs(objective) >= large {
		return math.Round(objective)
	}
	return objective
}

// GapOf is a cell that says how far from the best a run's design can be. A bound of 0 says nothing, so it is then empty.
func GapOf(o app.Outcome) any {
	switch {
	case o.IsOptimal():
		return Share(0)
	case o.Objective == nil || o.Bound == nil || *o.Bound == 0:
		return nil
	default:
		return Share(solve.Gap(*o.Objective, *o.Bound))
	}
}

// SearchFigures are what a run has reached so far.
func SearchFigures(o app.Outcome) []Figure {
	var figures []Figure
	if o.Objective != nil {
		figures = append(figures, Figure{Key: "objective", Label: "best " + o.Goal, Value: inList(*o.Objective), Unit: o.Unit})
	}
	if o.Bound != nil {
		figures = append(figures, Figure{Key: "bound", Label: "proved bound", Value: inList(*o.Bound), Unit: o.Unit})
	}
	if gap := GapOf(o); gap != nil {
		figures = append(figures, Figure{Label: "gap between them", Value: gap})
	}
	if o.Seconds != nil {
		figures = append(figures, Figure{Label: "of search", Value: elapsed(*o.Seconds)})
	}
	return figures
}

func elapsed(seconds float64) string {
	const minute, hour = 60, 3600
	switch {
	case seconds < 2*minute:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	default:
		return fmt.Sprintf("%.1f h", seconds/hour)
	}
}

// Status says in a sentence where a run stands.
func Status(o app.Outcome) string {
	switch {
	case o.Postponed:
		return "It starts at " + When(*o.DueAt) + ". You can close this page."
	case o.State == app.Queued:
		return "It waits for a worker to be free. You can close this page."
	case o.State == app.Running && o.Objective == nil:
		return "The search has begun, and has no design yet."
	case o.State == app.Running:
		return "The search goes on, and keeps its best design as it does. You can close this page."
	case o.State == app.Failed:
		return "The run has failed."
	case o.State == app.Cancelled && o.Objective != nil:
		return "The run was cancelled. Its best design can still be saved, or searched on from."
	case o.State == app.Cancelled:
		return "The run was cancelled before it had a design."
	case o.Objective == nil && o.Stop != nil && *o.Stop == solve.Infeasible && o.HasPins():
		return "No design can keep these pins with all the limits and rules. That is proved, so take a pin away."
	case o.Objective == nil && o.Stop != nil && *o.Stop == solve.Infeasible:
		return "No design can keep all these limits and rules. That is proved, so loosen one of them."
	case o.Objective == nil:
		return "No design was found. Search on, or loosen a limit."
	case !o.IsOptimal() && GapOf(o) != nil && o.ProofScope == nil:
		return "The design is at most " + Text(GapOf(o)) + " from the best that there can be."
	default:
		return "The design is " + Proof(o) + "."
	}
}

// Progress draws how a run's search has gone. It is nil until there is something to draw.
func Progress(progress app.Progress) *Picture {
	return drawProgress(progress.Incumbents, progress.Runs[0])
}
