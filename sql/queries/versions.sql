-- name: FindSolution :one
SELECT id FROM store.solutions WHERE digest = $1;

-- name: InsertSolution :one
INSERT INTO store.solutions (digest, body) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id;

-- name: GetSolutions :many
SELECT id, body FROM store.solutions WHERE id = ANY (@ids::bigint[]);

-- name: InsertQuestion :one
INSERT INTO store.questions (revision_id, problem, parameters, from_ref, from_solution_id, goal, sense, proof_scope, warnings)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
RETURNING id;

-- name: InsertVersion :one
INSERT INTO store.versions (plant_id, design, number, question_id, run_id, solution_id, objective, bound, optimal, build, author, message)
VALUES (@plant_id, @design,
        (SELECT coalesce(max(v.number), 0) + 1 FROM store.versions v WHERE v.plant_id = @plant_id AND v.design = @design),
        @question_id, @run_id, @solution_id, @objective, @bound, @optimal, @build, @author, @message)
RETURNING number;

-- name: VersionID :one
SELECT store.version_id(@ref::text)::bigint;

-- name: GetVersions :many
SELECT p.name, sqlc.embed(v), sqlc.embed(q), sqlc.embed(r), (a.version_id IS NOT NULL)::boolean AS approved
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.questions q ON q.id = v.question_id
JOIN store.revisions r ON r.id = q.revision_id
LEFT JOIN store.approved_versions a ON a.version_id = v.id
WHERE v.id = ANY (@ids::bigint[])
ORDER BY v.id DESC;

-- name: VersionsOfPlant :many
SELECT id FROM store.versions WHERE plant_id = $1;

-- name: NewestVersions :many
-- NewestVersions gives one for each design, and first the designs that have changed last.
SELECT max(id)::bigint FROM store.versions WHERE plant_id = @plant_id
GROUP BY design HAVING max(id) < @before::bigint OR @before::bigint = 0
ORDER BY 1 DESC LIMIT nullif(@most::bigint, 0);

-- name: VersionsOfDesign :many
SELECT id FROM store.versions
WHERE plant_id = @plant_id AND design = @design AND (number < @before::bigint OR @before::bigint = 0)
ORDER BY number DESC LIMIT nullif(@most::bigint, 0);

-- name: GetMetrics :many
SELECT id, coalesce(body -> 'metrics', '{}')::jsonb AS metrics FROM store.solutions WHERE id = ANY (@ids::bigint[]);

-- name: VersionsOnRevisions :many
SELECT v.id FROM store.versions v JOIN store.questions q ON q.id = v.question_id WHERE q.revision_id = ANY (@ids::bigint[]);

-- name: VersionsOfRuns :many
SELECT id FROM store.versions WHERE run_id = ANY (@ids::bigint[]);

-- name: ApprovedVersions :many
SELECT version_id FROM store.approved_versions WHERE plant_id = $1;

-- name: InsertReview :exec
INSERT INTO store.reviews (version_id, action, author, message) VALUES ($1, $2, $3, $4);

-- name: ListReviews :many
SELECT * FROM store.reviews WHERE version_id = ANY (@ids::bigint[]) ORDER BY id;
