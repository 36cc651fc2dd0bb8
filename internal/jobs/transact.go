package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/cellwright/cellwright/internal/store"
)

// Read repeats a transaction that only reads, for as long as there is hope and ctx is not done.
func (a *Attempt) Read(ctx context.Context, read func(*store.Tx) error) error {
	return a.persist(ctx, read)
}

// Write is [Attempt.Read] for a transaction that writes. It commits only while the lease holds.
func (a *Attempt) Write(ctx context.Context, write func(*store.Tx) error) error {
	return a.persist(ctx, a.underLease(ctx, write))
}

// TryWrite is [Attempt.Write] with one try, for progress that will soon be overtaken anyway.
func (a *Attempt) TryWrite(ctx context.Context, write func(*store.Tx) error) error {
	return a.try(ctx, a.underLease(ctx, write))
}

func (a *Attempt) underLease(ctx context.Context, write func(*store.Tx) error) func(*store.Tx) error {
	return func(t *store.Tx) error {
		if _, err := t.Renew(ctx, a.lease, a.effort(), ""); err != nil {
			return err
		}
		return write(t)
	}
}

func (a *Attempt) persist(ctx context.Context, work func(*store.Tx) error) error {
	for {
		err := a.try(ctx, work)
		if err == nil || errors.Is(err, store.ErrFenced) || store.Permanent(err) {
			return err
		}
		if a.worker.stopping.Err() != nil { // so the keeper has gone, which otherwise does this
			err = errors.Join(err, a.worker.store.Revive(ctx))
		}
		if !pause(ctx, a.worker.beat()) {
			return errors.Join(err, ctx.Err())
		}
	}
}

// try runs a transaction once, and says at once what goes wrong: in the log, and in the job's row.
// A statement timeout would cut the same transaction off for ever, so it is lifted after the first time.
func (a *Attempt) try(ctx context.Context, work func(*store.Tx) error) error {
	slow := time.AfterFunc(a.lease.Term, func() {
		a.logger.Warn("still waiting for the database to answer; another session may hold a lock")
	})
	defer slow.Stop()
	err := a.worker.store.InTx(ctx, func(t *store.Tx) error {
		if a.timedOut.Load() {
			if err := t.LiftTimeouts(ctx); err != nil {
				return err
			}
		}
		return work(t)
	})
	switch {
	case err == nil:
		a.trouble.withdraw(a.logger, "no longer held up")
	case !errors.Is(err, store.ErrFenced) && !errors.Is(ctx.Err(), context.Canceled):
		if store.TimedOut(err) {
			a.timedOut.Store(true)
		}
		a.trouble.raise(a.logger, "held up", err)
		_, _ = a.renew(ctx) // the heartbeat reports it if this fails too
	}
	return err
}
