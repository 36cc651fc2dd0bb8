-- Does the cost of each equipment or flowline design follow from its machines, its shares and the plant's tables?
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * objective AS agrees
FROM audit.designs, audit.objective(ref) AS recomputed
WHERE problem IN ('equipment', 'flowline')
ORDER BY ref
