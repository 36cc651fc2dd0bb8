-- What became of the runs of the last day?
SELECT run, plant, design, state, stop, objective, optimal, round(seconds) AS seconds, attempts, takeovers, error
FROM audit.runs
WHERE finished_at IS NULL OR finished_at > now() - interval '1 day'
ORDER BY run
