-- Does each redesign's objective follow from its counts and assignments, and its outlay from its lists of moves and purchases?
-- Each check reads a whole revision, so this takes the 2 newest versions. Remove the LIMIT to check all.
SELECT ref, objective, recomputed, outlay,
       abs(objective - recomputed) <= 1e-9 * objective AND abs(outlay - moves - purchases) <= 1e-9 * outlay AS agrees
FROM (SELECT * FROM audit.designs WHERE problem = 'redesign' ORDER BY created_at DESC LIMIT 2) d
CROSS JOIN audit.objective(ref) AS recomputed
CROSS JOIN LATERAL (
    SELECT (metrics ->> 'outlay')::float8 AS outlay,
           (SELECT coalesce(sum(cost), 0) FROM audit.design_relocations r
            WHERE (r.plant, r.design, r.version) = (d.plant, d.design, d.version)) AS moves,
           (SELECT coalesce(sum(cost), 0) FROM audit.design_purchases p
            WHERE (p.plant, p.design, p.version) = (d.plant, d.design, d.version)) AS purchases
) listed
ORDER BY ref
