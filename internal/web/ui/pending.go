package ui

// Files that have been uploaded wait in memory until they are stored, discarded or forgotten. Nothing of them
// reaches the database or the disk before then, and a restart of the server loses only the wait.

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

const (
	// uploadBytes takes a million routing rows as CSV, and far more in a zip file.
	uploadBytes = 64 << 20
	uploadFiles = 50

	pendingBytes    = 6 * uploadBytes
	pendingUploads  = 100
	pendingEach     = 3 // of one person, whose oldest gives way to the next
	pendingLifetime = time.Hour

	// readingsAtOnce bounds the memory in use, for reading a file takes many times its size.
	readingsAtOnce = 2
)

// pendingUpload is files that wait, with how they are to be read.
type pendingUpload struct {
	id      string
	owner   string
	bytes   int64 // guarded by the lock of [waitingRoom], as are the next two
	expiry  *time.Timer
	summary link // its path is empty while the files are still coming

	sync.Mutex
	files       []sheet.File // nil once it is stored or discarded
	plant       string
	isNew       bool
	mode        tables.Mode
	corrections map[string]tables.Correction
	reason      string

	preview *app.Preview // nil if it must be made again
	basis   int          // the plant's newest revision when that was made
	edition int          // counts the previews, so that a form is only ever laid over the one that it showed
}

// waitingRoom holds the pending uploads of all visitors.
type waitingRoom struct {
	sync.Mutex
	uploads  []*pendingUpload // the oldest first
	lifetime time.Duration
	readings chan struct{}
}

func newWaitingRoom() *waitingRoom {
	return &waitingRoom{lifetime: pendingLifetime, readings: make(chan struct{}, readingsAtOnce)}
}

// reserve makes room for an upload before its files are read.
func (w *waitingRoom) reserve(owner string, bytes int64) (*pendingUpload, error) {
	w.Lock()
	defer w.Unlock()
	var own []*pendingUpload
	total := bytes
	for _, upload := range w.uploads {
		total += upload.bytes
		if upload.owner == owner {
			own = append(own, upload)
		}
	}
	var displaced *pendingUpload
	count := len(w.uploads) + 1
	if len(own) >= pendingEach && own[0].summary.Path != "" {
		displaced = own[0]
		total -= displaced.bytes
		count--
	}
	if total > pendingBytes || count > pendingUploads || len(own) >= pendingEach && displaced == nil {
		return nil, fault.Of(fault.KindTooMany, "too many uploads are waiting to be stored").
			Fix("store or discard one of yours, or try again later; none waits for more than an hour")
	}
	w.drop(displaced)
	upload := &pendingUpload{id: rand.Text(), owner: owner, bytes: bytes, corrections: map[string]tables.Correction{}}
	upload.expiry = time.AfterFunc(w.lifetime, func() { w.remove(upload) })
	w.uploads = append(w.uploads, upload)
	return upload, nil
}

func (u *pendingUpload) path() string { return "/uploads/" + u.id }

// admit lets an upload be found, now that all its files have come.
func (w *waitingRoom) admit(upload *pendingUpload, summary string) {
	w.Lock()
	defer w.Unlock()
	upload.bytes = 0
	for _, file := range upload.files {
		upload.bytes += int64(cap(file.Data))
	}
	upload.summary = link{Text: summary, Path: upload.path()}
}

// errUploadGone is also the answer to anyone but the uploader.
var errUploadGone = fault.NotFound("these files are no longer waiting").
	Fix("they were stored or discarded, or lay unused for an hour, or the server has restarted; if the plant's revisions lack them, upload them again")

// find gives an upload its whole lifetime again.
func (w *waitingRoom) find(owner, id string) (*pendingUpload, error) {
	w.Lock()
	defer w.Unlock()
	for _, upload := range w.uploads {
		if upload.id == id && upload.owner == owner && upload.summary.Path != "" {
			upload.expiry.Reset(w.lifetime)
			return upload, nil
		}
	}
	return nil, errUploadGone
}

// list leads to the uploads of one person.
func (w *waitingRoom) list(owner string) []link {
	w.Lock()
	defer w.Unlock()
	var links []link
	for _, upload := range w.uploads {
		if upload.owner == owner && upload.summary.Path != "" {
			links = append(links, upload.summary)
		}
	}
	return links
}

func (w *waitingRoom) remove(upload *pendingUpload) {
	w.Lock()
	defer w.Unlock()
	w.drop(upload)
}

// drop needs the lock. It takes nil too.
func (w *waitingRoom) drop(upload *pendingUpload) {
	if i := slices.Index(w.uploads, upload); i >= 0 {
		upload.expiry.Stop()
		w.uploads = slices.Delete(w.uploads, i, i+1)
	}
}

// inTurn does some reading of files, once few enough others do.
func (w *waitingRoom) inTurn(ctx context.Context, read func() error) error {
	select {
	case w.readings <- struct{}{}:
		defer func() { <-w.readings }()
		return read()
	case <-ctx.Done():
		return ctx.Err()
	}
}
