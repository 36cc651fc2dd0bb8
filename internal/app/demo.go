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

// demoPatience is several times what either run takes, if a worker is free.
const demoPatience = 20 * time.Second

// Demo makes a plant of the example works, queues its redesign and then its floor plan, and waits for each.
// If no worker gets to one in time, that stays in the queue, and the demo is not whole.
func (a *App) Demo(ctx context.Context, author string) (plant string, isWhole bool, err error) {
	plant, err = a.DemoPlantName(ctx)
	if err != nil {
		return "", false, err
	}
	_, err = a.Import(ctx, ImportRequest{
		Signature: Signature{Author: author, Message: DemoMessage},
		Plant:     plant,
		Sources:   []tables.Source{tables.InFS(examples.Files, "works")},
	})
	if err != nil {
		return "", false, err
	}
	for _, run := range []DemoRun{DemoRedesign, DemoFloor} {
		isDone, err := a.queueAndWait(ctx, run.request(plant, author))
		if !isDone {
			return plant, false, err
		}
	}
	return plant, true, nil
}

func (a *App) queueAndWait(ctx context.Context, request SolveRequest) (isDone bool, err error) {
	queued, err := a.Queue(ctx, request)
	if err != nil {
		return false, err
	}
	patient, cancel := context.WithTimeout(ctx, demoPatience)
	defer cancel()
	ended, err := a.Wait(patient, fmt.Sprint(*queued[0].Run))
	if err != nil && patient.Err() != nil {
		return false, ctx.Err()
	}
	return err == nil && ended.Unfinished() == nil, err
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
