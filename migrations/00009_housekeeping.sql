-- Plants can be archived, approvals withdrawn, and versions commented on. Each is one
-- more row, so that history keeps both the act and its undoing.

-- +goose Up

-- A plant's newest row says whether it is archived.
CREATE TABLE store.archivings (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    plant_id bigint NOT NULL REFERENCES store.plants,
    archived boolean NOT NULL,
    at       timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.archivings (plant_id, id);
CALL store.make_append_only('archivings');

CREATE VIEW store.archived_plants AS
SELECT plant_id, at FROM store.archivings a
WHERE archived AND NOT EXISTS (SELECT FROM store.archivings later WHERE later.plant_id = a.plant_id AND later.id > a.id);

CREATE VIEW audit.plants AS
SELECT p.name AS plant, (SELECT max(r.number) FROM store.revisions r WHERE r.plant_id = p.id) AS revision, a.at AS archived_at
FROM store.plants p LEFT JOIN store.archived_plants a ON a.plant_id = p.id;

-- A review is what someone has said of a version.
ALTER TABLE store.approvals RENAME TO reviews;
ALTER TABLE store.reviews
    ADD COLUMN action text NOT NULL DEFAULT 'approve' CHECK (action IN ('approve', 'withdraw', 'comment'));

-- A withdrawal takes back all the earlier approvals of its version. Of those that
-- stand, a design's newest names its @approved version.
CREATE VIEW store.standing_approvals AS
SELECT id, version_id, author, message, at FROM store.reviews a
WHERE action = 'approve' AND NOT EXISTS (
    SELECT FROM store.reviews later WHERE later.version_id = a.version_id AND later.id > a.id AND later.action = 'withdraw');

CREATE VIEW store.approved_versions AS
SELECT DISTINCT ON (v.plant_id, v.design) v.plant_id, v.design, v.id AS version_id
FROM store.standing_approvals a JOIN store.versions v ON v.id = a.version_id
ORDER BY v.plant_id, v.design, a.id DESC;

CREATE VIEW audit.reviews AS
SELECT p.name AS plant, v.design, v.number AS version, p.name || '/' || v.design || '@' || v.number AS ref,
       r.at, r.author, r.action, r.message
FROM store.reviews r
JOIN store.versions v ON v.id = r.version_id
JOIN store.plants p ON p.id = v.plant_id;

CREATE OR REPLACE VIEW audit.designs AS
SELECT p.name AS plant, v.design, v.number AS version, r.number AS revision, v.run_id AS run,
       v.objective, v.bound, v.optimal, v.author, v.created_at, a.at AS approved_at, a.author AS approved_by,
       p.name || '/' || v.design || '@' || v.number AS ref, q.problem, q.parameters, q.goal, q.sense, q.proof_scope,
       q.from_ref, v.message, s.body -> 'metrics' AS metrics, s.body -> 'objectives' AS objectives, v.build
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.questions q ON q.id = v.question_id
JOIN store.revisions r ON r.id = q.revision_id
JOIN store.solutions s ON s.id = v.solution_id
LEFT JOIN LATERAL (SELECT * FROM store.standing_approvals WHERE version_id = v.id ORDER BY id DESC LIMIT 1) a ON true;
COMMENT ON COLUMN audit.designs.approved_at IS
    'When it was last approved; null if that was withdrawn. The design''s latest approval that stands names @approved.';

CALL store.describe('plants', 'Every plant, archived or not.',
    'revision', 'The number of its newest revision.',
    'archived_at', 'When it was archived; null while it is in use.');
CALL store.describe('reviews', 'Every approval, withdrawal and comment of every version.',
    'ref', 'The version''s reference.',
    'at', 'When.',
    'action', 'approve, withdraw or comment. A withdrawal takes back all the earlier approvals of its version.');
CALL store.describe('events', 'Everything that was done, by people and by workers.',
    'at', 'When.',
    'action', 'What was done, such as import, fork, revert, rule, archive, unarchive, queue, start, hand back, take over, cancel, finish, save, approve, withdraw or comment.',
    'subject', 'The plant, revision, job or version: shop, shop@3, run 17 or shop/main@2.',
    'login', 'The database role that was connected, which the server vouches for.');

-- +goose StatementBegin
CREATE OR REPLACE FUNCTION store.version_id(ref text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    piece  text[] := regexp_match(ref, '^([^/@]+)/([^/@]+)(?:@(?:([0-9]{1,9})|(approved)))?$');
    owner  bigint := store.plant_id(piece[1]);
    result bigint;
BEGIN
    IF piece IS NULL THEN
        RAISE syntax_error USING MESSAGE = format('"%s" does not name a version of a design', ref),
            HINT = 'write PLANT/DESIGN for the newest, PLANT/DESIGN@N or PLANT/DESIGN@approved';
    ELSIF piece[3] IS NOT NULL THEN
        SELECT id INTO result FROM store.versions WHERE plant_id = owner AND design = piece[2] AND number = piece[3]::int;
    ELSIF piece[4] IS NULL THEN
        SELECT id INTO result FROM store.versions WHERE plant_id = owner AND design = piece[2] ORDER BY number DESC LIMIT 1;
    ELSE
        SELECT a.version_id INTO result FROM store.approved_versions a WHERE a.plant_id = owner AND a.design = piece[2];
    END IF;
    IF result IS NULL THEN
        RAISE no_data_found USING MESSAGE = format('there is no version %s', ref),
            HINT = format('`cellwright log %s` lists the versions and their approvals', piece[1]);
    END IF;
    RETURN result;
END
$$;
-- +goose StatementEnd

-- A plant's log, and the runs of one question, are found without reading all the others.
CREATE INDEX ON store.questions (revision_id);
CREATE INDEX ON store.runs (question_id);
CREATE INDEX ON store.versions (question_id);
