package ui

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"path"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/web/failure"
)

// withBodyLimit is for the few routes that take more than a plain form.
func (r Route) withBodyLimit(bytes int64) Route {
	r.BodyLimit = bytes
	return r
}

type uploadPage struct {
	Action    string
	Name      string // of the new plant
	Waiting   []link
	MostBytes int64
	MostFiles int
	Limits    string
}

// showUpload asks for the files of a new plant, or of a plant's next revision.
func showUpload(c *call) error { return c.showUpload("", nil) }

func (c *call) showUpload(name string, refusal error) error {
	data := uploadPage{
		Action:    "/upload",
		Name:      name,
		Waiting:   c.ui.waiting.list(c.visitor.Name),
		MostBytes: uploadBytes,
		MostFiles: uploadFiles,
		Limits:    fmt.Sprintf("%d files and %s", uploadFiles, failure.BytesInWords(uploadBytes)),
	}
	shown := uploadFrame("upload", "New plant", c.plant())
	if c.plant() != "" {
		state, err := c.plantState()
		if err != nil {
			return err
		}
		if state.IsArchived {
			return fault.Conflict("this plant is archived, and takes no new data").Fix("bring it back on its page Revisions")
		}
		data.Action = pathOf(c.plant()) + "/upload"
		shown.Title = "New data for " + c.plant()
	}
	shown.Data = data
	shown.Failure = refusal
	return c.render(shown)
}

func uploadFrame(template, title, plant string) page {
	scripts := []string{"upload.js", "busy.js"}
	return page{Template: template, Title: title, Section: "plants", Plant: plant, Tab: "data", Styles: plantStyles, Scripts: scripts}
}

func receiveUpload(c *call) error {
	size := c.r.ContentLength
	if size < 0 {
		size = uploadBytes
	}
	upload, err := c.ui.waiting.reserve(c.visitor.Name, size)
	if err != nil {
		return c.showUpload("", err)
	}
	if err := c.fillUpload(upload); err != nil {
		c.ui.waiting.remove(upload)
		return c.showUpload(upload.plant, err)
	}
	c.ui.waiting.admit(upload, fault.List(upload.fileNames())+", for "+upload.plant)
	return c.redirect(upload.path(), "")
}

func (c *call) fillUpload(upload *pendingUpload) error {
	form, err := c.r.MultipartReader()
	if err != nil {
		return unreadable(err)
	}
	if err := upload.readForm(form); err != nil {
		return err
	}
	upload.isNew = c.plant() == ""
	if upload.isNew {
		err = c.app.CheckNewPlant(c.ctx, upload.plant)
	} else {
		upload.plant = c.plant()
		_, err = c.app.Revision(c.ctx, upload.plant)
	}
	if err != nil {
		return err
	}
	if len(upload.files) == 0 {
		return fault.Usage("no file was chosen").Fix("choose one or more")
	}
	return c.ui.waiting.inTurn(c.ctx, func() error { return tables.CheckUnpackedSize(upload.files) })
}

func (u *pendingUpload) readForm(form *multipart.Reader) error {
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return unreadable(err)
		}
		content, err := io.ReadAll(part)
		switch {
		case err != nil:
			return unreadable(err)
		case part.FormName() == "name":
			const longestShown = 200 // more than any name may have
			u.plant = string(bytes.TrimSpace(content[:min(len(content), longestShown)]))
		case part.FileName() == "":
		case len(u.files) == uploadFiles:
			return fault.Usage("there are more than %d files", uploadFiles).Fix("put them in one zip file")
		default:
			u.files = append(u.files, sheet.File{Name: u.unusedName(part.FileName()), Data: content})
		}
	}
}

// unusedName tells apart files of one name from different folders.
func (u *pendingUpload) unusedName(name string) string {
	const longestName = 255 // as on any file system
	name = strings.ToValidUTF8(name[max(0, len(name)-longestName):], "?")
	extension := path.Ext(name)
	unused := name
	for n := 2; slices.Contains(u.fileNames(), unused); n++ {
		unused = fmt.Sprintf("%s (%d)%s", strings.TrimSuffix(name, extension), n, extension)
	}
	return unused
}

func (u *pendingUpload) fileNames() []string {
	names := make([]string, len(u.files))
	for i, file := range u.files {
		names[i] = file.Name
	}
	return names
}
