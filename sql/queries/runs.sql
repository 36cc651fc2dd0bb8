-- name: NextSweep :one
SELECT nextval('store.sweep_numbers')::bigint;

-- name: InsertRun :one
WITH run AS (
    INSERT INTO store.runs (question_id, algorithm, design, seed, threads, time_limit, node_limit, priority,
                            due_at, deadline, sweep, resumes, author, message)
    VALUES (@question_id, @algorithm, @design, @seed, @threads, @time_limit, @node_limit, @priority,
            coalesce(sqlc.narg(due_at)::timestamptz, now()), @deadline, @sweep, @resumes, @author, @message)
    RETURNING id
)
INSERT INTO store.run_states (run_id) SELECT id FROM run RETURNING run_id;

-- name: GetRuns :many
SELECT p.name, sqlc.embed(r), sqlc.embed(s), sqlc.embed(q), sqlc.embed(rev), v.number AS version, now()::timestamptz AS now
FROM store.runs r
JOIN store.run_states s ON s.run_id = r.id
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id
JOIN store.plants p ON p.id = rev.plant_id
LEFT JOIN store.versions v ON v.run_id = r.id
WHERE r.id = ANY (@ids::bigint[])
ORDER BY r.id;

-- name: NewestRuns :many
SELECT r.id
FROM store.runs r
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id
WHERE sqlc.narg(plant_id)::bigint IS NULL OR rev.plant_id = sqlc.narg(plant_id)
ORDER BY r.id DESC LIMIT nullif(@most::bigint, 0);

-- name: SweepRuns :many
SELECT id FROM store.runs WHERE sweep = @sweep::bigint;

-- name: ListIncumbents :many
SELECT * FROM store.incumbents WHERE run_id = $1 ORDER BY id;

-- name: Backlog :one
SELECT count(*) FILTER (WHERE s.state = 'queued' AND r.due_at <= now()) AS due,
       count(*) FILTER (WHERE s.state = 'queued' AND r.due_at > now()) AS later,
       count(*) FILTER (WHERE s.state = 'running') AS running,
       count(*) FILTER (WHERE s.expires_at IS NULL OR s.expires_at < now()) AS unattended,
       (SELECT count(*) FROM store.workers w WHERE w.expires_at > now()) AS workers
FROM store.run_states s JOIN store.runs r ON r.id = s.run_id
WHERE s.finished_at IS NULL;
