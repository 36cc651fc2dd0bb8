package jobs

import (
	"bytes"
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

const (
	// A checkpoint is larger than a design, so it is written back less often, by the same rule.
	shortestCheckpointPause    = time.Second
	longestCheckpointPause     = time.Minute
	longestSlowCheckpointPause = 10 * time.Minute

	// largestCheckpoint is well within what PostgreSQL takes as one value, and can write to a backup.
	// Only several large pools of cells, or a long tree that is kept for a certificate, come near it.
	largestCheckpoint = 256 << 20
)

// checkpointer writes a search's checkpoints back.
type checkpointer struct {
	attempt *Attempt
	search  *solve.Search
	stored  []byte
	due     time.Duration // in the search's time
}

// takeIfDue returns nil unless it is time for a checkpoint, and there is a new one.
func (c *checkpointer) takeIfDue() []byte {
	began := c.search.Elapsed()
	if began < max(c.due, shortestCheckpointPause) {
		return nil
	}
	checkpoint := storableCheckpoint(c.search)
	c.postpone(began)
	if bytes.Equal(checkpoint, c.stored) {
		return nil
	}
	return checkpoint
}

// write stores a checkpoint, once a design has been stored that is no older. After a failure the next one will do.
func (c *checkpointer) write(ctx context.Context, checkpoint []byte, taken time.Duration) {
	written := c.attempt.writeOnce(ctx, func(ctx context.Context, t *store.Tx) error {
		return t.RecordCheckpoint(ctx, c.attempt.Job.ID, build.Name(), checkpoint)
	})
	if written {
		c.stored = checkpoint
	}
	c.postpone(taken)
}

func (c *checkpointer) postpone(began time.Duration) {
	now := c.search.Elapsed()
	c.due = max(now+shortestCheckpointPause, nextWrite(began, now, longestCheckpointPause, longestSlowCheckpointPause))
}

// storableCheckpoint returns nil in place of one that is too large. The last that was stored then still holds.
func storableCheckpoint(search *solve.Search) []byte {
	checkpoint := search.Checkpoint()
	if len(checkpoint) > largestCheckpoint {
		return nil
	}
	return checkpoint
}

// checkpointWrite is what the last transaction of an attempt does with the run's checkpoint.
type checkpointWrite func(context.Context, *store.Tx) error

// dropCheckpoint is for a proof that has nothing left to do.
func dropCheckpoint(run int64) checkpointWrite {
	return func(ctx context.Context, t *store.Tx) error { return t.DropCheckpoint(ctx, run) }
}

// lastCheckpoint stores the state in which a search has ended.
func lastCheckpoint(run int64, search *solve.Search) checkpointWrite {
	checkpoint := storableCheckpoint(search)
	return func(ctx context.Context, t *store.Tx) error {
		if checkpoint == nil {
			return nil
		}
		return t.RecordCheckpoint(ctx, run, build.Name(), checkpoint)
	}
}
