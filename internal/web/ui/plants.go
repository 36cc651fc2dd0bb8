package ui

import (
	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func showPlants(c *call) error {
	plants, err := c.app.Plants(c.ctx, app.PlantsRequest{})
	if err != nil {
		return err
	}
	table := report.NewTable("Plants", "plant", "machines", "parts", "designs", "changed")
	for _, p := range plants {
		table.Add(linkTo(p.Plant), p.Machines, p.Parts, p.Designs, p.CreatedAt)
	}
	return c.render(page{Template: "plants", Title: "Plants", Section: "plants", Data: table})
}
