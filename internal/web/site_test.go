package web_test

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"net/http/httptest"
	"os"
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

// site is the application on a database of its own, with a worker.
type site struct {
	*testing.T
	database string
	url      string
}

// newSite serves an empty database.
func newSite(t *testing.T) *site { return serve(t, testutil.Database(t)) }

// works is a database with the example plant as shop, its redesign shop/main@1 and its floor plan shop/plan@1.
var works struct {
	sync.Mutex
	database string
}

// newWorks serves a copy of [works].
func newWorks(t *testing.T) *site {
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
	return serve(t, testutil.CopyDatabase(t, works.database))
}

func serve(t *testing.T, database string) *site {
	logger := slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	a := app.New(app.Config{DatabaseURL: database, Worker: &app.WorkerConfig{Jobs: 1, Lease: app.DefaultLease, Logger: logger}})
	server := httptest.NewServer(web.Handler(a, web.Config{Author: owner, Logger: logger}))
	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	working.Go(func() { _ = a.Work(ctx, app.WorkRequest{}) })
	t.Cleanup(func() {
		server.Close()
		stop()
		working.Wait()
		a.Close()
	})
	return &site{T: t, database: database, url: server.URL}
}

// open starts a browser that is signed in as the owner, at a path.
func (s *site) open(path string) *browser.Tab {
	s.Helper()
	tab := browser.Open(s, s.url)
	tab.Visit(path)
	return tab
}

// run runs a command on the site's database, and returns what it prints.
func (s *site) run(args ...string) string {
	s.Helper()
	var out, log bytes.Buffer
	if cli.Run(s.Context(), append(args, "--database", s.database, "--author", "engineer"), nil, &out, &log) != 0 {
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
