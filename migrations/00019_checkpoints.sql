-- The open nodes of unfinished proofs, from which a takeover or a resumed run goes on.

-- +goose Up
-- These rows are working state and no history. Deleting one costs only the time to prove its part again.
CREATE TABLE store.checkpoints (
    run_id   bigint PRIMARY KEY REFERENCES store.runs,
    build    text NOT NULL,
    body     bytea NOT NULL,
    saved_at timestamptz NOT NULL DEFAULT clock_timestamp()
);
ALTER TABLE store.checkpoints ALTER COLUMN body SET STORAGE EXTERNAL; -- compressing would hold up the lease
COMMENT ON TABLE store.checkpoints IS 'How far the proof of a run has come.';
COMMENT ON COLUMN store.checkpoints.run_id IS 'The run whose next attempt, or whose resumption, goes on from here.';
COMMENT ON COLUMN store.checkpoints.build IS 'The cellwright that wrote it. No other reads it.';
COMMENT ON COLUMN store.checkpoints.body IS 'The open nodes, with a checksum, in a format that only the solver knows.';
COMMENT ON COLUMN store.checkpoints.saved_at IS 'When it was last written.';
