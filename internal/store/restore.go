package store

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/migrations"
)

// jobsSchema is the first schema that keeps leases in store.jobs.
const jobsSchema = 7

const restoreElsewhere = "restore into an empty one: set CELLWRIGHT_HOME to a new folder, or name another --database"

// Restore loads a backup of this or an earlier release into a database that holds no plant and no account.
// The rows go into the schema that they came from, and migrate as any database would.
func (s *Store) Restore(ctx context.Context, backup fs.FS) error {
	var m manifest
	body, err := fs.ReadFile(backup, manifestName)
	if err != nil || json.Unmarshal(body, &m) != nil || m.Schema < 1 {
		return fault.New("this is no backup of cellwright's").Fix("give a file that `cellwright db backup` wrote")
	}
	if err := refuseNewer(m.Schema); err != nil {
		return err
	}
	if err := s.refuseAccounts(ctx); err != nil {
		return err
	}
	load := func(t *Tx) error { return t.loadBackup(ctx, backup, m) }
	if m.Schema == migrations.Latest {
		return s.whileEmpty(ctx, load)
	}
	return explain(migrations.Exclusively(ctx, s.pool, func(migrator migrations.Migrator) error {
		auditors, err := s.auditors(ctx)
		if err != nil {
			return err
		}
		if err := s.dropSchemas(ctx); err != nil {
			return err
		}
		if err := migrator.UpTo(ctx, m.Schema); err != nil {
			return err
		}
		s.pool.Reset() // whose connections have prepared statements on the tables that were dropped
		// Whether or not the rows go in, the database must be left fit for use.
		loadErr := s.whileEmpty(ctx, load)
		if err := migrator.UpTo(ctx, migrations.Latest); err != nil {
			return errors.Join(loadErr, err)
		}
		return errors.Join(loadErr, s.admitAuditors(ctx, auditors))
	}))
}

// refuseAccounts keeps a restore from dropping the database's accounts, or mixing them with the backup's.
func (s *Store) refuseAccounts(ctx context.Context) error {
	has, err := s.HasUsers(ctx)
	if has {
		return fault.Conflict("the database already holds accounts, and a restore never overwrites").Fix(restoreElsewhere)
	}
	return err
}

// whileEmpty runs a transaction during which no plant can appear, and only if there is none.
func (s *Store) whileEmpty(ctx context.Context, work func(*Tx) error) error {
	return s.InTx(ctx, func(t *Tx) error {
		if err := t.LiftTimeouts(ctx); err != nil {
			return err
		}
		if _, err := t.Raw.Exec(ctx, "LOCK store.plants"); err != nil {
			return err
		}
		var inUse bool
		if err := t.Raw.QueryRow(ctx, "SELECT EXISTS (SELECT FROM store.plants)").Scan(&inUse); err != nil {
			return err
		}
		if inUse {
			return fault.Conflict("the database already holds plants, and a restore never overwrites").Fix(restoreElsewhere)
		}
		return work(t)
	})
}

// dropSchemas takes an empty database back to before its first migration, unless that
// would take anything of the user's with it. River's tables stay.
func (s *Store) dropSchemas(ctx context.Context) error {
	versionTable, err := migrations.VersionTable(ctx, s.pool)
	if err != nil {
		return err
	}
	// Each of our own views in schema audit has a comment, which tells it from most of the user's.
	const countOthers = `SELECT count(*) FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND relpersistence <> 't' AND nspname <> 'store'
		  AND NOT (nspname = 'audit' AND relkind = 'v' AND obj_description(c.oid, 'pg_class') IS NOT NULL)`
	return s.whileEmpty(ctx, func(t *Tx) error {
		var before, after int
		if err := t.Raw.QueryRow(ctx, countOthers).Scan(&before); err != nil {
			return err
		}
		if _, err := t.Raw.Exec(ctx, "DROP SCHEMA audit, store CASCADE"); err != nil {
			return err
		}
		if err := t.Raw.QueryRow(ctx, countOthers).Scan(&after); err != nil {
			return err
		}
		if after < before {
			return fault.Conflict("a backup of an earlier release needs cellwright's schemas made anew, and tables or views of yours depend on them").
				Fix("nothing was changed; restore into a new database, and make your own views afterwards")
		}
		_, err := t.Raw.Exec(ctx, "DELETE FROM "+versionTable+" WHERE version_id > 0")
		return err
	})
}

// auditors lists, as SQL names them, the roles that have been given the audit views.
func (s *Store) auditors(ctx context.Context) ([]string, error) {
	const query = `SELECT grantee::regrole::text FROM pg_class, aclexplode(relacl)
		WHERE oid = 'audit.designs'::regclass AND privilege_type = 'SELECT' AND grantee NOT IN (0, relowner)`
	rows, _ := s.pool.Query(ctx, query)
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

// admitAuditors grants what sql/auditor.sql does.
func (s *Store) admitAuditors(ctx context.Context, roles []string) error {
	for _, role := range roles {
		_, err := s.pool.Exec(ctx, "GRANT USAGE ON SCHEMA audit TO "+role+
			"; GRANT SELECT ON ALL TABLES IN SCHEMA audit TO "+role+
			"; ALTER DEFAULT PRIVILEGES IN SCHEMA audit GRANT SELECT ON TABLES TO "+role)
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *Tx) loadBackup(ctx context.Context, backup fs.FS, m manifest) error {
	tables, err := t.inLoadingOrder(ctx, m.Tables)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := t.loadTable(ctx, backup, table); err != nil {
			return fault.New("cannot restore %s: %w", table, err).Fix("nothing was stored; the backup may be damaged")
		}
	}
	for sequence, value := range m.Sequences {
		if _, err := t.Raw.Exec(ctx, "SELECT setval($1::text::regclass, $2)", inStore(sequence), value); err != nil {
			return err
		}
	}
	// River's queue is not in a backup. The first worker enlists each lapsed job again.
	requeue := "UPDATE store.jobs SET state = 'queued', river_job_id = 0, trouble = NULL, expires_at = now() WHERE finished_at IS NULL"
	if m.Schema < jobsSchema {
		requeue = "UPDATE store.run_states SET state = 'queued', job_id = 0, expires_at = now() WHERE finished_at IS NULL"
	}
	_, err = t.Raw.Exec(ctx, requeue)
	return err
}

// inLoadingOrder sorts tables by their longest chain of foreign keys, so that each comes
// after those that it refers to. The order in a backup's manifest says nothing of that.
func (t *Tx) inLoadingOrder(ctx context.Context, tables []string) ([]string, error) {
	const query = `WITH RECURSIVE chain (name, reached, length) AS (
			SELECT name, to_regclass(format('store.%I', name))::oid, 0 FROM unnest($1::text[]) AS name
			UNION
			SELECT name, confrelid, length + 1 FROM chain JOIN pg_constraint ON conrelid = reached
			WHERE contype = 'f' AND confrelid <> conrelid
		)
		SELECT name FROM chain GROUP BY name ORDER BY max(length), name`
	rows, _ := t.Raw.Query(ctx, query, tables)
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

func (t *Tx) loadTable(ctx context.Context, backup fs.FS, table string) error {
	file, err := backup.Open(table + tableSuffix)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = t.Raw.Conn().PgConn().CopyFrom(ctx, file, "COPY "+inStore(table)+" FROM STDIN")
	return err
}
