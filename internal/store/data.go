package store

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/cellwright/cellwright/internal/plant"
)

// loadedPlant is the revision that was read last. Revisions never change, and the
// runs of one night mostly share one.
type loadedPlant struct {
	revision int64
	plant    *plant.Plant
}

// Load returns a revision's tables, which the caller must not change.
func (s session) Load(ctx context.Context, revision Revision) (*plant.Plant, error) {
	if last := s.loaded.Load(); last != nil && last.revision == revision.ID {
		return last.plant, nil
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
	s.loaded.Store(&loadedPlant{revision.ID, p})
	return p, nil
}

func scanTable(rows pgx.Rows, table plant.Table, p *plant.Plant) error {
	for rows.Next() {
		var steps stepColumns
		row := table.Add(p)
		if err := rows.Scan(adapt(table.Fields(p, row), &steps)...); err != nil {
			return err
		}
		if table.Name == "routings" {
			p.Routings[row].Steps = steps.join()
		}
	}
	return rows.Err()
}

// copyChanges stores the entries in which a new revision differs from its parent.
// A removal repeats the entry's last rows.
func (t *Tx) copyChanges(ctx context.Context, revision int64, table plant.Table, before, after *plant.Plant) error {
	changes := func(yield func([]any) bool) {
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
				if table.Name == "routings" {
					steps.split(source.Routings[row].Steps)
				}
				if !yield(append([]any{revision, removed}, adapt(table.Fields(source, row), &steps)...)) {
					return
				}
			}
		}
	}
	next, stop := iter.Pull(changes)
	defer stop()
	_, err := t.Raw.CopyFrom(ctx, pgx.Identifier{"store", table.Name + "_changes"},
		append([]string{"changed_in", "removed"}, sqlColumns(table)...),
		pgx.CopyFromFunc(func() ([]any, error) {
			row, _ := next()
			return row, nil
		}))
	return err
}

func sqlColumns(table plant.Table) []string {
	var names []string
	for _, column := range table.FlatColumns() {
		names = append(names, cmp.Or(column.StoredAs, column.Name))
	}
	return names
}

// adapt makes a row's fields fit pgx, for reading and for writing.
func adapt(fields []any, steps *stepColumns) []any {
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
	numbers              pgtype.FlatArray[float64]
	machines, operations pgtype.FlatArray[string]
	setups, runs         pgtype.FlatArray[number]
}

func (c *stepColumns) split(steps []plant.Step) {
	*c = stepColumns{c.numbers[:0], c.machines[:0], c.operations[:0], c.setups[:0], c.runs[:0]}
	for _, step := range steps {
		c.numbers = append(c.numbers, step.Number)
		c.machines, c.operations = append(c.machines, step.Machine), append(c.operations, step.Operation)
		c.setups, c.runs = append(c.setups, number(step.SetupMinutes)), append(c.runs, number(step.RunMinutes))
	}
}

func (c *stepColumns) join() []plant.Step {
	steps := make([]plant.Step, len(c.numbers))
	for i := range steps {
		steps[i] = plant.Step{
			Number: c.numbers[i], Machine: c.machines[i], Operation: c.operations[i],
			SetupMinutes: plant.Number(c.setups[i]), RunMinutes: plant.Number(c.runs[i]),
		}
	}
	return steps
}
