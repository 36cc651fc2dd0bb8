package testutil

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/testutil/child"
)

// Server returns a private server of the test's own, not yet started, whose home has the given name.
func Server(t testing.TB, name string) localdb.Server {
	t.Helper()
	server, remove, err := child.TempServer(name)
	Must(t, err)
	t.Cleanup(remove)
	return server
}

var (
	stopShared = func() {}
	databases  atomic.Int64
	shared     = sync.OnceValues(func() (localdb.Server, error) {
		server, remove, err := child.TempServer("home")
		if err != nil {
			return server, err
		}
		stopShared = remove
		return server, server.Start(context.Background())
	})
)

// Main runs the tests of a package that calls [Database], and then removes their server.
func Main(m *testing.M) int {
	defer func() { stopShared() }()
	return m.Run()
}

// Database returns the URL of a new, empty database on a real server.
func Database(t testing.TB) string {
	t.Helper()
	url, err := NewDatabase()
	Must(t, err)
	return url
}

// NewDatabase is [Database] for callers that have no test at hand.
func NewDatabase() (string, error) {
	server, err := shared()
	if err != nil {
		return "", err
	}
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server.URL())
	if err != nil {
		return "", err
	}
	name := fmt.Sprintf("test%d", databases.Add(1))
	_, err = conn.Exec(ctx, "CREATE DATABASE "+name)
	return strings.Replace(server.URL(), "@/cellwright?", "@/"+name+"?", 1), errors.Join(err, conn.Close(ctx))
}
