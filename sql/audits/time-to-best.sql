-- How much of each run's time passed before it had its final design?
SELECT r.run, r.algorithm, min(i.seconds) AS found_after, r.seconds
FROM audit.runs r JOIN audit.incumbents i USING (run, objective)
GROUP BY r.run, r.algorithm, r.seconds
ORDER BY r.run
