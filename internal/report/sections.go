package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// section is a part of a report. Its title is that of its table if it has one.
type section struct {
	Table
	Pictures []*Picture
	brief    func() Table // what a page shows in place of the table, if not nil
}

// sections are those that apply to the subject. The first with a picture has the main one, last.
func (s *Subject) sections() []section {
	var all []section
	add := func(t Table, pictures ...*Picture) {
		if pictures = slices.DeleteFunc(pictures, func(p *Picture) bool { return p == nil }); len(t.Rows)+len(pictures) > 0 {
			all = append(all, section{Table: t, Pictures: pictures})
		}
	}
	titled := func(title string) Table { return Table{Title: title} }
	switch d := s.Solution(); {
	case s.Sweep != nil:
		add(s.Runs(), s.drawSweep())
	case d == nil:
		add(titled("From-to chart"), drawFromTo(flowsOf(s.Plant, design.Design{}), "machine", s.Title()))
		add(titled("Product-quantity chart"), drawQuantities(s.Plant))
		if today, known := design.Today(s.Plant); known {
			add(Cells(today))
		}
		add(Sizes(s.Plant))
	default:
		if moves := s.Moves(); len(moves.Rows) > 0 {
			all = append(all, section{Table: moves, brief: s.movesByCell})
		}
		if len(d.Placements) > 0 {
			add(titled("Floor plan"), s.beforeAndAfter(func(d *design.Solution, name string) *Picture { return drawFloor(s.Plant, d, name) })...)
		} else {
			add(titled("Machines and parts"), s.beforeAndAfter(func(d *design.Solution, name string) *Picture { return drawMatrix(s.Plant, d.Design, name) })...)
			add(titled("Flows between cells"), s.flowPictures()...)
		}
		add(Cells(d.Design))
		add(Loads(s.Plant, d.Design))
		add(Exceptions(s.Plant, d.Design))
		add(s.Measures())
		if len(d.Front) > 1 {
			add(Front(d), drawFront(d, strings.Fields(s.Outcome.Question.Goal)[0])...)
		}
		add(titled("The search"), drawProgress(s.Incumbents, s.Outcome.Run, s.Outcome.Question.Goal))
	}
	warnings := NewTable("Warnings", "warning")
	for _, warning := range s.warnings() {
		warnings.Add(warning)
	}
	add(warnings)
	return all
}

func (s *Subject) warnings() []string {
	if s.Outcome != nil {
		return slices.Concat(s.Outcome.Question.Warnings, s.Revision.Warnings)
	}
	return s.Revision.Warnings
}

func (s *Subject) beforeAndAfter(draw func(d *design.Solution, name string) *Picture) (pictures []*Picture) {
	if s.Before != nil {
		pictures = append(pictures, draw(s.Before, "Before: "+s.BeforeName))
		return append(pictures, draw(s.Solution(), "After: "+s.Title()))
	}
	return append(pictures, draw(s.Solution(), s.Title()))
}

func (s *Subject) flowPictures() []*Picture {
	flows, heaviest := map[*design.Solution][]link{}, 0.0
	var names []string
	for _, d := range []*design.Solution{s.Before, s.Solution()} {
		if d == nil {
			continue
		}
		if flows[d] = betweenCells(flowsOf(s.Plant, d.Design)); len(flows[d]) > 0 {
			heaviest = max(heaviest, flows[d][0].traffic)
		}
		for _, cell := range d.Cells {
			names = append(names, cell.Name)
		}
		names = append(names, d.Shared...)
	}
	if heaviest == 0 {
		return nil
	}
	slices.SortFunc(names, plant.CompareNames)
	names = slices.Compact(names)
	return s.beforeAndAfter(func(d *design.Solution, name string) *Picture {
		return drawFlows(d.Design, flows[d], names, heaviest, name)
	})
}

// figure is one of the numbers that a report leads with. Key names it in the JSON, if it is there.
type figure struct{ Key, Label, Value string }

// answer is the headline, the sentence under it, and the figures.
func (s *Subject) answer() (headline, detail string, figures []figure) {
	r := s.Revision
	switch o := s.Outcome; {
	case s.Sweep != nil:
		done := slices.DeleteFunc(slices.Clone(s.Sweep), func(o study.Outcome) bool { return o.Solution == nil })
		headline = fmt.Sprintf("%s on %s", Count(len(s.Sweep), "run"), r.Ref())
		if len(done) > 0 {
			byObjective := func(a, b study.Outcome) int { return cmp.Compare(a.Solution.Objective, b.Solution.Objective) }
			detail = fmt.Sprintf("The %s ranges from %s to %s.", done[0].Question.Goal,
				Number(slices.MinFunc(done, byObjective).Solution.Objective), Number(slices.MaxFunc(done, byObjective).Solution.Objective))
		}
		return headline, detail, nil
	case o == nil:
		return "The plant as imported", r.Message, []figure{
			{"machines", "machines", Text(r.Machines)}, {"parts", "parts", Text(r.Parts)}, {"total_traffic", "total traffic", Number(r.TotalTraffic)},
		}
	default:
		headline = capital(o.Question.Goal) + " is " + cmp.Or(s.Saving(), Number(o.Solution.Objective))
		detail = "This is " + Proof(*o) + "."
		if s.Before != nil {
			figures = append(figures, figure{"", s.BeforeName, Number(s.Before.Objective)})
		}
		if figures = append(figures, figure{"objective", "this design", Number(o.Solution.Objective)}); o.Bound() != nil {
			figures = append(figures, figure{"bound", "proved bound", Number(*o.Bound())})
		}
		if figures = append(figures, figure{"cells", "cells", Text(len(o.Solution.Cells))}); s.Before != nil || s.Comparison != nil {
			figures = append(figures, figure{"", "machines affected", Text(len(s.moves()))})
		}
		if c := s.Comparison; c != nil && c.DataEffect != nil && Number(*c.DataEffect) != "0" {
			detail += fmt.Sprintf(" %s had %s on its own data: the data have changed that by %s, and this design by %s.",
				c.Before, Number(c.ObjectiveBefore), Signed(*c.DataEffect), Signed(*c.DesignEffect))
		}
		return headline, detail, figures
	}
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// fact is a line of a report's provenance.
type fact struct {
	Name, Value string
	Code        bool
}

func signed(author, when, message string) string {
	return strings.TrimSuffix(author+", "+when+": "+message, ": ")
}

func (s *Subject) provenance() []fact {
	r := s.Revision
	facts := []fact{{Name: "Data", Value: r.Ref() + ", imported by " + signed(r.Author, When(r.CreatedAt), r.Message)}}
	if s.Sweep != nil {
		first := s.Sweep[0]
		query := fmt.Sprintf("SELECT * FROM audit.runs WHERE sweep = %d", store.Value(first.Run.Sweep))
		return append(facts,
			fact{Name: "Sweep", Value: "of " + strings.Join(varied(s.Sweep), " and ") + ", queued by " + signed(first.Run.Author, When(first.Run.CreatedAt), "")},
			fact{"To repeat its first run", Shell(first.Command()), true},
			fact{"To check it", Shell([]string{"cellwright", "sql", query}), true})
	}
	o := s.Outcome
	if o == nil || o.Version == nil {
		return facts
	}
	v, approval := o.Version, "not approved"
	if v.Approval != nil {
		approval = "approved by " + signed(v.Approval.Author, When(v.Approval.At), v.Approval.Message)
	}
	facts = append(facts,
		fact{Name: "Design", Value: v.Ref() + ", by " + signed(v.Author, When(v.CreatedAt), v.Message)},
		fact{Name: "Approval", Value: approval},
		fact{Name: "Problem", Value: strings.TrimSpace(o.Question.Problem + " " + Shell(o.Question.Parameters.Args()))})
	if run := o.Run; run != nil {
		facts = append(facts, fact{Name: "Search", Value: fmt.Sprintf("%s, seed %d", Effort(*o), run.Seed)}, fact{"To repeat it", Shell(o.Command()), true})
		if run.Resumes != nil {
			facts = append(facts, fact{Name: "It went on from", Value: fmt.Sprint("run ", store.Value(run.Resumes))})
		}
	}
	check := "audit.traffic(ref)"
	if HasLoads(o.Solution.Design) || len(o.Solution.Objectives) > 0 {
		check = "metrics, objectives"
	}
	query := fmt.Sprintf("SELECT objective, bound, optimal, %s FROM audit.designs WHERE ref = '%s'", check, strings.ReplaceAll(v.Ref(), "'", "''"))
	return append(facts, fact{"To check it", Shell([]string{"cellwright", "sql", query}), true})
}
