-- The shop as it stands: how many machines it owns, what moving or buying one
-- costs, its forecasts, its building, and where each machine is.
--
-- To add a column, alter its table of changes and call store.create_state_view
-- again. To add a table, also give it a row in store.plant_tables.

-- +goose Up

-- NaN is greater than Infinity in PostgreSQL, so the upper limit refuses both.
CREATE DOMAIN store.coordinate AS float8 CHECK (VALUE > '-Infinity' AND VALUE < 'Infinity');

ALTER TABLE store.machines_changes
    ADD COLUMN count           store.quantity,
    ADD COLUMN relocation_cost store.quantity,
    ADD COLUMN price           store.quantity;

-- A machine may have a seat in several cells. A revision that changes one of them
-- stores them all, so the seats of a machine are those of its newest change.
ALTER TABLE store.cells_changes
    ADD COLUMN count store.quantity,
    DROP CONSTRAINT cells_changes_pkey,
    ADD PRIMARY KEY (changed_in, machine, cell);

CREATE TABLE store.forecasts_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    scenario   store.label NOT NULL,
    part       store.label NOT NULL,
    demand     store.quantity NOT NULL,
    weight     store.quantity,
    PRIMARY KEY (changed_in, scenario, part)
);

CREATE TABLE store.site_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    kind       store.label NOT NULL,
    name       store.label NOT NULL,
    x1         store.coordinate NOT NULL,
    y1         store.coordinate NOT NULL,
    x2         store.coordinate NOT NULL,
    y2         store.coordinate NOT NULL,
    PRIMARY KEY (changed_in, kind, name, x1, y1, x2, y2)
);

CREATE TABLE store.positions_changes (
    changed_in bigint NOT NULL,
    removed    boolean NOT NULL,
    machine    store.label NOT NULL,
    copy       int NOT NULL CHECK (copy > 0),
    x          store.coordinate NOT NULL,
    y          store.coordinate NOT NULL,
    rotation   store.quantity,
    cell       text NOT NULL,
    PRIMARY KEY (changed_in, machine, copy)
);

CALL store.make_append_only('forecasts_changes', 'site_changes', 'positions_changes');

-- plant_tables lists a plant's tables in their usual order. source is the view
-- that audit.diff_revisions compares, and keys identify one of its rows.
CREATE VIEW store.plant_tables (position, name, source, keys) AS VALUES
    (1, 'routings', 'steps', '{part,step}'::text[]),
    (2, 'parts', 'parts', '{part}'),
    (3, 'machines', 'machines', '{machine}'),
    (4, 'options', 'options', '{operation,machine}'),
    (5, 'visits', 'visits', '{part,machine}'),
    (6, 'flows', 'flows', '{from_machine,to_machine}'),
    (7, 'matrix', 'matrix', '{machine,part}'),
    (8, 'cells', 'cells', '{machine}'),
    (9, 'closeness', 'closeness', '{kind,a,b}'),
    (10, 'rules', 'rules', '{rule,a,b}'),
    (11, 'forecasts', 'forecasts', '{scenario,part}'),
    (12, 'site', 'site', '{kind,name,x1,y1,x2,y2}'),
    (13, 'positions', 'positions', '{machine,copy}');

CALL store.create_state_view('machines', 'machine');
CALL store.create_state_view('cells', 'machine');
CALL store.create_state_view('forecasts', 'scenario, part');
CALL store.create_state_view('site', 'kind, name, x1, y1, x2, y2');
CALL store.create_state_view('positions', 'machine, copy');

-- The audit views.

CREATE OR REPLACE VIEW audit.machines AS
SELECT p.name AS plant, r.number AS revision, x.*
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT machine::text, capacity_hours::float8, max_count::float8, fixed_cost::float8, length::float8,
           width::float8, height::float8, weight::float8, nullif(description, '') AS description,
           coalesce(count::float8, 1) AS count, coalesce(relocation_cost::float8, 0) AS relocation_cost, price::float8
    FROM (SELECT DISTINCT unnest(machine) AS machine FROM store.routings WHERE revision_id = r.id
          UNION SELECT machine FROM store.options WHERE revision_id = r.id
          UNION SELECT unnest(ARRAY[from_machine, to_machine]) FROM store.flows WHERE revision_id = r.id
          UNION SELECT machine FROM store.matrix WHERE revision_id = r.id
          UNION SELECT machine FROM store.cells WHERE revision_id = r.id) named
    FULL JOIN (SELECT * FROM store.machines WHERE revision_id = r.id) listed USING (machine)
    WHERE machine <> ''
) x;
COMMENT ON COLUMN audit.machines.count IS 'How many identical machines of this type the plant owns.';
COMMENT ON COLUMN audit.machines.relocation_cost IS 'The cost of moving one of them.';
COMMENT ON COLUMN audit.machines.price IS 'The price of one more; null if it cannot be bought.';

CREATE OR REPLACE VIEW audit.cells AS
SELECT p.name AS plant, r.number AS revision, x.*
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT machine::text, c.cell, nullif(c.shape, '') AS shape, coalesce(c.layers, 1) AS layers,
           CASE WHEN c.count IS NOT NULL THEN c.count::float8
                WHEN count(*) FILTER (WHERE c.count IS NULL) OVER seats = 1
                     AND coalesce(m.count, 1) >= coalesce(sum(c.count) OVER seats, 0)
                THEN coalesce(m.count, 1) - coalesce(sum(c.count) OVER seats, 0)
                ELSE 1 END AS count
    FROM (SELECT * FROM store.cells WHERE revision_id = r.id) c
    LEFT JOIN (SELECT * FROM store.machines WHERE revision_id = r.id) m USING (machine)
    WINDOW seats AS (PARTITION BY machine)
) x;
COMMENT ON VIEW audit.cells IS 'The shop as it stood at every revision. A type of machine has a row for each cell that holds some.';
COMMENT ON COLUMN audit.cells.count IS 'How many of this type the cell holds: as stated, or else all that no other row places. Where several rows state none, each holds 1.';

CALL store.describe('rules', 'The shop''s rules, in every revision.',
    'rule', 'together, apart, pin, shared, fixed, inside or outside.',
    'a', 'A machine.',
    'b', 'The other machine; for pin the cell, for inside the zone, and for outside the dock.');

CREATE VIEW audit.scenarios AS
SELECT plant, revision, scenario::text,
       coalesce(stated / nullif(sum(stated) OVER whole, 0), 1::float8 / count(*) OVER whole) AS weight
FROM (SELECT plant, revision, scenario, coalesce((array_agg(weight::float8 ORDER BY part DESC) FILTER (WHERE weight IS NOT NULL))[1], 1) AS stated
      FROM store.forecasts GROUP BY 1, 2, 3) s
WINDOW whole AS (PARTITION BY plant, revision);
CALL store.describe('scenarios', 'The scenarios of every revision that has forecasts.',
    'scenario', 'The scenario''s name.',
    'weight', 'How much it counts. The weights of a revision sum to 1.');

CREATE VIEW audit.forecasts AS
SELECT plant, revision, scenario::text, part::text, demand::float8 FROM store.forecasts;
CALL store.describe('forecasts', 'The demand in each scenario, in every revision. A part that a scenario lacks keeps its demand in audit.parts.',
    'scenario', 'The scenario''s name. audit.scenarios has its weight.',
    'demand', 'Units in the period.');

CREATE VIEW audit.site AS
SELECT plant, revision, kind::text, nullif(name::text, '') AS name, x1::float8, y1::float8, x2::float8, y2::float8
FROM store.site;
CALL store.describe('site', 'The building, as rectangles, in every revision.',
    'kind', 'floor, wall, aisle, clear, zone or dock.',
    'name', 'Its name, by which rules and routings refer to a zone or a dock.',
    'x1', 'Its lower edge along x, in metres.',
    'y1', 'Its lower edge along y, in metres.',
    'x2', 'Its upper edge along x, in metres.',
    'y2', 'Its upper edge along y, in metres.');

CREATE VIEW audit.positions AS
SELECT plant, revision, machine::text, copy, x::float8, y::float8, coalesce(rotation::float8, 0) AS rotation, nullif(cell, '') AS cell
FROM store.positions;
CALL store.describe('positions', 'Where each machine stood at every revision.',
    'copy', 'Which of the identical machines of its type this is, from 1.',
    'x', 'Its centre, in metres.',
    'y', 'Its centre, in metres.',
    'rotation', 'Degrees. At 0 and 180 its length lies along x, and at 90 and 270 along y.',
    'cell', 'Its cell, where the positions table states one.');

-- The comparison of revisions.

-- layers_apart gives the layers of a table that one of two revisions descends from, and
-- the other does not. Only what they changed can differ.
-- +goose StatementBegin
CREATE FUNCTION store.layers_apart(of_table text, old_id bigint, new_id bigint) RETURNS bigint[]
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET enable_seqscan = off AS $$
BEGIN
    RETURN ARRAY(
        SELECT unnest(ARRAY(
            SELECT revision_id FROM store.layers l
            WHERE table_name = of_table COLLATE "C" AND l.plant_id = line.plant_id
              AND revision_id > line.shared_until AND revision_id <= line.last_id))
        FROM (SELECT plant_id, CASE WHEN count(*) = 2 THEN min(last_id) ELSE 0 END AS shared_until, max(last_id) AS last_id
              FROM (SELECT * FROM store.lineage(old_id) UNION ALL SELECT * FROM store.lineage(new_id)) both_lines
              GROUP BY plant_id) line);
END
$$;
-- +goose StatementEnd

-- diff_seats compares the cells table. A machine that has one cell on both sides is
-- known by its name alone, so that its move is one changed row. The rows of a
-- machine with several cells are told apart by the cell.
-- +goose StatementBegin
CREATE FUNCTION store.diff_seats(old_id bigint, new_id bigint)
RETURNS TABLE (subject text, change text, key jsonb, before jsonb, after jsonb)
LANGUAGE sql STABLE STRICT AS $$
    WITH seats AS MATERIALIZED (
        SELECT revision_id, machine, cell, jsonb_build_object('shape', shape, 'layers', layers, 'count', count) AS value
        FROM store.cells WHERE revision_id IN (old_id, new_id)
    ), keyed AS MATERIALIZED (
        SELECT revision_id, machine,
               CASE WHEN divided THEN cell ELSE '' END AS cell,
               CASE WHEN divided THEN value ELSE value || jsonb_build_object('cell', cell) END AS value
        FROM (SELECT *, machine IN (SELECT machine FROM seats GROUP BY revision_id, machine HAVING count(*) > 1) AS divided
              FROM seats) s
    )
    SELECT btrim(machine || ' ' || cell) COLLATE "default",
           CASE WHEN o.value IS NULL THEN 'added' WHEN n.value IS NULL THEN 'removed' ELSE 'changed' END,
           jsonb_strip_nulls(jsonb_build_object('machine', machine, 'cell', nullif(cell, ''))),
           store.differing(o.value, n.value), store.differing(n.value, o.value)
    FROM (SELECT * FROM keyed WHERE revision_id = old_id) o
    FULL JOIN (SELECT * FROM keyed WHERE revision_id = new_id) n USING (machine, cell)
    WHERE o.value IS DISTINCT FROM n.value
    ORDER BY machine, cell
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE OR REPLACE FUNCTION audit.diff_revisions(before_ref text, after_ref text)
RETURNS TABLE (table_name text, subject text, change text, key jsonb, before jsonb, after jsonb)
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' AS $$
DECLARE
    old_id bigint := store.revision_id(before_ref);
    new_id bigint := store.revision_id(after_ref);
    listed record;
    apart  bigint[];
BEGIN
    FOR listed IN SELECT * FROM store.plant_tables ORDER BY position LOOP
        apart := store.layers_apart(listed.name, old_id, new_id);
        CONTINUE WHEN apart = '{}';
        IF listed.name = 'cells' THEN
            RETURN QUERY SELECT listed.name, seats.* FROM store.diff_seats(old_id, new_id) seats;
            CONTINUE;
        END IF;
        RETURN QUERY EXECUTE format($query$
            WITH states AS MATERIALIZED (
                SELECT revision_id, %3$s,
                       to_jsonb(t) - '{revision_id,plant,revision,changed_in,removed}'::text[] - $4 AS value
                FROM store.%1$I t
                WHERE revision_id IN ($1, $2) AND %4$I IN (SELECT %4$I FROM store.%2$I WHERE changed_in = ANY ($3) AND NOT carried)
            )
            SELECT $5, btrim(concat_ws(' ', %3$s)) COLLATE "default",
                   CASE WHEN o.value IS NULL THEN 'added' WHEN n.value IS NULL THEN 'removed' ELSE 'changed' END,
                   (SELECT to_jsonb(k) FROM (SELECT %3$s) k),
                   store.differing(o.value, n.value), store.differing(n.value, o.value)
            FROM (SELECT * FROM states WHERE revision_id = $1) o
            FULL JOIN (SELECT * FROM states WHERE revision_id = $2) n USING (%3$s)
            WHERE o.value IS DISTINCT FROM n.value
            ORDER BY %3$s
        $query$, listed.source, listed.name || '_changes', array_to_string(listed.keys, ', '), listed.keys[1])
        USING old_id, new_id, apart, listed.keys, listed.name;
    END LOOP;
END
$$;
-- +goose StatementEnd

DROP FUNCTION store.ancestry;
