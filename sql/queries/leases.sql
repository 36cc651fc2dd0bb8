-- name: LockRun :one
SELECT run_id FROM store.run_states WHERE run_id = $1 FOR NO KEY UPDATE;

-- name: Enlist :execrows
-- Enlist puts a run in the queue under a new epoch, which fences off whoever had it.
UPDATE store.run_states
SET state = 'queued', epoch = @epoch, job_id = @job_id, takeovers = @takeovers, worker = sqlc.narg(reserved_for),
    expires_at = clock_timestamp() + sqlc.narg(lease)::interval
WHERE run_id = @run_id AND epoch + 1 = @epoch AND finished_at IS NULL;

-- name: Claim :execrows
UPDATE store.run_states
SET state = 'running', worker = @worker::text, attempts = attempts + 1, started_at = coalesce(started_at, clock_timestamp()),
    expires_at = clock_timestamp() + sqlc.arg(lease)::interval
WHERE run_id = @run_id AND epoch = @epoch AND state = 'queued';

-- name: Renew :one
UPDATE store.run_states
SET nodes = greatest(nodes, @nodes), seconds = greatest(seconds, @seconds),
    expires_at = clock_timestamp() + sqlc.arg(lease)::interval
WHERE run_id = @run_id AND epoch = @epoch AND state = 'running'
RETURNING cancelling;

-- name: RecordIncumbent :exec
-- RecordIncumbent adds a row only where the design or the bound has changed.
WITH changed AS (
    UPDATE store.run_states s
    SET solution_id = sqlc.narg(solution_id), objective = sqlc.narg(objective), bound = sqlc.narg(bound)
    WHERE s.run_id = @run_id AND (s.solution_id IS DISTINCT FROM sqlc.narg(solution_id) OR s.bound IS DISTINCT FROM sqlc.narg(bound))
    RETURNING s.run_id, s.nodes, s.seconds, s.solution_id, s.objective, s.bound
)
INSERT INTO store.incumbents (run_id, nodes, seconds, solution_id, objective, bound)
SELECT run_id, nodes, seconds, solution_id, objective, bound FROM changed
WHERE solution_id IS NOT NULL OR bound IS NOT NULL;

-- name: RequestCancel :exec
UPDATE store.run_states SET cancelling = true WHERE run_id = $1;

-- name: EndRun :execrows
UPDATE store.run_states
SET state = @state, stop = @stop, failure = @failure, expires_at = NULL, finished_at = clock_timestamp()
WHERE run_id = @run_id AND epoch = @epoch AND finished_at IS NULL;

-- name: LockExpired :one
-- LockExpired skips a row that is locked: its holder may be frozen, and the server will cut it off.
SELECT run_id FROM store.run_states
WHERE finished_at IS NULL AND expires_at < clock_timestamp()
ORDER BY run_id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED;

-- name: WaitingJobs :many
SELECT run_id, job_id, now()::timestamptz AS now FROM store.run_states WHERE finished_at IS NULL AND state = 'queued';

-- name: ExpireWaiting :exec
UPDATE store.run_states SET expires_at = now() WHERE run_id = $1 AND job_id = $2 AND state = 'queued';

-- name: RenewReservations :exec
UPDATE store.run_states SET expires_at = clock_timestamp() + sqlc.arg(lease)::interval
WHERE finished_at IS NULL AND state = 'queued' AND worker = @worker::text;

-- name: RenewWorker :exec
INSERT INTO store.workers (name, expires_at) VALUES (@worker, clock_timestamp() + sqlc.arg(lease)::interval)
ON CONFLICT (name) DO UPDATE SET expires_at = excluded.expires_at;

-- name: RemoveWorker :exec
-- RemoveWorker also forgets the workers that died without saying so.
DELETE FROM store.workers WHERE name = $1 OR expires_at < now();
