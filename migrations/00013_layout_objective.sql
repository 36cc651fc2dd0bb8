-- A layout's objectives, recomputed from the audit views.

-- +goose Up
CREATE OR REPLACE VIEW audit.design_cells AS
SELECT plant, design, version, cell, position, (body ->> 'cost')::float8 AS cost,
       body ->> 'orientation' AS orientation, (body ->> 'layers')::int AS layers,
       (body #>> '{area,min,x}')::float8 AS x1, (body #>> '{area,min,y}')::float8 AS y1,
       (body #>> '{area,max,x}')::float8 AS x2, (body #>> '{area,max,y}')::float8 AS y2,
       (body #>> '{area,entry,x}')::float8 AS entry_x, (body #>> '{area,entry,y}')::float8 AS entry_y,
       (body #>> '{area,exit,x}')::float8 AS exit_x, (body #>> '{area,exit,y}')::float8 AS exit_y
FROM store.design_cells;
CALL store.describe('design_cells', 'The cells of every version.',
    'position', 'Its place in the design''s order, from 1.',
    'cost', 'Its share of the cost, where the problem has costs.',
    'orientation', 'In a layout: z0 to z3 for a line, u0 to u7 for a U, h0 to h7 for a ring.',
    'layers', 'In a layout, its number of layers.',
    'x1', 'The lowest x of its rectangle on the floor, in metres.',
    'y1', 'The lowest y of that rectangle.',
    'x2', 'The highest x.',
    'y2', 'The highest y.',
    'entry_x', 'In a layout, the x at which parts come in from other cells.',
    'entry_y', 'The y of that entry.',
    'exit_x', 'In a layout, the x at which parts leave for other cells.',
    'exit_y', 'The y of that exit.');

CREATE OR REPLACE VIEW audit.design_assignments AS
SELECT v.plant, v.design, v.version, a.part, a.step, a.cell, a.machine, a.share, a.position::int
FROM store.named_versions v,
     ROWS FROM (jsonb_to_recordset(v.body -> 'assignments') AS (part text, step float8, cell text, machine text, share float8))
         WITH ORDINALITY AS a (part, step, cell, machine, share, position);
CALL store.describe('design_assignments', 'Where each step is done, in the versions that choose machines.',
    'share', 'The share of the step''s demand that is done there. A step''s shares sum to 1.',
    'position', 'Its place in the design''s order, from 1. The shares of two steps are paired in this order.');

-- layout_objectives shares nothing with the Go code that scored the design, so that it checks it.
-- It takes the boxes and the cells' rectangles as they are stored; docs/layout.md has the formulas.
--
-- A stop is the share of a step that is done by one type in one cell. The stops of two steps in a
-- row are paired in three passes: as much work as can stays in its place, then in its cell, and the
-- rest goes where there is room. Within a pass the stops are taken in order, so if each side's
-- shares are laid end to end, a pair's share is the length by which the two overlap.
-- +goose StatementBegin
CREATE FUNCTION store.layout_objectives(design_ref text)
RETURNS TABLE (handling float8, space float8, lost_time float8, stability float8, closeness float8)
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    of_version bigint := store.version_id(design_ref);
    d          record;
    -- Layouts from the first release lack the backtracking metric. They spread a step with no assignment
    -- over all machines of its type, whatever their cells, and took an option's 0 minutes for a blank.
    is_first_release boolean;
BEGIN
    SELECT a.plant, a.design, a.version, a.revision, a.parameters, a.metrics INTO STRICT d
    FROM audit.designs a JOIN store.named_versions v USING (plant, design, version)
    WHERE v.version_id = of_version;
    is_first_release := NOT d.metrics ? 'backtracking';

    RETURN QUERY
    WITH types AS MATERIALIZED (
        SELECT machine COLLATE "C" AS type, coalesce(weight, 0) AS weight
        FROM audit.machines WHERE (plant, revision) = (d.plant, d.revision)
    ), cells AS MATERIALIZED (
        SELECT cell COLLATE "C", x1, y1, x2, y2, entry_x, entry_y, exit_x, exit_y
        FROM audit.design_cells WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), boxes AS MATERIALIZED (
        -- LATHE#2 is a copy of LATHE, unless the plant has a type of that very name.
        SELECT coalesce(t.type, regexp_replace(p.machine, '#[^#]*$', '')) COLLATE "C" AS type,
               c.cell, p.x, p.y, p.z, p.dz, c.entry_x, c.entry_y, c.exit_x, c.exit_y
        FROM audit.design_placements p
        JOIN cells c ON c.cell = p.cell
        LEFT JOIN types t ON t.type = p.machine
        WHERE (p.plant, p.design, p.version) = (d.plant, d.design, d.version)
    ), holdings AS MATERIALIZED (
        SELECT type, cell, count(*)::float8 / sum(count(*)) OVER (PARTITION BY type) AS share,
               row_number() OVER (PARTITION BY type ORDER BY cell) AS position
        FROM boxes GROUP BY type, cell
    ), spread AS MATERIALIZED (
        -- The stops of a step that has no assignment. A cell of '' stands for all machines of the type.
        SELECT type, cell, share, position FROM holdings WHERE NOT is_first_release
        UNION ALL
        SELECT DISTINCT type, '', 1, 1 FROM holdings WHERE is_first_release
    ), steps AS MATERIALIZED (
        -- A turn is a step's place among all steps, so the next step of a part has the next turn.
        SELECT row_number() OVER (ORDER BY r.part, r.step) AS turn, r.part, r.step,
               r.machine COLLATE "C" AS type, r.operation, r.run_minutes, p.trips,
               lead(r.step) OVER (PARTITION BY r.part ORDER BY r.step) IS NOT NULL AS has_next
        FROM audit.routings r JOIN audit.parts p USING (plant, revision, part)
        WHERE (r.plant, r.revision) = (d.plant, d.revision)
    ), assignments AS MATERIALIZED (
        SELECT part, step, machine COLLATE "C" AS type, coalesce(cell, '') COLLATE "C" AS cell, share, position
        FROM audit.design_assignments WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), options AS MATERIALIZED (
        SELECT operation, machine COLLATE "C" AS type, run_minutes
        FROM audit.options WHERE (plant, revision) = (d.plant, d.revision)
    ), stops AS MATERIALIZED (
        SELECT s.turn, a.type, a.cell, a.share, a.position,
               coalesce(CASE WHEN o.run_minutes > 0 OR NOT is_first_release THEN o.run_minutes END, s.run_minutes, 0) AS minutes
        FROM steps s
        JOIN assignments a USING (part, step)
        LEFT JOIN options o ON (o.operation, o.type) = (s.operation, a.type)
        UNION ALL
        SELECT s.turn, h.type, h.cell, h.share, h.position, coalesce(s.run_minutes, o.run_minutes, 0)
        FROM steps s
        JOIN spread h USING (type)
        LEFT JOIN options o ON (o.operation, o.type) = (s.operation, s.type)
        WHERE NOT EXISTS (SELECT FROM assignments a WHERE (a.part, a.step) = (s.part, s.step))
    ), chart AS MATERIALIZED (
        -- The entries of the from-to chart have negative turns.
        SELECT -row_number() OVER () AS turn, from_machine COLLATE "C", to_machine COLLATE "C", trips
        FROM audit.flows WHERE (plant, revision) = (d.plant, d.revision)
    ), ends AS (
        -- Both ends of the transfer that follows each turn.
        SELECT turn, true AS sends, type, cell, share, position FROM stops JOIN (SELECT turn FROM steps WHERE has_next) s USING (turn)
        UNION ALL
        SELECT s.turn, false, n.type, n.cell, n.share, n.position FROM steps s JOIN stops n ON n.turn = s.turn + 1 WHERE s.has_next
        UNION ALL
        SELECT c.turn, true, h.type, h.cell, h.share, h.position FROM chart c JOIN spread h ON h.type = c.from_machine
        UNION ALL
        SELECT c.turn, false, h.type, h.cell, h.share, h.position FROM chart c JOIN spread h ON h.type = c.to_machine
    ), leaving_place AS (
        -- First pass: only what a place does not keep has to move.
        SELECT turn, type, cell, net > 0 AS sends, abs(net) AS share,
               CASE WHEN net > 0 THEN sender_position ELSE receiver_position END AS position
        FROM (SELECT turn, type, cell, sum(CASE WHEN sends THEN share ELSE -share END) AS net,
                     min(position) FILTER (WHERE sends) AS sender_position,
                     min(position) FILTER (WHERE NOT sends) AS receiver_position
              FROM ends GROUP BY turn, type, cell) places
        WHERE net <> 0
    ), in_cell AS MATERIALIZED (
        -- Second pass. Reach is where a share ends, and room is how much the other side has in the cell.
        SELECT *, sum(share) OVER (PARTITION BY turn, cell, sends ORDER BY position) AS reach,
               CASE WHEN cell = '' THEN 0
                    WHEN sends THEN coalesce(sum(share) FILTER (WHERE NOT sends) OVER same_cell, 0)
                    ELSE coalesce(sum(share) FILTER (WHERE sends) OVER same_cell, 0) END AS room
        FROM leaving_place
        WINDOW same_cell AS (PARTITION BY turn, cell)
    ), leaving_cell AS MATERIALIZED (
        -- Third pass.
        SELECT turn, type, cell, sends, share, sum(share) OVER (PARTITION BY turn, sends ORDER BY position) AS reach
        FROM (SELECT turn, type, cell, sends, position, least(share, reach - room) AS share FROM in_cell WHERE reach > room) rest
    ), moves AS MATERIALIZED (
        SELECT * FROM (
            SELECT a.turn, a.type AS from_type, a.cell AS from_cell, b.type AS to_type, b.cell AS to_cell,
                   least(a.reach, b.reach) - greatest(a.reach - a.share, b.reach - b.share) AS share
            FROM in_cell a JOIN in_cell b USING (turn, cell) WHERE a.sends AND NOT b.sends AND cell <> ''
            UNION ALL
            SELECT a.turn, a.type, a.cell, b.type, b.cell,
                   least(a.reach, b.reach) - greatest(a.reach - a.share, b.reach - b.share)
            FROM leaving_cell a JOIN leaving_cell b USING (turn) WHERE a.sends AND NOT b.sends
        ) pairs WHERE share > 0
    ), crews AS MATERIALIZED (
        -- The machines that do a place's work: those in its cell, or else all of its type.
        -- A dock or a subcontractor has none, so its moves drop out here.
        SELECT place.type, place.cell AS place_cell, b.cell, b.x, b.y, b.z, b.entry_x, b.entry_y, b.exit_x, b.exit_y,
               coalesce(h.share, 1) = 1 AS is_whole_type
        FROM (SELECT from_type, from_cell FROM moves UNION SELECT to_type, to_cell FROM moves) AS place (type, cell)
        LEFT JOIN holdings h USING (type, cell)
        JOIN boxes b ON b.type = place.type AND (b.cell = place.cell OR h.type IS NULL)
    ), distances AS MATERIALIZED (
        SELECT way.*, avg(CASE
                   WHEN a.type = b.type AND a.is_whole_type AND b.is_whole_type THEN 0
                   WHEN a.cell = b.cell THEN abs(a.x - b.x) + abs(a.y - b.y) + abs(a.z - b.z)
                   ELSE abs(a.x - a.exit_x) + abs(a.y - a.exit_y) + a.z
                        + abs(a.exit_x - b.entry_x) + abs(a.exit_y - b.entry_y)
                        + abs(b.entry_x - b.x) + abs(b.entry_y - b.y) + b.z
               END) AS metres
        FROM (SELECT DISTINCT from_type, from_cell, to_type, to_cell FROM moves) way
        JOIN crews a ON (a.type, a.place_cell) = (way.from_type, way.from_cell)
        JOIN crews b ON (b.type, b.place_cell) = (way.to_type, way.to_cell)
        GROUP BY way.from_type, way.from_cell, way.to_type, way.to_cell
    ), transfers AS MATERIALIZED (
        SELECT turn, sum(share * metres) AS metres
        FROM moves JOIN distances USING (from_type, from_cell, to_type, to_cell) GROUP BY turn
    ), stages AS (
        SELECT s.part, s.trips, work.minutes + coalesce(t.metres, 0) / (d.parameters ->> 'speed')::float8 AS minutes
        FROM steps s
        JOIN (SELECT turn, sum(share * minutes) AS minutes FROM stops WHERE type IN (SELECT type FROM boxes) GROUP BY turn) work USING (turn)
        LEFT JOIN transfers t USING (turn)
    ), grades AS MATERIALIZED (
        SELECT kind, a COLLATE "C", b COLLATE "C",
               CASE grade WHEN 'A' THEN 4 WHEN 'E' THEN 3 WHEN 'I' THEN 2 WHEN 'O' THEN 1 WHEN 'U' THEN 0 WHEN 'X' THEN -4 END AS weight
        FROM audit.closeness WHERE (plant, revision) = (d.plant, d.revision)
    ), graded AS (
        SELECT g.weight * avg(abs(p.x - q.x) + abs(p.y - q.y) + abs(p.z - q.z)) AS term
        FROM grades g JOIN boxes p ON p.type = g.a JOIN boxes q ON q.type = g.b
        WHERE g.kind = 'machine' GROUP BY g.a, g.b, g.weight
        UNION ALL
        SELECT g.weight * (abs(p.x1 + p.x2 - q.x1 - q.x2) + abs(p.y1 + p.y2 - q.y1 - q.y2)) / 2
        FROM grades g JOIN cells p ON p.cell = g.a JOIN cells q ON q.cell = g.b
        WHERE g.kind = 'cell'
    )
    SELECT
        (SELECT coalesce(sum(trips * metres), 0)
         FROM transfers JOIN (SELECT turn, trips FROM steps UNION ALL SELECT turn, trips FROM chart) all_turns USING (turn)),
        (SELECT (max(x2) + (d.parameters ->> 'cell_gap')::float8) * (max(y2) + (d.parameters ->> 'cell_gap')::float8) FROM cells)
            * (SELECT max(z + dz / 2) FROM boxes),
        (SELECT coalesce(sum(trips * (slowest - minutes)), 0)
         FROM (SELECT trips, minutes, max(minutes) OVER (PARTITION BY part) AS slowest FROM stages) paced),
        (SELECT sum(weight * z) FROM boxes JOIN types USING (type)),
        (SELECT coalesce(sum(term), 0) FROM graded);
END
$$;
-- +goose StatementEnd

-- layout_objective is the one that --objective named. For a front it is handling.
-- +goose StatementBegin
CREATE FUNCTION store.layout_objective(ref text) RETURNS float8
LANGUAGE sql STABLE STRICT AS $$
    SELECT (to_jsonb(objectives) ->> coalesce(d.parameters ->> 'objective', 'handling'))::float8
    FROM audit.designs d
    JOIN store.named_versions v USING (plant, design, version),
         store.layout_objectives(layout_objective.ref) AS objectives
    WHERE v.version_id = (SELECT store.version_id(layout_objective.ref))
$$;
-- +goose StatementEnd
