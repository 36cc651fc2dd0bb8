package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/plant"
)

//go:embed page.html
var pageSource string

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"text":     func(cell any) string { return plant.Printable(Text(cell)) },
		"isNumber": IsNumber,
		"numeric": func(t Table, column int) bool {
			return slices.ContainsFunc(t.Rows, func(row []any) bool { return IsNumber(row[column]) })
		},
		"isLoad":  func(t Table, column int, cell any) bool { return t.Headings[column] == utilisation && cell != nil },
		"over":    func(s Share) bool { return s > 1.0005 },
		"percent": func(s Share) int { return int(100 * min(1, s)) },
		// A picture shrinks only so far, and then scrolls.
		"legible": func(p *Picture) int { return int(0.85 * p.Width) },
		// Package svg has escaped all text.
		"draw": func(p *Picture) template.HTML { return template.HTML(p.Inline()) },
	}).Parse(pageSource))
})

// writeHTML writes one page that needs nothing else, and has no script.
func writeHTML(s *Subject, w io.Writer) error {
	const mostRows, mostExceptions = 250, 25
	sections := s.sections()
	for i := range sections {
		rows := mostRows
		if sections[i].Title == exceptionsTitle {
			rows = mostExceptions
		}
		if sections[i].brief != nil {
			sections[i].Table = sections[i].brief()
		}
		sections[i].Table = sections[i].First(rows, "the workbook")
	}
	headline, detail, figures := s.answer()
	title := s.Title()
	if s.Outcome != nil {
		title += " · " + s.Outcome.Question.Problem + " on " + s.Revision.Ref()
	}
	return page().Execute(w, map[string]any{
		"Title": title, "Headline": headline, "Detail": detail, "Figures": figures, "Sections": sections, "Facts": s.provenance(),
	})
}
