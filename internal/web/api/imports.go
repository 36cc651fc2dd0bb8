package api

import (
	"bytes"
	"errors"
	"reflect"

	"github.com/danielgtaylor/huma/v2"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// importForm has the flags of `cellwright import`.
type importForm struct {
	Files       []huma.FormFile `form:"file" required:"true" doc:"A table, a workbook, a drawing or an archive of them; repeat it for several."`
	Message     string          `form:"message" required:"false"`
	DryRun      bool            `form:"dry_run" required:"false" doc:"Show how the files are read and what would change, and store nothing."`
	Merge       bool            `form:"merge" required:"false" doc:"Only add and update rows."`
	Replace     bool            `form:"replace" required:"false" doc:"Start from an empty plant."`
	MaxRemoved  string          `form:"max_removed" required:"false" doc:"Refuse to remove more than this of any table, such as 20%."`
	Forget      bool            `form:"forget" required:"false" doc:"Drop the settings that the plant remembers from earlier imports."`
	Table       string          `form:"table" required:"false"`
	Sheets      []string        `form:"sheet" required:"false"`
	Maps        []string        `form:"map" required:"false" doc:"field=Heading"`
	Wheres      []string        `form:"where" required:"false" doc:"Heading=value"`
	Units       []string        `form:"unit" required:"false" doc:"field=UNIT"`
	Layers      []string        `form:"layer" required:"false" doc:"ROLE=NAME"`
	NoHeadings  bool            `form:"no_headings" required:"false"`
	Fold        string          `form:"fold" required:"false"`
	Sum         bool            `form:"sum" required:"false"`
	Joiner      string          `form:"joiner" required:"false"`
	Encoding    string          `form:"encoding" required:"false"`
	Decimal     string          `form:"decimal" required:"false"`
	Dates       string          `form:"dates" required:"false"`
	DrawingUnit string          `form:"drawing_unit" required:"false"`
}

type importInput struct {
	InPlant
	RawBody huma.MultipartFormFiles[importForm]
}

func importFiles(c *call, in *importInput) (app.Imported, error) {
	form := in.RawBody.Data()
	sources, err := c.uploads(form, form.Files...)
	if err != nil {
		return app.Imported{}, err
	}
	recipe, err := form.recipe()
	if err != nil {
		return app.Imported{}, err
	}
	mode, err := tables.ModeOf(form.Merge, form.Replace)
	if err != nil {
		return app.Imported{}, err
	}
	return c.app.Import(c.ctx, app.ImportRequest{
		Signature:  c.visitor.Signs(form.Message),
		Plant:      in.Plant,
		Sources:    sources,
		Recipe:     recipe,
		Mode:       mode,
		Forget:     form.Forget,
		DryRun:     form.DryRun,
		MaxRemoved: form.MaxRemoved,
	})
}

func (f *importForm) recipe() (tables.Recipe, error) {
	recipe := tables.Recipe{
		Table:       f.Table,
		Sheets:      f.Sheets,
		Fold:        f.Fold,
		Sum:         f.Sum,
		NoHeadings:  f.NoHeadings,
		Joiner:      f.Joiner,
		Encoding:    f.Encoding,
		Decimal:     f.Decimal,
		Dates:       f.Dates,
		DrawingUnit: f.DrawingUnit,
	}
	err := recipe.SetAll(map[string][]string{"map": f.Maps, "where": f.Wheres, "unit": f.Units, "layer": f.Layers})
	return recipe, err
}

type importDesignForm struct {
	File     huma.FormFile `form:"file" required:"true" doc:"The machines with their cells or their places."`
	Question questionBody  `form:"question" required:"false" contentType:"application/json" doc:"The problem and the flags by which it is scored."`
	Message  string        `form:"message" required:"false"`
}

type importDesignInput struct {
	InRevision
	Design  string `path:"design" doc:"The name to save it under."`
	RawBody huma.MultipartFormFiles[importDesignForm]
}

func importDesign(c *call, in *importDesignInput) (app.Outcome, error) {
	form := in.RawBody.Data()
	sources, err := c.uploads(form, form.File)
	if err != nil {
		return app.Outcome{}, err
	}
	return c.app.ImportDesign(c.ctx, app.ImportDesignRequest{
		Question:  form.Question.putTo(in.Revision),
		Signature: c.visitor.Signs(form.Message),
		Design:    in.Design,
		File:      sources[0],
	})
}

// uploads reads and closes a form's files. They become streams, so that a file's name is never taken for a path.
func (c *call) uploads(form any, uploaded ...huma.FormFile) ([]tables.Source, error) {
	errs := []error{c.refuseUnknownFields(form)}
	var files []sheet.File
	var sources []tables.Source
	for _, upload := range uploaded {
		var content bytes.Buffer
		_, err := content.ReadFrom(upload)
		errs = append(errs, err, upload.Close())
		files = append(files, sheet.File{Name: upload.Filename, Data: content.Bytes()})
		sources = append(sources, tables.Stream(upload.Filename, &content))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return sources, tables.CheckUnpackedSize(files)
}

// refuseUnknownFields keeps a slip such as dry-run for dry_run from storing anything. Huma would pass over it.
func (c *call) refuseUnknownFields(form any) error {
	takesText := map[string]bool{}
	for field := range reflect.TypeOf(form).Elem().Fields() {
		takesText[field.Tag.Get("form")] = true
	}
	delete(takesText, "file")
	for name := range c.r.MultipartForm.Value {
		if !takesText[name] {
			return fault.Usage("the form takes no text as %q", name).Fix("%s lists its fields", Root+DescriptionPath)
		}
	}
	for name := range c.r.MultipartForm.File {
		if name != "file" {
			return fault.Usage("the form takes no file as %q", name).Fix(`send each one as "file"`)
		}
	}
	return nil
}
