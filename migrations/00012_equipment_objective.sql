-- The costs of equipment and flowline designs, recomputed from the audit views.

-- +goose Up
-- cost_terms shares nothing with the Go code that scored the design, so that it checks it.
-- docs/equipment.md has the formulas. A flow line pays only the first two terms.
-- +goose StatementBegin
CREATE FUNCTION store.cost_terms(design_ref text)
RETURNS TABLE (fixed_cost float8, running_cost float8, visit_cost float8, move_cost float8, cell_cost float8)
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    -- Two sums of the same shares may differ by this much, and then nothing has moved.
    rounding CONSTANT float8 := 1e-12;
    of_version bigint := store.version_id(design_ref);
    d          record;
BEGIN
    SELECT x.plant, x.design, x.version, x.revision, x.parameters INTO STRICT d
    FROM store.named_versions v
    JOIN audit.designs x USING (plant, design, version)
    WHERE v.version_id = of_version;

    RETURN QUERY
    WITH steps AS (
        SELECT r.part, r.step, r.operation, coalesce(r.setup_minutes, 0) AS setup_minutes,
               row_number() OVER (PARTITION BY r.part ORDER BY r.step) AS turn
        FROM audit.routings r
        WHERE r.plant = d.plant AND r.revision = d.revision
    ), shares AS (
        SELECT a.part, s.turn, a.cell, a.machine, a.share, p.trips,
               (p.demand * o.run_minutes + p.demand / p.order_size * s.setup_minutes) / 60 * o.hourly_rate AS running,
               p.demand * (v.load_cost + v.handling_cost / p.transfer_batch + v.setup_cost / p.order_size) AS visit
        FROM audit.design_assignments a
        JOIN steps s ON s.part = a.part AND s.step = a.step
        JOIN audit.parts p ON p.plant = d.plant AND p.revision = d.revision AND p.part = a.part
        LEFT JOIN audit.options o
            ON o.plant = d.plant AND o.revision = d.revision AND o.operation = s.operation AND o.machine = a.machine
        LEFT JOIN audit.visits v
            ON v.plant = d.plant AND v.revision = d.revision AND v.part = a.part AND v.machine = a.machine
        WHERE a.plant = d.plant AND a.design = d.design AND a.version = d.version
    ), visits AS (
        SELECT max(in_slot.cost) AS cost
        FROM (SELECT part, cell, machine, sum(share * visit) AS cost FROM shares GROUP BY part, turn, cell, machine) in_slot
        GROUP BY in_slot.part, in_slot.cell, in_slot.machine
    ), in_cells AS (
        SELECT part, turn, cell, trips, sum(share) AS share FROM shares GROUP BY part, turn, cell, trips
    ), entries AS (
        -- A step at a dock or a subcontractor has no shares, and the trip from there is not charged.
        SELECT here.trips, here.share - coalesce(before.share, 0) AS share
        FROM in_cells here
        JOIN (SELECT DISTINCT part, turn FROM in_cells) in_shop ON in_shop.part = here.part AND in_shop.turn = here.turn - 1
        LEFT JOIN in_cells before ON before.part = here.part AND before.turn = here.turn - 1 AND before.cell = here.cell
    )
    SELECT (SELECT coalesce(sum(e.count * m.fixed_cost), 0)
            FROM audit.design_equipment e
            JOIN audit.machines m ON m.plant = d.plant AND m.revision = d.revision AND m.machine = e.machine
            WHERE e.plant = d.plant AND e.design = d.design AND e.version = d.version),
           (SELECT coalesce(sum(share * running), 0) FROM shares),
           (SELECT coalesce(sum(cost), 0) FROM visits),
           (SELECT coalesce((d.parameters ->> 'move_cost')::float8 * sum(trips * share), 0) FROM entries WHERE share > rounding),
           (SELECT coalesce((d.parameters ->> 'cell_cost')::float8 * count(*), 0)
            FROM audit.design_cells c
            WHERE c.plant = d.plant AND c.design = d.design AND c.version = d.version);
END
$$;
-- +goose StatementEnd

CREATE FUNCTION store.equipment_objective(ref text) RETURNS float8
LANGUAGE sql STABLE STRICT
RETURN (SELECT fixed_cost + running_cost + visit_cost + move_cost + cell_cost FROM store.cost_terms(ref));

CREATE FUNCTION store.flowline_objective(ref text) RETURNS float8
LANGUAGE sql STABLE STRICT
RETURN (SELECT fixed_cost + running_cost FROM store.cost_terms(ref));
