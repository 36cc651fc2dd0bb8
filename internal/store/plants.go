package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Revision is one state of a plant.
type Revision struct {
	db.Revision
	Plant string
}

// Ref is the revision's reference, such as shop@3.
func (r Revision) Ref() string { return fmt.Sprintf("%s@%d", r.Plant, r.Number) }

// Revision resolves PLANT or PLANT@N.
func (s session) Revision(ctx context.Context, ref string) (Revision, error) {
	row, err := s.q.GetRevision(ctx, Storable(ref))
	if errors.Is(err, pgx.ErrNoRows) { // with no revision at all, the planner may skip the lookup
		_, err = s.conn.Exec(ctx, "SELECT store.revision_id($1)", Storable(ref))
	}
	return Revision{row.Revision, row.Name}, explain(err)
}

// Revisions lists a plant's revisions, newest first.
func (s session) Revisions(ctx context.Context, name string) ([]Revision, error) {
	id, err := s.q.PlantID(ctx, Storable(name))
	if err != nil {
		return nil, explain(err)
	}
	rows, err := s.q.ListRevisions(ctx, id)
	return convert(rows, func(row db.Revision) Revision { return Revision{row, name} }), err
}

// Plant is a plant's newest revision, and how many designs it has.
type Plant struct {
	Revision
	Designs int64
}

// Plants lists the plants by name.
func (s session) Plants(ctx context.Context) ([]Plant, error) {
	rows, err := s.q.ListPlants(ctx)
	return convert(rows, func(row db.ListPlantsRow) Plant { return Plant{Revision{row.Revision, row.Name}, row.Designs} }), explain(err)
}

// Mapping reads what a plant remembers of its files into mapping, which it leaves alone if there is nothing.
func (s session) Mapping(ctx context.Context, name string, mapping any) error {
	body, err := s.q.GetMapping(ctx, name)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	} else if err != nil {
		return explain(err)
	}
	return json.Unmarshal(body, mapping)
}

// Import asks for a new revision of a plant, which need not exist.
type Import struct {
	Signature
	Plant   string
	Mapping any // to remember, as JSON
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
func (s *Store) Import(ctx context.Context, in Import) (out Imported, err error) {
	if err := CheckName("plant", in.Plant); err != nil {
		return out, err
	}
	err = s.InTx(ctx, func(t *Tx) error {
		parent, err := t.lockPlant(ctx, in.Plant)
		current := &plant.Plant{}
		if err == nil && parent.ID != 0 {
			current, err = t.Load(ctx, parent)
		}
		if err != nil {
			return err
		}
		next, warnings, err := in.Build(current)
		if err != nil {
			return err
		}
		out = Imported{Revision: parent, Tables: next, Changes: plant.Changes(current, next)}
		out.Warnings = convert(warnings, Storable)
		if len(out.Changes) == 0 && parent.ID == 0 {
			return fault.New("the files hold no rows").Fix("a new plant needs routings, a matrix or flows")
		}
		if len(out.Changes) > 0 {
			size := flow.Summarise(next)
			if math.IsInf(size.TotalTraffic, 0) {
				return fault.New("the traffic is too large to add up").Fix("check demand, transfer_batch and cost_factor")
			}
			out.Number, out.Machines, out.Parts, out.TotalTraffic = parent.Number+1, size.Machines, size.Parts, size.TotalTraffic
		}
		if in.DryRun {
			return nil
		}
		if len(out.Changes) > 0 {
			if err := t.storeChanges(ctx, &out, parent, current, in.Signature); err != nil {
				return err
			}
		}
		return t.remember(ctx, out.PlantID, in.Mapping)
	})
	return out, err
}

func (t *Tx) storeChanges(ctx context.Context, out *Imported, parent Revision, current *plant.Plant, by Signature) error {
	if err := t.addRevision(ctx, &out.Revision, parent.ID, "import", by); err != nil {
		return err
	}
	for _, change := range out.Changes {
		table, _ := plant.FindTable(change.Table)
		if err := t.copyChanges(ctx, out.ID, table, current, out.Tables); err != nil {
			return err
		}
	}
	return nil
}

// lockPlant returns the newest revision, which has no ID if there is no such plant.
func (t *Tx) lockPlant(ctx context.Context, name string) (Revision, error) {
	if err := t.q.Lock(ctx, name); err != nil {
		return Revision{}, err
	}
	row, err := t.q.NewestRevision(ctx, name)
	if errors.Is(err, pgx.ErrNoRows) {
		err = nil
	}
	return Revision{row, name}, err
}

// addRevision stores r, and its plant if that is new, and fills in the rest of r.
func (t *Tx) addRevision(ctx context.Context, r *Revision, parent int64, action string, by Signature) (err error) {
	if r.PlantID == 0 {
		if r.PlantID, err = t.q.InsertPlant(ctx, r.Plant); err != nil {
			return err
		}
	}
	r.Revision, err = t.q.InsertRevision(ctx, db.InsertRevisionParams{
		PlantID: r.PlantID, Number: r.Number, ParentID: Optional(parent), Message: Storable(by.Message), Author: Storable(by.Author),
		Machines: r.Machines, Parts: r.Parts, TotalTraffic: r.TotalTraffic, Warnings: r.Warnings,
	})
	if err != nil {
		return err
	}
	return t.Log(ctx, r.PlantID, action, r.Ref(), by)
}

func (t *Tx) remember(ctx context.Context, plantID int64, mapping any) error {
	body, err := json.Marshal(mapping)
	if err != nil {
		return err
	}
	return t.q.RememberMapping(ctx, plantID, body)
}

// Fork starts a new plant from a revision, whose rows it shares.
func (s *Store) Fork(ctx context.Context, ref, name string, by Signature) (fork Revision, err error) {
	if err := CheckName("plant", name); err != nil {
		return fork, err
	}
	err = s.InTx(ctx, func(t *Tx) error {
		source, err := t.Revision(ctx, ref)
		if err != nil {
			return err
		}
		if existing, err := t.lockPlant(ctx, name); err != nil {
			return err
		} else if existing.ID != 0 {
			return fault.New("there is already a plant %q", name).Fix("give the fork another name")
		}
		if by.Message == "" {
			by.Message = "fork of " + source.Ref()
		}
		fork = source
		fork.Plant, fork.PlantID, fork.Number = name, 0, 1
		var mapping json.RawMessage
		if err := t.Mapping(ctx, source.Plant, &mapping); err != nil {
			return err
		}
		if err := t.addRevision(ctx, &fork, source.ID, "fork", by); err != nil {
			return err
		}
		return t.remember(ctx, fork.PlantID, mapping)
	})
	return fork, err
}

// RowChange is a row of audit.diff_revisions.
type RowChange struct {
	Table   string         `json:"table"`
	Subject string         `json:"subject"`
	Change  string         `json:"change"`
	Key     map[string]any `json:"key"`
	Before  map[string]any `json:"before"`
	After   map[string]any `json:"after"`
}

// DiffRevisions lists the rows that differ.
func (s session) DiffRevisions(ctx context.Context, before, after Revision) ([]RowChange, error) {
	rows, _ := s.conn.Query(ctx, "SELECT table_name, subject, change, key, before, after FROM audit.diff_revisions($1, $2)", before.Ref(), after.Ref())
	changes, err := pgx.CollectRows(rows, pgx.RowToStructByPos[RowChange])
	return changes, explain(err)
}

// Optional is nil for a zero value.
func Optional[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

// Value is the zero value for nil.
func Value[T any](optional *T) (value T) {
	if optional != nil {
		return *optional
	}
	return value
}

// convert never returns nil, which would be NULL in SQL and null in JSON.
func convert[A, B any](from []A, each func(A) B) []B {
	to := make([]B, len(from))
	for i, a := range from {
		to[i] = each(a)
	}
	return to
}
