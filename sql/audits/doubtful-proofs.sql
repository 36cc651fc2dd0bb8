-- Which stored proofs, bounds and verdicts of "infeasible" may be false? Only those of the first release can be,
-- which recorded no build. The designs and their objectives are right. Solve each again to settle it.
WITH claims AS (
    SELECT ref AS claim, plant, revision, problem, parameters, objective, bound, metrics,
           CASE WHEN optimal THEN 'optimal' ELSE 'bound' END AS claimed
    FROM audit.designs
    WHERE build IS NULL AND bound IS NOT NULL
    UNION ALL
    SELECT 'run ' || run, plant, revision, problem, parameters, objective, bound, NULL,
           CASE WHEN stop = 'infeasible' THEN 'infeasible' ELSE 'bound' END
    FROM audit.runs
    WHERE build IS NULL AND version IS NULL AND (bound IS NOT NULL OR stop = 'infeasible')
), steps AS ( -- each way to do each step, in the revisions whose machines were chosen
    SELECT chosen.plant, chosen.revision, m.machine, coalesce(o.run_minutes, r.run_minutes, 0) AS run_minutes,
           coalesce(r.setup_minutes, 0) AS setup_minutes, m.capacity_hours, m.fixed_cost, o.hourly_rate, p.trips,
           p.demand * (v.load_cost + v.handling_cost / p.transfer_batch + v.setup_cost / p.order_size) AS visit_cost,
           (p.demand * coalesce(o.run_minutes, r.run_minutes, 0) + p.demand / p.order_size * coalesce(r.setup_minutes, 0)) / 60 AS hours
    FROM (SELECT DISTINCT plant, revision FROM claims WHERE problem IN ('equipment', 'flowline')) chosen,
         LATERAL (SELECT part, machine, operation, setup_minutes, run_minutes
                  FROM audit.routings x WHERE (x.plant, x.revision) = (chosen.plant, chosen.revision)) r
         JOIN LATERAL (SELECT part, demand, transfer_batch, order_size, trips
                       FROM audit.parts x WHERE (x.plant, x.revision) = (chosen.plant, chosen.revision)) p USING (part)
         LEFT JOIN LATERAL (SELECT operation, machine, run_minutes, hourly_rate
                            FROM audit.options x WHERE (x.plant, x.revision) = (chosen.plant, chosen.revision)) o USING (operation)
         JOIN LATERAL (SELECT machine, capacity_hours, fixed_cost
                       FROM audit.machines x WHERE (x.plant, x.revision) = (chosen.plant, chosen.revision)) m
             ON m.machine = coalesce(o.machine, r.machine)
         LEFT JOIN LATERAL (SELECT * FROM audit.visits x WHERE (x.plant, x.revision) = (chosen.plant, chosen.revision)) v
             ON (v.part, v.machine) = (r.part, m.machine)
    WHERE p.demand > 0 AND m.capacity_hours > 0
), needs AS ( -- machines, for one step and for all the steps of a type
    SELECT plant, revision, hours / capacity_hours AS need FROM steps
    UNION ALL
    SELECT plant, revision, sum(hours / capacity_hours) FROM steps GROUP BY plant, revision, machine
), rounded AS (
    SELECT plant, revision FROM steps, unnest(ARRAY[run_minutes, setup_minutes, capacity_hours]::numeric[]) AS figure
    WHERE figure <> round(figure, 4)
    UNION
    SELECT plant, revision FROM needs WHERE round(need) >= 1 AND need - round(need) BETWEEN 1e-12 AND 2e-7 * round(need)
), costs AS (
    SELECT plant, revision, max(greatest(fixed_cost, hours * hourly_rate, visit_cost)) AS dearest, min(nullif(fixed_cost, 0)) AS cheapest,
           max(trips) AS trips
    FROM steps GROUP BY plant, revision
), judged AS (
    SELECT c.claim, c.plant, c.revision, c.problem, c.claimed, c.objective, c.bound, CASE
        WHEN problem = 'traffic' AND objective > 0 AND v.total_traffic > 1000 * objective
            THEN 'the total traffic dwarfs the objective'
        WHEN problem = 'grouping' AND (parameters ->> 'void_weight')::numeric <> round((parameters ->> 'void_weight')::numeric, 4)
             AND coalesce((metrics ->> 'ones')::float8 + 1 > 1000 * objective, true)
            THEN 'the void weight has many decimals, and the objective is small'
        WHEN problem = 'flowline' AND claimed = 'infeasible'
            THEN 'it held only for the families of that run'
        WHEN problem IN ('equipment', 'flowline') AND rounded.plant IS NOT NULL
            THEN 'rounded times can put a load a hair above a whole machine'
        WHEN problem = 'equipment' AND (objective < 1e-3 OR objective > 1e12 * cheapest
             OR greatest(dearest, trips * (parameters ->> 'move_cost')::float8, (parameters ->> 'cell_cost')::float8) > 1e6 * objective)
            THEN 'its costs differ wildly in size'
    END AS doubt
    FROM claims c
    JOIN audit.revisions v USING (plant, revision)
    LEFT JOIN rounded USING (plant, revision)
    LEFT JOIN costs USING (plant, revision)
)
SELECT * FROM judged WHERE doubt IS NOT NULL ORDER BY plant, claim
