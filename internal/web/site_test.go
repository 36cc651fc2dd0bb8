package web_test

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/internal/web"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
)

func TestMain(m *testing.M) { os.Exit(testutil.Main(m)) }

// owner signs what a test does in the browser.
const owner = "owner"

// password is that of every account in the tests.
const password = "four saws and a lathe"

// site is the application on a database of its own, with a worker.
type site struct {
	*testing.T
	database string
	url      string // with the prefix
	token    string // of the link
	config   web.Config
	auditor  string // the URL of an auditor's login, if there is one
	server   *web.Server
	stop     func()       // stops the server and its worker
	log      lockedBuffer // all that they have logged
	accounts []app.Role
}

// newSite serves an empty database.
func newSite(t *testing.T) *site { return serve(t, emptyDatabase(t)) }

// migrated has the schema and nothing else. Copying it is quicker than making that again.
var migrated = sync.OnceValues(func() (string, error) {
	database, err := testutil.NewDatabase()
	if err != nil {
		return "", err
	}
	a := app.New(app.Config{DatabaseURL: database})
	defer a.Close()
	_, err = a.Connect(context.Background())
	return database, err
})

func emptyDatabase(t *testing.T) string {
	database, err := migrated()
	testutil.Must(t, err)
	return testutil.CopyDatabase(t, database)
}

// works is a database with the example plant as shop, its redesign shop/main@1 and its floor plan shop/plan@1.
var works struct {
	sync.Mutex
	database string
}

// newWorks serves a copy of [works].
func newWorks(t *testing.T) *site { return serve(t, copyOfWorks(t)) }

func copyOfWorks(t *testing.T) string {
	works.Lock()
	defer works.Unlock()
	if works.database == "" {
		database, err := testutil.NewDatabase()
		testutil.Must(t, err)
		s := &site{T: t, database: database}
		s.run("import", "shop", "../../examples/works")
		s.run("solve", "shop", "--problem=redesign", "--max-cell-size=8", "--trip-cost=6", "--currency=EUR", "--nodes=20000", "--threads=1")
		s.run("solve", "shop", "--problem=floor", "--from=shop/main", "--design=plan", "--metre-cost=0.05", "--nodes=20000", "--threads=1")
		works.database = database
	}
	return testutil.CopyDatabase(t, works.database)
}

func serve(t *testing.T, database string) *site { return serveWith(t, database, web.Config{}) }

func serveWith(t *testing.T, database string, config web.Config) *site {
	s := &site{T: t, database: database, config: config}
	s.config.Listen = "127.0.0.1:0"
	s.config.Author = owner
	s.config.Logger = slog.New(slog.NewTextHandler(&s.log, nil))
	s.start()
	t.Cleanup(func() {
		s.stop()
		if t.Failed() {
			t.Log("the server's log:\n" + s.log.String())
		}
	})
	return s
}

// start serves, and after stop does so again on the same port.
func (s *site) start() {
	s.Helper()
	pages := app.New(app.Config{DatabaseURL: s.database, AuditorURL: s.auditor, Connections: web.Connections})
	worker := app.New(app.Config{DatabaseURL: s.database, Worker: &app.WorkerConfig{Jobs: 1, Cores: 1, Lease: app.DefaultLease, Logger: s.config.Logger}})
	server, err := web.Listen(s.Context(), pages, s.config)
	testutil.Must(s, err)
	s.config.Listen = server.Address()
	s.server = server
	s.url = server.URL()
	s.token = server.Token()
	ctx, cancel := context.WithCancel(s.Context())
	var running sync.WaitGroup
	running.Go(func() { _ = server.Serve(ctx) })
	running.Go(func() { _ = worker.Work(ctx, app.WorkRequest{}) })
	s.stop = func() {
		cancel()
		running.Wait()
		pages.Close()
		worker.Close()
	}
}

// withAuditor restarts the site with an auditor's login, so that it runs users' own queries.
func (s *site) withAuditor() {
	s.auditor = testutil.Auditor(s, s.database)
	s.stop()
	s.start()
}

// open starts a browser that has followed the link, and so is the owner's, at a path.
func (s *site) open(path string) *browser.Tab {
	s.Helper()
	tab := browser.Open(s, s.url)
	tab.Visit("/account?token=" + s.token)
	tab.Visit(path)
	return tab
}

// addAccount makes an account that is named after its role, unless that is there already.
// The first one signs the owner's browsers out.
func (s *site) addAccount(role app.Role) {
	s.Helper()
	if !slices.Contains(s.accounts, role) {
		s.run("user", "add", string(role), "--role", string(role))
		s.accounts = append(s.accounts, role)
	}
}

// openAs starts a browser that has signed in to the account of a role, at a path.
func (s *site) openAs(role app.Role, path string) *browser.Tab {
	s.Helper()
	s.addAccount(role)
	tab := browser.Open(s, s.url)
	tab.Visit(path)
	tab.Fill("Name", string(role))
	tab.Fill("Password", password)
	tab.Follow("Sign in")
	return tab
}

type lockedBuffer struct {
	lock   sync.Mutex
	buffer bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.buffer.Write(p)
}

func (b *lockedBuffer) String() string {
	b.lock.Lock()
	defer b.lock.Unlock()
	return b.buffer.String()
}

// run runs a command on the site's database, and returns what it prints.
func (s *site) run(args ...string) string {
	s.Helper()
	var out, log bytes.Buffer
	if cli.Run(s.Context(), append(args, "--database", s.database, "--author", "engineer"), strings.NewReader(password), &out, &log) != 0 {
		s.Fatalf("%v: %s", args, &log)
	}
	return out.String()
}

// record is the JSON of a command that prints one object.
func (s *site) record(args ...string) map[string]any {
	s.Helper()
	var record map[string]any
	testutil.Must(s, json.Unmarshal([]byte(s.run(append(args, "--json")...)), &record))
	return record
}
