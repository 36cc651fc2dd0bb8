package api

import "github.com/cellwright/cellwright/internal/app"

type simulateBody struct {
	Budget
	Reason
	Ref     string `json:"ref" doc:"A version such as shop/main, or a revision for the shop as it stands."`
	Against string `json:"against,omitempty" doc:"Another version or revision to compare with, or today."`
	Flags   flags  `json:"flags,omitempty" doc:"The assumptions, such as {\"move-hours\": 4}."`
	Seed    seed   `json:"seed,omitempty"`
}

type simulateInput struct{ Body simulateBody }

func queueSimulations(c *call, in *simulateInput) (app.Simulations, error) {
	budget, err := in.Body.parse(nil)
	if err != nil {
		return nil, err
	}
	return c.app.QueueSimulations(c.ctx, app.SimulateRequest{
		Budget:    budget,
		Signature: c.visitor.Signs(in.Body.Message),
		Ref:       in.Body.Ref,
		Against:   in.Body.Against,
		Flags:     in.Body.Flags.texts(),
		Seed:      in.Body.Seed.orDefault(),
	})
}

func listSimulations(c *call, in *jobsInput) ([]app.Simulation, error) {
	return c.app.ListSimulations(c.ctx, app.SimulationsRequest{Plant: in.Plant, Last: in.Last, Before: in.Before})
}

// InSimulation is a path that begins /simulations/{simulation}.
type InSimulation struct {
	Simulation string `path:"simulation" doc:"A number, a list such as 3,5, or a range such as 3..6."`
}

type simulationInput struct {
	InSimulation
	Waiting
}

func showSimulation(c *call, in *simulationInput) (app.Simulations, error) {
	return await(c, in.Waiting, in.Simulation, c.app.WaitForSimulations, c.app.Simulation)
}

type cancelSimulationInput struct {
	InSimulation
	Body reasonBody
}

func cancelSimulation(c *call, in *cancelSimulationInput) (app.Simulations, error) {
	return c.app.CancelSimulations(c.ctx, app.CancelSimulationsRequest{Signature: c.visitor.Signs(in.Body.Message), Simulations: in.Simulation})
}
