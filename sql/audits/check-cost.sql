-- Does the cost of each equipment or flowline design follow from its machines, its shares and the plant's tables?
-- Each check reads a whole revision, so this takes the 2 newest versions. Remove the LIMIT to check all.
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * objective AS agrees
FROM (SELECT * FROM audit.designs WHERE problem IN ('equipment', 'flowline') ORDER BY created_at DESC LIMIT 2) AS newest,
     audit.objective(ref) AS recomputed
ORDER BY ref
