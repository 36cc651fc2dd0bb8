// Package store keeps plants, runs and designs in PostgreSQL.
//
// The queries are in sql/queries, from which sqlc writes package db. The tables
// of a plant's data all have one form, and are read and written here by COPY and
// by queries built from [plant.Tables].
package store

//go:generate go run github.com/sqlc-dev/sqlc/cmd/sqlc@v1.31.1 generate --file ../../sqlc.yaml

import (
	"context"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
	"github.com/cellwright/cellwright/migrations"
)

// The SQLSTATEs that are told apart.
const (
	noDataFound    = "P0002"
	syntaxError    = "42601"
	undefinedTable = "42P01"
	notPermitted   = "42501"
	startingUp     = "57P03"
)

// Store is an open database. It is safe for concurrent use.
type Store struct {
	session
	pool *pgxpool.Pool
}

// Tx is a transaction, which can do all that a [Store] reads.
type Tx struct {
	session
	Raw pgx.Tx // for River, whose jobs change with our rows
}

type connection interface {
	db.DBTX
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
}

type session struct {
	conn   connection
	q      *db.Queries
	loaded *atomic.Pointer[loadedPlant]
}

// Options tune the connections.
type Options struct {
	Connections int // 0 for a few
	// IdleLimit has the server end a transaction whose process is frozen. 0 for never.
	IdleLimit time.Duration
}

// Open connects, and brings the schema up to date.
func Open(ctx context.Context, url string, options Options) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil { // whose text may hold the password
		return nil, fault.Usage("the database's address cannot be read").
			Fix("write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with odd characters percent-encoded")
	}
	config.MaxConns = int32(max(4, options.Connections))
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = 10 * time.Second
	}
	settings := config.ConnConfig.RuntimeParams
	settings["application_name"], settings["jit"], settings["client_encoding"] = "cellwright", "off", "UTF8"
	settings["default_transaction_isolation"] = "read committed" // numbering under a lock relies on it
	if options.IdleLimit > 0 {
		settings["idle_in_transaction_session_timeout"] = strconv.FormatInt(options.IdleLimit.Milliseconds(), 10)
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	s := &Store{session{pool, db.New(pool), new(atomic.Pointer[loadedPlant])}, pool}
	if err := s.prepare(ctx); err != nil {
		pool.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) prepare(ctx context.Context) error {
	conn, err := s.pool.Acquire(ctx)
	for tries := 0; sqlState(err) == startingUp && tries < 300; tries++ {
		time.Sleep(100 * time.Millisecond)
		conn, err = s.pool.Acquire(ctx)
	}
	if err != nil {
		return unreachable(s.pool.Config().ConnConfig, err)
	}
	server := conn.Conn().PgConn()
	version, encoding := server.ParameterStatus("server_version"), server.ParameterStatus("server_encoding")
	conn.Release()
	if major, _ := strconv.Atoi(version[:min(2, len(version))]); major < 14 || encoding != "UTF8" {
		return fault.New("the database is in %s on PostgreSQL %s", encoding, version).Fix("use a UTF8 database on PostgreSQL 14 or later")
	}
	schema, err := s.CheckSchema(ctx)
	if err != nil || schema == migrations.Latest {
		return err
	}
	if err := migrations.UpTo(ctx, s.pool, migrations.Latest); err != nil {
		return fault.New("cannot bring the database's schema up to date: %w", err).Fix("run any command once as the database's owner")
	}
	return nil
}

func unreachable(config *pgx.ConnConfig, cause error) error {
	const remedy = "check --database or CELLWRIGHT_DATABASE_URL, and that the server is up"
	// A password with a bare @ or / spills into these, which the cause repeats.
	if strings.ContainsAny(config.Database+config.Host, "@") {
		return fault.New("cannot reach the database").Fix("%s; percent-encode odd characters in the password", remedy)
	}
	text := cause.Error()
	if config.Password != "" && config.Password != config.User && config.Password != config.Database {
		text = strings.ReplaceAll(text, config.Password, "***")
	}
	return fault.New("cannot reach the database: %s", text).Fix(remedy)
}

// ErrNewerSchema means that a later release has migrated the database.
var ErrNewerSchema = errors.New("the database was written by a newer cellwright")

// CheckSchema returns the schema's version, which is 0 for an empty database.
func (s *Store) CheckSchema(ctx context.Context) (int64, error) {
	var version int64
	err := s.pool.QueryRow(ctx, "SELECT coalesce(max(version_id), 0) FROM "+migrations.VersionTable).Scan(&version)
	if err != nil && sqlState(err) != undefinedTable {
		return 0, explain(err)
	}
	return version, refuseNewer(version)
}

func refuseNewer(version int64) error {
	if version <= migrations.Latest {
		return nil
	}
	return fault.New("%w: its schema is version %d, and this build knows %d", ErrNewerSchema, version, migrations.Latest).Fix("upgrade cellwright")
}

// Close waits for the connections in use.
func (s *Store) Close() { s.pool.Close() }

// Pool is for River.
func (s *Store) Pool() *pgxpool.Pool { return s.pool }

// InTx commits what work does, unless it fails.
func (s *Store) InTx(ctx context.Context, work func(*Tx) error) error {
	return explain(pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		return work(&Tx{session{tx, db.New(tx), s.loaded}, tx})
	}))
}

// Signature says who makes a change, and why.
type Signature struct{ Author, Message string }

// Log adds an event to a plant's history.
func (t *Tx) Log(ctx context.Context, plantID int64, action, subject string, by Signature) error {
	return t.q.InsertEvent(ctx, db.InsertEventParams{
		PlantID: plantID, Author: Storable(by.Author), Action: action, Subject: subject, Message: Storable(by.Message),
	})
}

// Storable replaces what PostgreSQL refuses in text.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\x00", "␀")
}

// CheckName refuses a name for a plant or a design that a reference could not hold.
func CheckName(kind, name string) error {
	if name == "" || len(name) > 200 || name != strings.TrimSpace(name) || !utf8.ValidString(name) ||
		strings.ContainsAny(name, "/@:") || strings.ContainsFunc(name, unicode.IsControl) {
		return fault.Usage("a %s cannot be called %q", kind, name).Fix("give a short name without /, @ or :")
	}
	return nil
}

// Refused reports whether the values of a statement were rejected, so that trying again cannot help.
func Refused(err error) bool {
	class := (sqlState(err) + "  ")[:2]
	return errors.As(err, new(*json.UnsupportedValueError)) || class == "22" || class == "23" || class == "42" || class == "54"
}

func sqlState(err error) string {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return e.Code
	}
	return ""
}

// explain turns the errors that our SQL functions raise into faults.
func explain(err error) error {
	var e *pgconn.PgError
	switch {
	case !errors.As(err, &e) || fault.Remedy(err) != "":
		return err
	case e.Code == syntaxError && e.Hint != "":
		return fault.Usage("%s", e.Message).Fix("%s", e.Hint)
	case e.Code == noDataFound:
		return fault.New("%s", e.Message).Fix("%s", e.Hint)
	case e.Code == notPermitted:
		return fault.New("%w", err).Fix("connect as the database's owner; an auditor's role can use `cellwright sql`")
	default:
		return err
	}
}
