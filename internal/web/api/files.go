package api

import (
	"io"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

// fileName is one under which any system can save a reference.
func fileName(ref, extension string) string {
	return strings.NewReplacer("/", "-", ":", "-").Replace(ref) + "." + extension
}

type reportInput struct {
	Ref     string `query:"ref" required:"true" doc:"A version such as shop/main@2, a sweep such as sweep:1, or a revision."`
	Format  string `query:"format" enum:"html,svg,xlsx,csv,dxf" default:"html"`
	Against string `query:"against" doc:"The version to compare with, in place of today's shop."`
}

func writeReport(c *call, in *reportInput) (app.Download, error) {
	name := fileName(in.Ref, in.Format)
	write, err := report.Format(name)
	if err != nil {
		return app.Download{}, err
	}
	dossier, err := c.app.Dossier(c.ctx, app.DossierRequest{Ref: in.Ref, Against: in.Against})
	return app.Download{Name: name, Write: func(w io.Writer) error { return write(report.Of(dossier), w) }}, err
}

type questionBody struct{ Question }

type modelInput struct {
	InRevision
	Body questionBody
}

func writeModel(c *call, in *modelInput) (app.Download, error) {
	model, err := c.app.Model(c.ctx, in.Body.putTo(in.Revision))
	write := func(w io.Writer) error {
		_, err := model.WriteTo(w)
		return err
	}
	return app.Download{Name: fileName(in.Revision, "mps"), Write: write}, err
}
