package report

import (
	"cmp"

	"github.com/cellwright/cellwright/internal/report/svg"
)

const mostRowsOnPage = 250

// Page is a report as a browser shows it, in a file or in the web application.
type Page struct {
	Answer
	Title    string
	Sections []Section
	Facts    []Fact
}

// Page gathers the report, with its long tables cut short.
func (r Report) Page() Page {
	page := Page{Answer: r.answer(), Title: r.Title(), Sections: forPage(r.sections()), Facts: r.Provenance()}
	if r.Outcome != nil {
		page.Title += " · " + r.Outcome.Problem + " on " + r.Revision.Ref()
	}
	return page
}

func forPage(sections []Section) []Section {
	for i := range sections {
		section := &sections[i]
		if section.onPage != nil {
			section.Table = *section.onPage
		}
		if !section.isWhole {
			section.Table = section.First(mostRowsOnPage, "the workbook")
		}
	}
	return sections
}

// MainPictures are those of the report's first section that shows the design: before and after, or both in one.
func (r Report) MainPictures() []*Picture {
	return mainPictures(r.sections())
}

func mainPictures(sections []Section) []*Picture {
	for _, section := range sections {
		if len(section.Pictures) > 0 && !section.aside {
			return section.Pictures
		}
	}
	return nil
}

// Emblem is the one picture by which a reader would know the design again. It is blank if there is none.
func (p Page) Emblem() *svg.Canvas {
	pictures := mainPictures(p.Sections)
	if len(pictures) == 0 {
		return svg.New(1, 1, p.Title)
	}
	last := pictures[len(pictures)-1]
	return cmp.Or(last.emblem, last.Canvas)
}
