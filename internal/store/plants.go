package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/store/db"
)

// Revision is one state of a plant.
type Revision struct {
	ID           int64
	Plant        string
	PlantID      int64
	Number       int    // 3 in shop@3
	ParentID     *int64 // the revision that it was made from, which for a fork is in another plant
	Message      string
	Author       string
	CreatedAt    time.Time
	Machines     int // how many its tables name
	Parts        int
	TotalTraffic float64  // between all machines
	Warnings     []string // what the import warned of
}

// Ref is the revision's reference, such as shop@3.
func (r Revision) Ref() string { return fmt.Sprintf("%s@%d", r.Plant, r.Number) }

func revisionOf(row db.Revision, plant string) Revision {
	return Revision{
		ID:           row.ID,
		Plant:        plant,
		PlantID:      row.PlantID,
		Number:       row.Number,
		ParentID:     row.ParentID,
		Message:      row.Message,
		Author:       row.Author,
		CreatedAt:    row.CreatedAt,
		Machines:     row.Machines,
		Parts:        row.Parts,
		TotalTraffic: row.TotalTraffic,
		Warnings:     row.Warnings,
	}
}

// Revision resolves PLANT or PLANT@N.
func (s session) Revision(ctx context.Context, ref string) (Revision, error) {
	row, err := s.q.GetRevision(ctx, Storable(ref))
	if errors.Is(err, pgx.ErrNoRows) { // with no revision at all, the planner may skip the lookup that says why
		_, err = s.conn.Exec(ctx, "SELECT store.revision_id($1)", Storable(ref))
	}
	return revisionOf(row.Revision, row.Name), explain(err)
}

// Page picks the last entries of a numbered list. Its zero value picks all.
type Page struct {
	Last   int   // how many; 0 for all
	Before int64 // they have lower numbers than this; 0 for the newest
}

// Revisions lists a page of a plant's revisions, newest first.
func (s session) Revisions(ctx context.Context, name string, page Page) ([]Revision, error) {
	id, err := s.q.PlantID(ctx, Storable(name))
	if err != nil {
		return nil, explain(err)
	}
	rows, err := s.q.ListRevisions(ctx, id, int(min(page.Before, math.MaxInt32)), int64(page.Last))
	return convert(rows, func(row db.Revision) Revision { return revisionOf(row, name) }), explain(err)
}

// Plant is a plant's newest revision, and how many designs it has.
type Plant struct {
	Revision
	Designs  int64
	Archived bool
}

// PlantPage picks some of the plants. Its zero value picks all that are not archived.
type PlantPage struct {
	First        int    // how many; 0 for all
	After        string // their names come after this one
	WithArchived bool
}

// Plants lists a page of the plants, by name.
func (s session) Plants(ctx context.Context, page PlantPage) ([]Plant, error) {
	rows, err := s.q.ListPlants(ctx, Storable(page.After), page.WithArchived, int64(page.First))
	plants := convert(rows, func(row db.ListPlantsRow) Plant {
		return Plant{Revision: revisionOf(row.Revision, row.Name), Designs: row.Designs, Archived: row.Archived}
	})
	return plants, explain(err)
}

// Mapping reads what a plant remembers of its files into mapping, which it leaves alone if there is nothing.
func (s session) Mapping(ctx context.Context, name string, mapping any) error {
	body, err := s.q.GetMapping(ctx, Storable(name))
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return explain(err)
	}
	return json.Unmarshal(body, mapping)
}

func (t *Tx) rememberMapping(ctx context.Context, plantID int64, mapping any) error {
	body, err := json.Marshal(mapping)
	if err != nil {
		return err
	}
	return t.q.RememberMapping(ctx, plantID, body)
}

// Origin tells how a revision came about.
type Origin struct {
	Parent  string   // a reference; empty for the first revision of a plant that is no fork
	Changed []string // the tables in which it differs from that
}

// Origins gives the origin of each revision, by its ID.
func (s session) Origins(ctx context.Context, revisions []Revision) (map[int64]Origin, error) {
	const query = `SELECT r.id, coalesce(p.name || '@' || parent.number, ''),
		       ARRAY(SELECT t.name FROM store.plant_tables t
		             JOIN store.layers l ON (l.table_name, l.plant_id, l.revision_id) = (t.name COLLATE "C", r.plant_id, r.id)
		             ORDER BY t.position)
		FROM store.revisions r
		LEFT JOIN store.revisions parent ON parent.id = r.parent_id
		LEFT JOIN store.plants p ON p.id = parent.plant_id
		WHERE r.id = ANY ($1)`
	rows, _ := s.conn.Query(ctx, query, convert(revisions, func(r Revision) int64 { return r.ID }))
	origins := map[int64]Origin{}
	var id int64
	var origin Origin
	_, err := pgx.ForEachRow(rows, []any{&id, &origin.Parent, &origin.Changed}, func() error {
		origins[id] = origin
		return nil
	})
	return origins, explain(err)
}

// IsArchived reports whether a plant is closed to new work.
func (s session) IsArchived(ctx context.Context, plantID int64) (bool, error) {
	_, err := s.q.ArchivedName(ctx, plantID)
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	}
	return err == nil, explain(err)
}

// HasArchived reports whether any plant is archived.
func (s session) HasArchived(ctx context.Context) (bool, error) {
	has, err := s.q.HasArchived(ctx)
	return has, explain(err)
}
