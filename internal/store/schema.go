package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/migrations"
)

// ErrNewerSchema means that a later release has migrated the database.
var ErrNewerSchema = errors.New("the database was written by a newer cellwright")

// CheckSchema returns the schema's version, which is 0 for an empty database.
func (s *Store) CheckSchema(ctx context.Context) (int64, error) {
	version, err := migrations.Applied(ctx, s.pool)
	if err != nil {
		return 0, explain(err)
	}
	return version, refuseNewer(version)
}

func refuseNewer(version int64) error {
	if version <= migrations.Latest {
		return nil
	}
	return fault.Conflict("%w: its schema is version %d, and this build knows %d", ErrNewerSchema, version, migrations.Latest).
		Fix("upgrade cellwright")
}

// migrate brings the schema up to date. A role that may not even read its version, as an
// auditor's, goes on with the schema as it is.
func (s *Store) migrate(ctx context.Context) error {
	version, err := s.CheckSchema(ctx)
	if sqlState(err) == notPermitted {
		return nil
	}
	if err != nil || version == migrations.Latest {
		return err
	}
	err = migrations.Exclusively(ctx, s.pool, func(m migrations.Migrator) error {
		if err := s.refuseForeignSchemas(ctx); err != nil {
			return err
		}
		return m.UpTo(ctx, migrations.Latest)
	})
	switch {
	case err == nil || fault.Remedy(err) != "":
		return err
	case sqlState(err) == notPermitted:
		return fault.Failure("cannot bring the database's schema up to date: %w", err).
			Fix("run any command once as the role that owns cellwright's tables; the first time, that role needs CREATE on the database")
	default:
		return fault.Failure("cannot bring the database's schema up to date: %w", err).
			Fix("nothing is lost, and the next command goes on from here")
	}
}

// refuseForeignSchemas looks, before anything is made, for a schema that has the name of
// one of ours, although the migration that makes it has not run.
func (s *Store) refuseForeignSchemas(ctx context.Context) error {
	version, err := s.CheckSchema(ctx)
	if err != nil {
		return err
	}
	// An interrupted first start may have left River's schema empty, or with the table of versions.
	const query = `SELECT nspname FROM pg_namespace n
		WHERE nspname = 'store' AND $1 < 1
		   OR nspname = 'audit' AND $1 < 3
		   OR nspname = $2 AND $1 < 1 AND EXISTS (
		          SELECT FROM pg_class WHERE relnamespace = n.oid AND relname NOT LIKE 'cellwright%')
		ORDER BY nspname`
	rows, _ := s.pool.Query(ctx, query, version, migrations.RiverSchema)
	foreign, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil || len(foreign) == 0 {
		return err
	}
	return fault.Conflict("the database has a schema that is not cellwright's, under a name that cellwright needs: %s", fault.List(foreign)).
		Fix("nothing was changed; give cellwright a database of its own, or rename that schema")
}
