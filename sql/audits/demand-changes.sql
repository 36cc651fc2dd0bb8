-- Whose demand changed with each revision, the largest change first?
SELECT r.plant, r.revision, c.subject AS part, (c.before ->> 'demand')::float8 AS before, (c.after ->> 'demand')::float8 AS after
FROM audit.revisions r, audit.diff_revisions(r.parent, r.plant || '@' || r.revision) c
WHERE c.table_name = 'parts' AND c.change = 'changed' AND c.after ? 'demand'
ORDER BY r.plant, r.revision, abs((c.after ->> 'demand')::float8 - (c.before ->> 'demand')::float8) DESC, part
