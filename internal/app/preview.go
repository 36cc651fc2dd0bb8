package app

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// Preview is a dry run of an import, for a person who may correct it. It tells how the files were read even if they are refused.
type Preview struct {
	Outlines []tables.Outline
	// Refusal says why nothing could be stored, and may join several faults. The fields after it are then empty.
	Refusal error

	Imported
	Removals []tables.Removal
	Examples map[string]ChangedEntries // by table
	// SimilarPlant is one whose name differs from a new plant's only by a likely slip.
	SimilarPlant string
	// Seal stands for the plant before and after. As [ImportRequest.Previewed] it lets just this be stored.
	Seal string
}

// ChangedEntries names the first few entries of each kind that a [plant.Change] counts.
type ChangedEntries struct{ Added, Changed, Removed []string }

// ErrStalePreview refuses an import that would not store what its preview showed.
var ErrStalePreview = errors.New("the plant has changed since the preview, so nothing was stored")

// PreviewImport reads files and stores nothing. Its error is one that no correction can mend.
func (a *App) PreviewImport(ctx context.Context, request ImportRequest) (Preview, error) {
	if err := store.CheckName("plant", request.Plant); err != nil {
		return Preview{}, err
	}
	var preview Preview
	request.DryRun = true
	imported, err := a.importFiles(ctx, request, importWatch{
		outline: func(outline tables.Outline) { preview.Outlines = append(preview.Outlines, outline) },
		built: func(current, next *plant.Plant) {
			preview.Removals = tables.Removals(current, next)
			preview.Examples = changedEntries(current, next)
			preview.Seal = sealOf(current, next)
		},
	})
	if err != nil && slices.Contains([]fault.Kind{fault.KindBadData, fault.KindUsage}, FailureOf(err).Kind) {
		return Preview{Outlines: preview.Outlines, Refusal: err}, nil
	}
	if err != nil {
		return Preview{}, err
	}
	preview.Imported = imported
	if imported.Revision == 1 && imported.Changed {
		st, err := a.open(ctx)
		if err != nil {
			return Preview{}, err
		}
		preview.SimilarPlant, err = similarPlant(ctx, st, request.Plant)
		return preview, err
	}
	return preview, nil
}

func sealOf(current, next *plant.Plant) string {
	seal := sha256.Sum256(slices.Concat(current.Digest(), next.Digest()))
	return hex.EncodeToString(seal[:])
}

func changedEntries(before, after *plant.Plant) map[string]ChangedEntries {
	const shown = 5
	byTable := map[string]ChangedEntries{}
	for _, table := range plant.Tables {
		var entries ChangedEntries
		name := func(names *[]string, p *plant.Plant, entry plant.Entry) {
			if len(*names) < shown {
				*names = append(*names, table.EntryKey(p, entry.First).String())
			}
		}
		for was, is := range table.Join(before, after) {
			switch {
			case was.Len() == 0:
				name(&entries.Added, after, is)
			case is.Len() == 0:
				name(&entries.Removed, before, was)
			case !table.SameEntry(before, was, after, is):
				name(&entries.Changed, after, is)
			}
		}
		byTable[table.Name] = entries
	}
	return byTable
}

// CheckNewPlant refuses a name that a new plant cannot have.
func (a *App) CheckNewPlant(ctx context.Context, name string) error {
	if err := store.CheckName("plant", name); err != nil {
		return err
	}
	_, err := a.Revision(ctx, name)
	switch {
	case err == nil:
		return fault.Conflict("there is already a plant %q", name).Fix("give another name, or upload a new revision of that plant")
	case fault.KindOf(err) == fault.KindNotFound:
		return nil
	default:
		return err
	}
}
