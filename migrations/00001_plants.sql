-- Plants and their revisions.
--
-- Revisions form a tree, as commits do: each has a parent, and a fork's first
-- revision has its parent in another plant. A revision stores only the rows that
-- it changed, so its state is the newest change to each key among its ancestors.

-- +goose Up
CREATE SCHEMA store;
COMMENT ON SCHEMA store IS 'cellwright''s own tables, which any release may change. Query the audit schema instead.';

CREATE DOMAIN store.label AS text COLLATE "C";
-- NaN is greater than Infinity in PostgreSQL, so the upper limit refuses both.
CREATE DOMAIN store.quantity AS float8 CHECK (VALUE >= 0 AND VALUE < 'Infinity');

CREATE TABLE store.plants (
    id   bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE
);

CREATE TABLE store.revisions (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    plant_id      bigint NOT NULL REFERENCES store.plants,
    number        int NOT NULL CHECK (number > 0),
    parent_id     bigint REFERENCES store.revisions CHECK (parent_id < id),
    message       text NOT NULL,
    author        text NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT clock_timestamp(),
    machines      int NOT NULL,
    parts         int NOT NULL,
    total_traffic float8 NOT NULL,
    warnings      text[] NOT NULL,
    UNIQUE (plant_id, number)
);

-- How a plant's files are read. The newest row holds.
CREATE TABLE store.mappings (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    plant_id bigint NOT NULL REFERENCES store.plants,
    mapping  jsonb NOT NULL
);
CREATE INDEX ON store.mappings (plant_id, id);

CREATE TABLE store.events (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at       timestamptz NOT NULL DEFAULT clock_timestamp(),
    author   text NOT NULL,
    login    text NOT NULL DEFAULT session_user,
    plant_id bigint NOT NULL REFERENCES store.plants,
    action   text NOT NULL,
    subject  text NOT NULL,
    message  text NOT NULL
);

-- In the tables of changes, changed_in is a revision's id. It has no foreign key,
-- whose check on each row would cost more than the COPY that writes it. A removal
-- repeats the row's last values. Absent text is '', and an absent number is NULL.

-- One row holds a part's whole routing, as parallel arrays in step order.
CREATE TABLE store.routings_changes (
    changed_in    bigint NOT NULL,
    removed       boolean NOT NULL,
    part          store.label NOT NULL,
    step          float8[] NOT NULL,
    machine       text[] COLLATE "C" NOT NULL,
    operation     text[] COLLATE "C" NOT NULL,
    setup_minutes float8[] NOT NULL CHECK (0 <= ALL (setup_minutes) AND 'Infinity' > ALL (setup_minutes)),
    run_minutes   float8[] NOT NULL CHECK (0 <= ALL (run_minutes) AND 'Infinity' > ALL (run_minutes)),
    PRIMARY KEY (changed_in, part)
);

CREATE TABLE store.parts_changes (
    changed_in     bigint NOT NULL,
    removed        boolean NOT NULL,
    part           store.label NOT NULL,
    demand         store.quantity,
    transfer_batch store.quantity CHECK (transfer_batch > 0),
    cost_factor    store.quantity,
    order_size     store.quantity,
    description    text NOT NULL,
    PRIMARY KEY (changed_in, part)
);

CREATE TABLE store.machines_changes (
    changed_in     bigint NOT NULL,
    removed        boolean NOT NULL,
    machine        store.label NOT NULL,
    capacity_hours store.quantity,
    max_count      store.quantity,
    fixed_cost     store.quantity,
    length         store.quantity,
    width          store.quantity,
    height         store.quantity,
    weight         store.quantity,
    description    text NOT NULL,
    PRIMARY KEY (changed_in, machine)
);

CREATE TABLE store.options_changes (
    changed_in  bigint NOT NULL,
    removed     boolean NOT NULL,
    operation   store.label NOT NULL,
    machine     store.label NOT NULL,
    run_minutes store.quantity NOT NULL,
    hourly_rate store.quantity,
    PRIMARY KEY (changed_in, operation, machine)
);

CREATE TABLE store.visits_changes (
    changed_in    bigint NOT NULL,
    removed       boolean NOT NULL,
    part          store.label NOT NULL,
    machine       store.label NOT NULL,
    load_cost     store.quantity,
    handling_cost store.quantity,
    setup_cost    store.quantity,
    PRIMARY KEY (changed_in, part, machine)
);

CREATE TABLE store.flows_changes (
    changed_in   bigint NOT NULL,
    removed      boolean NOT NULL,
    from_machine store.label NOT NULL,
    to_machine   store.label NOT NULL,
    trips        store.quantity NOT NULL,
    PRIMARY KEY (changed_in, from_machine, to_machine)
);

-- The 1s of the matrix. An empty row of it has part '', and an empty column machine ''.
CREATE TABLE store.matrix_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    machine    store.label NOT NULL,
    part       store.label NOT NULL,
    PRIMARY KEY (changed_in, machine, part)
);

CREATE TABLE store.cells_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    machine    store.label NOT NULL,
    cell       text NOT NULL,
    shape      text NOT NULL,
    layers     store.quantity,
    PRIMARY KEY (changed_in, machine)
);

CREATE TABLE store.closeness_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    kind       store.label NOT NULL,
    a          store.label NOT NULL,
    b          store.label NOT NULL,
    grade      text NOT NULL,
    PRIMARY KEY (changed_in, kind, a, b)
);

CREATE TABLE store.rules_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    rule       store.label NOT NULL,
    a          store.label NOT NULL,
    b          store.label NOT NULL,
    PRIMARY KEY (changed_in, rule, a, b)
);

-- ancestry is a revision and all that it descends from. Like every function that
-- the audit schema relies on, it runs with its owner's rights, so that an auditor
-- needs none on this schema.
-- +goose StatementBegin
CREATE FUNCTION store.ancestry(revision bigint) RETURNS SETOF bigint
LANGUAGE sql STABLE SECURITY DEFINER ROWS 10 SET search_path = pg_catalog, pg_temp AS $$
    WITH RECURSIVE line (id) AS (
        SELECT revision
        UNION ALL
        SELECT r.parent_id FROM line JOIN store.revisions r USING (id) WHERE r.parent_id IS NOT NULL
    )
    SELECT id FROM line
$$;
-- +goose StatementEnd

-- For each table, a view of that name gives its rows in every revision.
-- +goose StatementBegin
DO $$
DECLARE
    name text;
    key  text;
BEGIN
    FOR name, key IN VALUES
        ('routings', 'part'), ('parts', 'part'), ('machines', 'machine'),
        ('options', 'operation, machine'), ('visits', 'part, machine'),
        ('flows', 'from_machine, to_machine'), ('matrix', 'machine, part'), ('cells', 'machine'),
        ('closeness', 'kind, a, b'), ('rules', 'rule, a, b')
    LOOP
        EXECUTE format($view$
            CREATE VIEW store.%1$I AS
            SELECT r.id AS revision_id, p.name AS plant, r.number AS revision, newest.*
            FROM store.revisions r
            JOIN store.plants p ON p.id = r.plant_id
            CROSS JOIN LATERAL (
                SELECT DISTINCT ON (%3$s) c.*
                FROM store.ancestry(r.id) AS ancestor
                JOIN store.%2$I c ON c.changed_in = ancestor
                ORDER BY %3$s, c.changed_in DESC
            ) newest
            WHERE NOT newest.removed
        $view$, name, name || '_changes', key);
    END LOOP;
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION store.plant_id(plant text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    result bigint := (SELECT id FROM store.plants WHERE name = plant);
BEGIN
    IF result IS NULL THEN
        RAISE no_data_found USING MESSAGE = format('there is no plant "%s"', plant),
            HINT = '`cellwright plants` lists them, and `cellwright import` makes one';
    END IF;
    RETURN result;
END
$$;
-- +goose StatementEnd

-- revision_id resolves PLANT or PLANT@N.
-- +goose StatementBegin
CREATE FUNCTION store.revision_id(ref text) RETURNS bigint
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    piece  text[] := regexp_match(ref, '^([^/@]+)(?:@([0-9]{1,9}))?$');
    owner  bigint := store.plant_id(piece[1]);
    result bigint;
BEGIN
    IF piece IS NULL THEN
        RAISE syntax_error USING MESSAGE = format('"%s" does not name a revision', ref),
            HINT = 'write PLANT for the newest, or PLANT@N';
    END IF;
    SELECT id INTO result FROM store.revisions
    WHERE plant_id = owner AND (piece[2] IS NULL OR number = piece[2]::int)
    ORDER BY number DESC LIMIT 1;
    IF result IS NULL THEN
        RAISE no_data_found USING MESSAGE = format('there is no revision %s', ref),
            HINT = format('`cellwright log %s` lists them', piece[1]);
    END IF;
    RETURN result;
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION store.refuse_change() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING
        MESSAGE = format('history is append-only: %s on %I.%I is refused', TG_OP, TG_TABLE_SCHEMA, TG_TABLE_NAME),
        HINT = 'import a new revision, or save a new version';
END
$$;
-- +goose StatementEnd

-- ENABLE ALWAYS keeps the guard up under session_replication_role = replica too.
-- +goose StatementBegin
CREATE PROCEDURE store.make_append_only(VARIADIC names text[])
LANGUAGE plpgsql AS $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY names LOOP
        EXECUTE format('CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON store.%I
                        FOR EACH STATEMENT EXECUTE FUNCTION store.refuse_change()', name);
        EXECUTE format('ALTER TABLE store.%I ENABLE ALWAYS TRIGGER append_only', name);
    END LOOP;
END
$$;
-- +goose StatementEnd

CALL store.make_append_only(
    'plants', 'revisions', 'mappings', 'events', 'routings_changes', 'parts_changes', 'machines_changes',
    'options_changes', 'visits_changes', 'flows_changes', 'matrix_changes', 'cells_changes',
    'closeness_changes', 'rules_changes');
