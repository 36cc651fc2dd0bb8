package ui

import (
	"context"
	"net/url"

	"github.com/cellwright/cellwright/internal/app"
)

// plantStyles is the style sheet of the pages on plants, their history and the audits.
var plantStyles = []string{"plants.css"}

const plantsOnPage = 60

type plantsPage struct {
	Plants       []app.Plant
	WithArchived bool
	HasArchived  bool
	Pager        listPager
}

func showPlants(c *call) error {
	data := plantsPage{WithArchived: c.field("archived") != ""}
	request := app.PlantsRequest{First: plantsOnPage + 1, After: c.field("after"), All: data.WithArchived}
	plants, err := c.app.Plants(c.ctx, request)
	if err != nil {
		return err
	}
	data.Plants = plants[:min(len(plants), plantsOnPage)]
	if request.After != "" {
		data.Pager.Back = link{Text: "First plants", Path: c.pathWith(url.Values{"after": nil})}
	}
	if len(plants) > plantsOnPage {
		data.Pager.On = link{Text: "More plants", Path: c.pathWith(url.Values{"after": {plants[plantsOnPage-1].Plant}})}
	}
	data.HasArchived, err = c.app.HasArchived(c.ctx)
	if err != nil {
		return err
	}
	return c.render(page{Template: "plants", Title: "Plants", Section: "plants", Styles: plantStyles, Scripts: []string{"busy.js"}, Data: data})
}

func startDemo(c *call) error {
	// It takes a few seconds, and half a demo is no use to someone who comes back.
	name, isWhole, err := c.app.Demo(context.WithoutCancel(c.ctx), c.visitor.Name)
	if err != nil {
		return err
	}
	c.notices = nil // the designs' own pages have their warnings
	if !isWhole {
		c.note("the plant is made, but its designs are not all there yet; this page shows what has become of its runs")
		return c.redirect(pathOf(name)+"/runs", "")
	}
	return c.redirect(pathOf(name), "this is a fictional maker of pumps and valves, with a redesign and a floor plan to look at and to change")
}

func archivePlant(c *call) error {
	request := app.ArchiveRequest{Signature: c.signature(), Plant: c.plant(), Undo: c.field("undo") != ""}
	if _, err := c.app.Archive(c.ctx, request); err != nil {
		return err
	}
	if request.Undo {
		return c.redirect(pathOf(c.plant())+"/revisions", "the plant is in use again")
	}
	return c.redirect(pathOf(c.plant())+"/revisions", "the plant is archived, and nothing was deleted")
}

// plantState is what decides which changes a page offers.
type plantState struct {
	Newest     int
	IsArchived bool
	MayChange  bool // by this visitor
}

func (c *call) plantState() (plantState, error) {
	newest, isArchived, err := c.app.Standing(c.ctx, c.plant())
	return plantState{Newest: newest.Number, IsArchived: isArchived, MayChange: !isArchived && c.visitor.Role.Includes(app.Engineer)}, err
}

// Previous is the number of the revision before the newest.
func (s plantState) Previous() int { return s.Newest - 1 }
