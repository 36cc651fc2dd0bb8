package ui

import (
	"bytes"
	"context"
	"html/template"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

// mostKeptReports bounds their memory: one of a large plant takes about a megabyte.
const mostKeptReports = 48

// renderedReport is a report with its slow parts done. Scoring today's shop and drawing a large plant take a second or more.
type renderedReport struct {
	report.Answer
	Contents []string // the titles of the sections
	Rows     int      // of the first section's table
	Sections template.HTML
	Facts    []report.Fact
	Emblem   []byte // an SVG file
}

// keptReport renders a report once for as long as a key stays the same.
func (c *call) keptReport(key string, gather func(context.Context) (report.Page, error)) (*renderedReport, error) {
	return c.ui.reports.get(c.ctx, key, func(ctx context.Context) (*renderedReport, error) {
		gathered, err := gather(ctx)
		if err != nil {
			return nil, err
		}
		rendered := &renderedReport{Answer: gathered.Answer, Facts: gathered.Facts, Emblem: []byte(gathered.Emblem().String())}
		for _, section := range gathered.Sections {
			rendered.Contents = append(rendered.Contents, section.Title)
			rewordMessages(section.Table)
		}
		if len(gathered.Sections) > 0 {
			rendered.Rows = len(gathered.Sections[0].Rows)
		}
		var sections strings.Builder
		err = c.ui.templates.execute(&sections, "version", "sections", gathered.Sections)
		rendered.Sections = template.HTML(sections.String()) // a template has escaped it
		return rendered, err
	})
}

// rewordMessages changes the columns that hold our own messages, and none that holds a user's text.
func rewordMessages(table report.Table) {
	for column, heading := range table.Headings {
		if heading != "warning" && heading != "but" {
			continue
		}
		for _, row := range table.Rows {
			row[column] = withoutCommands(report.Text(row[column]))
		}
	}
}

// keptOfVersion is [call.keptReport] for one of the pages of a version.
func (c *call) keptOfVersion(brief app.Brief, subject string, gather func(context.Context) (report.Page, error)) (*renderedReport, error) {
	stamp, err := c.app.Stamp(c.ctx, brief)
	if err != nil {
		return nil, err
	}
	return c.keptReport(stamp+" "+subject, gather)
}

// reportOf is the report of a version or a sweep.
func (c *call) reportOf(ctx context.Context, request app.DossierRequest) (report.Report, error) {
	dossier, err := c.app.Dossier(ctx, request)
	return report.Of(dossier).InApplication(), err
}

// format is a kind of file that a report can be written as.
type format struct{ Extension, Name, Use string }

var (
	pageFormat     = format{"html", "Report", "one page to send or print"}
	workbookFormat = format{"xlsx", "Workbook", "every table, for a spreadsheet"}
	tableFormat    = format{"csv", "Table", "CSV, for other programs"}
	pictureFormat  = format{"svg", "Picture", "SVG, for slides"}
	drawingFormat  = format{"dxf", "Drawing", "DXF, for CAD"}
)

func fileName(ref, extension string) string {
	return strings.NewReplacer("/", "-", "@", "-", ":", "-").Replace(ref) + "." + extension
}

// downloadReport sends the report of a reference, as the command writes it.
func (c *call) downloadReport(ref string) error {
	name := fileName(ref, c.r.PathValue("format"))
	write, err := report.Format(name)
	if err != nil {
		return noSuchPage(c)
	}
	dossier, err := c.app.Dossier(c.ctx, app.DossierRequest{Ref: ref, Against: c.field("against")})
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := write(report.Of(dossier), &file); err != nil {
		return err
	}
	return c.download(name, file.Bytes())
}
