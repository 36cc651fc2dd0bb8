-- Why did the lathe move? Each machine that changed its cell from one version to the next, with who asked and on which data.
-- Each comparison matches all the cells of two designs, so this takes the 4 newest. Remove the LIMIT for all.
SELECT c.name AS machine, c.from_cell, c.to_cell, d.ref, d.author, d.created_at, r.message AS data
FROM (SELECT * FROM audit.designs WHERE version > 1 ORDER BY created_at DESC LIMIT 4) d
JOIN audit.revisions r USING (plant, revision),
     audit.diff_designs(d.plant || '/' || d.design || '@' || (d.version - 1), d.ref) c
WHERE c.kind = 'machine' AND c.change = 'moved'
ORDER BY machine, d.created_at
