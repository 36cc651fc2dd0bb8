package ui

import (
	"context"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
)

// mostSuggestedParts keeps the page small. Any other part can still be typed.
const mostSuggestedParts = 2000

type whyPage struct {
	versionFrame
	Machine input
	Asked   string // the part
	Parts   []string
	Report  *renderedReport
}

// showExplanation tells why a machine stands where it does, or which cell suits a part.
func showExplanation(c *call) error {
	frame, err := c.frameOfVersion("why")
	if err != nil {
		return err
	}
	own, err := c.app.Names(c.ctx, frame.RevisionRef())
	if err != nil {
		return err
	}
	newest, err := c.app.Names(c.ctx, frame.NewestData.Ref()) // which may have parts that the design has never seen
	if err != nil {
		return err
	}
	machine, part := c.field("machine"), c.field("part")
	data := whyPage{versionFrame: frame, Asked: part, Parts: newest.Parts[:min(len(newest.Parts), mostSuggestedParts)]}
	data.Machine = input{Name: "machine", Label: "Machine", Type: "select", Value: machine}
	for _, name := range own.Machines {
		data.Machine.Options = append(data.Machine.Options, option{Value: name, Text: name})
	}
	switch {
	case part != "":
		data.Report, err = c.explainPart(frame, part)
	case machine != "":
		data.Report, err = c.explainMachine(frame, machine)
	}
	shown := frame.page("why", "Why", data)
	shown.Failure = err
	return c.render(shown)
}

func (c *call) explainMachine(frame versionFrame, machine string) (*renderedReport, error) {
	return c.keptOfVersion(frame.Brief, "machine "+machine, func(ctx context.Context) (report.Page, error) {
		explanation, err := c.app.ExplainMachine(ctx, app.ExplainMachineRequest{Version: frame.Design, Machine: machine})
		if err != nil {
			return report.Page{}, err
		}
		return report.MachinePage(explanation), nil
	})
}

func (c *call) explainPart(frame versionFrame, part string) (*renderedReport, error) {
	on := frame.NewestData.Ref()
	return c.keptOfVersion(frame.Brief, "on "+on+" part "+part, func(ctx context.Context) (report.Page, error) {
		explanation, err := c.app.ExplainPart(ctx, app.ExplainPartRequest{Version: frame.Design, Part: part, On: on})
		if fault.KindOf(err) == fault.KindNotFound {
			err = fault.NotFound("%w", err).Fix("check the name; for a new part, upload its routing first")
		}
		if err != nil {
			return report.Page{}, err
		}
		return report.PartPage(explanation), nil
	})
}
