-- name: InsertCertificate :exec
-- InsertCertificate is for the design that the run has recorded last, or for its having none.
INSERT INTO store.certificates (run_id, question_id, solution_id, body)
SELECT r.id, r.question_id, s.solution_id, @body
FROM store.runs r JOIN store.run_states s ON s.run_id = r.id
WHERE r.id = @run_id;

-- name: GetCertificate :one
SELECT body FROM store.certificates WHERE id = $1;

-- name: ListCertifications :many
SELECT * FROM store.certifications WHERE question_id = ANY (@question_ids::bigint[]);

-- name: InsertVerification :exec
INSERT INTO store.verifications (certificate_id, verified, reason, seconds, build, author) VALUES ($1, $2, $3, $4, $5, $6);
