-- A role that can read the audit schema, and nothing else. Run this as the
-- database's owner, and then for each person:
--     CREATE ROLE alice LOGIN PASSWORD '…' IN ROLE cellwright_auditor;
CREATE ROLE cellwright_auditor;
GRANT USAGE ON SCHEMA audit TO cellwright_auditor;
GRANT SELECT ON ALL TABLES IN SCHEMA audit TO cellwright_auditor;
ALTER DEFAULT PRIVILEGES IN SCHEMA audit GRANT SELECT ON TABLES TO cellwright_auditor;
-- `cellwright sql` checks the schema's version first.
GRANT SELECT ON public.cellwright_migrations TO cellwright_auditor;
