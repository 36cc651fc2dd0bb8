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

var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(TemplateFuncs()).Parse(pageSource))
})

// smallestScale is how far a picture shrinks on a narrow screen, before it scrolls.
const smallestScale = 0.85

// TemplateFuncs are what a template needs to show a [Page].
func TemplateFuncs() template.FuncMap {
	return template.FuncMap{
		"text":     func(cell any) string { return plant.Printable(Text(cell)) },
		"unit":     unitWords,
		"isNumber": IsNumber,
		"numeric": func(t Table, column int) bool {
			return slices.ContainsFunc(t.Rows, func(row []any) bool { return IsNumber(row[column]) })
		},
		"isLoad":  func(t Table, column int, cell any) bool { return t.Headings[column] == utilisation && isShare(cell) },
		"over":    func(s Share) bool { return review.IsOverload(float64(s)) },
		"percent": func(s Share) int { return int(100 * min(1, s)) },
		"legible": func(p *Picture) int { return int(smallestScale * p.Width) },
		"capital": capital,
		// Package svg has escaped all text.
		"draw": func(p *Picture) template.HTML { return template.HTML(p.Inline()) },
	}
}

func isShare(cell any) bool {
	_, is := cell.(Share)
	return is
}

// writeHTML writes one page that needs nothing else, and has no script.
func writeHTML(r Report, w io.Writer) error { return page().Execute(w, r.Page()) }
