// Package migrations holds the database's schema as goose migrations.
//
// A released migration is never edited: a change is a new file with a higher number.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// Latest is the schema version that this build works with.
var Latest = latest()

// RiverSchema holds River's tables, apart from those of any other application.
const RiverSchema = "queue"

// riverPin is a migration of ours that brings River's tables to a version of River's own numbering.
type riverPin struct {
	migration    int64
	riverVersion int
}

// riverPins gains a line whenever an upgrade of River brings a migration.
var riverPins = []riverPin{{migration: 5, riverVersion: 8}}

//go:embed *.sql
var files embed.FS

func latest() int64 {
	newest := riverPins[len(riverPins)-1].migration
	entries, _ := files.ReadDir(".") // an embedded folder can always be read
	for _, entry := range entries {
		number, _ := goose.NumericComponent(entry.Name()) // goose itself refuses a name without one
		newest = max(newest, number)
	}
	return newest
}

// Migrator changes the schema while no other process does.
type Migrator struct{ pool *pgxpool.Pool }

// Exclusively waits for its turn, and calls work. The pool needs three connections.
//
// The lock is goose's own, so that earlier releases take turns too. It is held by a
// transaction and not by a session, which a connection pooler would not keep together.
func Exclusively(ctx context.Context, pool *pgxpool.Pool, work func(Migrator) error) error {
	tx, err := pool.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback(context.WithoutCancel(ctx)) //nolint:errcheck // A broken connection gives up its lock too.
	if _, err := tx.Exec(ctx, "SET LOCAL idle_in_transaction_session_timeout = 0; "+NoTimeouts); err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock($1)", lock.DefaultLockID); err != nil {
		return err
	}
	return work(Migrator{pool})
}

// NoTimeouts lifts, for one transaction, whichever limits on its work the server knows.
const NoTimeouts = `SET LOCAL statement_timeout = 0;
	SELECT set_config(name, '0', true)
	FROM unnest(ARRAY['lock_timeout', 'transaction_timeout']) AS name
	WHERE current_setting(name, true) IS NOT NULL`

// UpTo applies the migrations that the database lacks, up to a version. An interrupted
// call goes on from the last whole migration.
func (m Migrator) UpTo(ctx context.Context, version int64) error {
	table, err := m.prepareVersionTable(ctx)
	if err != nil {
		return err
	}
	var goMigrations []*goose.Migration
	for _, pin := range riverPins {
		up := func(ctx context.Context, _ *sql.DB) error { return m.migrateRiver(ctx, pin.riverVersion) }
		goMigrations = append(goMigrations, goose.NewGoMigration(pin.migration, &goose.GoFunc{RunDB: up}, nil))
	}
	db := stdlib.OpenDBFromPool(m.pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files,
		goose.WithDisableGlobalRegistry(true),
		goose.WithTableName(table),
		goose.WithGoMigrations(goMigrations...),
	)
	if err != nil {
		return err
	}
	_, err = provider.UpTo(ctx, version)
	return err
}

// migrateRiver's steps cannot share a transaction, but each is whole and recorded.
func (m Migrator) migrateRiver(ctx context.Context, riverVersion int) error {
	if _, err := m.pool.Exec(ctx, "CREATE SCHEMA IF NOT EXISTS "+RiverSchema); err != nil {
		return err
	}
	config := &rivermigrate.Config{Schema: RiverSchema, Logger: slog.New(slog.DiscardHandler)}
	migrator, err := rivermigrate.New(riverpgxv5.New(m.pool), config)
	if err != nil {
		return err
	}
	applied, err := migrator.ExistingVersions(ctx)
	if err != nil || len(applied) >= riverVersion {
		return err
	}
	_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, &rivermigrate.MigrateOpts{TargetVersion: riverVersion})
	return err
}

// versionTable records the applied migrations, apart from those of any other application.
// It stands in schema public, where every release looks for it, or beside River's tables
// if the role may not create it there.
const versionTable = "cellwright_migrations"

// VersionTable returns the qualified name of the table of applied migrations, or "" if there is none yet.
func VersionTable(ctx context.Context, pool *pgxpool.Pool) (string, error) {
	const query = `SELECT nspname || '.' || relname
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE relname = $1 AND nspname IN ('public', $2)`
	var name string
	err := pool.QueryRow(ctx, query, versionTable, RiverSchema).Scan(&name)
	if errors.Is(err, pgx.ErrNoRows) {
		return "", nil
	}
	return name, err
}

// Applied returns the database's schema version, which is 0 for an empty one.
func Applied(ctx context.Context, pool *pgxpool.Pool) (int64, error) {
	table, err := VersionTable(ctx, pool)
	if err != nil || table == "" {
		return 0, err
	}
	var version int64
	err = pool.QueryRow(ctx, "SELECT coalesce(max(version_id), 0) FROM "+table).Scan(&version)
	return version, err
}

// prepareVersionTable returns the table's name, having chosen its schema if it is yet to be made.
func (m Migrator) prepareVersionTable(ctx context.Context) (string, error) {
	table, err := VersionTable(ctx, m.pool)
	if err != nil || table != "" {
		return table, err
	}
	const mayUsePublic = `SELECT EXISTS (SELECT FROM pg_namespace
		WHERE nspname = 'public' AND has_schema_privilege(oid, 'CREATE') AND has_schema_privilege(oid, 'USAGE'))`
	var inPublic bool
	if err := m.pool.QueryRow(ctx, mayUsePublic).Scan(&inPublic); err != nil {
		return "", err
	}
	if inPublic {
		return "public." + versionTable, nil
	}
	_, err = m.pool.Exec(ctx, "CREATE SCHEMA IF NOT EXISTS "+RiverSchema)
	return RiverSchema + "." + versionTable, err
}
