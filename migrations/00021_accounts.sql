-- Accounts for the web application, with their passwords, sessions and tokens.
--
-- These rows change, unlike a plant's, so store.user_events keeps their history. An account
-- is never deleted: its name stands as the author of what it did.

-- +goose Up

CREATE TABLE store.users (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name         text NOT NULL,
    folded_name  text NOT NULL UNIQUE, -- in lower case, which the server's locale may not know how to make
    role         text NOT NULL CHECK (role IN ('viewer', 'engineer', 'approver')),
    created_at   timestamptz NOT NULL DEFAULT clock_timestamp(),
    disabled_at  timestamptz,
    signed_in_at timestamptz
);

CREATE TABLE store.user_events (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id bigint NOT NULL REFERENCES store.users,
    at      timestamptz NOT NULL DEFAULT clock_timestamp(),
    author  text NOT NULL,
    action  text NOT NULL,
    detail  text NOT NULL,
    message text NOT NULL,
    login   text NOT NULL DEFAULT session_user
);
CALL store.make_append_only('user_events');

CREATE TABLE store.passwords (
    user_id bigint PRIMARY KEY REFERENCES store.users,
    hash    text NOT NULL -- argon2id, with its salt and its costs
);

-- The secrets of sessions and tokens are long and random, so a plain SHA-256 hides them well.
-- While there are no accounts, a session belongs to whoever started the server, under an author's name.
CREATE TABLE store.sessions (
    digest     bytea PRIMARY KEY,
    user_id    bigint REFERENCES store.users,
    author     text,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    used_at    timestamptz NOT NULL DEFAULT clock_timestamp(),
    CHECK ((user_id IS NULL) <> (author IS NULL))
);

CREATE TABLE store.tokens (
    digest     bytea PRIMARY KEY,
    user_id    bigint NOT NULL REFERENCES store.users,
    name       text NOT NULL,
    role       text NOT NULL CHECK (role IN ('viewer', 'engineer', 'approver')),
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    expires_at timestamptz NOT NULL,
    used_at    timestamptz,
    UNIQUE (user_id, name)
);

-- The recent tries of a password that have not succeeded. People type passwords into the
-- field for the name, so only its digest is kept.
CREATE TABLE store.password_attempts (
    name_digest bytea NOT NULL,
    address     text NOT NULL,
    at          timestamptz NOT NULL DEFAULT clock_timestamp()
);

-- With no policy, these show no row to any role but their owner, not even to pg_read_all_data.
ALTER TABLE store.passwords ENABLE ROW LEVEL SECURITY;
ALTER TABLE store.sessions ENABLE ROW LEVEL SECURITY;
ALTER TABLE store.tokens ENABLE ROW LEVEL SECURITY;
ALTER TABLE store.password_attempts ENABLE ROW LEVEL SECURITY;

-- Nor does the planner keep samples of them, which pg_statistic would show.
ALTER TABLE store.passwords ALTER COLUMN hash SET STATISTICS 0;
ALTER TABLE store.sessions ALTER COLUMN digest SET STATISTICS 0;
ALTER TABLE store.tokens ALTER COLUMN digest SET STATISTICS 0;
ALTER TABLE store.password_attempts ALTER COLUMN name_digest SET STATISTICS 0;

CREATE VIEW audit.users AS
SELECT name, role, created_at, disabled_at, signed_in_at FROM store.users;

CREATE VIEW audit.user_events AS
SELECT u.name, e.at, e.author, e.action, e.detail, e.message, e.login
FROM store.user_events e JOIN store.users u ON u.id = e.user_id;

CALL store.describe('users', 'Every account of the web application.',
    'name', 'The account''s name, which stands as the author of what it does.',
    'role', 'viewer, engineer or approver.',
    'created_at', 'When it was added.',
    'disabled_at', 'When it was disabled; null while it is in use.',
    'signed_in_at', 'When it last signed in; null if it never has.');
CALL store.describe('user_events', 'Every change to an account.',
    'name', 'The account''s name.',
    'at', 'When.',
    'action', 'add, role, password, disable, enable, add token or revoke token.',
    'detail', 'The role that was given, or the token''s name.',
    'login', 'The database role that was connected, which the server vouches for.');
