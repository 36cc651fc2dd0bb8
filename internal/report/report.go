// Package report renders what package app returns: as tables and sentences, which the terminal
// shows too, and as HTML, SVG, XLSX, CSV and DXF files. It reads no database.
//
// What is shown of a design follows from its [design.Facets], and never from the name of its problem.
package report

import (
	"slices"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Report renders a dossier.
type Report struct {
	*app.Dossier
	inApplication bool
}

// Of returns the report of a dossier.
func Of(dossier *app.Dossier) Report { return Report{Dossier: dossier} }

// InApplication is the report for the web application. It points to pages in place of commands,
// and leaves out the lead time and the reviews, which have places of their own there.
func (r Report) InApplication() Report {
	r.inApplication = true
	return r
}

// way says how to do something: by a command, or in the web application.
func (r Report) way(inApplication string, command ...string) string {
	if r.inApplication {
		return inApplication
	}
	return Shell(append([]string{"cellwright"}, command...))
}

// Section is a part of a report. Its title is that of its table, which may have no rows.
type Section struct {
	Table
	Lead     []string // sentences that a page shows first
	Pictures []*Picture
	aside    bool   // its picture is never the main one
	onPage   *Table // what a page shows in place of the table, which is then for the workbook
	isWhole  bool   // a page shows all its rows, however many
}

func pictured(title string, pictures ...*Picture) Section {
	return Section{Table: Table{Title: title}, Pictures: pictures}
}

// sections are those that have something to show. The first with a picture has the main one, last.
func (r Report) sections() []Section {
	var all []Section
	switch {
	case r.Sweep != nil:
		all = []Section{{Table: r.Runs(), Pictures: r.drawSweep()}}
	case r.Solution() == nil:
		all = append(r.revisionSections(), r.leadTimeSections()...)
	default:
		all = r.designSections()
	}
	return withContent(append(all, Section{Table: r.warnings()}))
}

func withContent(all []Section) []Section {
	for i := range all {
		all[i].Pictures = slices.DeleteFunc(all[i].Pictures, func(p *Picture) bool { return p == nil })
	}
	return slices.DeleteFunc(all, func(s Section) bool { return len(s.Rows)+len(s.Pictures) == 0 })
}

func (r Report) revisionSections() []Section {
	var all []Section
	if f := r.floors(); f != nil {
		all = f.sections(r)
	}
	sizes := Sizes(r.Plant)
	sizes.Note = "All the steps of one part count here as one row of routings."
	return append(all, []Section{
		pictured("From-to chart", drawFromTo(linksBetweenCells(flow.Routed(r.Plant)), "machine", r.Title())),
		pictured("Product-quantity chart", drawQuantities(r.Plant)),
		{Table: r.Today()},
		{Table: sizes},
	}...)
}

func (r Report) designSections() []Section {
	s := r.Solution()
	all := r.decisionSections()
	switch f := r.floors(); {
	case f != nil:
		all = f.designSections(r)
	case s.Facets.Arrangement:
		all = append(all, pictured("Floor plan", r.beforeAndAfter(drawFloor)...))
	case s.Facets.BusinessCase:
		all = append(all, pictured("Flows between cells", r.drawFlowsBeforeAndAfter()...))
		all = append(all, pictured("Machines and parts", r.beforeAndAfter(drawMatrix)...))
	default:
		all = append(all, pictured("Machines and parts", r.beforeAndAfter(drawMatrix)...))
		all = append(all, pictured("Flows between cells", r.drawFlowsBeforeAndAfter()...))
	}
	if !r.inApplication {
		all = append(all, r.leadTimeSections()...)
	}
	if !s.Facets.BusinessCase {
		all = append(all, Section{Table: Cells(s)})
	}
	all = append(all, Section{Table: r.Loads()})
	if s.Facets.WholeCentres {
		exceptions := Exceptions(r.Plant, s.Design)
		all = append(all, Section{Table: exceptions, onPage: new(exceptions.First(mostExceptionsOnPage, "the workbook"))})
	}
	all = append(all, Section{Table: r.Measures()})
	if len(s.Front) > 1 {
		all = append(all, Section{Table: Front(s), Pictures: drawFront(s)})
	}
	return append(all, pictured("The search", drawProgress(r.Incumbents, *r.Outcome)))
}

// decisionSections say what is to be done, and so come first.
func (r Report) decisionSections() []Section {
	s := r.Solution()
	var all []Section
	if r.Comparison != nil || !s.Facets.BusinessCase {
		all = append(all, Section{Table: MachineChanges(r.Changes, r.Earlier, s), onPage: new(changesByCell(r.Changes, r.Earlier, s))})
	}
	if s.Facets.BusinessCase {
		all = append(all, r.businessSections()...)
	}
	return all
}

// Summary is the tables that a terminal shows of a design.
func (r Report) Summary() []Table {
	s := r.Solution()
	switch f := r.floors(); {
	case f != nil:
		return f.summary(r)
	case s.Facets.BusinessCase:
		return r.businessSummary()
	case s.Facets.Selection:
		return []Table{Cells(s), r.Loads()}
	default:
		return []Table{Cells(s)}
	}
}

func (r Report) warnings() Table {
	warnings := r.Revision.Warnings
	if r.Outcome != nil {
		warnings = slices.Concat(r.Outcome.Warnings, warnings)
	}
	t := NewTable("Warnings", "warning")
	for _, warning := range warnings {
		t.Add(warning)
	}
	return t
}

// beforeAndAfter draws the design, after what it is compared with if there is such a thing.
func (r Report) beforeAndAfter(draw func(p *plant.Plant, s *design.Solution, heading string) *Picture) []*Picture {
	if r.Before == nil {
		return []*Picture{draw(r.Plant, r.Solution(), r.Title())}
	}
	return []*Picture{draw(r.Plant, r.Before, "Before: "+r.BeforeName), draw(r.Plant, r.Solution(), "After: "+r.Title())}
}
