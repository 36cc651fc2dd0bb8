-- Which parts leave their cell in an approved design, and for which machines?
SELECT d.ref, p.part, p.cell, string_agg(DISTINCT r.machine, ', ') AS outside
FROM audit.designs d
JOIN audit.design_parts p USING (plant, design, version)
JOIN audit.routings r USING (plant, revision, part)
JOIN audit.design_machines m USING (plant, design, version, machine)
WHERE d.approved_at IS NOT NULL AND m.cell IS DISTINCT FROM p.cell
GROUP BY d.ref, p.part, p.cell
ORDER BY d.ref, p.part
