package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
)

// SetArchived hides a plant from lists and closes it to new work, or undoes that. It
// reports whether the plant was not so already.
func (s *Store) SetArchived(ctx context.Context, name string, archived bool, by Signature) (changed bool, err error) {
	err = s.InTx(ctx, func(t *Tx) error {
		plantID, err := t.q.PlantID(ctx, Storable(name))
		if err != nil {
			return err
		}
		if err := t.q.Lock(ctx, name); err != nil {
			return err
		}
		_, wasArchived, err := t.archivedName(ctx, plantID)
		if err != nil || wasArchived == archived {
			return err
		}
		changed = true
		if err := t.q.InsertArchiving(ctx, plantID, archived); err != nil {
			return err
		}
		action := "unarchive"
		if archived {
			action = "archive"
		}
		return t.Log(ctx, plantID, action, name, by)
	})
	return changed, err
}

func (t *Tx) archivedName(ctx context.Context, plantID int64) (name string, archived bool, err error) {
	name, err = t.q.ArchivedName(ctx, plantID)
	if errors.Is(err, pgx.ErrNoRows) {
		return "", false, nil
	}
	return name, err == nil, err
}

// refuseArchived stands before each new revision, job, version made by hand and approval.
// Jobs that were queued earlier still finish.
func (t *Tx) refuseArchived(ctx context.Context, plantID int64) error {
	name, archived, err := t.archivedName(ctx, plantID)
	if archived {
		return fault.Conflict("the plant %q is archived, and takes no new work", name).
			Fix("`cellwright plant archive %s --undo` brings it back", name)
	}
	return err
}
