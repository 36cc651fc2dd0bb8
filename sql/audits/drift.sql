-- How does each approved design fare on every revision since its own?
SELECT d.ref, r.revision, r.message, audit.traffic(d.ref, r.plant || '@' || r.revision) AS traffic
FROM audit.designs d
JOIN audit.revisions r ON r.plant = d.plant AND r.revision >= d.revision
WHERE d.approved_at IS NOT NULL AND d.problem = 'traffic'
ORDER BY d.ref, r.revision
