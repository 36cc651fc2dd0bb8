-- The moves, purchases and scenarios of a redesign, and its objective recomputed from the audit views.

-- +goose Up

CREATE OR REPLACE VIEW audit.design_equipment AS
SELECT c.plant, c.design, c.version, c.cell, l.*
FROM store.design_cells c,
     jsonb_to_recordset(c.body -> 'loads') AS l (machine text, count int, hours float8, capacity_hours float8)
UNION ALL
SELECT v.plant, v.design, v.version, NULL, l.*
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'shared_loads') AS l (machine text, count int, hours float8, capacity_hours float8);
CALL store.describe('design_equipment', 'The machines of each cell and their load, in the versions that choose machines.',
    'cell', 'The cell''s name; null for a shared machine, which stands outside all cells.',
    'count', 'How many of this type the cell holds.',
    'hours', 'The hours of work that they are given. In a redesign, those of the scenario that loads them most.',
    'capacity_hours', 'The hours that they can work together.');

CREATE OR REPLACE VIEW audit.design_assignments AS
SELECT v.plant, v.design, v.version, a.part, a.step, nullif(a.cell, '') AS cell, a.machine, a.share, a.position::int
FROM store.named_versions v,
     ROWS FROM (jsonb_to_recordset(v.body -> 'assignments') AS (part text, step float8, cell text, machine text, share float8))
         WITH ORDINALITY AS a (part, step, cell, machine, share, position);
COMMENT ON COLUMN audit.design_assignments.cell IS 'The cell''s name; null for a shared machine, which stands outside all cells.';

CREATE VIEW audit.design_relocations AS
SELECT v.plant, v.design, v.version, r.machine, r.count, nullif(r."from", '') AS from_cell, nullif(r."to", '') AS to_cell, r.cost
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'relocations') AS r (machine text, count int, "from" text, "to" text, cost float8);
CALL store.describe('design_relocations', 'The machines that each version moves, against the shop of its own revision.',
    'count', 'How many of this type make this move.',
    'from_cell', 'Their cell today.',
    'to_cell', 'Their cell in the design.',
    'cost', 'The cost of moving them all.');

CREATE VIEW audit.design_purchases AS
SELECT v.plant, v.design, v.version, p.machine, p.count, nullif(p.cell, '') AS cell, p.cost
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'purchases') AS p (machine text, count int, cell text, cost float8);
CALL store.describe('design_purchases', 'The machines that each version buys.',
    'count', 'How many of this type are bought for this cell.',
    'cell', 'The cell''s name; null for a shared machine.',
    'cost', 'The price of them all.');

CREATE VIEW audit.design_scenarios AS
SELECT v.plant, v.design, v.version, s.name AS scenario, s.weight, s.trips, s.today_trips,
       s.running_cost, s.today_running_cost, s.yearly_saving, s.highest_utilisation
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'scenarios') AS s (
         name text, weight float8, trips float8, today_trips float8,
         running_cost float8, today_running_cost float8, yearly_saving float8, highest_utilisation float8);
CALL store.describe('design_scenarios', 'How each version fares under each forecast, beside today''s shop.',
    'scenario', 'The scenario''s name; demand where the plant has no forecasts.',
    'weight', 'How much it counts. The weights of a version sum to 1.',
    'trips', 'Trips between cells in a period.',
    'today_trips', 'The same in today''s shop.',
    'running_cost', 'Hours × hourly_rate in a period.',
    'today_running_cost', 'The same in today''s shop.',
    'yearly_saving', 'What the design saves in a year of this scenario.',
    'highest_utilisation', 'The greatest share of capacity_hours that any type is given in any cell.');

-- redesign_terms shares nothing with the Go code that scored the design, so that it checks it. It
-- reads only the design's counts and assignments, and none of the three views above.
-- docs/redesign.md has the formulas. The trips and the running cost are those of a period.
-- +goose StatementBegin
CREATE FUNCTION store.redesign_terms(design_ref text)
RETURNS TABLE (relocation_cost float8, purchase_cost float8, trips float8, running_cost float8)
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
#variable_conflict use_column
DECLARE
    of_version bigint := store.version_id(design_ref);
    d          record;
BEGIN
    SELECT x.plant, x.design, x.version, x.revision, x.parameters ->> 'scenario' AS only_scenario INTO STRICT d
    FROM store.named_versions v
    JOIN audit.designs x USING (plant, design, version)
    WHERE v.version_id = of_version;

    RETURN QUERY
    WITH machines AS MATERIALIZED (
        SELECT m.machine, m.count AS owned, m.relocation_cost, m.price
        FROM audit.machines m WHERE m.plant = d.plant AND m.revision = d.revision
    ), held AS MATERIALIZED (
        SELECT h.machine, h.cell, h.count, sum(h.count) OVER (PARTITION BY h.machine) AS total
        FROM audit.design_machines h WHERE h.plant = d.plant AND h.design = d.design AND h.version = d.version
    ), seats AS MATERIALIZED (
        SELECT c.machine, c.cell, c.count FROM audit.cells c WHERE c.plant = d.plant AND c.revision = d.revision
    ), today AS (
        SELECT machine, cell, count FROM seats
        UNION ALL
        -- A machine that the cells table leaves out stands in a cell of its own.
        SELECT machine, machine || CASE WHEN machine IN (SELECT cell FROM seats) THEN ' alone' ELSE '' END, owned
        FROM machines
        WHERE EXISTS (SELECT FROM seats) AND machine NOT IN (SELECT machine FROM seats)
    ), relocated AS (
        SELECT t.machine, sum(greatest(0, t.count - coalesce(h.count, 0))) AS count
        FROM today t
        LEFT JOIN held h USING (machine, cell)
        WHERE t.machine NOT IN (SELECT machine FROM held WHERE cell IS NULL)
        GROUP BY t.machine
    ), forecast_scenarios AS MATERIALIZED (
        SELECT s.scenario, CASE WHEN d.only_scenario IS NULL THEN s.weight ELSE 1 END AS weight
        FROM audit.scenarios s
        WHERE s.plant = d.plant AND s.revision = d.revision AND s.scenario = coalesce(d.only_scenario, s.scenario)
    ), scenarios AS (
        SELECT scenario, weight FROM forecast_scenarios
        UNION ALL
        SELECT NULL, 1 WHERE NOT EXISTS (SELECT FROM forecast_scenarios)
    ), demands AS (
        SELECT p.part, s.weight, p.cost_factor, p.transfer_batch, stated.order_size, coalesce(f.demand, p.demand) AS demand
        FROM audit.parts p
        CROSS JOIN scenarios s
        -- audit.parts fills in a blank order_size with the demand, which is not the scenario's.
        LEFT JOIN store.parts stated ON stated.plant = d.plant AND stated.revision = d.revision AND stated.part = p.part
        LEFT JOIN audit.forecasts f ON f.plant = d.plant AND f.revision = d.revision AND f.scenario = s.scenario AND f.part = p.part
        WHERE p.plant = d.plant AND p.revision = d.revision
    ), expected AS (
        SELECT part,
               sum(weight * cost_factor * store.trips(demand, transfer_batch)) AS trips,
               sum(weight * demand) AS units,
               sum(weight * demand / coalesce(order_size, demand)) AS orders
        FROM demands WHERE demand > 0 GROUP BY part
    ), steps AS MATERIALIZED (
        SELECT e.trips,
               (e.units * o.run_minutes + e.orders * coalesce(r.setup_minutes, 0)) / 60 * o.hourly_rate AS running,
               lag(a.machine) OVER routing IS NOT NULL
                   AND NOT coalesce(a.cell = lag(a.cell) OVER routing, a.machine = lag(a.machine) OVER routing) AS is_trip
        FROM audit.design_assignments a
        JOIN audit.routings r ON r.plant = d.plant AND r.revision = d.revision AND r.part = a.part AND r.step = a.step
        JOIN expected e ON e.part = a.part
        LEFT JOIN audit.options o
            ON o.plant = d.plant AND o.revision = d.revision AND o.operation = r.operation AND o.machine = a.machine
        WHERE a.plant = d.plant AND a.design = d.design AND a.version = d.version
        WINDOW routing AS (PARTITION BY a.part ORDER BY a.step)
    ), chart AS (
        -- Each machine of a type takes an equal share of the from-to chart, and in each cell the smaller share stays inside.
        SELECT f.trips * (1 - coalesce(sum(least(a.count::numeric / a.total, b.count::numeric / b.total))
                                       FILTER (WHERE b.count IS NOT NULL), 0))::float8 AS trips
        FROM audit.flows f
        LEFT JOIN held a ON a.machine = f.from_machine
        LEFT JOIN held b ON b.machine = f.to_machine AND b.cell = a.cell
        WHERE f.plant = d.plant AND f.revision = d.revision AND f.from_machine <> f.to_machine
        GROUP BY f.from_machine, f.to_machine, f.trips
    )
    SELECT (SELECT coalesce(sum(r.count * m.relocation_cost), 0) FROM relocated r JOIN machines m USING (machine)),
           (SELECT coalesce(sum((h.total - m.owned) * m.price), 0)
            FROM (SELECT DISTINCT machine, total FROM held) h JOIN machines m USING (machine)),
           (SELECT coalesce(sum(trips), 0) FROM steps WHERE is_trip) + (SELECT coalesce(sum(trips), 0) FROM chart),
           (SELECT coalesce(sum(running), 0) FROM steps);
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION store.redesign_objective(ref text) RETURNS float8
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    flags   jsonb;
    terms   record;
    annuity float8;
BEGIN
    SELECT x.parameters INTO STRICT flags
    FROM store.named_versions v
    JOIN audit.designs x USING (plant, design, version)
    WHERE v.version_id = (SELECT store.version_id(redesign_objective.ref));

    SELECT * INTO STRICT terms FROM store.redesign_terms(ref);
    IF NOT flags ? 'trip_cost' THEN
        RETURN terms.trips;
    END IF;

    SELECT sum(power(1 + (flags ->> 'discount_rate')::float8, -year)) INTO annuity
    FROM generate_series(1, (flags ->> 'years')::int) AS year;
    RETURN terms.relocation_cost + terms.purchase_cost
        + annuity * (flags ->> 'periods_per_year')::float8 * ((flags ->> 'trip_cost')::float8 * terms.trips + terms.running_cost);
END
$$;
-- +goose StatementEnd
