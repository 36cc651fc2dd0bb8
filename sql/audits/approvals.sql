-- Who approved which version, when, and why.
SELECT at, plant, subject AS version, author, message
FROM audit.events
WHERE action = 'approve'
ORDER BY at
