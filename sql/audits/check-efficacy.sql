-- Does each grouping's stored efficacy follow from its cells and the incidence?
-- Each check reads a whole revision, so this takes the 10 newest versions. Remove the LIMIT to check all.
SELECT ref, (metrics ->> 'efficacy')::float8 AS stored, recomputed, abs((metrics ->> 'efficacy')::float8 - recomputed) < 1e-9 AS agrees
FROM (SELECT * FROM audit.designs WHERE problem = 'grouping' ORDER BY created_at DESC LIMIT 10) AS d,
     LATERAL (
         WITH marked AS (
             SELECT machine, part FROM audit.matrix WHERE (plant, revision) = (d.plant, d.revision)
         ), ones AS (
             SELECT machine, part FROM marked
             UNION
             SELECT machine, part FROM audit.routings WHERE (plant, revision) = (d.plant, d.revision) AND NOT EXISTS (SELECT FROM marked)
         ), blocks AS (
             SELECT machine, part FROM audit.design_machines JOIN audit.design_parts USING (plant, design, version, cell)
             WHERE (plant, design, version) = (d.plant, d.design, d.version)
         )
         -- Efficacy is what the ones and the blocks share, over what either covers.
         SELECT count(*) FILTER (WHERE ones.part IS NOT NULL AND blocks.part IS NOT NULL) / count(*)::float8 AS recomputed
         FROM ones FULL JOIN blocks USING (machine, part)
     ) AS efficacy
ORDER BY plant, design, version
