-- How many of each machine type does each design need, and how busy are they?
SELECT plant, design, version, machine, sum(count) AS machines, round((100 * sum(hours) / nullif(sum(capacity_hours), 0))::numeric) AS per_cent_used
FROM audit.design_equipment
GROUP BY plant, design, version, machine
ORDER BY plant, design, version, machine
