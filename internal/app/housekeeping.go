package app

import (
	"cmp"
	"context"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// RevertRequest asks for a new revision with the data of an old one.
type RevertRequest struct {
	Signature
	Revision string `json:"revision"` // PLANT@N
}

// Revert goes back to earlier data. The revisions in between stay in the history.
func (a *App) Revert(ctx context.Context, request RevertRequest) (Imported, error) {
	if !strings.Contains(request.Revision, "@") {
		return Imported{}, fault.Usage("%q names no revision to go back to", request.Revision).Fix("write PLANT@N; `cellwright log PLANT` lists them")
	}
	st, err := a.open(ctx)
	if err != nil {
		return Imported{}, err
	}
	old, data, err := loadRevision(ctx, st, request.Revision)
	if err != nil {
		return Imported{}, err
	}
	return revise(ctx, st, store.Import{
		Signature: store.Signature{Author: request.Author, Message: cmp.Or(request.Message, "back to "+old.Ref())},
		Plant:     old.Plant,
		Action:    "revert",
		Build:     func(*plant.Plant) (*plant.Plant, []string, error) { return data, tables.Inspect(data), nil },
	})
}

// ArchiveRequest asks to put a plant away, or to bring it back.
type ArchiveRequest struct {
	Signature
	Plant string `json:"plant"`
	Undo  bool   `json:"undo"`
}

// Archiving is a plant's state after an [ArchiveRequest].
type Archiving struct {
	Plant    string `json:"plant"`
	Archived bool   `json:"archived"`
	Changed  bool   `json:"changed"` // false if it was so already
}

// Archive hides a plant from lists, and closes it to new work. Nothing is deleted.
func (a *App) Archive(ctx context.Context, request ArchiveRequest) (Archiving, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Archiving{}, err
	}
	archived := !request.Undo
	changed, err := st.SetArchived(ctx, request.Plant, archived, store.Signature(request.Signature))
	return Archiving{Plant: request.Plant, Archived: archived, Changed: changed}, err
}

// Standing returns a plant's newest revision, and whether the plant is archived.
func (a *App) Standing(ctx context.Context, name string) (newest Revision, isArchived bool, err error) {
	st, err := a.open(ctx)
	if err != nil {
		return Revision{}, false, err
	}
	revision, err := st.Revision(ctx, name)
	if err != nil {
		return Revision{}, false, err
	}
	isArchived, err = st.IsArchived(ctx, revision.PlantID)
	return revisionOf(revision), isArchived, err
}

// HasArchived reports whether any plant is archived.
func (a *App) HasArchived(ctx context.Context) (bool, error) {
	st, err := a.open(ctx)
	if err != nil {
		return false, err
	}
	return st.HasArchived(ctx)
}
