-- A role that can read the audit schema, and nothing else. Run this in cellwright's
-- database, as its owner or as a superuser, and then for each person:
--     CREATE ROLE alice LOGIN PASSWORD '…' IN ROLE cellwright_auditor;
-- It may be run again, and in several databases of one server, which then share the role.
DO $$
DECLARE
    owner regrole := (SELECT nspowner FROM pg_namespace WHERE nspname = 'audit');
BEGIN
    IF owner IS NULL THEN
        RAISE 'this database has no audit schema yet' USING HINT = 'run any cellwright command on it first';
    END IF;
    IF to_regrole('cellwright_auditor') IS NULL THEN
        BEGIN
            CREATE ROLE cellwright_auditor;
        EXCEPTION WHEN insufficient_privilege THEN
            RAISE 'you may not create roles'
                USING HINT = 'ask the server''s administrator to run CREATE ROLE cellwright_auditor, and then run this again';
        END;
    END IF;
    GRANT USAGE ON SCHEMA audit TO cellwright_auditor;
    GRANT SELECT ON ALL TABLES IN SCHEMA audit TO cellwright_auditor;
    -- The views of later releases are made by the schema's owner, whoever runs this.
    EXECUTE format('ALTER DEFAULT PRIVILEGES FOR ROLE %s IN SCHEMA audit GRANT SELECT ON TABLES TO cellwright_auditor', owner);
END
$$;
