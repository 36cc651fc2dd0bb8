-- name: InsertUser :one
INSERT INTO store.users (name, folded_name, role) VALUES ($1, $2, $3)
ON CONFLICT (folded_name) DO NOTHING
RETURNING *;

-- name: GetUser :one
SELECT * FROM store.users WHERE folded_name = $1;

-- name: LockUser :one
SELECT * FROM store.users WHERE folded_name = $1 FOR NO KEY UPDATE;

-- name: ListUsers :many
SELECT * FROM store.users ORDER BY folded_name;

-- name: HasUsers :one
SELECT EXISTS (SELECT FROM store.users);

-- name: SetRole :exec
UPDATE store.users SET role = $2 WHERE id = $1;

-- name: SetDisabled :exec
UPDATE store.users SET disabled_at = CASE WHEN @disabled::boolean THEN clock_timestamp() END WHERE id = @id;

-- name: MarkSignedIn :exec
UPDATE store.users SET signed_in_at = clock_timestamp() WHERE id = $1;

-- name: InsertUserEvent :exec
INSERT INTO store.user_events (user_id, author, action, detail, message) VALUES ($1, $2, $3, $4, $5);

-- name: SetPassword :exec
INSERT INTO store.passwords (user_id, hash) VALUES ($1, $2)
ON CONFLICT (user_id) DO UPDATE SET hash = excluded.hash;

-- name: GetPassword :one
SELECT p.hash FROM store.passwords p JOIN store.users u ON u.id = p.user_id
WHERE u.folded_name = $1 AND u.disabled_at IS NULL;

-- name: PruneAttempts :exec
DELETE FROM store.password_attempts WHERE at < clock_timestamp() - @memory::interval;

-- name: CountAttempts :one
SELECT count(*) FILTER (WHERE name_digest = @name_digest AND address = @address) AS of_both,
       count(*) FILTER (WHERE name_digest = @name_digest) AS of_name,
       count(*) FILTER (WHERE address = @address) AS of_address
FROM store.password_attempts;

-- name: InsertAttempt :exec
INSERT INTO store.password_attempts (name_digest, address) VALUES ($1, $2);

-- name: DeleteAttemptsFrom :exec
DELETE FROM store.password_attempts WHERE name_digest = $1 AND address = $2;

-- name: DeleteAttempts :exec
DELETE FROM store.password_attempts WHERE name_digest = $1;

-- name: InsertSession :exec
INSERT INTO store.sessions (digest, user_id, author) VALUES ($1, $2, $3);

-- name: GetSession :one
-- A session with no account counts only while there are none.
SELECT coalesce(u.name, s.author)::text AS name, u.role,
       (s.used_at < clock_timestamp() - @precision::interval)::boolean AS stale
FROM store.sessions s LEFT JOIN store.users u ON u.id = s.user_id
WHERE s.digest = @digest
  AND s.used_at > clock_timestamp() - @idle::interval
  AND s.created_at > clock_timestamp() - @life::interval
  AND u.disabled_at IS NULL
  AND (s.user_id IS NOT NULL OR NOT EXISTS (SELECT FROM store.users));

-- name: TouchSession :exec
UPDATE store.sessions SET used_at = clock_timestamp() WHERE digest = $1;

-- name: DeleteSession :exec
DELETE FROM store.sessions WHERE digest = $1;

-- name: DeleteSessions :exec
DELETE FROM store.sessions WHERE user_id = @user_id::bigint;

-- name: PruneSessions :exec
DELETE FROM store.sessions WHERE created_at < clock_timestamp() - @life::interval;

-- name: InsertToken :one
INSERT INTO store.tokens (digest, user_id, name, role, expires_at)
VALUES (@digest, @user_id, @name, @role, clock_timestamp() + @life::interval)
ON CONFLICT (user_id, name) DO NOTHING
RETURNING created_at, expires_at;

-- name: GetToken :one
SELECT u.name, u.role AS user_role, t.role AS token_role,
       (t.used_at IS NULL OR t.used_at < clock_timestamp() - @precision::interval)::boolean AS stale
FROM store.tokens t JOIN store.users u ON u.id = t.user_id
WHERE t.digest = @digest AND t.expires_at > clock_timestamp() AND u.disabled_at IS NULL;

-- name: TouchToken :exec
UPDATE store.tokens SET used_at = clock_timestamp() WHERE digest = $1;

-- name: ListTokens :many
SELECT u.name AS user_name, t.name, t.role, t.created_at, t.expires_at, t.used_at
FROM store.tokens t JOIN store.users u ON u.id = t.user_id
WHERE @user_id::bigint IN (0, t.user_id)
ORDER BY u.folded_name, t.name;

-- name: DeleteToken :execrows
DELETE FROM store.tokens WHERE user_id = $1 AND name = $2;

-- name: DeleteTokens :exec
DELETE FROM store.tokens WHERE user_id = $1;
