-- Which runs ended without a proof, and how far from the best can they be? These are worth a night.
SELECT run, plant, problem, algorithm, stop, objective, bound,
       round((100 * abs(objective - bound) / nullif(greatest(abs(objective), abs(bound)), 0))::numeric, 2) AS gap_per_cent
FROM audit.runs
WHERE state = 'done' AND NOT optimal
ORDER BY gap_per_cent DESC NULLS LAST, run
