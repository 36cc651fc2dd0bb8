-- The certificates of proofs, and the verdict of each check.

-- +goose Up
ALTER TABLE store.runs ADD COLUMN certify boolean NOT NULL DEFAULT false;

-- A certificate belongs to a question and a design, so the copies of a version share it. It holds neither of them.
CREATE TABLE store.certificates (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id      bigint NOT NULL REFERENCES store.runs,
    question_id bigint NOT NULL REFERENCES store.questions,
    solution_id bigint REFERENCES store.solutions, -- null for a proof that there is no design
    body        bytea NOT NULL,                    -- gzipped JSON: see docs/proofs.md
    created_at  timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.certificates (question_id);
ALTER TABLE store.certificates ALTER COLUMN body SET STORAGE EXTERNAL;

CREATE TABLE store.verifications (
    id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    certificate_id bigint NOT NULL REFERENCES store.certificates,
    verified       boolean NOT NULL,
    reason         text NOT NULL CHECK (verified = (reason = '')),
    seconds        float8 NOT NULL,
    build          text NOT NULL,
    author         text NOT NULL,
    at             timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.verifications (certificate_id, id);
CALL store.make_append_only('certificates', 'verifications');

-- The newest certificate of each claim, with its newest verdict.
CREATE VIEW store.certifications AS
SELECT c.id AS certificate_id, c.question_id, c.solution_id, k.verified, k.reason, k.author, k.at
FROM store.certificates c
LEFT JOIN store.verifications k ON k.id = (SELECT max(x.id) FROM store.verifications x WHERE x.certificate_id = c.id)
WHERE NOT EXISTS (
    SELECT 1 FROM store.certificates later
    WHERE later.question_id = c.question_id AND later.solution_id IS NOT DISTINCT FROM c.solution_id AND later.id > c.id);

CREATE OR REPLACE VIEW audit.designs AS
SELECT p.name AS plant, v.design, v.number AS version, r.number AS revision, v.run_id AS run,
       v.objective, v.bound, v.optimal, v.author, v.created_at, a.at AS approved_at, a.author AS approved_by,
       p.name || '/' || v.design || '@' || v.number AS ref, q.problem, q.parameters, q.goal, q.sense, q.proof_scope,
       q.from_ref, v.message, s.body -> 'metrics' AS metrics, s.body -> 'objectives' AS objectives, v.build,
       c.certificate_id IS NOT NULL AS certified, c.verified IS TRUE AS verified, CASE WHEN c.verified THEN c.at END AS verified_at
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.questions q ON q.id = v.question_id
JOIN store.revisions r ON r.id = q.revision_id
JOIN store.solutions s ON s.id = v.solution_id
LEFT JOIN LATERAL (SELECT * FROM store.standing_approvals WHERE version_id = v.id ORDER BY id DESC LIMIT 1) a ON true
LEFT JOIN store.certifications c ON v.optimal AND c.question_id = v.question_id AND c.solution_id = v.solution_id;
COMMENT ON COLUMN audit.designs.certified IS 'Its proof has a certificate, which `cellwright verify` can check.';
COMMENT ON COLUMN audit.designs.verified IS 'The newest check of that certificate passed. False if there has been none.';
COMMENT ON COLUMN audit.designs.verified_at IS 'When that check was made; null unless it passed.';

CREATE VIEW audit.verifications AS
SELECT p.name AS plant, r.number AS revision, c.run_id AS run, v.design, v.number AS version,
       k.at, k.verified, nullif(k.reason, '') AS reason, k.seconds, k.author, k.build
FROM store.verifications k
JOIN store.certificates c ON c.id = k.certificate_id
JOIN store.questions q ON q.id = c.question_id
JOIN store.revisions r ON r.id = q.revision_id
JOIN store.plants p ON p.id = r.plant_id
LEFT JOIN store.versions v ON v.run_id = c.run_id;
CALL store.describe('verifications', 'Every check of a certificate by `cellwright verify`.',
    'run', 'The run that made the certificate.',
    'version', 'The version that this run saved; null if it proved that there is no design.',
    'at', 'When it was checked.',
    'verified', 'The certificate proves the claim, on the stored revision and design.',
    'reason', 'Why it was refused; null if it was not.',
    'seconds', 'How long the check took.',
    'build', 'The version and source revision of the cellwright that checked it.');
