package store

import (
	"context"
	"crypto/sha256"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
)

// digest is what is stored in place of a session's or a token's secret. No secret goes to the server,
// whose log might keep it.
func digest(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// refuseSecrets fails if a transaction has read a table of secrets, as its locks tell. Row security hides
// those tables' rows from every role but their owner, and this withholds them from the owner's own queries.
// It guards against a slip and no more, since the owner can also make a backup.
func refuseSecrets(ctx context.Context, tx pgx.Tx) error {
	const query = `SELECT EXISTS (
		SELECT FROM pg_catalog.pg_locks l
		JOIN pg_catalog.pg_class c ON c.oid = l.relation
		JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
		WHERE l.pid = pg_catalog.pg_backend_pid() AND n.nspname = 'store' AND c.relrowsecurity)`
	var read bool
	if err := tx.QueryRow(ctx, query).Scan(&read); err != nil {
		return err
	}
	if read {
		return fault.New("passwords, sessions and tokens cannot be queried").Fix("audit.users and audit.user_events show the accounts")
	}
	return nil
}
