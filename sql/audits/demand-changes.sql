-- Whose demand changed with each of a plant's last 30 revisions, the largest change first?
-- For one part's whole history, read audit.part_changes.
SELECT r.plant, r.revision, c.subject AS part, (c.before ->> 'demand')::float8 AS before, (c.after ->> 'demand')::float8 AS after
FROM audit.plants p,
     LATERAL (SELECT * FROM audit.revisions WHERE plant = p.plant ORDER BY revision DESC LIMIT 30) r,
     audit.diff_revisions(r.parent, r.plant || '@' || r.revision) c
WHERE c.table_name = 'parts' AND c.change = 'changed' AND c.after ? 'demand'
ORDER BY r.plant, r.revision, abs((c.after ->> 'demand')::float8 - (c.before ->> 'demand')::float8) DESC, part
