-- How does each approved design of least traffic fare on the revisions since its own?
-- Each figure reads a whole revision, so this takes the 20 newest. Remove the LIMIT for all.
SELECT ref, revision, message, audit.traffic(ref, plant || '@' || revision) AS traffic
FROM (SELECT d.ref, r.plant, r.revision, r.message
      FROM (SELECT DISTINCT ON (plant, design) * FROM audit.designs
            WHERE approved_at IS NOT NULL ORDER BY plant, design, approved_at DESC) d
      JOIN audit.revisions r ON r.plant = d.plant AND r.revision >= d.revision
      WHERE d.problem = 'traffic'
      ORDER BY r.created_at DESC LIMIT 20) AS newest
ORDER BY ref, revision
