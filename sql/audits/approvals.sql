-- Who approved which version, or took an approval back, when, and why.
SELECT at, plant, ref AS version, author, message, action
FROM audit.reviews
WHERE action IN ('approve', 'withdraw')
ORDER BY at
