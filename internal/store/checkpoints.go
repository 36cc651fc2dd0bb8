package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

// checkpointDays is how long the checkpoint of a run that has ended is kept. Years of nightly runs
// would otherwise leave gigabytes that nobody resumes, in the database and in every backup.
const checkpointDays = 30

// Checkpoint returns the state of a run's proof, or nil. Like a bound, it is only as sound as the
// code that made it, so one from any other build counts as none.
func (s session) Checkpoint(ctx context.Context, run int64, build string) ([]byte, error) {
	body, err := s.q.GetCheckpoint(ctx, run, build)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return body, explain(err)
}

// RecordCheckpoint replaces a run's. The transaction must have renewed the run's lease.
func (t *Tx) RecordCheckpoint(ctx context.Context, run int64, build string, body []byte) error {
	if err := t.q.PutCheckpoint(ctx, run, build, body); err != nil {
		return err
	}
	return t.q.DeleteOldCheckpoints(ctx, checkpointDays)
}

// DropCheckpoint forgets that of a run whose proof has ended.
func (t *Tx) DropCheckpoint(ctx context.Context, run int64) error {
	return t.q.DeleteCheckpoint(ctx, run)
}
