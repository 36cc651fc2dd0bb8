package ui

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report/svg"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
)

// editorPage is the frame of both editors. The scripts in static/editor draw the rest from Setup.
type editorPage struct {
	Setup editorSetup
	Name  string // of the original, in a sentence
	Today *todaysQuestion
}

// editorSetup is the JSON that the scripts begin with.
type editorSetup struct {
	app.Editing
	Name    string `json:"name"`
	Path    string `json:"path"` // which opens this same original whatever is stored later
	Visitor string `json:"visitor"`

	Colours      []cellColour `json:"colours"`       // of the shop's cells, and of what is in none
	SpareColours []cellColour `json:"spare_colours"` // for new cells, in turn
}

type cellColour struct {
	Cell   string `json:"cell"`
	Strong string `json:"strong"`
	Pale   string `json:"pale"`
}

// coloursOf colours the cells as the report's floor plans do, by their natural order.
func coloursOf(shop edit.Shop) (known, spare []cellColour) {
	const spares, noCell = 8, -1
	colour := func(cell string, i int) cellColour {
		return cellColour{Cell: cell, Strong: svg.Colour(i), Pale: svg.Tint(i)}
	}
	for i, cell := range slices.SortedFunc(slices.Values(shop.Cells), plant.CompareNames) {
		known = append(known, colour(cell, i))
	}
	for i := range spares {
		spare = append(spare, colour("", len(shop.Cells)+i))
	}
	return append(known, colour("", noCell)), spare
}

// todaysQuestion is the form that says how today's shop is scored.
type todaysQuestion struct {
	Problem  string
	HasFloor bool // whether today's floor can be opened too
	Fields   []todaysField
	Others   map[string]string // the flags that it passes on unseen
}

type todaysField struct{ Flag, Label, Value string }

// todaysFields are the flags that someone who only wants to try a change may need.
var todaysFields = []todaysField{
	{Flag: "trip-cost", Label: "Cost of a trip between cells"},
	{Flag: "metre-cost", Label: "Cost of a metre"},
	{Flag: solve.CurrencyFlag, Label: "Currency"},
	{Flag: "years", Label: "Years that savings count"},
	{Flag: "max-cell-size", Label: "Most machines in a cell"},
	{Flag: "machine-gap", Label: "Gap between machines (m)"},
}

func editVersion(c *call) error {
	editing, err := c.app.OpenEditor(c.ctx, app.Original{Ref: c.versionRef()})
	if err != nil {
		return err
	}
	name := editing.Design + "@" + strconv.Itoa(editing.Number)
	return c.renderEditor(editing, name, pathOf(editing.Original.Ref)+"/edit", nil)
}

func editToday(c *call) error {
	original := app.Original{Ref: c.plant(), Problem: c.field("problem")}
	if revision := c.field("revision"); revision != "" {
		original.Ref += "@" + revision
	}
	_, data, err := c.app.Data(c.ctx, original.Ref)
	if err != nil {
		return err
	}
	if original.Problem == "" {
		original.Problem = "redesign"
		if len(data.Routings)+len(data.Flows) == 0 {
			original.Problem = "grouping" // which alone can score a matrix
		}
	}
	problem, err := app.FindProblem(original.Problem)
	if err != nil {
		return err
	}
	original.Flags = c.givenFlags(problem)
	editing, err := c.app.OpenEditor(c.ctx, original)
	if err != nil {
		return err
	}
	query := url.Values{"revision": {strconv.Itoa(editing.Revision)}, "problem": {editing.Problem}}
	for flag, value := range editing.Original.Flags {
		query.Set(flag, value)
	}
	question := questionOfToday(problem, editing.Original.Flags)
	question.HasFloor = editing.Shop.Floor != nil || len(data.Positions) > 0 && site.HasFloor(data)
	name := "today's shop"
	if editing.Shop.Floor != nil {
		name = "today's floor"
	}
	return c.renderEditor(editing, name, pathOf(editing.Plant)+"/edit?"+query.Encode(), question)
}

// givenFlags is nil if the query names none, not even to leave it blank.
func (c *call) givenFlags(problem app.Problem) map[string]string {
	var flags map[string]string
	query := c.r.URL.Query()
	for _, flag := range problem.Flags {
		if query.Has(flag) && flags == nil {
			flags = map[string]string{}
		}
		if value := c.field(flag); value != "" {
			flags[flag] = value
		}
	}
	return flags
}

func questionOfToday(problem app.Problem, flags map[string]string) *todaysQuestion {
	question := &todaysQuestion{Problem: problem.Name, Others: maps.Clone(flags)}
	for _, field := range todaysFields {
		if slices.Contains(problem.Flags, field.Flag) {
			field.Value = flags[field.Flag]
			question.Fields = append(question.Fields, field)
			delete(question.Others, field.Flag)
		}
	}
	return question
}

func (c *call) renderEditor(editing app.Editing, name, path string, today *todaysQuestion) error {
	setup := editorSetup{Editing: editing, Name: name, Path: path, Visitor: c.visitor.Name}
	setup.Colours, setup.SpareColours = coloursOf(editing.Shop)
	return c.render(page{
		Template: "editor",
		Title:    "Edit " + name,
		Section:  "plants",
		Scripts:  []string{"editor/main.js"},
		Styles:   []string{"editor/editor.css"},
		Wide:     true,
		Data:     editorPage{Setup: setup, Name: name, Today: today},
	})
}

// draftBodyLimit holds a draft in which each of the most machines that a floor can have has moved.
const draftBodyLimit = 1 << 20

// postDraft is a route that an editor's script sends a draft to.
func postDraft(path string, role app.Role, handle func(*call) error) Route {
	route := post(path, role, handle)
	route.BodyLimit = draftBodyLimit
	return route
}

// answer reads a script's request, and sends back what a use case makes of it.
func answer[Request, Response any](c *call, request Request, useCase func(context.Context, Request) (Response, error)) error {
	if err := c.readJSON(&request); err != nil {
		return err
	}
	response, err := useCase(c.ctx, request)
	if err == nil {
		return c.writeJSON(http.StatusOK, response)
	}
	if kind := fault.KindOf(err); kind == fault.KindBadData || kind == fault.KindUsage {
		return fault.Of(kind, "%s", withoutCommands(edit.InPlainWords(err.Error()))).Fix("%s", withoutCommands(fault.Remedy(err)))
	}
	return err
}

func scoreDraft(c *call) error { return answer(c, app.Draft{}, c.app.ScoreDraft) }

func improveDraft(c *call) error {
	return answer(c, app.ImproveRequest{Author: c.visitor.Name}, c.app.ImproveDraft)
}

func showImprovement(c *call) error { return answer(c, app.ImprovementRequest{}, c.app.Improvement) }

func stopImprovement(c *call) error {
	return answer(c, app.ImprovementRequest{}, func(ctx context.Context, request app.ImprovementRequest) (app.Improvement, error) {
		cancel := app.CancelRequest{Signature: c.visitor.Signs("stopped in the editor"), Runs: strconv.FormatInt(request.Run, 10)}
		if _, err := c.app.Cancel(ctx, cancel); err != nil {
			return app.Improvement{}, err
		}
		return c.app.Improvement(ctx, request)
	})
}

// savedDraft adds the page of the version that was saved, or of the one that stood in its way.
type savedDraft struct {
	app.SavedDraft
	Path string `json:"path"`
}

func saveDraft(c *call) error {
	return answer(c, app.SaveDraftRequest{Author: c.visitor.Name}, func(ctx context.Context, request app.SaveDraftRequest) (savedDraft, error) {
		saved, err := c.app.SaveDraft(ctx, request)
		switch {
		case err != nil:
			return savedDraft{}, err
		case saved.Rival != nil:
			return savedDraft{SavedDraft: saved, Path: pathOf(saved.Rival.Version)}, nil
		}
		c.notices = append(c.notices, notice{Kind: noticeDone, Text: "your changes are saved as " + saved.Version})
		c.keepNotices()
		return savedDraft{SavedDraft: saved, Path: pathOf(saved.Version)}, nil
	})
}
