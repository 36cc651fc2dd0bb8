package testutil

import (
	"context"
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

// The tests of one package share a server, which starts when the first asks for a database.
var (
	sharedServer       = sync.OnceValues(startSharedServer)
	removeSharedServer = func() {}
	databasesMade      atomic.Int64
)

func startSharedServer() (localdb.Server, error) {
	server, remove, err := child.TempServer("home")
	if err != nil {
		return server, err
	}
	removeSharedServer = remove
	return server, server.Start(context.Background())
}

// Main runs the tests of a package that calls [Database], and then removes their server.
func Main(m *testing.M) int {
	defer func() { removeSharedServer() }()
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
	server, err := sharedServer()
	if err != nil {
		return "", err
	}
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server.URL())
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	name := fmt.Sprintf("test%d", databasesMade.Add(1))
	if _, err := conn.Exec(ctx, "CREATE DATABASE "+name); err != nil {
		return "", err
	}
	return strings.Replace(server.URL(), "@/cellwright?", "@/"+name+"?", 1), nil
}

// AsRole changes the role in a URL from [Database]. The server's superuser is postgres.
func AsRole(url, role string) string {
	_, address, _ := strings.Cut(url, "@")
	return "postgres://" + role + "@" + address
}
