-- How many of each machine type does each design need, and how busy are they?
-- This takes the newest version of each design.
SELECT plant, design, version, needed.*
FROM (SELECT plant, design, max(version) AS version FROM audit.designs GROUP BY plant, design) d,
     LATERAL (SELECT machine, sum(count) AS machines, round((100 * sum(hours) / nullif(sum(capacity_hours), 0))::numeric) AS per_cent_used
              FROM audit.design_equipment WHERE (plant, design, version) = (d.plant, d.design, d.version)
              GROUP BY machine) needed
ORDER BY plant, design, version, machine
