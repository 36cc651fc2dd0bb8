-- A revision's state is an indexed look-up, however old the plant is.
--
-- The rows that one revision stores for one table are a layer. A table's state is the
-- newest row for each key in a stack of layers, which goes down to the nearest base: a
-- layer that holds the whole table. Once the layers above a base weigh half as much as
-- it does, the next one becomes a base, by carrying along the rows that it did not change.
--
-- So a reader never passes more than one and a half times the base's rows. And carried
-- rows are paid for by the changes that called for them: there are at most two for each
-- unit of weight, so storage grows with what changed and with nothing else.

-- +goose Up
SET LOCAL statement_timeout = 0;

CREATE TABLE store.layers (
    table_name  text COLLATE "C" NOT NULL,
    plant_id    bigint NOT NULL REFERENCES store.plants,
    revision_id bigint NOT NULL REFERENCES store.revisions,
    base_id     bigint NOT NULL, -- the revision of its stack's base, which may be its own
    base_rows   bigint NOT NULL,
    weight      bigint NOT NULL, -- of the layers above the base, up to this one
    PRIMARY KEY (table_name, plant_id, revision_id)
);
CALL store.make_append_only('layers');

-- lineage gives a revision's plant, and each plant that this was forked from, with the
-- last of that plant's revisions that it descends from. Ids rise along the way.
-- +goose StatementBegin
CREATE FUNCTION store.lineage(revision bigint) RETURNS TABLE (plant_id bigint, last_id bigint)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE line (plant_id, last_id) AS (
        SELECT plant_id, id FROM store.revisions WHERE id = revision
        UNION ALL
        SELECT (SELECT source.plant_id FROM store.revisions source WHERE source.id = first.parent_id), first.parent_id
        FROM line, LATERAL (SELECT parent_id FROM store.revisions WHERE plant_id = line.plant_id AND number = 1 LIMIT 1) first
        WHERE first.parent_id IS NOT NULL
    )
    SELECT * FROM line
$$;
-- +goose StatementEnd

-- stack gives the revisions whose layers make up a table's state. It always includes the
-- revision itself, whose rows can so be read before its layer is recorded. Like every
-- function that the audit schema relies on, it runs with its owner's rights.
-- +goose StatementBegin
CREATE FUNCTION store.stack(of_table text, revision bigint) RETURNS SETOF bigint
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 3
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
DECLARE
    line record;
    base bigint;
BEGIN
    FOR line IN SELECT * FROM store.lineage(revision) LOOP
        EXIT WHEN line.last_id < base;
        IF base IS NULL THEN
            SELECT base_id INTO base FROM store.layers
            WHERE table_name = of_table COLLATE "C" AND plant_id = line.plant_id AND revision_id <= line.last_id
            ORDER BY revision_id DESC LIMIT 1;
        END IF;
        CONTINUE WHEN base IS NULL;
        RETURN QUERY SELECT revision_id FROM store.layers
        WHERE table_name = of_table COLLATE "C" AND plant_id = line.plant_id
          AND revision_id BETWEEN base AND least(line.last_id, revision - 1);
    END LOOP;
    RETURN NEXT revision;
END
$$;
-- +goose StatementEnd

-- data_columns lists the columns of a table of changes that hold the plant's data.
-- +goose StatementBegin
CREATE FUNCTION store.data_columns(name text) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
    WHERE attrelid = format('store.%I', name || '_changes')::regclass AND attnum > 0 AND NOT attisdropped
      AND attname NOT IN ('changed_in', 'removed', 'carried')
$$;
-- +goose StatementEnd

-- create_state_view makes or widens the view that gives a table's rows in every
-- revision: for each key, the rows of the newest layer that has it.
-- +goose StatementBegin
CREATE PROCEDURE store.create_state_view(name text, key text)
LANGUAGE plpgsql SET client_min_messages = warning AS $$
BEGIN
    EXECUTE format('ALTER TABLE store.%I ADD COLUMN IF NOT EXISTS carried boolean NOT NULL DEFAULT false', name || '_changes');
    -- Without a default, an import of an earlier release that is still under way fails. It would record no layer.
    EXECUTE format('ALTER TABLE store.%I ALTER COLUMN carried DROP DEFAULT', name || '_changes');
    EXECUTE format($view$
        CREATE OR REPLACE VIEW store.%1$I AS
        SELECT r.id AS revision_id, p.name AS plant, r.number AS revision, state.*
        FROM store.revisions r
        JOIN store.plants p ON p.id = r.plant_id
        CROSS JOIN LATERAL (
            SELECT changed_in, removed, %4$s
            FROM (SELECT c.*, rank() OVER (PARTITION BY %3$s ORDER BY changed_in DESC) = 1 AND NOT removed AS holds
                  FROM store.stack(%1$L, r.id) AS layer
                  JOIN store.%2$I c ON c.changed_in = layer) stacked
            WHERE holds
        ) state
    $view$, name, name || '_changes', key, store.data_columns(name));
END
$$;
-- +goose StatementEnd

-- add_layer records the rows that a revision has just stored in a table of changes.
-- +goose StatementBegin
CREATE PROCEDURE store.add_layer(name text, revision bigint)
LANGUAGE plpgsql AS $$
DECLARE
    -- Finding a layer costs about as much as reading this many rows.
    overhead CONSTANT int := 8;
    beneath  store.layers;
    stored   bigint;
    carried  bigint := 0;
    weight   bigint;
    plant    bigint := (SELECT plant_id FROM store.revisions WHERE id = revision);
BEGIN
    SELECT l.* INTO beneath FROM store.lineage(revision) line, LATERAL (
        SELECT * FROM store.layers
        WHERE table_name = name COLLATE "C" AND plant_id = line.plant_id AND revision_id <= line.last_id
        ORDER BY revision_id DESC LIMIT 1) l
    ORDER BY l.revision_id DESC LIMIT 1;
    EXECUTE format('SELECT count(*) FROM store.%I WHERE changed_in = $1', name || '_changes') INTO stored USING revision;
    weight := beneath.weight + stored + overhead;
    IF 2 * weight < beneath.base_rows THEN
        INSERT INTO store.layers VALUES (name, plant, revision, beneath.base_id, beneath.base_rows, weight);
        RETURN;
    END IF;
    IF beneath IS NOT NULL THEN
        EXECUTE format('INSERT INTO store.%2$I (changed_in, removed, carried, %3$s)
                        SELECT $1, false, true, %3$s FROM store.%1$I WHERE revision_id = $1 AND changed_in <> $1',
                       name, name || '_changes', store.data_columns(name)) USING revision;
        GET DIAGNOSTICS carried = ROW_COUNT;
    END IF;
    INSERT INTO store.layers VALUES (name, plant, revision, revision, stored + carried, 0);
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
DO $$
DECLARE
    name     text;
    key      text;
    revision bigint;
BEGIN
    FOR name, key IN VALUES
        ('routings', 'part'), ('parts', 'part'), ('machines', 'machine'),
        ('options', 'operation, machine'), ('visits', 'part, machine'),
        ('flows', 'from_machine, to_machine'), ('matrix', 'machine, part'), ('cells', 'machine'),
        ('closeness', 'kind, a, b'), ('rules', 'rule, a, b')
    LOOP
        CALL store.create_state_view(name, key);
        FOR revision IN EXECUTE format('SELECT DISTINCT changed_in FROM store.%I ORDER BY 1', name || '_changes') LOOP
            CALL store.add_layer(name, revision);
        END LOOP;
    END LOOP;
END
$$;
-- +goose StatementEnd

-- One part's history.

CREATE INDEX ON store.parts_changes (part) WHERE NOT carried;
CREATE INDEX ON store.routings_changes (part) WHERE NOT carried;

-- A condition on the part reaches the index through DISTINCT ON, as it would not through a full join.
CREATE OR REPLACE VIEW audit.parts AS
SELECT p.name AS plant, r.number AS revision, x.part, x.demand, x.transfer_batch, x.cost_factor,
       coalesce(x.order_size, x.demand) AS order_size, x.description, store.trips(x.demand, x.transfer_batch) AS trips
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT DISTINCT ON (part) part, coalesce(demand, 1) AS demand, coalesce(transfer_batch, 1) AS transfer_batch,
           coalesce(cost_factor, 1) AS cost_factor, order_size, nullif(description, '') AS description
    FROM (SELECT part::text, true AS listed, demand::float8, transfer_batch::float8, cost_factor::float8, order_size::float8, description
          FROM store.parts WHERE revision_id = r.id
          UNION ALL
          SELECT part::text, false, NULL, NULL, NULL, NULL, NULL FROM store.routings WHERE revision_id = r.id
          UNION ALL
          SELECT part::text, false, NULL, NULL, NULL, NULL, NULL FROM store.matrix WHERE revision_id = r.id AND part <> '') named
    ORDER BY part, listed DESC
) x;

CREATE VIEW audit.part_changes AS
SELECT p.name AS plant, r.number AS revision, c.part::text, c.removed, c.demand::float8, c.transfer_batch::float8,
       c.cost_factor::float8, c.order_size::float8, nullif(c.description, '') AS description
FROM store.parts_changes c
JOIN store.revisions r ON r.id = c.changed_in
JOIN store.plants p ON p.id = r.plant_id
WHERE NOT c.carried;
CALL store.describe('part_changes', 'The history of the parts table: a row for each revision that added, changed or removed a part. What a fork began with is in the history of its source.',
    'removed', 'Whether the revision removed the row, whose last values these are.',
    'demand', 'Units in the period; null where the table leaves it blank, as with the next three.',
    'transfer_batch', 'Units that travel together.',
    'cost_factor', 'The weight of one trip.',
    'order_size', 'Units in an order.');

CREATE VIEW audit.routing_changes AS
SELECT p.name AS plant, r.number AS revision, c.part::text, c.removed, s.step, nullif(s.machine, '') AS machine,
       nullif(s.operation, '') AS operation, s.setup_minutes, s.run_minutes
FROM store.routings_changes c
JOIN store.revisions r ON r.id = c.changed_in
JOIN store.plants p ON p.id = r.plant_id,
     unnest(c.step, c.machine, c.operation, c.setup_minutes, c.run_minutes) AS s (step, machine, operation, setup_minutes, run_minutes)
WHERE NOT c.carried;
CALL store.describe('routing_changes', 'The history of the routings: all the steps of a part, for each revision that added, changed or removed its routing. What a fork began with is in the history of its source.',
    'removed', 'Whether the revision removed the routing, whose last steps these are.',
    'operation', 'The operation, whose options say which machines can do it.',
    'setup_minutes', 'Minutes of setup for an order.',
    'run_minutes', 'Minutes for a unit.');
