package app

import (
	"context"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// ImportRequest asks for a new revision of a plant, which need not exist.
type ImportRequest struct {
	Signature
	Plant  string        `json:"plant"`
	Paths  []string      `json:"paths"` // of files or folders
	Recipe tables.Recipe `json:"recipe"`
	Mode   tables.Mode   `json:"mode"`
	Forget bool          `json:"forget"` // drop the recipes that the plant remembers
	DryRun bool          `json:"dry_run"`

	// Progress is told of each stage as it begins. It may be nil.
	Progress func(stage string) `json:"-"`
}

// Imported is what an import did, or under a dry run would do.
type Imported struct {
	Plant    string `json:"plant"`
	Revision int    `json:"revision"`
	Changed  bool   `json:"changed"`
	flow.Summary
	Warnings []string         `json:"warnings"`
	DryRun   bool             `json:"dry_run"`
	Changes  []plant.Change   `json:"changes"`
	Files    []tables.Reading `json:"files"`
	Drift    []Drift          `json:"drift"` // of each approved design
}

// Import reads files into a revision, which is stored whole or not at all.
func (a *App) Import(ctx context.Context, request ImportRequest) (Imported, error) {
	if err := request.Recipe.Check(); err != nil {
		return Imported{}, err
	}
	if err := store.CheckName("plant", request.Plant); err != nil {
		return Imported{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Imported{}, err
	}
	if request.Progress == nil {
		request.Progress = func(string) {}
	}
	options := tables.Options{Recipe: request.Recipe, Progress: request.Progress}
	if !request.Forget {
		if err := st.Mapping(ctx, request.Plant, &options.Remembered); err != nil {
			return Imported{}, err
		}
	}
	batch, err := tables.Read(ctx, request.Paths, options)
	if err != nil {
		return Imported{}, err
	}
	request.Progress("storing")
	imported, err := revise(ctx, st, store.Import{
		Signature: store.Signature(request.Signature),
		Plant:     request.Plant,
		Mapping:   batch.Remembered,
		DryRun:    request.DryRun,
		Build:     func(current *plant.Plant) (*plant.Plant, []string, error) { return batch.Apply(current, request.Mode) },
	})
	imported.Files = batch.Readings
	return imported, err
}
