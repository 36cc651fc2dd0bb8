-- Does the cost of each equipment or flowline design follow from its machines, its shares and the plant's tables?
WITH designs AS (
    SELECT * FROM audit.designs WHERE problem IN ('equipment', 'flowline')
), shares AS (
    SELECT d.ref, a.part, a.step, a.cell, a.machine, a.share, p.demand, p.trips,
           dense_rank() OVER (PARTITION BY d.ref, a.part ORDER BY a.step) AS turn,
           (p.demand * o.run_minutes + p.demand / p.order_size * coalesce(r.setup_minutes, 0)) / 60 * o.hourly_rate AS running,
           v.load_cost + v.handling_cost / p.transfer_batch + v.setup_cost / p.order_size AS visit
    FROM designs d
    JOIN audit.design_assignments a USING (plant, design, version)
    JOIN audit.parts p USING (plant, revision, part)
    JOIN audit.routings r USING (plant, revision, part, step)
    LEFT JOIN audit.options o ON (o.plant, o.revision, o.operation, o.machine) = (d.plant, d.revision, r.operation, a.machine)
    LEFT JOIN audit.visits v ON (v.plant, v.revision, v.part, v.machine) = (d.plant, d.revision, a.part, a.machine) AND d.problem = 'equipment'
), in_cells AS (
    SELECT ref, part, turn, cell, trips, sum(share) AS share FROM shares GROUP BY ref, part, turn, cell, trips
), terms AS (
    SELECT ref, e.count * m.fixed_cost AS cost
    FROM designs JOIN audit.design_equipment e USING (plant, design, version) JOIN audit.machines m USING (plant, revision, machine)
    UNION ALL
    SELECT ref, share * running FROM shares
    UNION ALL
    SELECT ref, max(share * demand * visit) FROM shares GROUP BY ref, part, cell, machine
    UNION ALL
    SELECT here.ref, (d.parameters ->> 'move_cost')::float8 * here.trips * greatest(0, here.share - coalesce(before.share, 0))
    FROM in_cells here
    JOIN designs d USING (ref)
    LEFT JOIN in_cells before ON (before.ref, before.part, before.cell, before.turn + 1) = (here.ref, here.part, here.cell, here.turn)
    WHERE here.turn > 1
    UNION ALL
    SELECT ref, (parameters ->> 'cell_cost')::float8 FROM designs JOIN audit.design_cells USING (plant, design, version)
)
SELECT ref, objective, sum(cost) AS recomputed, abs(objective - sum(cost)) <= 1e-9 * objective AS agrees
FROM designs JOIN terms USING (ref)
GROUP BY ref, objective
ORDER BY ref
