-- Runs, their incumbents, and the versions of designs.

-- +goose Up

-- A design.Solution as JSON, stored once however many rows refer to it.
CREATE TABLE store.solutions (
    id     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    digest bytea NOT NULL UNIQUE,
    body   jsonb NOT NULL
);

-- A problem as it was posed: all that is needed to pose it again.
CREATE TABLE store.questions (
    id               bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    revision_id      bigint NOT NULL REFERENCES store.revisions,
    problem          text NOT NULL,
    parameters       jsonb NOT NULL,
    from_ref         text,
    from_solution_id bigint REFERENCES store.solutions,
    goal             text NOT NULL,
    sense            text NOT NULL CHECK (sense IN ('min', 'max', 'pareto')),
    proof_scope      text,
    warnings         text[] NOT NULL
);

CREATE SEQUENCE store.sweep_numbers;

CREATE TABLE store.runs (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    question_id bigint NOT NULL REFERENCES store.questions,
    algorithm   text NOT NULL,
    design      text NOT NULL,
    seed        bigint NOT NULL CHECK (seed >= 0),
    threads     int CHECK (threads > 0),
    time_limit  float8 CHECK (time_limit > 0 AND time_limit < 'Infinity'), -- seconds
    node_limit  bigint CHECK (node_limit > 0),
    priority    int NOT NULL CHECK (priority BETWEEN 1 AND 4),
    due_at      timestamptz NOT NULL,
    deadline    timestamptz,
    sweep       bigint,
    resumes     bigint REFERENCES store.runs,
    author      text NOT NULL,
    message     text NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.runs (sweep) WHERE sweep IS NOT NULL;

-- The part of a run that changes, until the run ends. It is also the lease: only
-- the worker that holds the present epoch may write for the run.
CREATE TABLE store.run_states (
    run_id      bigint PRIMARY KEY REFERENCES store.runs,
    state       text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'done', 'failed', 'cancelled')),
    epoch       int NOT NULL DEFAULT 0,
    job_id      bigint NOT NULL DEFAULT 0, -- River deletes old jobs, so this is no foreign key
    worker      text,                      -- who holds the run, or has reserved it while it is queued
    expires_at  timestamptz,
    attempts    int NOT NULL DEFAULT 0,
    takeovers   int NOT NULL DEFAULT 0,
    cancelling  boolean NOT NULL DEFAULT false,
    nodes       bigint NOT NULL DEFAULT 0,
    seconds     float8 NOT NULL DEFAULT 0,
    solution_id bigint REFERENCES store.solutions,
    objective   float8,
    bound       float8,
    stop        text CHECK (stop IN ('proved', 'finished', 'time', 'nodes', 'cancelled', 'infeasible')),
    failure     text,
    started_at  timestamptz,
    finished_at timestamptz,
    CHECK ((finished_at IS NULL) = (state IN ('queued', 'running'))),
    CHECK (state <> 'done' OR (solution_id IS NOT NULL AND stop IS NOT NULL)),
    CHECK (stop <> 'proved' OR bound IS NOT DISTINCT FROM objective)
);
CREATE INDEX ON store.run_states (run_id) WHERE finished_at IS NULL;

CREATE TRIGGER final_once_ended BEFORE UPDATE ON store.run_states
FOR EACH ROW WHEN (OLD.finished_at IS NOT NULL) EXECUTE FUNCTION store.refuse_change();
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON store.run_states
FOR EACH STATEMENT EXECUTE FUNCTION store.refuse_change();
ALTER TABLE store.run_states ENABLE ALWAYS TRIGGER final_once_ended, ENABLE ALWAYS TRIGGER never_removed;

CREATE TABLE store.incumbents (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_id      bigint NOT NULL REFERENCES store.runs,
    found_at    timestamptz NOT NULL DEFAULT clock_timestamp(),
    nodes       bigint NOT NULL,
    seconds     float8 NOT NULL,
    solution_id bigint REFERENCES store.solutions,
    objective   float8,
    bound       float8
);
CREATE INDEX ON store.incumbents (run_id, id);

CREATE TABLE store.versions (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    plant_id    bigint NOT NULL REFERENCES store.plants,
    design      text NOT NULL,
    number      int NOT NULL CHECK (number > 0),
    question_id bigint NOT NULL REFERENCES store.questions,
    run_id      bigint UNIQUE REFERENCES store.runs,
    solution_id bigint NOT NULL REFERENCES store.solutions,
    objective   float8 NOT NULL CHECK (abs(objective) < 'Infinity'),
    bound       float8 CHECK (abs(bound) < 'Infinity'),
    optimal     boolean NOT NULL CHECK (NOT optimal OR bound IS NOT DISTINCT FROM objective),
    author      text NOT NULL,
    message     text NOT NULL,
    created_at  timestamptz NOT NULL DEFAULT clock_timestamp(),
    UNIQUE (plant_id, design, number)
);

-- A design's newest approval names its @approved version.
CREATE TABLE store.approvals (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    version_id bigint NOT NULL REFERENCES store.versions,
    author     text NOT NULL,
    message    text NOT NULL,
    at         timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.approvals (version_id, id);

-- The workers that serve the queue now. This is no history.
CREATE TABLE store.workers (
    name       text PRIMARY KEY,
    expires_at timestamptz NOT NULL
);

CALL store.make_append_only('solutions', 'questions', 'runs', 'incumbents', 'versions', 'approvals');

-- version_id resolves PLANT/DESIGN, PLANT/DESIGN@N or PLANT/DESIGN@approved.
-- +goose StatementBegin
CREATE FUNCTION store.version_id(ref text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    piece  text[] := regexp_match(ref, '^([^/@]+)/([^/@]+)(?:@(?:([0-9]{1,9})|(approved)))?$');
    owner  bigint := store.plant_id(piece[1]);
    result bigint;
BEGIN
    IF piece IS NULL THEN
        RAISE syntax_error USING MESSAGE = format('"%s" does not name a version of a design', ref),
            HINT = 'write PLANT/DESIGN for the newest, PLANT/DESIGN@N or PLANT/DESIGN@approved';
    ELSIF piece[4] IS NULL THEN
        SELECT id INTO result FROM store.versions
        WHERE plant_id = owner AND design = piece[2] AND (piece[3] IS NULL OR number = piece[3]::int)
        ORDER BY number DESC LIMIT 1;
    ELSE
        SELECT v.id INTO result FROM store.versions v JOIN store.approvals a ON a.version_id = v.id
        WHERE v.plant_id = owner AND v.design = piece[2]
        ORDER BY a.id DESC LIMIT 1;
    END IF;
    IF result IS NULL THEN
        RAISE no_data_found USING MESSAGE = format('there is no version %s', ref),
            HINT = format('`cellwright log %s` lists the versions and their approvals', piece[1]);
    END IF;
    RETURN result;
END
$$;
-- +goose StatementEnd
