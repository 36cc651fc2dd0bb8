package store

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/migrations"
)

// manifest opens a backup, which is a zip file with one more entry for each
// table, in COPY's text format.
type manifest struct {
	Schema    int64            `json:"schema"`
	Tables    []string         `json:"tables"` // each after those that it refers to
	Sequences map[string]int64 `json:"sequences"`
}

const manifestName = "manifest.json"

// Backup writes one consistent state of the database, while others go on working.
func (s *Store) Backup(ctx context.Context, w io.Writer) error {
	snapshot := pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}
	return explain(pgx.BeginTxFunc(ctx, s.pool, snapshot, func(tx pgx.Tx) error {
		m := manifest{Schema: migrations.Latest}
		// A table is made after those that it refers to, and keeps that rank through a restore.
		err := tx.QueryRow(ctx, `SELECT
			(SELECT array_agg(relname::text ORDER BY oid) FROM pg_class
			 WHERE relnamespace = 'store'::regnamespace AND relkind = 'r' AND relname <> 'workers'),
			(SELECT coalesce(jsonb_object_agg(sequencename, last_value), '{}') FROM pg_sequences
			 WHERE schemaname = 'store' AND last_value IS NOT NULL),
			set_config('DateStyle', 'ISO', true) || set_config('extra_float_digits', '3', true)`).Scan(&m.Tables, &m.Sequences, nil)
		if err != nil {
			return err
		}
		archive := zip.NewWriter(w)
		create := func(name string) (io.Writer, error) {
			return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
		}
		entry, err := create(manifestName)
		if err != nil {
			return err
		}
		if err := json.NewEncoder(entry).Encode(m); err != nil {
			return err
		}
		for _, table := range m.Tables {
			if entry, err = create(table + ".copy"); err == nil {
				_, err = tx.Conn().PgConn().CopyTo(ctx, entry, "COPY "+inStore(table)+" TO STDOUT")
			}
			if err != nil {
				return err
			}
		}
		return archive.Close()
	}))
}

func inStore(name string) string { return pgx.Identifier{"store", name}.Sanitize() }

// Restore loads a backup of this or an earlier release into a database that holds no plant.
func (s *Store) Restore(ctx context.Context, backup fs.FS) error {
	var m manifest
	body, err := fs.ReadFile(backup, manifestName)
	if err != nil || json.Unmarshal(body, &m) != nil || m.Schema < 1 {
		return fault.New("this is no backup of cellwright's").Fix("give a file that `cellwright db backup` wrote")
	}
	if err := refuseNewer(m.Schema); err != nil {
		return err
	}
	if m.Schema < migrations.Latest {
		// The rows go into the schema that they came from, and migrate as any database would.
		err := s.whileEmpty(ctx, func(t *Tx) error {
			_, err := t.Raw.Exec(ctx, fmt.Sprintf("DROP SCHEMA audit, store, %s CASCADE; DROP TABLE %s", migrations.RiverSchema, migrations.VersionTable))
			return err
		})
		if err == nil {
			err = migrations.UpTo(ctx, s.pool, m.Schema)
		}
		if err != nil {
			return err
		}
	}
	err = s.whileEmpty(ctx, func(t *Tx) error { return t.load(ctx, backup, m) })
	return errors.Join(err, migrations.UpTo(ctx, s.pool, migrations.Latest))
}

func (s *Store) whileEmpty(ctx context.Context, work func(*Tx) error) error {
	return s.InTx(ctx, func(t *Tx) error {
		if _, err := t.Raw.Exec(ctx, "LOCK store.plants"); err != nil {
			return err
		}
		var plants int
		if err := t.Raw.QueryRow(ctx, "SELECT count(*) FROM store.plants").Scan(&plants); err != nil {
			return err
		}
		if plants > 0 {
			return fault.New("the database already holds plants, and a restore never overwrites").
				Fix("restore into an empty one: set CELLWRIGHT_HOME to a new folder, or name another --database")
		}
		return work(t)
	})
}

func (t *Tx) load(ctx context.Context, backup fs.FS, m manifest) error {
	for _, table := range m.Tables {
		file, err := backup.Open(table + ".copy")
		if err == nil {
			_, err = t.Raw.Conn().PgConn().CopyFrom(ctx, file, "COPY "+inStore(table)+" FROM STDIN")
			file.Close()
		}
		if err != nil {
			return fault.New("cannot restore %s: %w", table, err).Fix("nothing was stored; the backup may be damaged")
		}
	}
	for sequence, value := range m.Sequences {
		if _, err := t.Raw.Exec(ctx, "SELECT setval($1::regclass, $2)", inStore(sequence), value); err != nil {
			return err
		}
	}
	// River's jobs are not in a backup. The first worker gives each lapsed run a new one.
	_, err := t.Raw.Exec(ctx, "UPDATE store.run_states SET state = 'queued', job_id = 0, expires_at = now() WHERE finished_at IS NULL")
	return err
}
