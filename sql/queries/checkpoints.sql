-- name: GetCheckpoint :one
SELECT body FROM store.checkpoints WHERE run_id = @run_id AND build = @build;

-- name: PutCheckpoint :exec
INSERT INTO store.checkpoints (run_id, build, body) VALUES (@run_id, @build, @body)
ON CONFLICT (run_id) DO UPDATE SET build = excluded.build, body = excluded.body, saved_at = excluded.saved_at;

-- name: CopyCheckpoint :exec
INSERT INTO store.checkpoints (run_id, build, body)
SELECT @to_run::bigint, c.build, c.body FROM store.checkpoints c WHERE c.run_id = @from_run::bigint AND c.build = @build::text;

-- name: DeleteCheckpoint :exec
DELETE FROM store.checkpoints WHERE run_id = @run_id;

-- name: DeleteOldCheckpoints :exec
-- DeleteOldCheckpoints spares those of runs that have not ended, and waits for no other transaction.
DELETE FROM store.checkpoints WHERE run_id IN (
    SELECT c.run_id
    FROM store.checkpoints c JOIN store.jobs j ON j.kind = 'run' AND j.id = c.run_id
    WHERE j.state NOT IN ('queued', 'running') AND c.saved_at < now() - make_interval(days => @days::int)
    FOR UPDATE OF c SKIP LOCKED);
