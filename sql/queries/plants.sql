-- name: Lock :exec
-- Lock serialises the transactions that number the rows of one subject.
SELECT pg_advisory_xact_lock(hashtextextended('cellwright ' || @subject::text, 0));

-- name: InsertPlant :one
INSERT INTO store.plants (name) VALUES ($1) RETURNING id;

-- name: PlantID :one
SELECT store.plant_id(@plant::text)::bigint;

-- name: ListPlants :many
SELECT p.name, sqlc.embed(r),
       (SELECT count(DISTINCT v.design) FROM store.versions v WHERE v.plant_id = p.id) AS designs,
       (a.plant_id IS NOT NULL)::boolean AS archived
FROM store.plants p
JOIN store.revisions r ON r.id = (SELECT newest.id FROM store.revisions newest WHERE newest.plant_id = p.id ORDER BY newest.number DESC LIMIT 1)
LEFT JOIN store.archived_plants a ON a.plant_id = p.id
WHERE p.name > @after::text AND (a.plant_id IS NULL OR @with_archived::boolean)
ORDER BY p.name LIMIT nullif(@most::bigint, 0);

-- name: ArchivedName :one
SELECT p.name FROM store.plants p JOIN store.archived_plants a ON a.plant_id = p.id WHERE p.id = $1;

-- name: HasArchived :one
SELECT EXISTS (SELECT FROM store.archived_plants);

-- name: InsertArchiving :exec
INSERT INTO store.archivings (plant_id, archived) VALUES ($1, $2);

-- name: InsertRevision :one
INSERT INTO store.revisions (plant_id, number, parent_id, message, author, machines, parts, total_traffic, warnings)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
RETURNING *;

-- name: GetRevision :one
SELECT p.name, sqlc.embed(r)
FROM store.revisions r JOIN store.plants p ON p.id = r.plant_id
WHERE r.id = (SELECT store.revision_id(@ref::text));

-- name: NewestRevision :one
SELECT r.*
FROM store.revisions r JOIN store.plants p ON p.id = r.plant_id
WHERE p.name = $1
ORDER BY r.number DESC LIMIT 1;

-- name: ListRevisions :many
SELECT * FROM store.revisions WHERE plant_id = @plant_id AND (number < @before::int OR @before::int = 0)
ORDER BY number DESC LIMIT nullif(@most::bigint, 0);

-- name: GetMapping :one
SELECT m.mapping
FROM store.mappings m JOIN store.plants p ON p.id = m.plant_id
WHERE p.name = $1
ORDER BY m.id DESC LIMIT 1;

-- name: RememberMapping :exec
INSERT INTO store.mappings (plant_id, mapping)
SELECT @plant_id::bigint, @mapping::jsonb
WHERE @mapping::jsonb IS DISTINCT FROM
      (SELECT m.mapping FROM store.mappings m WHERE m.plant_id = @plant_id::bigint ORDER BY m.id DESC LIMIT 1);

-- name: InsertEvent :exec
INSERT INTO store.events (plant_id, author, action, subject, message) VALUES ($1, $2, $3, $4, $5);

-- name: ListEvents :many
SELECT e.id, e.at, e.author, p.name, e.action, e.subject, e.message
FROM store.events e JOIN store.plants p ON p.id = e.plant_id
WHERE e.id < @before::bigint
  AND (e.plant_id = @plant_id::bigint OR @plant_id::bigint = 0)
  AND (e.author = @author::text OR @author::text = '')
  AND (e.action = ANY (@actions::text[]) OR coalesce(cardinality(@actions::text[]), 0) = 0)
ORDER BY e.id DESC LIMIT nullif(@most::bigint, 0);
