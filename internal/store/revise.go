package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Import asks for a new revision of a plant, which need not exist.
type Import struct {
	Signature
	Plant   string
	Action  string // how audit.events names it; empty for "import"
	Mapping any    // to remember, as JSON; nil keeps what the plant remembers
	DryRun  bool
	// Build makes the new tables from the newest ones. No other import of the plant runs meanwhile.
	Build func(current *plant.Plant) (next *plant.Plant, warnings []string, err error)
}

// Imported is what came of an [Import].
type Imported struct {
	Revision // the one that a dry run would make, or with no changes the newest
	Tables   *plant.Plant
	Changes  []plant.Change
}

// Import stores a revision whole or not at all, and none if nothing changed.
func (s *Store) Import(ctx context.Context, in Import) (Imported, error) {
	if err := CheckName("plant", in.Plant); err != nil {
		return Imported{}, err
	}
	var out Imported
	err := s.InTx(ctx, func(t *Tx) (err error) {
		out, err = t.revise(ctx, in)
		return err
	})
	return out, err
}

func (t *Tx) revise(ctx context.Context, in Import) (Imported, error) {
	parent, exists, err := t.lockPlant(ctx, in.Plant)
	if err != nil {
		return Imported{}, err
	}
	current := &plant.Plant{}
	if exists {
		if err := t.refuseArchived(ctx, parent.PlantID); err != nil {
			return Imported{}, err
		}
		current, err = t.Load(ctx, parent)
		if err != nil {
			return Imported{}, err
		}
	}
	out, err := draftRevision(parent, current, in)
	if err != nil || in.DryRun {
		return out, err
	}
	if len(out.Changes) > 0 {
		out.Revision, err = t.addRevision(ctx, out.Revision, parent.ID, cmp.Or(in.Action, "import"), in.Signature)
		if err != nil {
			return Imported{}, err
		}
	}
	for _, change := range out.Changes {
		table, _ := plant.FindTable(change.Table)
		if err := t.addLayer(ctx, out.ID, table, current, out.Tables); err != nil {
			return Imported{}, err
		}
	}
	if in.Mapping == nil {
		return out, nil
	}
	return out, t.rememberMapping(ctx, out.PlantID, in.Mapping)
}

// draftRevision builds the new tables and describes them, but stores nothing.
func draftRevision(parent Revision, current *plant.Plant, in Import) (Imported, error) {
	next, warnings, err := in.Build(current)
	if err != nil {
		return Imported{}, err
	}
	out := Imported{Revision: parent, Tables: next, Changes: plant.Changes(current, next)}
	out.Warnings = convert(warnings, Storable)
	if len(out.Changes) == 0 {
		if parent.ID == 0 {
			return Imported{}, fault.New("the files hold no rows").Fix("a new plant needs routings, a matrix or flows")
		}
		return out, nil
	}
	size := flow.Summarise(next)
	if math.IsInf(size.TotalTraffic, 0) {
		return Imported{}, fault.New("the traffic is too large to add up").Fix("check demand, transfer_batch and cost_factor")
	}
	out.Number = parent.Number + 1
	out.Machines = size.Machines
	out.Parts = size.Parts
	out.TotalTraffic = size.TotalTraffic
	return out, nil
}

// lockPlant keeps others from adding a revision, and returns the newest. For a plant
// that does not exist, that holds only the name.
func (t *Tx) lockPlant(ctx context.Context, name string) (newest Revision, exists bool, err error) {
	if err := t.q.Lock(ctx, name); err != nil {
		return Revision{}, false, err
	}
	row, err := t.q.NewestRevision(ctx, name)
	if errors.Is(err, pgx.ErrNoRows) {
		return Revision{Plant: name}, false, nil
	}
	return revisionOf(row, name), err == nil, err
}

// addRevision stores a draft, and its plant if that has no ID yet.
func (t *Tx) addRevision(ctx context.Context, draft Revision, parentID int64, action string, by Signature) (Revision, error) {
	if draft.PlantID == 0 {
		plantID, err := t.q.InsertPlant(ctx, draft.Plant)
		if err != nil {
			return Revision{}, err
		}
		draft.PlantID = plantID
	}
	row, err := t.q.InsertRevision(ctx, db.InsertRevisionParams{
		PlantID:      draft.PlantID,
		Number:       draft.Number,
		ParentID:     Optional(parentID),
		Message:      Storable(by.Message),
		Author:       Storable(by.Author),
		Machines:     draft.Machines,
		Parts:        draft.Parts,
		TotalTraffic: draft.TotalTraffic,
		Warnings:     draft.Warnings,
	})
	if err != nil {
		return Revision{}, err
	}
	revision := revisionOf(row, draft.Plant)
	return revision, t.Log(ctx, revision.PlantID, action, revision.Ref(), by)
}

// Fork starts a new plant from a revision, whose rows it shares.
func (s *Store) Fork(ctx context.Context, ref, name string, by Signature) (Revision, error) {
	if err := CheckName("plant", name); err != nil {
		return Revision{}, err
	}
	var fork Revision
	err := s.InTx(ctx, func(t *Tx) (err error) {
		fork, err = t.fork(ctx, ref, name, by)
		return err
	})
	return fork, err
}

func (t *Tx) fork(ctx context.Context, ref, name string, by Signature) (Revision, error) {
	source, err := t.Revision(ctx, ref)
	if err != nil {
		return Revision{}, err
	}
	_, exists, err := t.lockPlant(ctx, name)
	if err != nil {
		return Revision{}, err
	}
	if exists {
		return Revision{}, fault.Conflict("there is already a plant %q", name).Fix("give the fork another name")
	}
	var mapping json.RawMessage
	if err := t.Mapping(ctx, source.Plant, &mapping); err != nil {
		return Revision{}, err
	}
	draft := source
	draft.Plant = name
	draft.PlantID = 0
	draft.Number = 1
	by.Message = cmp.Or(by.Message, "fork of "+source.Ref())
	fork, err := t.addRevision(ctx, draft, source.ID, "fork", by)
	if err != nil {
		return Revision{}, err
	}
	return fork, t.rememberMapping(ctx, fork.PlantID, mapping)
}
