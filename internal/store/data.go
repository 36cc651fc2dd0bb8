package store

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/cellwright/cellwright/internal/plant"
)

// routings is the one table whose rows hold lists: a part's steps are parallel arrays.
const routings = "routings"

// loadedPlants are the revisions that were read last, by their ids. Revisions never change, and the
// runs of one night, or the visitors of one afternoon, mostly share a few.
type loadedPlants = lru.Cache[int64, *plant.Plant]

func newLoadedPlants() *loadedPlants {
	const mostLoaded = 4                                  // one of a million rows takes some hundred megabytes
	loaded, _ := lru.New[int64, *plant.Plant](mostLoaded) // it fails only for a size below 1
	return loaded
}

// Load returns a revision's tables, which the caller must not change: other callers may hold them too.
func (s session) Load(ctx context.Context, revision Revision) (*plant.Plant, error) {
	if loaded, found := s.loaded.Get(revision.ID); found {
		return loaded, nil
	}
	p := &plant.Plant{}
	var batch pgx.Batch
	for _, table := range plant.Tables {
		query := fmt.Sprintf("SELECT %s FROM store.%s WHERE revision_id = $1", strings.Join(sqlColumns(table), ", "), table.Name)
		batch.Queue(query, revision.ID).Query(func(rows pgx.Rows) error { return scanTable(rows, table, p) })
	}
	if err := s.conn.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, explain(err)
	}
	p.Sort()
	s.loaded.Add(revision.ID, p)
	return p, nil
}

func scanTable(rows pgx.Rows, table plant.Table, p *plant.Plant) error {
	for rows.Next() {
		var steps stepColumns
		row := table.Add(p)
		if err := rows.Scan(sqlValues(table.Fields(p, row), &steps)...); err != nil {
			return err
		}
		if table.Name == routings {
			p.Routings[row].Steps = steps.join()
		}
	}
	return rows.Err()
}

// addLayer stores the entries of a table in which a new revision differs from its parent.
// The migration that makes store.layers tells how they are read.
func (t *Tx) addLayer(ctx context.Context, revision int64, table plant.Table, before, after *plant.Plant) error {
	next, stop := iter.Pull(changedRows(revision, table, before, after))
	defer stop()
	source := pgx.CopyFromFunc(func() ([]any, error) {
		row, _ := next() // nil ends the copy
		return row, nil
	})
	columns := append([]string{"changed_in", "removed", "carried"}, sqlColumns(table)...)
	if _, err := t.Raw.CopyFrom(ctx, pgx.Identifier{"store", table.Name + "_changes"}, columns, source); err != nil {
		return err
	}
	_, err := t.Raw.Exec(ctx, "CALL store.add_layer($1, $2)", table.Name, revision)
	return err
}

// changedRows yields the rows for a table of changes, each valid until the next. A removal
// repeats the entry's last rows.
func changedRows(revision int64, table plant.Table, before, after *plant.Plant) iter.Seq[[]any] {
	const carried = false // store.add_layer adds such rows
	return func(yield func([]any) bool) {
		var steps stepColumns
		for was, is := range table.Join(before, after) {
			if table.SameEntry(before, was, after, is) {
				continue
			}
			removed := is.Len() == 0
			source, entry := after, is
			if removed {
				source, entry = before, was
			}
			for row := range entry.Rows() {
				if table.Name == routings {
					steps.split(source.Routings[row].Steps)
				}
				values := sqlValues(table.Fields(source, row), &steps)
				if !yield(append([]any{revision, removed, carried}, values...)) {
					return
				}
			}
		}
	}
}

func sqlColumns(table plant.Table) []string {
	var names []string
	for _, column := range table.FlatColumns() {
		names = append(names, cmp.Or(column.StoredAs, column.Name))
	}
	return names
}

// sqlValues makes a row's fields fit pgx, for reading and for writing. A routing's steps go through steps.
func sqlValues(fields []any, steps *stepColumns) []any {
	for i, field := range fields {
		switch field := field.(type) {
		case *plant.Number:
			fields[i] = (*number)(field)
		case *[]plant.Step:
			return append(fields[:i], &steps.numbers, &steps.machines, &steps.operations, &steps.setups, &steps.runs)
		}
	}
	return fields
}

// number is NULL where it is not stated.
type number plant.Number

func (n *number) ScanFloat64(v pgtype.Float8) error {
	*n = number{Value: v.Float64, Stated: v.Valid}
	return nil
}

func (n number) Float64Value() (pgtype.Float8, error) {
	return pgtype.Float8{Float64: n.Value, Valid: n.Stated}, nil
}

// stepColumns is a routing as the database holds it.
type stepColumns struct {
	numbers    pgtype.FlatArray[float64]
	machines   pgtype.FlatArray[string]
	operations pgtype.FlatArray[string]
	setups     pgtype.FlatArray[number]
	runs       pgtype.FlatArray[number]
}

// split fills the columns from steps, and reuses their memory.
func (c *stepColumns) split(steps []plant.Step) {
	c.numbers = c.numbers[:0]
	c.machines = c.machines[:0]
	c.operations = c.operations[:0]
	c.setups = c.setups[:0]
	c.runs = c.runs[:0]
	for _, step := range steps {
		c.numbers = append(c.numbers, step.Number)
		c.machines = append(c.machines, step.Machine)
		c.operations = append(c.operations, step.Operation)
		c.setups = append(c.setups, number(step.SetupMinutes))
		c.runs = append(c.runs, number(step.RunMinutes))
	}
}

func (c *stepColumns) join() []plant.Step {
	steps := make([]plant.Step, len(c.numbers))
	for i := range steps {
		steps[i] = plant.Step{
			Number:       c.numbers[i],
			Machine:      c.machines[i],
			Operation:    c.operations[i],
			SetupMinutes: plant.Number(c.setups[i]),
			RunMinutes:   plant.Number(c.runs[i]),
		}
	}
	return steps
}
