-- Does the cost of each equipment or flowline design follow from its machines, its shares and the plant's tables?
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * objective AS agrees
FROM audit.designs,
     LATERAL (SELECT CASE problem WHEN 'equipment' THEN store.equipment_objective(ref) ELSE store.flowline_objective(ref) END) AS r (recomputed)
WHERE problem IN ('equipment', 'flowline')
ORDER BY ref
