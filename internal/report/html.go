package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"sync"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
)

//go:embed page.html
var pageSource string

const (
	mostRowsOnPage = 250
	// smallestScale is how far a picture shrinks on a narrow screen, before it scrolls.
	smallestScale = 0.85
)

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"text":     func(cell any) string { return plant.Printable(Text(cell)) },
		"unit":     unitWords,
		"isNumber": IsNumber,
		"numeric": func(t Table, column int) bool {
			return slices.ContainsFunc(t.Rows, func(row []any) bool { return IsNumber(row[column]) })
		},
		"isLoad":  func(t Table, column int, cell any) bool { return t.Headings[column] == utilisation && cell != nil },
		"over":    func(s Share) bool { return review.IsOverload(float64(s)) },
		"percent": func(s Share) int { return int(100 * min(1, s)) },
		"legible": func(p *Picture) int { return int(smallestScale * p.Width) },
		"capital": capital,
		// Package svg has escaped all text.
		"draw": func(p *Picture) template.HTML { return template.HTML(p.Inline()) },
	}).Parse(pageSource))
})

// writeHTML writes one page that needs nothing else, and has no script.
func writeHTML(r Report, w io.Writer) error {
	sections := r.sections()
	for i := range sections {
		section := &sections[i]
		if section.onPage != nil {
			section.Table = *section.onPage
		}
		if !section.isWhole {
			section.Table = section.First(mostRowsOnPage, "the workbook")
		}
	}
	title := r.Title()
	if r.Outcome != nil {
		title += " · " + r.Outcome.Problem + " on " + r.Revision.Ref()
	}
	return page().Execute(w, struct {
		answer
		Title    string
		Sections []section
		Facts    []fact
	}{r.answer(), title, sections, r.provenance()})
}
