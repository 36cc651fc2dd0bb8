-- Jobs of any kind share one table of leases, and a run records the build that worked it.

-- +goose Up
SET LOCAL statement_timeout = 0;

-- A job is a piece of queued work. What it asks for and what comes of it are in the
-- tables of its kind, under the same id: job ('run', 17) is row 17 of store.runs.
-- The row is also the lease: only the worker that holds the present epoch may write
-- for the job.
CREATE TABLE store.jobs (
    kind         text NOT NULL,
    id           bigint NOT NULL,
    plant_id     bigint NOT NULL REFERENCES store.plants,
    priority     int NOT NULL CHECK (priority BETWEEN 1 AND 4),
    due_at       timestamptz NOT NULL,
    state        text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    epoch        int NOT NULL DEFAULT 0,
    river_job_id bigint NOT NULL DEFAULT 0, -- River deletes old jobs, so this is no foreign key
    worker       text,                      -- who holds the job, or has reserved it while it is queued
    expires_at   timestamptz,
    attempts     int NOT NULL DEFAULT 0,
    takeovers    int NOT NULL DEFAULT 0,
    cancelling   boolean NOT NULL DEFAULT false,
    nodes        bigint NOT NULL DEFAULT 0,
    seconds      float8 NOT NULL DEFAULT 0,
    trouble      text,                      -- what holds its worker up at present
    failure      text,
    started_at   timestamptz,
    finished_at  timestamptz,
    PRIMARY KEY (kind, id),
    CHECK ((finished_at IS NULL) = (state IN ('queued', 'running')))
);
CREATE INDEX ON store.jobs (kind, id) WHERE finished_at IS NULL;

CREATE TRIGGER final_once_ended BEFORE UPDATE ON store.jobs
FOR EACH ROW WHEN (OLD.finished_at IS NOT NULL) EXECUTE FUNCTION store.refuse_change();
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON store.jobs
FOR EACH STATEMENT EXECUTE FUNCTION store.refuse_change();
ALTER TABLE store.jobs ENABLE ALWAYS TRIGGER final_once_ended, ENABLE ALWAYS TRIGGER never_removed;

-- A worker of an earlier release may still be writing.
LOCK store.runs, store.run_states;

INSERT INTO store.jobs (kind, id, plant_id, priority, due_at, state, epoch, river_job_id, worker, expires_at,
                        attempts, takeovers, cancelling, nodes, seconds, failure, started_at, finished_at)
SELECT 'run', r.id, rev.plant_id, r.priority, r.due_at, s.state, s.epoch, s.job_id, s.worker, s.expires_at,
       s.attempts, s.takeovers, s.cancelling, s.nodes, s.seconds, s.failure, s.started_at, s.finished_at
FROM store.runs r
JOIN store.run_states s ON s.run_id = r.id
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id;

UPDATE queue.river_job
SET kind = 'job', args = jsonb_build_object('kind', 'run', 'id', args -> 'run', 'epoch', args -> 'epoch')
WHERE kind = 'solve';

-- A build answers for the bound beside it. It is null where none was recorded.
ALTER TABLE store.run_states ADD COLUMN build text;
ALTER TABLE store.versions ADD COLUMN build text;

CREATE OR REPLACE VIEW audit.runs AS
SELECT r.id AS run, p.name AS plant, rev.number AS revision, q.problem, r.algorithm, q.parameters,
       j.state, CASE WHEN j.state = 'cancelled' THEN 'cancelled' ELSE s.stop END AS stop,
       s.objective, s.bound, s.stop IS NOT DISTINCT FROM 'proved' AS optimal, j.nodes, j.attempts,
       j.seconds, q.goal, q.sense, q.proof_scope, q.from_ref, r.design, v.number AS version,
       r.seed, r.threads, r.time_limit, r.node_limit, j.priority, r.sweep, r.resumes, j.takeovers, j.worker,
       j.failure AS error, r.author, r.message, r.created_at, j.due_at, r.deadline, j.started_at, j.finished_at,
       s.build, j.trouble
FROM store.runs r
JOIN store.jobs j ON j.kind = 'run' AND j.id = r.id
JOIN store.run_states s ON s.run_id = r.id
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id
JOIN store.plants p ON p.id = rev.plant_id
LEFT JOIN store.versions v ON v.run_id = r.id;
COMMENT ON COLUMN audit.runs.build IS
    'The version and source revision of the cellwright that worked it last, and that proved its bound. Null for the runs of the first release, and until a worker starts.';
COMMENT ON COLUMN audit.runs.trouble IS 'What holds its worker up at present, such as a full disk; otherwise null.';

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
LEFT JOIN LATERAL (SELECT * FROM store.approvals WHERE version_id = v.id ORDER BY id DESC LIMIT 1) a ON true;
COMMENT ON COLUMN audit.designs.build IS
    'The cellwright whose search found it and proved its bound; a copy keeps that of its original. Null for the first release, and for a design made by hand.';

-- What is left of run_states is the search's own progress, which is final once its job has ended.
DROP TRIGGER final_once_ended ON store.run_states;
ALTER TABLE store.runs DROP COLUMN priority, DROP COLUMN due_at;
ALTER TABLE store.run_states
    DROP COLUMN state, DROP COLUMN epoch, DROP COLUMN job_id, DROP COLUMN worker, DROP COLUMN expires_at,
    DROP COLUMN attempts, DROP COLUMN takeovers, DROP COLUMN cancelling, DROP COLUMN nodes, DROP COLUMN seconds,
    DROP COLUMN failure, DROP COLUMN started_at, DROP COLUMN finished_at;

-- +goose StatementBegin
CREATE FUNCTION store.has_ended(job_kind text, job_id bigint) RETURNS boolean
LANGUAGE sql STABLE AS $$
    SELECT finished_at IS NOT NULL FROM store.jobs WHERE kind = job_kind AND id = job_id
$$;
-- +goose StatementEnd

CREATE TRIGGER final_once_ended BEFORE UPDATE ON store.run_states
FOR EACH ROW WHEN (store.has_ended('run', OLD.run_id)) EXECUTE FUNCTION store.refuse_change();
ALTER TABLE store.run_states ENABLE ALWAYS TRIGGER final_once_ended;
