-- name: NextSweep :one
SELECT nextval('store.sweep_numbers')::bigint;

-- name: InsertRun :one
WITH run AS (
    INSERT INTO store.runs (question_id, algorithm, design, seed, threads, time_limit, node_limit,
                            deadline, sweep, resumes, author, message, certify)
    VALUES (@question_id, @algorithm, @design, @seed, @threads, @time_limit, @node_limit,
            @deadline, @sweep, @resumes, @author, @message, @certify)
    RETURNING id
)
INSERT INTO store.run_states (run_id) SELECT id FROM run RETURNING run_id;

-- name: GetRuns :many
SELECT p.name, sqlc.embed(r), sqlc.embed(j), sqlc.embed(s), sqlc.embed(q), sqlc.embed(rev), v.number AS version,
       now()::timestamptz AS now
FROM store.runs r
JOIN store.jobs j ON j.kind = 'run' AND j.id = r.id
JOIN store.run_states s ON s.run_id = r.id
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id
JOIN store.plants p ON p.id = rev.plant_id
LEFT JOIN store.versions v ON v.run_id = r.id
WHERE r.id = ANY (@ids::bigint[])
ORDER BY r.id;

-- name: NewestRuns :many
-- NewestRuns gives those of one plant, or of all that are not archived.
SELECT j.id
FROM store.jobs j
WHERE j.kind = 'run' AND (j.id < @before::bigint OR @before::bigint = 0)
  AND coalesce(j.plant_id = sqlc.narg(plant_id)::bigint, j.plant_id NOT IN (SELECT a.plant_id FROM store.archived_plants a))
ORDER BY j.id DESC LIMIT nullif(@most::bigint, 0);

-- name: SweepRuns :many
SELECT id FROM store.runs WHERE sweep = @sweep::bigint;

-- name: HighestSeed :one
-- HighestSeed looks at every run that put the same question to the same algorithm.
SELECT max(r.seed)::bigint
FROM store.questions asked
JOIN store.questions q ON q.revision_id = asked.revision_id AND q.problem = asked.problem AND q.parameters = asked.parameters
JOIN store.runs r ON r.question_id = q.id
WHERE asked.id = @question_id AND r.algorithm = @algorithm;

-- name: AdoptRun :exec
-- AdoptRun drops a bound that another build proved.
UPDATE store.run_states
SET bound = CASE WHEN build = @build::text THEN bound END, build = @build::text
WHERE run_id = @run_id;

-- name: RecordIncumbent :exec
-- RecordIncumbent adds a row only where the design or the bound has changed.
WITH changed AS (
    UPDATE store.run_states s
    SET solution_id = sqlc.narg(solution_id), objective = sqlc.narg(objective), bound = sqlc.narg(bound)
    WHERE s.run_id = @run_id AND (s.solution_id IS DISTINCT FROM sqlc.narg(solution_id) OR s.bound IS DISTINCT FROM sqlc.narg(bound))
    RETURNING s.run_id, s.solution_id, s.objective, s.bound
)
INSERT INTO store.incumbents (run_id, nodes, seconds, solution_id, objective, bound)
SELECT c.run_id, j.nodes, j.seconds, c.solution_id, c.objective, c.bound
FROM changed c JOIN store.jobs j ON j.kind = 'run' AND j.id = c.run_id
WHERE c.solution_id IS NOT NULL OR c.bound IS NOT NULL;

-- name: RecordStop :exec
UPDATE store.run_states SET stop = @stop WHERE run_id = @run_id;

-- name: ListIncumbents :many
SELECT * FROM store.incumbents WHERE run_id = $1 ORDER BY id;
