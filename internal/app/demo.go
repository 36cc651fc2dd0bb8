package app

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cellwright/cellwright/examples"
	"github.com/cellwright/cellwright/internal/tables"
)

// DemoRun is one of the questions that the demo asks of the example works.
type DemoRun struct {
	Problem string
	Design  string
	From    string // another of the demo's designs, or empty
	Flags   map[string]string
	Time    time.Duration
}

// DemoMessage is the reason given for the demo's first revision.
const DemoMessage = "this year's forecast"

// The demo's questions: which cells would pay, and where their machines would stand.
var (
	DemoRedesign = DemoRun{
		Problem: "redesign",
		Design:  DefaultDesign,
		Flags:   map[string]string{"max-cell-size": "8", "trip-cost": "6", "discount-rate": "0.08", "currency": "EUR"},
		Time:    2 * time.Second,
	}
	DemoFloor = DemoRun{
		Problem: "floor",
		Design:  "plan",
		From:    DefaultDesign,
		Flags:   map[string]string{"metre-cost": "0.05"},
		Time:    3 * time.Second,
	}
)

// DemoPlantName is a name that no plant has, which keeps the demo from changing anything of the user's.
func (a *App) DemoPlantName(ctx context.Context) (string, error) {
	plants, err := a.Plants(ctx, PlantsRequest{All: true})
	name := "demo"
	for n := 2; slices.ContainsFunc(plants, func(p Plant) bool { return p.Plant == name }); n++ {
		name = fmt.Sprint("demo-", n)
	}
	return name, err
}

// Demo makes a plant of the example works, with a redesign and a floor plan, and returns its name.
// A process that works no runs only queues the redesign.
func (a *App) Demo(ctx context.Context, author string) (string, error) {
	name, err := a.DemoPlantName(ctx)
	if err != nil {
		return "", err
	}
	_, err = a.Import(ctx, ImportRequest{
		Signature: Signature{Author: author, Message: DemoMessage},
		Plant:     name,
		Sources:   []tables.Source{tables.InFS(examples.Files, "works")},
	})
	if err != nil {
		return "", err
	}
	if a.config.Worker == nil {
		_, err = a.Queue(ctx, DemoRedesign.request(name, author))
		return name, err
	}
	for _, run := range []DemoRun{DemoRedesign, DemoFloor} {
		if _, err := a.Solve(ctx, run.request(name, author)); err != nil {
			return name, err
		}
	}
	return name, nil
}

func (r DemoRun) request(plant, author string) SolveRequest {
	request := NewSolveRequest()
	request.Author = author
	request.Question = Question{Revision: plant, Problem: r.Problem, Flags: r.Flags}
	if r.From != "" {
		request.From = plant + "/" + r.From
	}
	request.Design = r.Design
	request.Time = &r.Time
	return request
}
