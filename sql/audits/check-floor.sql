-- Does each floor plan's objective equal what SQL recomputes from the site, the routings and the machines' centres?
-- Each check finds every path again, so this takes the 2 newest versions. Remove the LIMIT to check all.
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * objective AS agrees
FROM (SELECT * FROM audit.designs WHERE problem = 'floor' ORDER BY created_at DESC LIMIT 2) AS newest,
     audit.objective(ref) AS recomputed
ORDER BY plant, design, version
