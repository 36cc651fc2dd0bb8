package store

import (
	"archive/zip"
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/migrations"
)

// manifest opens a backup, which is a zip file with one more entry for each
// table, in COPY's text format.
type manifest struct {
	Schema    int64            `json:"schema"`
	Tables    []string         `json:"tables"`
	Sequences map[string]int64 `json:"sequences"`
}

const (
	manifestName = "manifest.json"
	tableSuffix  = ".copy"
)

// Backup writes one consistent state of the database, while others go on working.
func (s *Store) Backup(ctx context.Context, w io.Writer) error {
	return s.inTx(ctx, "ISOLATION LEVEL REPEATABLE READ READ ONLY", func(t *Tx) error {
		if err := t.LiftTimeouts(ctx); err != nil {
			return err
		}
		// Any server must read these values back exactly, whatever its own settings.
		if _, err := t.Raw.Exec(ctx, "SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3"); err != nil {
			return err
		}
		m, err := t.describeContents(ctx)
		if err != nil {
			return err
		}
		archive := zip.NewWriter(w)
		entry, err := createEntry(archive, manifestName)
		if err != nil {
			return err
		}
		if err := json.NewEncoder(entry).Encode(m); err != nil {
			return err
		}
		for _, table := range m.Tables {
			entry, err := createEntry(archive, table+tableSuffix)
			if err != nil {
				return err
			}
			if _, err := t.Raw.Conn().PgConn().CopyTo(ctx, entry, "COPY "+inStore(table)+" TO STDOUT"); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}

// describeContents lists all of schema store but the live workers and who is signing in, which are no history.
func (t *Tx) describeContents(ctx context.Context) (manifest, error) {
	const query = `SELECT
		(SELECT array_agg(tablename::text ORDER BY tablename) FROM pg_tables
		 WHERE schemaname = 'store' AND tablename NOT IN ('workers', 'sessions', 'password_attempts')),
		(SELECT coalesce(jsonb_object_agg(sequencename, last_value), '{}') FROM pg_sequences
		 WHERE schemaname = 'store' AND last_value IS NOT NULL)`
	m := manifest{Schema: migrations.Latest}
	err := t.Raw.QueryRow(ctx, query).Scan(&m.Tables, &m.Sequences)
	return m, err
}

func createEntry(archive *zip.Writer, name string) (io.Writer, error) {
	return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
}

func inStore(name string) string { return pgx.Identifier{"store", name}.Sanitize() }
