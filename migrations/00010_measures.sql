-- Measures with their units, the check of any objective, the traffic between machines, and today's shop in a diff.

-- +goose Up

CREATE OR REPLACE VIEW store.design_machines AS
SELECT c.version_id, c.plant, c.design, c.version, m.machine, c.cell,
       coalesce((c.body -> 'equipment' ->> m.machine)::int, m.listed) AS count
FROM store.design_cells c,
     LATERAL (SELECT machine, count(*)::int AS listed
              FROM jsonb_array_elements_text(c.body -> 'machines') AS machine GROUP BY 1) m
UNION ALL
SELECT v.version_id, v.plant, v.design, v.version, machine, NULL, coalesce((v.body -> 'shared_equipment' ->> machine)::int, 1)
FROM store.named_versions v, jsonb_array_elements_text(v.body -> 'shared') AS machine;

-- A solution describes its own measures, except one that was stored under schema 5. These are all that it can have.
CREATE VIEW store.first_measures (key, unit, sense) AS VALUES
    ('total_traffic', 'trips', NULL), ('inter_cell_traffic', 'trips', 'min'),
    ('global_efficiency', 'share', 'max'), ('group_efficiency', 'share', 'max'), ('group_technology_efficiency', 'share', 'max'),
    ('efficacy', 'share', 'max'), ('efficiency', 'share', 'max'), ('machine_utilisation', 'share', 'max'),
    ('ones', 'entries', NULL), ('exceptional_elements', 'entries', 'min'), ('voids', 'entries', 'min'),
    ('fixed_cost', 'money a period', 'min'), ('running_cost', 'money a period', 'min'), ('visit_cost', 'money a period', 'min'),
    ('move_cost', 'money a period', 'min'), ('cell_cost', 'money a period', 'min'),
    ('machines', 'machines', NULL), ('machines_over_max_count', 'machines', 'min'),
    ('handling', 'm a period', 'min'), ('space', 'm³', 'min'), ('lost_time', 'min a period', 'min'),
    ('stability', 'weight × m', 'min'), ('closeness', 'grade × m', 'min'),
    ('floor_width', 'm', NULL), ('floor_length', 'm', NULL), ('floor_height', 'm', NULL);

CREATE VIEW audit.design_metrics AS
SELECT n.plant, n.design, n.version, m.key, m.value::float8,
       coalesce(own.unit, first.unit) AS unit, CASE WHEN own.key IS NULL THEN first.sense ELSE own.sense END AS sense
FROM store.named_versions n
JOIN store.versions v ON v.id = n.version_id
JOIN store.questions q ON q.id = v.question_id
CROSS JOIN jsonb_each_text(jsonb_build_object('objective', v.objective) || (n.body -> 'metrics') || coalesce(n.body -> 'objectives', '{}')) m
LEFT JOIN LATERAL jsonb_to_recordset(n.body -> 'measures') AS own (key text, unit text, sense text) ON own.key = m.key
LEFT JOIN store.first_measures first ON first.key = CASE -- an objective is described by a measure of its kind
    WHEN m.key <> 'objective' THEN m.key
    WHEN q.problem = 'traffic' THEN 'inter_cell_traffic'
    WHEN q.problem = 'grouping' AND q.sense = 'min' THEN 'exceptional_elements'
    WHEN q.problem IN ('equipment', 'flowline') THEN 'fixed_cost'
    ELSE coalesce(q.parameters ->> 'objective', 'handling')
END;
CALL store.describe('design_metrics', 'The objective and each other measure of every version.',
    'key', 'The measure''s name, as in the JSON: objective, or a key of metrics or of objectives.',
    'value', 'Its value.',
    'unit', 'What it counts, such as trips, m, a share from 0 to 1, or money, for which --currency gives a name.',
    'sense', 'min or max, whichever is better; null if neither is.');

-- Each problem has a function store.PROBLEM_objective(ref), which reads only the audit views.
-- +goose StatementBegin
CREATE FUNCTION audit.objective(design_ref text) RETURNS float8
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET jit = off AS $$
DECLARE
    problem_name text;
    pinned_ref   text;
    result       float8;
BEGIN
    SELECT q.problem, format('%s/%s@%s', p.name, v.design, v.number) INTO problem_name, pinned_ref
    FROM store.versions v
    JOIN store.plants p ON p.id = v.plant_id
    JOIN store.questions q ON q.id = v.question_id
    WHERE v.id = (SELECT store.version_id(design_ref));
    EXECUTE format('SELECT store.%I($1)', problem_name || '_objective') INTO result USING pinned_ref;
    RETURN result;
END
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.objective IS
    'A version''s objective, recomputed from its design and the tables of its revision by SQL that shares nothing with the solvers.';

CREATE VIEW audit.machine_traffic AS
SELECT p.name AS plant, r.number AS revision, x.*
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT from_machine::text, to_machine::text, sum(trips) AS trips, sum(trips * cost_factor) AS traffic
    FROM (SELECT unnest(route.machine[:cardinality(route.machine) - 1]) AS from_machine, unnest(route.machine[2:]) AS to_machine,
                 store.trips(coalesce(demand, 1), coalesce(transfer_batch, 1)) AS trips, coalesce(cost_factor, 1) AS cost_factor
          FROM (SELECT * FROM store.routings WHERE revision_id = r.id) route
          LEFT JOIN (SELECT * FROM store.parts WHERE revision_id = r.id) listed USING (part)
          UNION ALL
          SELECT from_machine, to_machine, trips, 1 FROM store.flows WHERE revision_id = r.id) moves
    WHERE from_machine <> to_machine AND '' NOT IN (from_machine, to_machine) AND trips > 0
    GROUP BY from_machine, to_machine
) x;
CALL store.describe('machine_traffic', 'The moves from each machine to each other in every revision, from the routings and the flows together.',
    'from_machine', 'Where the trips start.',
    'to_machine', 'Where they end.',
    'trips', 'Trips in the period.',
    'traffic', 'The same, each weighted by its part''s cost_factor.');

-- One side of a diff is a version, or else today's shop. A diff with today's shop also has the
-- revision on both sides, for it counts machines by type where a layout names each copy.
CREATE TYPE store.side AS (version_id bigint, plant text, revision int);

-- +goose StatementBegin
CREATE FUNCTION store.side_of(ref text, other_ref text) RETURNS store.side
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    side store.side;
BEGIN
    IF ref <> 'today' THEN
        side.version_id := store.version_id(ref);
    END IF;
    IF 'today' NOT IN (ref, other_ref) THEN
        RETURN side;
    END IF;
    SELECT p.name, r.number INTO side.plant, side.revision
    FROM store.versions v
    JOIN store.plants p ON p.id = v.plant_id
    JOIN store.questions q ON q.id = v.question_id
    JOIN store.revisions r ON r.id = q.revision_id
    WHERE v.id = (SELECT store.version_id(CASE WHEN ref = 'today' THEN other_ref ELSE ref END));
    IF NOT EXISTS (SELECT FROM audit.cells c WHERE c.plant = side.plant AND c.revision = side.revision) THEN
        RAISE no_data_found USING MESSAGE = format('%s@%s has no cells table, so today''s shop is unknown', side.plant, side.revision),
            HINT = 'import a file with the columns machine,cell';
    END IF;
    RETURN side;
END
$$;
-- +goose StatementEnd

-- In today's shop a shared machine has no cell, and one that the cells table lacks has a cell of its own name.
-- +goose StatementBegin
CREATE FUNCTION store.side_machines(side store.side) RETURNS TABLE (machine text, cell text, count int)
LANGUAGE sql STABLE AS $$
    WITH owned AS MATERIALIZED (
        SELECT machine, count FROM audit.machines WHERE plant = side.plant AND revision = side.revision
    ), shared AS (
        SELECT a AS machine FROM audit.rules WHERE plant = side.plant AND revision = side.revision AND rule IN ('shared', 'outside')
        UNION
        SELECT name FROM audit.site WHERE plant = side.plant AND revision = side.revision AND kind = 'dock'
    ), seated AS (
        SELECT machine, cell, count FROM audit.cells
        WHERE plant = side.plant AND revision = side.revision AND machine NOT IN (SELECT machine FROM shared)
    )
    SELECT CASE WHEN side.plant IS NULL OR machine IN (SELECT machine FROM owned) THEN machine
                ELSE regexp_replace(machine, '#[^#]*$', '') END, cell, sum(count)::int
    FROM store.design_machines WHERE version_id = side.version_id
    GROUP BY 1, 2
    UNION ALL
    SELECT machine COLLATE "default", coalesce(seated.cell, CASE WHEN shared.machine IS NULL THEN machine END) COLLATE "default",
           coalesce(seated.count, owned.count)::int
    FROM owned LEFT JOIN seated USING (machine) LEFT JOIN shared USING (machine)
    WHERE side.version_id IS NULL
$$;
-- +goose StatementEnd

-- A bare cell has parts and no machines.
-- +goose StatementBegin
CREATE FUNCTION store.side_cells(side store.side) RETURNS TABLE (cell text, "position" int, bare boolean)
LANGUAGE sql STABLE AS $$
    SELECT cell, position, body -> 'machines' = '[]' FROM store.design_cells WHERE version_id = side.version_id
    UNION ALL
    SELECT cell, (row_number() OVER (ORDER BY cell))::int, false
    FROM store.side_machines(side) WHERE side.version_id IS NULL AND cell IS NOT NULL
    GROUP BY cell
$$;
-- +goose StatementEnd

DROP FUNCTION store.match_cells(bigint, bigint);

-- match_cells pairs the cells of two sides so that the fewest machines move.
-- Ties go to the pairing that keeps more parts, and then more names.
-- +goose StatementBegin
CREATE FUNCTION store.match_cells(old_side store.side, new_side store.side) RETURNS TABLE (old_cell text, new_cell text)
LANGUAGE sql STABLE AS $$
    WITH old AS MATERIALIZED (
        SELECT * FROM store.side_cells(old_side)
    ), new AS MATERIALIZED (
        SELECT * FROM store.side_cells(new_side)
    ), machines AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, sum(least(o.count, n.count)) AS kept
        FROM store.side_machines(old_side) o
        FULL JOIN store.side_machines(new_side) n USING (machine)
        GROUP BY 1, 2
    ), parts AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, count(*) AS kept
        FROM (SELECT * FROM store.design_parts WHERE version_id = old_side.version_id) o
        FULL JOIN (SELECT * FROM store.design_parts WHERE version_id = new_side.version_id) n USING (part)
        GROUP BY 1, 2
    ), edges AS (
        SELECT new.position AS i, old.position AS j,
               (coalesce(m.kept, 0) * (SELECT coalesce(sum(kept), 0)::bigint + 1 FROM parts) + coalesce(p.kept, 0))
                   * (SELECT count(*) + 1 FROM new) + (old.cell = new.cell)::int AS weight
        FROM machines m FULL JOIN parts p USING (old_cell, new_cell)
        JOIN old ON old.cell = old_cell
        JOIN new ON new.cell = new_cell
        WHERE m.kept IS NOT NULL OR old.bare OR new.bare
    ), matching AS MATERIALIZED (
        SELECT store.heaviest_matching(array_agg(i ORDER BY i, j), array_agg(j ORDER BY i, j), array_agg(weight ORDER BY i, j),
                                       (SELECT count(*)::int FROM new), (SELECT count(*)::int FROM old)) AS taken
        FROM edges
    )
    SELECT old.cell, new.cell
    FROM matching, unnest(taken) WITH ORDINALITY AS pair (j, i)
    JOIN old ON old.position = j
    JOIN new ON new.position = i
$$;
-- +goose StatementEnd

-- Machines and parts are compared unit by unit, so that one rule covers a single
-- machine and the third lathe of a cell: the units that no longer sit in the
-- matching cell pair up as moves, and those left over were added or removed.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION audit.diff_designs(before_ref text, after_ref text)
RETURNS TABLE (kind text, name text, change text, from_cell text, to_cell text, distance float8)
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    old_side store.side := store.side_of(before_ref, after_ref);
    new_side store.side := store.side_of(after_ref, before_ref);
    old_id   bigint := old_side.version_id;
    new_id   bigint := new_side.version_id;
    -- Today's shop says nothing of parts.
    with_today boolean := old_id IS NULL OR new_id IS NULL;
    -- A design that pays for each move has counted them by the names of today's cells.
    by_name boolean := with_today AND EXISTS (
        SELECT FROM store.versions v JOIN store.questions q ON q.id = v.question_id
        WHERE v.id IN (old_id, new_id) AND q.problem IN ('redesign', 'floor'));
BEGIN
    RETURN QUERY
    WITH units AS MATERIALIZED (
        SELECT true AS is_old, 'machine' AS kind, machine AS name, cell, generate_series(1, count) AS copy
        FROM store.side_machines(old_side)
        UNION ALL
        SELECT false, 'machine', machine, cell, generate_series(1, count) FROM store.side_machines(new_side)
        UNION ALL
        SELECT true, 'part', part, cell, 1 FROM store.design_parts WHERE version_id = old_id AND NOT with_today
        UNION ALL
        SELECT false, 'part', part, cell, 1 FROM store.design_parts WHERE version_id = new_id AND NOT with_today
    ), pairs AS MATERIALIZED (
        SELECT * FROM store.match_cells(old_side, new_side) WHERE NOT by_name
        UNION ALL
        SELECT cell, cell FROM store.side_cells(old_side) WHERE by_name
    ), displaced AS MATERIALIZED (
        -- home is the unit's cell in the new version: '' outside all cells, and null if that cell is gone.
        SELECT kind, name, o.cell AS from_cell, n.cell AS to_cell, n.is_old IS NULL AS leaves
        FROM (SELECT u.*, CASE WHEN cell IS NULL THEN '' ELSE new_cell END AS home
              FROM units u LEFT JOIN pairs ON old_cell = cell WHERE is_old) o
        FULL JOIN (SELECT *, coalesce(cell, '') AS home FROM units WHERE NOT is_old) n USING (kind, name, home, copy)
        WHERE o.is_old IS NULL OR n.is_old IS NULL
    ), numbered AS MATERIALIZED (
        SELECT *, row_number() OVER (PARTITION BY kind, name, leaves ORDER BY from_cell, to_cell) AS turn FROM displaced
    ), routes AS MATERIALIZED (
        SELECT version_id, part, jsonb_agg(jsonb_build_array(step, machine, round(share::numeric, 6)) ORDER BY step, machine, share) AS route
        FROM store.design_assignments WHERE version_id IN (old_id, new_id) GROUP BY 1, 2
    ), places AS MATERIALIZED (
        SELECT *, row_number() OVER (PARTITION BY version_id, machine ORDER BY x, y, z) AS copy
        FROM store.design_placements WHERE version_id IN (old_id, new_id)
    )
    SELECT kind, name, CASE WHEN o.leaves IS NULL THEN 'added' WHEN n.leaves IS NULL THEN 'removed' ELSE 'moved' END,
           o.from_cell, n.to_cell, NULL::float8
    FROM (SELECT * FROM numbered WHERE leaves) o
    FULL JOIN (SELECT * FROM numbered WHERE NOT leaves) n USING (kind, name, turn)
    UNION ALL
    SELECT 'part', part, 'rerouted', NULL, NULL, NULL
    FROM (SELECT * FROM routes WHERE version_id = old_id) o
    FULL JOIN (SELECT * FROM routes WHERE version_id = new_id) n USING (part)
    WHERE coalesce(o.route <> n.route, false)
    UNION ALL
    SELECT 'placement', machine, 'moved', o.cell, n.cell, metres
    FROM (SELECT * FROM places WHERE version_id = old_id) o
    JOIN (SELECT * FROM places WHERE version_id = new_id) n USING (machine, copy),
         sqrt((o.x - n.x) ^ 2 + (o.y - n.y) ^ 2 + (o.z - n.z) ^ 2) AS metres
    WHERE metres > 1e-6
    ORDER BY 1, 3, 2, 4, 5;
END
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.diff_designs IS
    'One row for each machine or part that was moved, added, removed or rerouted, with cells matched so that the fewest machines move. Between floor plans, kind placement gives the metres that a machine moves. Either reference may be today, for the cells table of the other''s revision.';
