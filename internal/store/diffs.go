package store

import (
	"context"

	"github.com/jackc/pgx/v5"
)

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
	const query = "SELECT table_name, subject, change, key, before, after FROM audit.diff_revisions($1, $2)"
	rows, _ := s.conn.Query(ctx, query, before.Ref(), after.Ref())
	changes, err := pgx.CollectRows(rows, pgx.RowToStructByPos[RowChange])
	return changes, explain(err)
}

// Move is a row of audit.diff_designs.
type Move struct {
	Kind     string // machine, part or placement
	Name     string
	Change   string // moved, added, removed or rerouted
	From, To *string
	Distance *float64
}

// DiffDesigns lists what differs between two versions.
func (s session) DiffDesigns(ctx context.Context, beforeRef, afterRef string) ([]Move, error) {
	const query = "SELECT kind, name, change, from_cell, to_cell, distance FROM audit.diff_designs($1, $2)"
	rows, _ := s.conn.Query(ctx, query, beforeRef, afterRef)
	moves, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Move])
	return moves, explain(err)
}
