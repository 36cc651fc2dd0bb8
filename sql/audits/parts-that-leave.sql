-- Which parts leave their cell in an approved design, and for which machines?
-- This takes each design's @approved version, for the 10 that were approved last. Remove the LIMIT for all.
WITH approved AS (
    SELECT DISTINCT ON (plant, design) * FROM audit.designs WHERE approved_at IS NOT NULL ORDER BY plant, design, approved_at DESC
)
SELECT d.ref, leaving.*
FROM (SELECT * FROM approved ORDER BY approved_at DESC LIMIT 10) d,
     LATERAL (
         WITH steps AS MATERIALIZED (
             SELECT part, machine FROM audit.routings WHERE (plant, revision) = (d.plant, d.revision)
         ), homes AS MATERIALIZED (
             SELECT part, cell FROM audit.design_parts WHERE (plant, design, version) = (d.plant, d.design, d.version)
         ), seats AS MATERIALIZED (
             SELECT machine, cell FROM audit.design_machines WHERE (plant, design, version) = (d.plant, d.design, d.version)
         )
         SELECT part, cell, string_agg(DISTINCT machine, ', ') AS outside
         FROM steps FULL JOIN homes USING (part)
         WHERE machine IN (SELECT machine FROM seats) IS TRUE AND (machine, cell) NOT IN (SELECT * FROM seats WHERE cell IS NOT NULL)
         GROUP BY part, cell
     ) leaving
ORDER BY d.ref, part
