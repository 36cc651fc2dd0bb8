-- Which machines have the most hours in each plant's newest revision, against their capacity?
SELECT plant, machine, round(sum(demand * run_minutes + demand / nullif(order_size, 0) * coalesce(setup_minutes, 0)) / 60) AS hours, capacity_hours
FROM (SELECT plant, max(revision) AS revision FROM audit.revisions GROUP BY plant) AS newest
JOIN audit.routings USING (plant, revision)
JOIN audit.parts USING (plant, revision, part)
JOIN audit.machines USING (plant, revision, machine)
GROUP BY plant, machine, capacity_hours
ORDER BY plant, hours DESC NULLS LAST
