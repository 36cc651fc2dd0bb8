package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/plant"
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

// DiffPage gives some of the rows of [session.DiffRevisions], of one table or with no name of all. It counts all rows of all tables.
func (s session) DiffPage(ctx context.Context, before, after Revision, table string, skip, most int) (rows []RowChange, counts []plant.Change, err error) {
	const query = `WITH diff AS MATERIALIZED (
			SELECT table_name AS "table", subject, change, key, before, after, ordinality FROM audit.diff_revisions($1, $2) WITH ORDINALITY
		), page AS (
			SELECT * FROM diff WHERE $3 IN ("table", '') ORDER BY ordinality OFFSET $4 LIMIT nullif($5::bigint, 0)
		), counts AS (
			SELECT "table", min(ordinality) AS first,
			       count(*) FILTER (WHERE change = 'added') AS added,
			       count(*) FILTER (WHERE change = 'changed') AS changed,
			       count(*) FILTER (WHERE change = 'removed') AS removed
			FROM diff GROUP BY "table"
		)
		SELECT (SELECT coalesce(json_agg(page ORDER BY ordinality), '[]') FROM page),
		       (SELECT coalesce(json_agg(counts ORDER BY first), '[]') FROM counts)`
	err = s.conn.QueryRow(ctx, query, before.Ref(), after.Ref(), Storable(table), skip, most).Scan(&rows, &counts)
	return rows, counts, explain(err)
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
