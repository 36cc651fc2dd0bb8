//go:build unix

package localdb_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/testutil"
)

func ask(t *testing.T, server localdb.Server, query string) string {
	t.Helper()
	var answer string
	conn, err := pgx.Connect(t.Context(), server.URL())
	testutil.Must(t, err)
	defer conn.Close(t.Context())
	testutil.Must(t, conn.QueryRow(t.Context(), query).Scan(&answer))
	return answer
}

func TestConcurrentStartsCrashAndRestartKeepTheData(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "it's a long, long name "+strings.Repeat("x", 90))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if err := server.Start(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if listens := ask(t, server, "SHOW listen_addresses"); listens != "" {
		t.Errorf("the server listens on %q", listens)
	}
	if super := ask(t, server, "SHOW is_superuser"); super != "off" {
		t.Error("the owner is a superuser")
	}
	ask(t, server, "SELECT lo_from_bytea(4242, 'kept')::text")

	testutil.Must(t, syscall.Kill(server.Status().PID, syscall.SIGKILL))
	testutil.Eventually(t, "the server is seen to be down", func() bool { return server.Status().PID == 0 })
	testutil.Must(t, server.Start(t.Context()))
	testutil.Must(t, server.Stop(t.Context()))
	testutil.Must(t, server.Stop(t.Context()))
	if server.Status().Running {
		t.Error("the server runs after Stop")
	}
	testutil.Must(t, os.WriteFile(filepath.Join(server.Status().Data, "postmaster.pid"), nil, 0o644)) // as after a power cut
	testutil.Must(t, server.Start(t.Context()))
	if got := ask(t, server, "SELECT encode(lo_get(4242), 'escape')"); got != "kept" {
		t.Errorf("the data is now %q", got)
	}
}

func TestAHomeMayHaveAnyPrintableName(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"Smith, $HOME", "\"a\" 'b' `c` \\ $(d) 5%+é"} {
		server := testutil.Server(t, name)
		testutil.Must(t, server.Start(t.Context()))
		if got := ask(t, server, "SELECT current_database()"); got != "cellwright" {
			t.Errorf("connected to %q", got)
		}
		status := server.Status()
		if _, err := os.Stat(status.Log); err != nil || !strings.Contains(status.Data, name) {
			t.Errorf("the data are in %s, and the log: %v", status.Data, err)
		}
	}
}

// systemd deletes a user's files in /dev/shm when she logs out.
func TestTheServerKeepsItsSharedMemoryInItsOwnFolder(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	testutil.Must(t, server.Start(t.Context()))
	segments, _ := filepath.Glob(filepath.Join(server.Status().Data, "pg_dynshmem", "mmap.*"))
	if len(segments) == 0 {
		t.Error("the data folder holds no shared memory")
	}
}

func TestABrokenServerSaysSoAndIsRestarted(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	testutil.Must(t, server.Start(t.Context()))
	lose := func(pattern string) {
		t.Helper()
		before := server.Status()
		files, _ := filepath.Glob(filepath.Join(before.Data, pattern))
		for _, file := range files {
			testutil.Must(t, os.Remove(file))
		}
		if broken := server.Status(); broken.Running || broken.Problem == "" {
			t.Fatalf("without %s the status is %+v", pattern, broken)
		}
		testutil.Must(t, server.Revive(t.Context()))
		if after := server.Status(); !after.Running || after.PID == before.PID {
			t.Fatalf("after the loss of %s and a revival, the status is %+v", pattern, after)
		}
	}
	lose("../.s.PGSQL.5432")
	if server.Status().Version != "14" { // which opens no segment for a new connection
		lose("pg_dynshmem/mmap.*")
	}
}

func TestForeignDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{"PG_VERSION": "PostgreSQL 9", "notes.txt": "no PostgreSQL data"} {
		server := testutil.Server(t, "home")
		path := filepath.Join(server.Status().Data, file)
		testutil.Must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		testutil.Must(t, os.WriteFile(path, []byte("9\n"), 0o644))
		testutil.WantError(t, server.Start(t.Context()), want)
		if _, err := os.Stat(path); err != nil {
			t.Error(err)
		}
	}
}

func TestAChosenFolderIsTheOnlyOneTried(t *testing.T) {
	empty := t.TempDir()
	t.Setenv("CELLWRIGHT_POSTGRES_BIN", empty)
	testutil.WantError(t, testutil.Server(t, "home").Start(t.Context()), "PostgreSQL 14 or later is not in "+empty)
}

func TestAFetchedBuildMustMatchItsChecksum(t *testing.T) {
	t.Parallel()
	var asked atomic.Bool
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		asked.Store(true)
		_, _ = w.Write([]byte("not PostgreSQL"))
	}))
	defer mirror.Close()
	server := testutil.Server(t, "home")
	server.Search = []string{}
	server.Fetcher = embedded.DownloadProvider{BaseURL: mirror.URL, CacheDir: t.TempDir()}
	err := server.Start(t.Context())
	testutil.WantError(t, err, "SHA-256")
	if !asked.Load() || !strings.Contains(fault.Remedy(err), "apt install") {
		t.Errorf("asked the mirror: %v; remedy: %q", asked.Load(), fault.Remedy(err))
	}
}

func TestAFetchedBuildServesFromItsCopy(t *testing.T) {
	t.Parallel()
	installed := testutil.Server(t, "home")
	testutil.Must(t, installed.Start(t.Context()))
	command, err := os.ReadFile(filepath.Join(installed.Status().Data, "postmaster.opts"))
	testutil.Must(t, err)
	build, _, _ := strings.Cut(string(command), "/bin/postgres")

	server := testutil.Server(t, "home")
	server.Search = []string{}
	fetches := 0
	server.Fetcher = embedded.ProviderFunc(func(context.Context, embedded.BinaryRequest) (*embedded.Installation, error) {
		fetches++
		return &embedded.Installation{Dir: build}, nil
	})
	testutil.Must(t, server.Start(t.Context()))
	if got := ask(t, server, "SELECT current_database()"); got != "cellwright" {
		t.Errorf("connected to %q", got)
	}
	testutil.Must(t, server.Stop(t.Context()))
	if fetches != 1 {
		t.Errorf("fetched %d times", fetches)
	}
}

func TestAFetchedBuildThatCannotRunSaysWhatItNeeds(t *testing.T) {
	build := t.TempDir()
	testutil.Must(t, os.Mkdir(filepath.Join(build, "bin"), 0o755))
	for _, program := range []string{"pg_ctl", "postgres"} {
		const script = "#!/bin/sh\necho 'version GLIBC_2.36 not found' >&2\nexit 1\n"
		testutil.Must(t, os.WriteFile(filepath.Join(build, "bin", program), []byte(script), 0o755))
	}
	server := testutil.Server(t, "home")
	server.Search = []string{}
	server.Fetcher = embedded.ProviderFunc(func(context.Context, embedded.BinaryRequest) (*embedded.Installation, error) {
		return &embedded.Installation{Dir: build}, nil
	})
	testutil.WantError(t, server.Start(t.Context()), "does not run on this computer", "GLIBC_2.36 not found", "install it", "CELLWRIGHT_DATABASE_URL")
}
