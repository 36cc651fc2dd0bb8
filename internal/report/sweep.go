package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// Settings are all that a sweep can vary in a run.
func Settings(o app.Outcome) map[string]string {
	all := map[string]string{"algorithm": *o.Algorithm, "seed": fmt.Sprint(*o.Seed)}
	maps.Copy(all, o.Parameters)
	return all
}

// Varied lists the flags that differ among a sweep's runs.
func Varied(sweep []app.Outcome) []string {
	first := Settings(sweep[0])
	flags := map[string]bool{}
	for _, o := range sweep {
		for flag, value := range Settings(o) {
			if was, has := first[flag]; has && was != value {
				flags[flag] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(flags))
}

// scoringFlags lists the varied flags that change how a design is scored.
func scoringFlags(sweep []app.Outcome) []string {
	return slices.DeleteFunc(Varied(sweep), func(flag string) bool {
		return !slices.ContainsFunc(sweep, func(o app.Outcome) bool { return slices.Contains(o.ScoreDifferences(sweep[0]), flag) })
	})
}

func withDesigns(sweep []app.Outcome) []app.Outcome {
	return slices.DeleteFunc(slices.Clone(sweep), func(o app.Outcome) bool { return o.Solution == nil })
}

// sweepRange gives the range of the objectives, if they are all of one kind.
func sweepRange(sweep []app.Outcome) string {
	if flags := scoringFlags(sweep); len(flags) > 0 {
		return "Runs that differ in " + flagList(flags) + " are scored differently, so their objectives cannot be ranked."
	}
	var objectives []float64
	for _, o := range withDesigns(sweep) {
		objectives = append(objectives, *o.Objective)
	}
	if len(objectives) == 0 {
		return ""
	}
	return fmt.Sprintf("The %s ranges from %s to %s.", sweep[0].Goal, Number(slices.Min(objectives)), Amount(slices.Max(objectives), sweep[0].Unit))
}

// Runs compares the runs of a sweep.
func (r Report) Runs() Table {
	flags := Varied(r.Sweep)
	scoredAlike := len(scoringFlags(r.Sweep)) == 0
	objective := "objective"
	if scoredAlike {
		objective = withUnit(r.Sweep[0].Goal, r.Sweep[0].Unit)
	}
	t := NewTable("Runs", slices.Concat([]string{"run"}, flags, []string{
		"state", "goal", objective, "bound", "gap", "optimal", "cells", "moves", "outlay", "yearly saving", "net present value", "seconds", "design",
	})...)
	if !scoredAlike {
		t.Note = sweepRange(r.Sweep)
	}
	t.Note = strings.TrimSpace(t.Note + " " + ScopeOfBounds(r.Sweep[0]))
	for _, o := range r.Sweep {
		row := []any{fmt.Sprint(*o.Run)}
		for _, flag := range flags {
			row = append(row, Settings(o)[flag])
		}
		var goal, gap any
		if !scoredAlike {
			goal = withUnit(o.Goal, o.Unit)
		}
		if o.Gap != nil {
			gap = Share(*o.Gap)
		}
		t.Add(slices.Concat(row, []any{o.State, goal, o.Objective, o.Bound, gap}, r.designCells(o), []any{secondsOf(o), o.Design})...)
	}
	return t.Tidy()
}

// ScopeOfBounds says what a run's bound and proof cover. It is empty if that is the whole problem.
func ScopeOfBounds(o app.Outcome) string {
	if o.ProofScope == nil {
		return ""
	}
	return "Bounds, gaps and proofs hold only for " + *o.ProofScope + "."
}

// designCells are the columns of [Report.Runs] from "optimal" to "net present value".
func (r Report) designCells(o app.Outcome) []any {
	var optimal, cells, moves, outlay, saving, value any
	if s := o.Solution; s != nil {
		optimal = yesOrNo(o.IsOptimal())
		cells = len(s.Cells)
		moves = r.movesFromToday(o)
		if s.HasMoney() {
			outlay = Rounded(s.Metrics[money.Outlay])
			saving = Rounded(s.Metrics[money.YearlySaving])
			value = Rounded(s.Metrics[money.NetPresentValue])
		}
	}
	return []any{optimal, cells, moves, outlay, saving, value}
}

// movesFromToday counts what --max-moves limits, and is nil where that is not counted from today's shop.
func (r Report) movesFromToday(o app.Outcome) any {
	today, known := design.Today(r.Plant)
	switch facets := o.Solution.Facets; {
	case facets.BusinessCase:
		changes := review.ChangesFromToday(r.Plant, today, o.Solution)
		return len(slices.DeleteFunc(changes, func(change review.Change) bool { return change.Action == review.Add }))
	case facets.WholeCentres && known && (o.From == nil || *o.From == app.Today):
		_, moved := design.Match(today, o.Solution.Design)
		return moved
	default:
		return nil
	}
}

// drawSweep draws one chart for the runs of each unit.
func (r Report) drawSweep() []*Picture {
	byUnit := map[design.Unit][]app.Outcome{}
	for _, o := range withDesigns(r.Sweep) {
		byUnit[o.Unit] = append(byUnit[o.Unit], o)
	}
	var pictures []*Picture
	for _, unit := range slices.Sorted(maps.Keys(byUnit)) {
		pictures = append(pictures, r.drawRuns(byUnit[unit]))
	}
	return pictures
}

// acrossFlag is the first number that a sweep varies, or else its seed, or else "run".
func acrossFlag(runs []app.Outcome) string {
	across := "run"
	for _, flag := range Varied(runs) {
		if _, err := strconv.ParseFloat(Settings(runs[0])[flag], 64); err != nil {
			continue
		}
		if flag != "seed" {
			return flag
		}
		across = flag
	}
	return across
}

var lineDashes = []string{"", "8 4", "3 3", "10 3 2 3"}

// drawRuns draws the objective against one flag, with a line for each choice of the rest.
func (r Report) drawRuns(runs []app.Outcome) *Picture {
	across := acrossFlag(runs)
	others := slices.DeleteFunc(Varied(runs), func(flag string) bool { return flag == across })
	lines := map[string][]svg.Point{}
	proved := map[svg.Point]bool{}
	var all []svg.Point
	for _, o := range runs {
		point := svg.Point{X: float64(*o.Run), Y: *o.Objective}
		if x, err := strconv.ParseFloat(Settings(o)[across], 64); err == nil {
			point.X = x
		}
		var choices []string
		for _, flag := range others {
			choices = append(choices, Settings(o)[flag])
		}
		name := strings.Join(choices, " ")
		lines[name] = append(lines[name], point)
		proved[point] = proved[point] || o.IsOptimal()
		all = append(all, point)
	}
	byX := func(a, b svg.Point) int { return cmp.Compare(a.X, b.X) }
	var today []svg.Point
	if r.Before != nil {
		today = []svg.Point{{X: slices.MinFunc(all, byX).X, Y: r.Before.Objective}, {X: slices.MaxFunc(all, byX).X, Y: r.Before.Objective}}
	}
	goal := runs[0].Goal
	if len(scoringFlags(runs)) > 0 {
		goal = "objective"
	}
	c := newChart(760, 340, across, withUnit(goal, runs[0].Unit), slices.Concat(today, all))
	c.line("today", today, svg.Style{Stroke: svg.Faint, Dash: "2 4"})
	for i, name := range slices.Sorted(maps.Keys(lines)) {
		slices.SortFunc(lines[name], byX)
		c.line(name, lines[name], svg.Style{Stroke: svg.Colour(i), Dash: lineDashes[i%len(lineDashes)]})
		for _, point := range lines[name] {
			style := svg.Style{Fill: svg.Paper, Stroke: svg.Colour(i), Width: 2, Tip: Number(point.Y)}
			if proved[point] {
				style.Fill = style.Stroke
			}
			c.dot(point, 4, style)
		}
	}
	return &Picture{Canvas: c.Canvas, Caption: "A filled point is proved optimal, and a hollow one is the best that was found."}
}
