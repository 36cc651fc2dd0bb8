-- Each machine's copy and rotation in a floor plan, and the plan's objective recomputed from the audit views.

-- +goose Up

CREATE OR REPLACE VIEW audit.design_placements AS
SELECT v.plant, v.design, v.version, p.machine, nullif(p.cell, '') AS cell, p.layer, p.x, p.y, p.z, p.dx, p.dy, p.dz,
       p.copy, p.rotation, p.relocated
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'placements') AS p (
         machine text, cell text, layer int, x float8, y float8, z float8, dx float8, dy float8, dz float8,
         copy int, rotation int, relocated boolean);
CALL store.describe('design_placements', 'Where each machine stands, in every layout and floor plan.',
    'cell', 'The cell''s name; null for a machine that stands outside all cells.',
    'layer', 'Its layer; 1 is the floor.',
    'x', 'Its centre, in metres.',
    'y', 'Its centre, in metres.',
    'z', 'Its centre above the floor, in metres.',
    'dx', 'Its whole extent along x.',
    'dy', 'Its whole extent along y.',
    'dz', 'Its height.',
    'copy', 'Which machine of its type it is, from 1; null in a layout. One beyond those owned is bought.',
    'rotation', 'In degrees; at 0 and 180 its length lies along x. Null in a layout.',
    'relocated', 'Whether its position or rotation differs from the positions table of the version''s revision. Null in a layout.');

CREATE OR REPLACE VIEW audit.design_scenarios AS
SELECT v.plant, v.design, v.version, s.name AS scenario, s.weight, s.trips, s.today_trips,
       s.running_cost, s.today_running_cost, s.yearly_saving, s.highest_utilisation, s.metres, s.today_metres
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'scenarios') AS s (
         name text, weight float8, trips float8, today_trips float8,
         running_cost float8, today_running_cost float8, yearly_saving float8, highest_utilisation float8,
         metres float8, today_metres float8);
COMMENT ON COLUMN audit.design_scenarios.metres IS 'Trips × distance in a period, in a floor plan.';
COMMENT ON COLUMN audit.design_scenarios.today_metres IS 'The same in today''s shop.';

-- Shortest paths are found here in another way than in Go, so that each checks the other. Lines along
-- every edge of the site cut it into tiles, each wholly open or wholly shut. With two more lines through
-- the start, some shortest path to any point follows the lines as far as a corner of that point's tile.
--
-- is_open and metres are indexed by row and then by column: of tiles, and of the crossings of lines.
CREATE TYPE store.grid AS (xs float8[], ys float8[], is_open boolean[], metres float8[]);

-- grid_lines sorts coordinates, and takes those within a micrometre for one.
CREATE FUNCTION store.grid_lines(coordinates float8[]) RETURNS float8[]
LANGUAGE sql IMMUTABLE STRICT AS $$
    SELECT array_agg(at ORDER BY at)
    FROM (SELECT at, at - lag(at) OVER (ORDER BY at) AS step FROM unnest(coordinates) AS at) sorted
    WHERE step IS NULL OR step > 1e-6
$$;

-- site_grid opens what is floor and not wall or, for the aisles, what is also aisle.
CREATE FUNCTION store.site_grid(features audit.site[], aisles_only boolean) RETURNS store.grid
LANGUAGE sql IMMUTABLE STRICT AS $$
    WITH edges AS MATERIALIZED (
        SELECT * FROM unnest(features) WHERE kind IN ('floor', 'wall', 'aisle')
    ), lines AS MATERIALIZED (
        SELECT store.grid_lines(array_agg(x1) || array_agg(x2)) AS xs, store.grid_lines(array_agg(y1) || array_agg(y2)) AS ys FROM edges
    ), tiles AS (
        SELECT r, c, 'floor' = ANY (kinds) AND 'wall' <> ALL (kinds) AND (NOT aisles_only OR 'aisle' = ANY (kinds)) AS is_open
        FROM lines, generate_series(1, cardinality(ys) - 1) AS r, generate_series(1, cardinality(xs) - 1) AS c,
             LATERAL (SELECT coalesce(array_agg(kind), '{}') AS kinds FROM edges
                      WHERE (xs[c] + xs[c + 1]) / 2 BETWEEN x1 AND x2 AND (ys[r] + ys[r + 1]) / 2 BETWEEN y1 AND y2) covering
    )
    SELECT xs, ys, (SELECT array_agg(in_row ORDER BY r) FROM (SELECT r, array_agg(is_open ORDER BY c) AS in_row FROM tiles GROUP BY r) rows),
           NULL::float8[]
    FROM lines
$$;

-- grid_holds reports whether a point is in an open tile, or on its edge.
CREATE FUNCTION store.grid_holds(g store.grid, x float8, y float8) RETURNS boolean
LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(true = ANY (g.is_open[width_bucket(y - 1e-6, g.ys):width_bucket(y + 1e-6, g.ys)]
                                         [width_bucket(x - 1e-6, g.xs):width_bucket(x + 1e-6, g.xs)]), false)
$$;

-- grid_nearest is the open point that is nearest to another, with the way to it.
CREATE FUNCTION store.grid_nearest(g store.grid, from_x float8, from_y float8) RETURNS TABLE (x float8, y float8, lead float8)
LANGUAGE sql IMMUTABLE STRICT AS $$
    SELECT from_x, from_y, 0 WHERE store.grid_holds(g, from_x, from_y)
    UNION ALL
    (SELECT x, y, abs(x - from_x) + abs(y - from_y)
     FROM generate_subscripts(g.is_open, 1) AS r, generate_subscripts(g.is_open, 2) AS c,
          LATERAL (SELECT least(greatest(from_x, g.xs[c]), g.xs[c + 1]) AS x, least(greatest(from_y, g.ys[r]), g.ys[r + 1]) AS y) nearest
     WHERE g.is_open[r][c] AND NOT store.grid_holds(g, from_x, from_y)
     ORDER BY round((abs(x - from_x) + abs(y - from_y))::numeric, 6), x, y
     LIMIT 1)
$$;

-- grid_from adds the lines through an open point, and finds the metres from it to every crossing. It sweeps
-- the grid forwards and backwards until nothing gets shorter, which is Bellman and Ford's algorithm.
-- +goose StatementBegin
CREATE FUNCTION store.grid_from(g store.grid, x float8, y float8) RETURNS store.grid
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    xs        float8[] := store.grid_lines(g.xs || x);
    ys        float8[] := store.grid_lines(g.ys || y);
    last_c    int := cardinality(xs);
    last_r    int := cardinality(ys);
    -- There is a rim of shut tiles, so that every crossing has four around it.
    is_open   boolean[] := array_fill(false, ARRAY[last_r + 1, last_c + 1], ARRAY[0, 0]);
    metres    float8[] := array_fill('Infinity'::float8, ARRAY[last_r, last_c]);
    way       int := 1;
    changed   boolean := true;
    r         int;
    c         int;
    shortest  float8;
BEGIN
    FOR r IN 1 .. last_r - 1 LOOP
        FOR c IN 1 .. last_c - 1 LOOP
            is_open[r][c] := g.is_open[width_bucket((ys[r] + ys[r + 1]) / 2, g.ys)][width_bucket((xs[c] + xs[c + 1]) / 2, g.xs)];
        END LOOP;
    END LOOP;
    metres[width_bucket(y + 1e-6, ys)][width_bucket(x + 1e-6, xs)] := 0;

    WHILE changed LOOP
        changed := false;
        FOR i IN 1 .. last_r LOOP
            r := CASE way WHEN 1 THEN i ELSE last_r + 1 - i END;
            FOR j IN 1 .. last_c LOOP
                c := CASE way WHEN 1 THEN j ELSE last_c + 1 - j END;
                -- Nothing passes where two open tiles meet by their corners alone.
                CONTINUE WHEN is_open[r][c] <> is_open[r][c - 1]
                    AND is_open[r][c] = is_open[r - 1][c - 1] AND is_open[r][c - 1] = is_open[r - 1][c];
                shortest := least(
                    CASE WHEN is_open[r][c - 1] OR is_open[r - 1][c - 1] THEN metres[r][c - 1] + (xs[c] - xs[c - 1]) END,
                    CASE WHEN is_open[r][c] OR is_open[r - 1][c] THEN metres[r][c + 1] + (xs[c + 1] - xs[c]) END,
                    CASE WHEN is_open[r - 1][c] OR is_open[r - 1][c - 1] THEN metres[r - 1][c] + (ys[r] - ys[r - 1]) END,
                    CASE WHEN is_open[r][c] OR is_open[r][c - 1] THEN metres[r + 1][c] + (ys[r + 1] - ys[r]) END);
                IF shortest < metres[r][c] - 1e-10 THEN -- by more than rounding
                    metres[r][c] := shortest;
                    changed := true;
                END IF;
            END LOOP;
        END LOOP;
        way := -way;
    END LOOP;
    RETURN ROW (xs, ys, NULL::boolean[], metres);
END
$$;
-- +goose StatementEnd

-- grid_metres is the distance to an open point, on a grid from grid_from.
-- +goose StatementBegin
CREATE FUNCTION store.grid_metres(g store.grid, x float8, y float8) RETURNS float8
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    -- For a point on a line, both are that line.
    west  int := width_bucket(x + 1e-6, g.xs);
    east  int := width_bucket(x - 1e-6, g.xs) + 1;
    south int := width_bucket(y + 1e-6, g.ys);
    north int := width_bucket(y - 1e-6, g.ys) + 1;
BEGIN
    RETURN least(g.metres[south][west] + abs(x - g.xs[west]) + abs(y - g.ys[south]),
                 g.metres[south][east] + abs(x - g.xs[east]) + abs(y - g.ys[south]),
                 g.metres[north][west] + abs(x - g.xs[west]) + abs(y - g.ys[north]),
                 g.metres[north][east] + abs(x - g.xs[east]) + abs(y - g.ys[north]));
END
$$;
-- +goose StatementEnd

-- grid_gates are the nearest points of the aisles, on a grid from grid_from.
CREATE FUNCTION store.grid_gates(g store.grid, aisles store.grid) RETURNS TABLE (x float8, y float8, depth float8)
LANGUAGE sql IMMUTABLE STRICT AS $$
    SELECT x, y, depth
    FROM (SELECT g.xs[c] AS x, g.ys[r] AS y, g.metres[r][c] AS depth, min(g.metres[r][c]) OVER () AS least_depth
          FROM generate_subscripts(g.ys, 1) AS r, generate_subscripts(g.xs, 1) AS c
          WHERE g.metres[r][c] < 'Infinity' AND store.grid_holds(aisles, g.xs[c], g.ys[r])) crossings
    WHERE depth <= least_depth + 1e-6
$$;

-- floor_work gives the trips from each type in each cell to each other, and then, in a row with no
-- machines, the running cost. Both are those of a period, over the scenarios by weight. A cell of ''
-- is outside all cells. The stops of two steps are paired as layout_objectives explains.
-- +goose StatementBegin
CREATE FUNCTION store.floor_work(d audit.designs)
RETURNS TABLE (from_type text, from_cell text, to_type text, to_cell text, trips float8, running_cost float8)
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
BEGIN
    RETURN QUERY
    WITH forecast_scenarios AS MATERIALIZED (
        SELECT scenario, CASE WHEN d.parameters ? 'scenario' THEN 1 ELSE weight END AS weight
        FROM audit.scenarios
        WHERE (plant, revision) = (d.plant, d.revision) AND scenario = coalesce(d.parameters ->> 'scenario', scenario)
    ), scenarios AS (
        SELECT scenario, weight FROM forecast_scenarios
        UNION ALL
        SELECT NULL, 1 WHERE NOT EXISTS (SELECT FROM forecast_scenarios)
    ), demands AS (
        SELECT p.part, s.weight, p.cost_factor, p.transfer_batch, stated.order_size, coalesce(f.demand, p.demand) AS demand
        FROM audit.parts p
        CROSS JOIN scenarios s
        -- audit.parts fills in a blank order_size with the demand, which is not the scenario's.
        LEFT JOIN store.parts stated ON (stated.plant, stated.revision, stated.part) = (d.plant, d.revision, p.part)
        LEFT JOIN audit.forecasts f ON (f.plant, f.revision, f.scenario, f.part) = (d.plant, d.revision, s.scenario, p.part)
        WHERE (p.plant, p.revision) = (d.plant, d.revision)
    ), expected AS MATERIALIZED (
        SELECT part, sum(weight * cost_factor * store.trips(demand, transfer_batch)) AS trips,
               sum(weight * demand) AS units, sum(weight * demand / coalesce(order_size, demand)) AS orders
        FROM demands WHERE demand > 0 GROUP BY part
    ), spread AS MATERIALIZED (
        -- The stops of a step that has no assignment.
        SELECT h.machine COLLATE "C" AS type, coalesce(h.cell, '') COLLATE "C" AS cell, c.position,
               h.count::float8 / sum(h.count) OVER (PARTITION BY h.machine) AS share
        FROM audit.design_machines h
        LEFT JOIN audit.design_cells c ON (c.plant, c.design, c.version, c.cell) = (d.plant, d.design, d.version, h.cell)
        WHERE (h.plant, h.design, h.version) = (d.plant, d.design, d.version)
    ), steps AS MATERIALIZED (
        -- A turn is a step's place among all steps, so the next step of a part has the next turn.
        SELECT row_number() OVER (ORDER BY r.part, r.step) AS turn, r.part, r.step, r.machine COLLATE "C" AS type, r.operation,
               r.run_minutes, coalesce(r.setup_minutes, 0) AS setup_minutes, e.trips, e.units, e.orders,
               lead(r.step) OVER (PARTITION BY r.part ORDER BY r.step) IS NOT NULL AS has_next
        FROM audit.routings r JOIN expected e USING (part)
        WHERE (r.plant, r.revision) = (d.plant, d.revision)
    ), assignments AS MATERIALIZED (
        SELECT part, step, machine COLLATE "C" AS type, coalesce(cell, '') COLLATE "C" AS cell, share, position
        FROM audit.design_assignments WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), stops AS MATERIALIZED (
        SELECT s.turn, a.type, a.cell, a.share, a.position, true AS is_assigned FROM steps s JOIN assignments a USING (part, step)
        UNION ALL
        SELECT s.turn, h.type, h.cell, h.share, h.position, false FROM steps s JOIN spread h USING (type)
        WHERE NOT EXISTS (SELECT FROM assignments a WHERE (a.part, a.step) = (s.part, s.step))
    ), chart AS MATERIALIZED (
        -- The entries of the from-to chart have negative turns.
        SELECT -row_number() OVER () AS turn, from_machine COLLATE "C", to_machine COLLATE "C", trips
        FROM audit.flows WHERE (plant, revision) = (d.plant, d.revision)
    ), ends AS (
        SELECT turn, true AS sends, type, cell, share, position FROM stops JOIN (SELECT turn FROM steps WHERE has_next) s USING (turn)
        UNION ALL
        SELECT s.turn, false, n.type, n.cell, n.share, n.position FROM steps s JOIN stops n ON n.turn = s.turn + 1 WHERE s.has_next
        UNION ALL
        SELECT c.turn, true, h.type, h.cell, h.share, h.position FROM chart c JOIN spread h ON h.type = c.from_machine
        UNION ALL
        SELECT c.turn, false, h.type, h.cell, h.share, h.position FROM chart c JOIN spread h ON h.type = c.to_machine
    ), leaving_place AS (
        SELECT turn, type, cell, net > 0 AS sends, abs(net) AS share,
               CASE WHEN net > 0 THEN sender_position ELSE receiver_position END AS position
        FROM (SELECT turn, type, cell, sum(CASE WHEN sends THEN share ELSE -share END) AS net,
                     min(position) FILTER (WHERE sends) AS sender_position,
                     min(position) FILTER (WHERE NOT sends) AS receiver_position
              FROM ends GROUP BY turn, type, cell) places
        WHERE net <> 0
    ), in_cell AS MATERIALIZED (
        SELECT *, sum(share) OVER (PARTITION BY turn, cell, sends ORDER BY position) AS reach,
               CASE WHEN cell = '' THEN 0
                    WHEN sends THEN coalesce(sum(share) FILTER (WHERE NOT sends) OVER same_cell, 0)
                    ELSE coalesce(sum(share) FILTER (WHERE sends) OVER same_cell, 0) END AS room
        FROM leaving_place
        WINDOW same_cell AS (PARTITION BY turn, cell)
    ), leaving_cell AS MATERIALIZED (
        SELECT turn, type, cell, sends, share, sum(share) OVER (PARTITION BY turn, sends ORDER BY position) AS reach
        FROM (SELECT turn, type, cell, sends, position, least(share, reach - room) AS share FROM in_cell WHERE reach > room) rest
    ), moves AS (
        SELECT a.turn, a.type AS from_type, a.cell AS from_cell, b.type AS to_type, b.cell AS to_cell,
               least(a.reach, b.reach) - greatest(a.reach - a.share, b.reach - b.share) AS share
        FROM in_cell a JOIN in_cell b USING (turn, cell) WHERE a.sends AND NOT b.sends AND cell <> ''
        UNION ALL
        SELECT a.turn, a.type, a.cell, b.type, b.cell, least(a.reach, b.reach) - greatest(a.reach - a.share, b.reach - b.share)
        FROM leaving_cell a JOIN leaving_cell b USING (turn) WHERE a.sends AND NOT b.sends
    )
    SELECT from_type COLLATE "default", from_cell COLLATE "default", to_type COLLATE "default", to_cell COLLATE "default",
           sum(share * trips), NULL::float8
    FROM moves JOIN (SELECT turn, trips FROM steps UNION ALL SELECT turn, trips FROM chart) all_turns USING (turn)
    WHERE share > 0 AND trips > 0
    GROUP BY from_type, from_cell, to_type, to_cell
    UNION ALL
    SELECT NULL, NULL, NULL, NULL, NULL,
           sum(t.share * o.hourly_rate / 60
               * (s.units * CASE WHEN t.is_assigned THEN o.run_minutes ELSE coalesce(s.run_minutes, o.run_minutes) END
                  + s.orders * s.setup_minutes))
    FROM stops t
    JOIN steps s USING (turn)
    JOIN audit.options o ON (o.plant, o.revision, o.operation) = (d.plant, d.revision, s.operation) AND o.machine COLLATE "C" = t.type;
END
$$;
-- +goose StatementEnd

-- floor_terms reads only the centres and rotations of a plan's machines, its cells and its assignments.
-- docs/floor.md has the formulas.
-- +goose StatementBegin
CREATE FUNCTION store.floor_terms(d audit.designs)
RETURNS TABLE (metres float8, trips float8, running_cost float8, outlay float8)
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    features   audit.site[] := ARRAY (SELECT s FROM audit.site s WHERE (plant, revision) = (d.plant, d.revision));
    open_floor store.grid;
    aisles     store.grid;
BEGIN
    IF NOT EXISTS (SELECT FROM unnest(features) WHERE kind = 'floor') THEN
        features := features || jsonb_populate_record(NULL::audit.site, jsonb_build_object(
            'kind', 'floor', 'x1', 0, 'y1', 0, 'x2', d.parameters -> 'floor_width', 'y2', d.parameters -> 'floor_length'));
    END IF;
    open_floor := store.site_grid(features, false);
    aisles := store.site_grid(features, true);

    RETURN QUERY
    WITH work AS MATERIALIZED (
        SELECT *, from_cell = '' OR from_cell <> to_cell AS is_between_cells FROM store.floor_work(d)
    ), placements AS MATERIALIZED (
        SELECT machine, copy, coalesce(cell, '') AS cell, x, y, rotation
        FROM audit.design_placements WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), docks AS MATERIALIZED (
        SELECT name AS dock, (x1 + x2) / 2 AS x, (y1 + y2) / 2 AS y FROM unnest(features) WHERE kind = 'dock'
    ), centres AS (
        SELECT machine, cell, NULL AS dock, x, y FROM placements
        UNION ALL
        SELECT dock, '', dock, x, y FROM docks
        UNION ALL
        SELECT r.a, '', dock, x, y FROM audit.rules r JOIN docks ON dock = r.b
        WHERE (r.plant, r.revision, r.rule) = (d.plant, d.revision, 'outside')
    ), stations AS MATERIALIZED (
        SELECT row_number() OVER () AS station, c.machine, c.cell, c.dock, n.x, n.y, n.lead,
               1::float8 / count(*) OVER (PARTITION BY c.machine, c.cell) AS share
        FROM centres c, store.grid_nearest(open_floor, c.x, c.y) n
    ), fields AS MATERIALIZED (
        SELECT station, store.grid_from(open_floor, x, y) AS field FROM stations
    ), gates AS MATERIALIZED (
        SELECT f.station, g.* FROM fields f, store.grid_gates(f.field, aisles) g
    ), gate_fields AS MATERIALIZED (
        SELECT x, y, store.grid_from(aisles, x, y) AS along_aisles, store.grid_from(open_floor, x, y) AS over_floor
        FROM (SELECT DISTINCT x, y FROM gates) distinct_gates
    ), links AS MATERIALIZED (
        SELECT a.station AS from_station, b.station AS to_station, b.x, b.y, a.lead + b.lead AS leads, w.is_between_cells,
               w.trips * a.share * b.share AS trips
        FROM work w
        JOIN stations a ON (a.machine, a.cell) = (w.from_type, w.from_cell)
        JOIN stations b ON (b.machine, b.cell) = (w.to_type, w.to_cell)
        WHERE a.dock IS NULL OR a.dock IS DISTINCT FROM b.dock
    ), by_aisle AS MATERIALIZED (
        SELECT l.from_station, l.to_station,
               min(a.depth + b.depth
                   + coalesce(nullif(store.grid_metres(f.along_aisles, b.x, b.y), 'Infinity'), store.grid_metres(f.over_floor, b.x, b.y))) AS metres
        FROM links l
        JOIN gates a ON a.station = l.from_station
        JOIN gates b ON b.station = l.to_station
        JOIN gate_fields f ON (f.x, f.y) = (a.x, a.y)
        WHERE l.is_between_cells
        GROUP BY l.from_station, l.to_station
    )
    SELECT (SELECT coalesce(sum(l.trips * (l.leads + coalesce(a.metres, store.grid_metres(f.field, l.x, l.y)))), 0)
            FROM links l
            JOIN fields f ON f.station = l.from_station
            LEFT JOIN by_aisle a USING (from_station, to_station)),
           (SELECT coalesce(sum(trips) FILTER (WHERE is_between_cells), 0) FROM work),
           (SELECT coalesce(sum(running_cost), 0) FROM work),
           (SELECT coalesce(sum(CASE
                       WHEN p.copy > m.count THEN m.price
                       WHEN p.rotation <> t.rotation OR abs(p.x - t.x) > 1e-6 OR abs(p.y - t.y) > 1e-6 THEN m.relocation_cost
                   END), 0)
            FROM placements p
            JOIN audit.machines m ON (m.plant, m.revision, m.machine) = (d.plant, d.revision, p.machine)
            LEFT JOIN audit.positions t ON (t.plant, t.revision, t.machine, t.copy) = (d.plant, d.revision, p.machine, p.copy));
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION store.floor_objective(ref text) RETURNS float8
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    d       audit.designs;
    terms   record;
    annuity float8;
BEGIN
    SELECT x.* INTO STRICT d
    FROM store.named_versions v
    JOIN audit.designs x USING (plant, design, version)
    WHERE v.version_id = (SELECT store.version_id(floor_objective.ref));

    SELECT * INTO STRICT terms FROM store.floor_terms(d);
    IF NOT d.parameters ? 'metre_cost' THEN
        RETURN terms.metres;
    END IF;

    SELECT sum(power(1 + (d.parameters ->> 'discount_rate')::float8, -year)) INTO annuity
    FROM generate_series(1, (d.parameters ->> 'years')::int) AS year;
    RETURN terms.outlay + annuity * (d.parameters ->> 'periods_per_year')::float8
        * ((d.parameters ->> 'metre_cost')::float8 * terms.metres
           + coalesce((d.parameters ->> 'trip_cost')::float8, 0) * terms.trips
           + terms.running_cost);
END
$$;
-- +goose StatementEnd
