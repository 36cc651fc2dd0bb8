package localdb

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/cellwright/cellwright/internal/fault"
)

// unfinishedName is a file in the data folder of a server that has no database of ours yet.
const unfinishedName = "cellwright.unfinished"

// The SQLSTATEs of a step that an interrupted start has taken already.
const (
	duplicateRole     = "42710"
	duplicateDatabase = "42P04"
)

// create builds the data folder under another name, so that it appears whole or not at all.
func (s Server) create(ctx context.Context, p programs) error {
	if _, err := os.Lstat(s.data()); !errors.Is(err, fs.ErrNotExist) {
		return fault.Failure("%s exists, but holds no PostgreSQL data that can be read", s.data()).
			Fix("cellwright never deletes it: check its owner, or move it away to start afresh")
	}
	s.notify("creating a private PostgreSQL server in " + s.cluster())
	draft := s.data() + ".draft"
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	err := p.run(ctx, draft, "initdb", "--username="+superuser, "--auth-local=trust", "--auth-host=reject",
		"--encoding=UTF8", "--locale=C", "--data-checksums")
	if err != nil {
		return err
	}
	marker := filepath.Join(draft, unfinishedName)
	if err := os.WriteFile(marker, nil, 0o600); err != nil {
		return err
	}
	if err := p.runAs.take(marker); err != nil {
		return err
	}
	return os.Rename(draft, s.data())
}

func (s Server) unfinished() bool {
	_, err := os.Lstat(filepath.Join(s.data(), unfinishedName))
	return err == nil
}

// finishCreating makes the roles and the database on the running server. PostgreSQL's
// single-user mode could do so before the first start, but refuses a Windows administrator.
func (s Server) finishCreating(ctx context.Context) error {
	if !s.unfinished() {
		return nil
	}
	conn, err := pgconn.Connect(ctx, s.urlOf(superuser, superuser))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, statement := range []string{
		// The owner is no superuser, so no query of a user's can reach the server's files.
		fmt.Sprintf("CREATE ROLE %s LOGIN CREATEDB CREATEROLE", owner),
		fmt.Sprintf("CREATE ROLE %s LOGIN IN ROLE pg_read_all_data", reader),
		fmt.Sprintf("CREATE DATABASE %[1]s OWNER %[1]s", owner),
	} {
		err := conn.Exec(ctx, statement).Close()
		state := sqlState(err)
		if err != nil && state != duplicateRole && state != duplicateDatabase {
			return err
		}
	}
	return os.Remove(filepath.Join(s.data(), unfinishedName))
}
