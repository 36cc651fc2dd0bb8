-- name: InsertJob :exec
INSERT INTO store.jobs (kind, id, plant_id, priority, due_at)
VALUES (@kind, @id, @plant_id, @priority, coalesce(sqlc.narg(due_at)::timestamptz, now()));

-- name: GetJobs :many
SELECT sqlc.embed(j), now()::timestamptz AS now
FROM store.jobs j
WHERE j.kind = @kind AND j.id = ANY (@ids::bigint[])
ORDER BY j.id;

-- name: LockJob :one
SELECT sqlc.embed(j), now()::timestamptz AS now
FROM store.jobs j
WHERE j.kind = @kind AND j.id = @id
FOR NO KEY UPDATE;

-- name: LockExpired :one
-- LockExpired skips a row that is locked: its holder may be frozen, and the server will cut it off.
SELECT sqlc.embed(j), now()::timestamptz AS now
FROM store.jobs j
WHERE j.finished_at IS NULL AND j.expires_at < clock_timestamp()
ORDER BY j.kind, j.id LIMIT 1
FOR NO KEY UPDATE SKIP LOCKED;

-- name: Enlist :execrows
-- Enlist puts a job in the queue under a new epoch, which fences off whoever had it.
UPDATE store.jobs
SET state = 'queued', epoch = @epoch, river_job_id = @river_job_id, takeovers = @takeovers, trouble = NULL,
    worker = sqlc.narg(reserved_for), expires_at = clock_timestamp() + sqlc.narg(term)::interval
WHERE kind = @kind AND id = @id AND epoch + 1 = @epoch AND finished_at IS NULL;

-- name: Claim :execrows
UPDATE store.jobs
SET state = 'running', worker = @worker::text, attempts = attempts + 1, started_at = coalesce(started_at, clock_timestamp()),
    expires_at = clock_timestamp() + sqlc.arg(term)::interval
WHERE kind = @kind AND id = @id AND epoch = @epoch AND state = 'queued';

-- name: Renew :one
UPDATE store.jobs
SET nodes = greatest(nodes, @nodes), seconds = greatest(seconds, @seconds), trouble = @trouble,
    expires_at = clock_timestamp() + sqlc.arg(term)::interval
WHERE kind = @kind AND id = @id AND epoch = @epoch AND state = 'running'
RETURNING cancelling;

-- name: RequestCancel :exec
UPDATE store.jobs SET cancelling = true WHERE kind = @kind AND id = @id;

-- name: EndJob :execrows
UPDATE store.jobs
SET state = @state, failure = @failure, trouble = NULL, expires_at = NULL, finished_at = clock_timestamp()
WHERE kind = @kind AND id = @id AND epoch = @epoch AND finished_at IS NULL;

-- name: QueuedJobs :many
SELECT sqlc.embed(j), now()::timestamptz AS now
FROM store.jobs j
WHERE j.finished_at IS NULL AND j.state = 'queued';

-- name: ExpireQueued :exec
UPDATE store.jobs SET expires_at = now()
WHERE kind = @kind AND id = @id AND epoch = @epoch AND state = 'queued';

-- name: RenewReservations :exec
UPDATE store.jobs SET expires_at = clock_timestamp() + sqlc.arg(term)::interval
WHERE finished_at IS NULL AND state = 'queued' AND worker = @worker::text;

-- name: Backlog :one
SELECT count(*) FILTER (WHERE j.state = 'queued' AND j.due_at <= now()) AS due,
       count(*) FILTER (WHERE j.state = 'queued' AND j.due_at > now()) AS later,
       count(*) FILTER (WHERE j.state = 'running') AS running,
       count(*) FILTER (WHERE j.expires_at IS NULL OR j.expires_at < now()) AS unattended,
       (SELECT count(*) FROM store.workers w WHERE w.expires_at > now()) AS workers
FROM store.jobs j
WHERE j.finished_at IS NULL;

-- name: LiveWorkers :many
SELECT name FROM store.workers WHERE expires_at > now() ORDER BY name;

-- name: OpenJobs :many
-- OpenJobs gives those that have not ended, in the order in which they are worked.
SELECT sqlc.embed(j), now()::timestamptz AS now
FROM store.jobs j
WHERE j.finished_at IS NULL
ORDER BY j.state = 'queued', greatest(j.due_at, now()), j.priority, j.due_at, j.id;

-- name: RenewWorker :exec
INSERT INTO store.workers (name, expires_at) VALUES (@worker, clock_timestamp() + sqlc.arg(term)::interval)
ON CONFLICT (name) DO UPDATE SET expires_at = excluded.expires_at;

-- name: RemoveWorker :exec
-- RemoveWorker also forgets the workers that died without saying so.
DELETE FROM store.workers WHERE name = $1 OR expires_at < now();
