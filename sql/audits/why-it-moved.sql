-- Why did the lathe move? Each machine that changed its cell from one version to the next, with who asked and on which data.
SELECT c.name AS machine, c.from_cell, c.to_cell, d.ref, d.author, d.created_at, r.message AS data
FROM audit.designs d
JOIN audit.revisions r USING (plant, revision),
     audit.diff_designs(d.plant || '/' || d.design || '@' || nullif(d.version - 1, 0), d.ref) c
WHERE c.kind = 'machine' AND c.change = 'moved'
ORDER BY machine, d.created_at
