-- Does each stored objective equal the traffic that SQL recomputes from the routings?
SELECT ref, objective, recomputed, abs(objective - recomputed) <= 1e-9 * greatest(1, objective) AS agrees
FROM audit.designs, audit.traffic(ref) AS recomputed
WHERE problem = 'traffic'
ORDER BY plant, design, version
