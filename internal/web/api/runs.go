package api

import (
	"cmp"
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/app"
)

func listProblems(*call, *nothing) ([]app.Problem, error) { return app.Problems(), nil }

func showQueue(c *call, _ *nothing) (app.QueueState, error) { return c.app.QueueState(c.ctx) }

// RunBudget is that of a search, new or resumed.
type RunBudget struct {
	Budget
	Nodes   *int64 `json:"nodes,omitempty" doc:"A budget in the algorithm's own unit of work."`
	Certify bool   `json:"certify,omitempty" doc:"Store a certificate with a proof."`
}

type queueBody struct {
	Question
	RunBudget
	Reason
	Algorithm string `json:"algorithm,omitempty"`
	Seed      seed   `json:"seed,omitempty"`
	Design    string `json:"design,omitempty" doc:"The name under which the result is saved; by default main."`
}

type queueInput struct {
	InRevision
	Body queueBody
}

func queueRuns(c *call, in *queueInput) (app.Outcomes, error) {
	budget, err := in.Body.parse(in.Body.Nodes)
	if err != nil {
		return nil, err
	}
	return c.app.Queue(c.ctx, app.SolveRequest{
		Question:  in.Body.putTo(in.Revision),
		Budget:    budget,
		Signature: c.visitor.Signs(in.Body.Message),
		Algorithm: cmp.Or(in.Body.Algorithm, app.DefaultAlgorithm),
		Seed:      in.Body.Seed.orDefault(),
		Design:    cmp.Or(in.Body.Design, app.DefaultDesign),
		Certify:   in.Body.Certify,
	})
}

type jobsInput struct {
	Plant string `query:"plant" doc:"List only those of this plant."`
	Page
}

func listRuns(c *call, in *jobsInput) ([]app.Outcome, error) {
	return c.app.Runs(c.ctx, app.RunsRequest{Plant: in.Plant, Last: in.Last, Before: in.Before})
}

// InRun is a path that begins /runs/{run}.
type InRun struct {
	Run string `path:"run" doc:"A run's number, or all the runs of a sweep, such as sweep:4."`
}

// Waiting lets a script hear of a job's end at once, with few requests.
type Waiting struct {
	Seconds int `query:"wait" minimum:"0" maximum:"240" doc:"Wait up to this many seconds for the end, and then answer in any case."`
}

// await shows some jobs once they have ended, or else as they are when the time is up.
func await[T any](c *call, waiting Waiting, ref string, wait, show func(context.Context, string) (T, error)) (T, error) {
	if waiting.Seconds > 0 {
		patience, cancel := context.WithTimeout(c.ctx, time.Duration(waiting.Seconds)*time.Second)
		defer cancel()
		ended, err := wait(patience, ref)
		if patience.Err() == nil {
			return ended, err
		}
	}
	return show(c.ctx, ref)
}

type runInput struct {
	InRun
	Waiting
}

func showRun(c *call, in *runInput) (app.Outcomes, error) {
	return await(c, in.Waiting, in.Run, c.app.Wait, c.app.Run)
}

type cancelInput struct {
	InRun
	Body reasonBody
}

func cancelRun(c *call, in *cancelInput) (app.Outcomes, error) {
	return c.app.Cancel(c.ctx, app.CancelRequest{Signature: c.visitor.Signs(in.Body.Message), Runs: in.Run})
}

type resumeBody struct {
	RunBudget
	Reason
}

type resumeInput struct {
	InRun
	Body resumeBody
}

func resumeRun(c *call, in *resumeInput) (app.Outcomes, error) {
	budget, err := in.Body.parse(in.Body.Nodes)
	if err != nil {
		return nil, err
	}
	return c.app.Resume(c.ctx, app.ResumeRequest{Budget: budget, Signature: c.visitor.Signs(in.Body.Message), Runs: in.Run, Certify: in.Body.Certify})
}

type saveRunBody struct {
	Reason
	Design string `json:"design,omitempty" doc:"The name to save it under; by default the run's."`
}

type saveRunInput struct {
	InRun
	Body saveRunBody
}

func saveRun(c *call, in *saveRunInput) (app.Outcome, error) {
	return c.app.SaveRun(c.ctx, app.SaveRunRequest{Signature: c.visitor.Signs(in.Body.Message), Run: in.Run, Design: in.Body.Design})
}
