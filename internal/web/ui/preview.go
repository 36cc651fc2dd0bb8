package ui

// An upload's preview is one form. Whatever it is sent with, it stores only if nothing in it differs from
// what was shown; any correction leads to a new preview first.

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// previewFormBytes holds the choices for hundreds of tables.
const previewFormBytes = 2 << 20

// modeNames are the values of the form's field "mode".
var modeNames = []string{tables.Update: "update", tables.Merge: "merge", tables.Replace: "replace"}

type previewPage struct {
	*app.Preview
	Path     string
	Name     string // of the plant
	IsNew    bool
	Edition  int
	Mode     string
	Reason   string
	Faults   []shownFault
	Cautions []string // the warnings that are about no one table
	Drifts   []string
	Tables   []shownChange
	Losses   []tables.Removal // the large ones, which must be agreed to
	Forms    []tableForm

	MergeChoice string
}

type shownFault struct {
	sheet.Error
	Anchor string        // of its table on the page, if it has one
	Alike  []sheet.Error // in the same column, and with the same remedy
}

type shownChange struct {
	plant.Change
	Names app.ChangedEntries
}

// withUpload locks the visitor's upload that the path names.
func withUpload(handle func(*call, *pendingUpload) error) func(*call) error {
	return func(c *call) error {
		upload, err := c.ui.waiting.find(c.visitor.Name, c.r.PathValue("upload"))
		if err != nil {
			return err
		}
		upload.Lock()
		defer upload.Unlock()
		if upload.files == nil {
			return errUploadGone
		}
		return handle(c, upload)
	}
}

func (u *pendingUpload) request() app.ImportRequest {
	request := app.ImportRequest{Plant: u.plant, Mode: u.mode, Corrections: u.corrections}
	for _, file := range u.files {
		request.Sources = append(request.Sources, tables.Stream(file.Name, bytes.NewReader(file.Data)))
	}
	return request
}

// refreshPreview reads the files again if a correction or the plant has changed.
func (c *call) refreshPreview(upload *pendingUpload) error {
	newest, err := c.app.Revision(c.ctx, upload.plant)
	if err != nil && fault.KindOf(err) != fault.KindNotFound {
		return err
	}
	if upload.isNew && newest.Number > 0 {
		upload.isNew = false
		c.note("warning: a plant of this name has been made meanwhile, so these files would now change that one")
	}
	if upload.preview != nil && upload.basis == newest.Number {
		return nil
	}
	return c.ui.waiting.inTurn(c.ctx, func() error {
		preview, err := c.app.PreviewImport(c.ctx, upload.request())
		if err != nil {
			return err
		}
		upload.preview = &preview
		upload.basis = newest.Number
		upload.edition++
		return nil
	})
}

func showPreview(c *call, upload *pendingUpload) error { return c.showPreview(upload, nil) }

func (c *call) showPreview(upload *pendingUpload, failure error) error {
	if err := c.refreshPreview(upload); err != nil {
		return err
	}
	preview := upload.preview
	data := previewPage{
		Preview:     preview,
		Path:        upload.path(),
		Name:        upload.plant,
		IsNew:       upload.isNew,
		Edition:     upload.edition,
		Mode:        modeNames[upload.mode],
		Reason:      upload.reason,
		Faults:      faultsOf(preview),
		Drifts:      driftInWords(preview.Drift),
		Losses:      largeRemovals(preview),
		MergeChoice: mergeChoice,
	}
	hasPlace := map[string]bool{}
	for i, outline := range preview.Outlines {
		data.Forms = append(data.Forms, newTableForm(i, outline))
		for _, note := range outline.Notes {
			hasPlace[note] = true
		}
	}
	for _, warning := range preview.Warnings {
		isLoss := slices.ContainsFunc(data.Losses, func(loss tables.Removal) bool { return strings.HasPrefix(warning, loss.String()) })
		if !hasPlace[warning] && !isLoss {
			data.Cautions = append(data.Cautions, importWords(warning))
		}
	}
	if upload.isNew && preview.Refusal == nil && preview.Parts == 0 && preview.TotalTraffic == 0 {
		data.Cautions = append(data.Cautions, "no routings were read, and there is nothing to design without them")
	}
	for _, change := range preview.Changes {
		data.Tables = append(data.Tables, shownChange{Change: change, Names: preview.Examples[change.Table]})
	}
	shown := uploadFrame("preview", "Check the files for "+upload.plant, upload.plant)
	if upload.isNew {
		shown.Plant = ""
	}
	shown.Data = data
	shown.Failure = failure
	return c.render(shown)
}

func largeRemovals(preview *app.Preview) []tables.Removal {
	return slices.DeleteFunc(slices.Clone(preview.Removals), func(removal tables.Removal) bool { return !removal.IsLarge() })
}

func faultsOf(preview *app.Preview) []shownFault {
	if preview.Refusal == nil {
		return nil
	}
	causes := []error{preview.Refusal}
	if joined, isJoined := preview.Refusal.(interface{ Unwrap() []error }); isJoined {
		causes = joined.Unwrap()
	}
	var faults []shownFault
	for _, cause := range causes {
		shown := shownFault{Error: sheet.Error{Problem: cause.Error(), Remedy: fault.Remedy(cause)}}
		if placed, hasPlace := errors.AsType[*sheet.Error](cause); hasPlace {
			shown.Error = *placed
		}
		if undecided, is := errors.AsType[*tables.Undecided](cause); is && len(undecided.Rivals) > 0 {
			shown.Remedy = "choose one of the readings that are offered below, or say there what each column holds"
		}
		shown.Problem = importWords(shown.Problem)
		shown.Remedy = importWords(shown.Remedy)
		if i := slices.IndexFunc(preview.Outlines, func(o tables.Outline) bool { return o.Source == shown.File && o.Verdict != tables.WasLeftOut }); i >= 0 {
			shown.Anchor = tableKey(i)
		}
		i := slices.IndexFunc(faults, func(other shownFault) bool {
			return other.Row > 0 && other.File == shown.File && other.Column == shown.Column && other.Remedy == shown.Remedy
		})
		if i >= 0 {
			faults[i].Alike = append(faults[i].Alike, shown.Error)
		} else {
			faults = append(faults, shown)
		}
	}
	return faults
}

// answerPreview takes the form, and does what its button says.
func answerPreview(c *call, upload *pendingUpload) error {
	if upload.preview == nil || c.field("edition") != strconv.Itoa(upload.edition) {
		c.note("warning: that page showed an earlier preview, so nothing was done; this is how the files are read now")
		return c.redirect(upload.path(), "")
	}
	upload.reason = c.field("message")
	isCorrected, err := c.correctUpload(upload)
	switch {
	case err != nil:
		return c.showPreview(upload, err)
	case isCorrected && c.field("do") == "store":
		upload.preview = nil
		c.note("warning: nothing was stored yet, since you changed how the files are read; check this new preview")
		return c.redirect(upload.path(), "")
	case isCorrected:
		upload.preview = nil
		return c.redirect(upload.path(), "the files were read again, with your corrections")
	case c.field("do") == "store":
		return c.storeUpload(upload)
	default:
		return c.redirect(upload.path(), "")
	}
}

// correctUpload takes all of the form's corrections or none, and reports whether there are any.
func (c *call) correctUpload(upload *pendingUpload) (bool, error) {
	corrections := map[string]tables.Correction{}
	for i, outline := range upload.preview.Outlines {
		correction, differs, err := newTableForm(i, outline).read(c.r.PostForm)
		if err != nil {
			return false, err
		}
		if differs {
			corrections[outline.Place] = correction
		}
	}
	maps.Copy(upload.corrections, corrections)
	isCorrected := len(corrections) > 0
	if mode := tables.Mode(slices.Index(modeNames, c.field("mode"))); mode >= 0 && mode != upload.mode {
		upload.mode = mode
		isCorrected = true
	}
	if c.field("do") == "redirect" && upload.preview.SimilarPlant != "" {
		upload.plant = upload.preview.SimilarPlant
		upload.isNew = false
		isCorrected = true
	}
	return isCorrected, nil
}

func (c *call) storeUpload(upload *pendingUpload) error {
	switch {
	case upload.preview.Refusal != nil:
		return c.showPreview(upload, fault.New("these files cannot be stored as they are read now").Fix("put right what is listed below"))
	case upload.reason == "":
		return c.showPreview(upload, fault.Usage("a reason is needed").Fix("say in a few words what these data are, for the history"))
	case len(largeRemovals(upload.preview)) > 0 && c.field("removing") == "":
		return c.showPreview(upload, fault.Usage("much would be removed, so nothing was stored").Fix("tick the box if you mean that"))
	}
	request := upload.request()
	request.Signature = c.signature()
	request.Previewed = upload.preview.Seal
	var imported app.Imported
	err := c.ui.waiting.inTurn(c.ctx, func() (err error) {
		imported, err = c.app.Import(c.ctx, request)
		return err
	})
	// Files that were read before can only be refused now for what has become of the plant.
	if errors.Is(err, app.ErrStalePreview) || err != nil && app.FailureOf(err).Kind == fault.KindBadData {
		upload.preview = nil
		c.note("warning: the plant has changed since your preview, so nothing was stored; this is what the files would do now")
		return c.redirect(upload.path(), "")
	}
	if err != nil {
		return err
	}
	c.dismiss(upload)
	return c.redirectRevised(pathOf(app.Revision{Plant: imported.Plant, Number: imported.Revision}.Ref()), imported, "the files are stored")
}

func discardUpload(c *call, upload *pendingUpload) error {
	c.dismiss(upload)
	back := pathOf(upload.plant) + "/upload"
	if upload.isNew {
		back = "/upload"
	}
	return c.redirect(back, "the files were discarded, and nothing was stored")
}

func (c *call) dismiss(upload *pendingUpload) {
	upload.files = nil
	c.ui.waiting.remove(upload)
}

// IsDoubtful reports whether the outcome is likely to be other than was meant.
func (p previewPage) IsDoubtful() bool {
	isDoubt := func(f tableForm) bool { return f.IsGuess || f.Verdict == tables.WasLeftOut && f.Notes != nil }
	return len(p.Losses) > 0 || len(p.Cautions) > 0 || slices.ContainsFunc(p.Forms, isDoubt)
}
