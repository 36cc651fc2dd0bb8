-- name: FindSolution :one
SELECT id FROM store.solutions WHERE digest = $1;

-- name: InsertSolution :one
INSERT INTO store.solutions (digest, body) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id;

-- name: GetSolution :one
SELECT body FROM store.solutions WHERE id = $1;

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

-- name: ListVersions :many
-- ListVersions gives one version, or those of one plant, newest first.
SELECT p.name, sqlc.embed(v), sqlc.embed(q), sqlc.embed(r)
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.questions q ON q.id = v.question_id
JOIN store.revisions r ON r.id = q.revision_id
WHERE v.id = sqlc.narg(version_id) OR v.plant_id = sqlc.narg(plant_id)
ORDER BY v.id DESC;

-- name: InsertApproval :exec
INSERT INTO store.approvals (version_id, author, message) VALUES ($1, $2, $3);

-- name: ListApprovals :many
SELECT sqlc.embed(a), v.design
FROM store.approvals a JOIN store.versions v ON v.id = a.version_id
WHERE v.plant_id = $1
ORDER BY a.id;
