// Package store keeps plants, runs and designs in PostgreSQL.
//
// The queries are in sql/queries, from which sqlc writes package db, whose rows go no
// further than this package. The tables of a plant's data all have one form, and are
// read and written by COPY and by queries built from [plant.Tables].
package store

//go:generate go run github.com/sqlc-dev/sqlc/cmd/sqlc@v1.31.1 generate --file ../../sqlc.yaml

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cellwright/cellwright/internal/store/db"
	"github.com/cellwright/cellwright/migrations"
)

// Store is an open database. It is safe for concurrent use.
type Store struct {
	session
	pool    *pgxpool.Pool
	options Options
	pooled  bool // a connection pooler stands before the server
	revival revival
}

// Tx is a transaction, which can do all that a [Store] reads. It serves one goroutine.
type Tx struct {
	session
	Raw pgx.Tx // for River, whose jobs change with our rows
}

// session has the methods that work both in a transaction and outside one.
type session struct {
	conn   connection
	q      *db.Queries
	loaded *loadedPlants
}

type connection interface {
	db.DBTX
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
}

// Close waits for the connections in use.
func (s *Store) Close() { s.pool.Close() }

// Pool is for River.
func (s *Store) Pool() *pgxpool.Pool { return s.pool }

// InTx commits what work does, unless it fails.
func (s *Store) InTx(ctx context.Context, work func(*Tx) error) error {
	// Numbering rows under a lock relies on reading what the lock's last holder committed.
	return s.inTx(ctx, "ISOLATION LEVEL READ COMMITTED", work)
}

func (s *Store) inTx(ctx context.Context, mode string, work func(*Tx) error) error {
	begin := pgx.TxOptions{BeginQuery: "BEGIN " + mode + "; " + s.options.transactionSettings()}
	err := pgx.BeginTxFunc(ctx, s.pool, begin, func(tx pgx.Tx) error {
		return work(&Tx{session: session{conn: tx, q: db.New(tx), loaded: s.loaded}, Raw: tx})
	})
	return explain(err)
}

// LiftTimeouts lets the rest of the transaction take as long as it needs, whatever
// limits on statements and locks the server or the role has.
func (t *Tx) LiftTimeouts(ctx context.Context) error {
	_, err := t.Raw.Exec(ctx, migrations.NoTimeouts)
	return err
}

// Signature says who makes a change, and why.
type Signature struct{ Author, Message string }

// Log adds an event to a plant's history.
func (t *Tx) Log(ctx context.Context, plantID int64, action, subject string, by Signature) error {
	return t.q.InsertEvent(ctx, db.InsertEventParams{
		PlantID: plantID,
		Author:  Storable(by.Author),
		Action:  action,
		Subject: subject,
		Message: Storable(by.Message),
	})
}
