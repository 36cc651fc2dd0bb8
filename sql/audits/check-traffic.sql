-- Does each stored objective equal the traffic that SQL recomputes from the routings?
-- Each check reads a whole revision, so this takes the 20 newest versions. Remove the LIMIT to check all.
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * greatest(1, objective) AS agrees
FROM (SELECT * FROM audit.designs WHERE problem = 'traffic' ORDER BY created_at DESC LIMIT 20) AS newest,
     audit.traffic(ref) AS recomputed
ORDER BY plant, design, version
