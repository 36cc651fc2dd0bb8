package app

import (
	"context"
	"fmt"

	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// revise stores a new revision, and tells how the plant's approved designs fare on it.
func revise(ctx context.Context, st *store.Store, change store.Import) (Imported, error) {
	stored, err := st.Import(ctx, change)
	if err != nil {
		return Imported{}, err
	}
	imported := Imported{
		Plant:    change.Plant,
		Revision: stored.Number,
		Changed:  len(stored.Changes) > 0,
		Summary:  revisionOf(stored.Revision).Summary,
		Warnings: stored.Warnings,
		DryRun:   change.DryRun,
		Changes:  stored.Changes,
		Files:    []tables.Reading{},
	}
	imported.Drift, err = approvedDrifts(ctx, st, stored.PlantID, stored.Tables)
	if err != nil { // the revision stands, so this is no failure of the import
		imported.Warnings = append(imported.Warnings, fmt.Sprint("the approved designs could not be scored: ", err))
	}
	return imported, nil
}
