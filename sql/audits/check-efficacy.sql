-- Does each grouping's stored efficacy follow from its cells and the incidence?
WITH ones AS (
    SELECT plant, revision, machine, part FROM audit.matrix
    UNION
    SELECT plant, revision, machine, part FROM audit.routings r
    WHERE NOT EXISTS (SELECT FROM audit.matrix m WHERE (m.plant, m.revision) = (r.plant, r.revision))
)
SELECT ref, stored, inside / (total + area - inside) AS recomputed, abs(stored - inside / (total + area - inside)) < 1e-9 AS agrees
FROM audit.designs d,
     LATERAL (SELECT (metrics ->> 'efficacy')::float8 AS stored, count(*) AS total
              FROM ones WHERE (plant, revision) = (d.plant, d.revision)) AS incidence,
     LATERAL (SELECT count(*) AS area, count(o.part)::float8 AS inside
              FROM audit.design_machines m
              JOIN audit.design_parts p USING (plant, design, version, cell)
              LEFT JOIN ones o ON (o.plant, o.revision, o.machine, o.part) = (d.plant, d.revision, m.machine, p.part)
              WHERE (m.plant, m.design, m.version) = (d.plant, d.design, d.version)) AS blocks
WHERE problem = 'grouping'
ORDER BY plant, design, version
