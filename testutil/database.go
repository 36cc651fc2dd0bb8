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
	"github.com/cellwright/cellwright/sql"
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
	if err := server.Start(context.Background()); err != nil {
		return server, err
	}
	// Its data need not outlive the tests, which then wait for no disk.
	return server, execute(AsRole(server.URL(), "postgres"), "ALTER SYSTEM SET fsync = off", "SELECT pg_reload_conf()")
}

func execute(url string, statements ...string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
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
func NewDatabase() (string, error) { return createDatabase("template1") }

// CopyDatabase returns the URL of a copy of a database, to which nobody may be connected.
// That is quicker than making the schema again.
func CopyDatabase(t testing.TB, url string) string {
	t.Helper()
	original, err := pgx.ParseConfig(url)
	Must(t, err)
	copyURL, err := createDatabase(original.Database)
	Must(t, err)
	return copyURL
}

func createDatabase(template string) (string, error) {
	server, err := sharedServer()
	if err != nil {
		return "", err
	}
	name := fmt.Sprintf("test%d", databasesMade.Add(1))
	url := strings.Replace(server.URL(), "@/cellwright?", "@/"+name+"?", 1)
	return url, execute(server.URL(), "CREATE DATABASE "+name+" TEMPLATE "+template)
}

// AsRole changes the role in a URL from [Database]. The server's superuser is postgres.
func AsRole(url, role string) string {
	_, address, _ := strings.Cut(url, "@")
	return "postgres://" + role + "@" + address
}

// Auditor returns the URL of a login with an auditor's rights, for a database that has its schema.
func Auditor(t testing.TB, url string) string {
	t.Helper()
	makingRoles.Lock()
	defer makingRoles.Unlock()
	role := fmt.Sprintf("auditor%d", databasesMade.Add(1))
	Must(t, execute(url, sql.AuditorRole, "CREATE ROLE "+role+" LOGIN IN ROLE cellwright_auditor"))
	return AsRole(url, role)
}

// makingRoles is held while the role that all databases share may be made.
var makingRoles sync.Mutex
