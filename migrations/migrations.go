// Package migrations holds the database's schema as goose migrations.
//
// A released migration is never edited: a change is a file with a new, higher number.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"log/slog"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// Latest is the schema version that this build works with.
var Latest = latest()

// riverTables is the one migration that is written in Go.
const riverTables = 5

func latest() int64 {
	newest := int64(riverTables)
	entries, _ := files.ReadDir(".") // an embedded folder can always be read
	for _, entry := range entries {
		number, _ := goose.NumericComponent(entry.Name()) // goose itself refuses a name without one
		newest = max(newest, number)
	}
	return newest
}

// VersionTable records the applied migrations, apart from those of any other application.
const VersionTable = "public.cellwright_migrations"

// RiverSchema holds River's tables, apart from those of any other application.
const RiverSchema = "queue"

//go:embed *.sql
var files embed.FS

// UpTo applies the migrations that the database lacks, up to a version. Concurrent
// calls take turns, and an interrupted call goes on from the last whole migration.
// The pool needs two connections.
func UpTo(ctx context.Context, pool *pgxpool.Pool, version int64) error {
	const pollSeconds, polls = 1, 3600
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(pollSeconds, polls))
	if err != nil {
		return err
	}
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files,
		goose.WithSessionLocker(locker),
		goose.WithDisableGlobalRegistry(true),
		goose.WithTableName(VersionTable),
		goose.WithGoMigrations(riverMigration(riverTables, pool, 8)),
	)
	if err != nil {
		return err
	}
	_, err = provider.UpTo(ctx, version)
	return err
}

// riverMigration brings River's tables to a pinned version of River's own
// numbering. Its steps cannot share a transaction, but each is whole and recorded.
func riverMigration(version int64, pool *pgxpool.Pool, riverVersion int) *goose.Migration {
	up := func(ctx context.Context, _ *sql.DB) error {
		if _, err := pool.Exec(ctx, "CREATE SCHEMA IF NOT EXISTS "+RiverSchema); err != nil {
			return err
		}
		migrator, err := rivermigrate.New(riverpgxv5.New(pool),
			&rivermigrate.Config{Schema: RiverSchema, Logger: slog.New(slog.DiscardHandler)})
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
	return goose.NewGoMigration(version, &goose.GoFunc{RunDB: up}, nil)
}
