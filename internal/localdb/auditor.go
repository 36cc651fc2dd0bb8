package localdb

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/cellwright/cellwright/sql"
)

// auditorLogin is a member of the role that sql/auditor.sql makes, and has no other rights.
const auditorLogin = "cellwright_auditor_login"

// AdmitAuditor returns the address for a role that reads the audit schema and nothing else, which it makes
// if need be. The server must be up, and the schema made.
func (s Server) AdmitAuditor(ctx context.Context) (url string, err error) {
	conn, err := pgconn.Connect(ctx, s.urlOf(superuser, owner))
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	// The statements are one transaction, and the lock keeps two of those from changing the same grants.
	// A limit on temporary files keeps a careless join from filling the disk.
	const script = `SELECT pg_advisory_xact_lock(hashtext('%[1]s'));
		%[2]s
		DO $$ BEGIN
			IF to_regrole('%[1]s') IS NULL THEN
				CREATE ROLE %[1]s LOGIN IN ROLE cellwright_auditor;
				ALTER ROLE %[1]s SET temp_file_limit = '1GB';
			END IF;
		END $$`
	return s.urlOf(auditorLogin, owner), conn.Exec(ctx, fmt.Sprintf(script, auditorLogin, sql.AuditorRole)).Close()
}
