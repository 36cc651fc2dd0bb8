// Package localdb runs the private PostgreSQL server that cellwright uses when no
// other is named. It drives initdb and pg_ctl, and never deletes a data folder.
package localdb

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
	"github.com/gofrs/flock"

	"github.com/cellwright/cellwright/internal/fault"
)

const (
	owner      = "cellwright" // names both the role and its database
	reader     = "cellwright_reader"
	socketName = ".s.PGSQL.5432"
	patience   = 30 * time.Second // for the processes of a crashed server to go
)

// Server is the private server of one home folder.
type Server struct {
	Home string // absolute

	// Search lists glob patterns of folders that may hold the server's programs.
	// Nil means CELLWRIGHT_POSTGRES_BIN, or else PATH and the usual places.
	Search []string
	// Fetcher supplies the programs where none are installed. Nil downloads a
	// pinned build.
	Fetcher embedded.BinaryProvider
	// Notify is told of the steps that take a while. It may be nil.
	Notify func(message string)
}

// Status describes a server.
type Status struct {
	Running bool   `json:"running"`
	PID     int    `json:"pid,omitempty"`
	Version string `json:"version,omitempty"` // of the data; empty before the first start
	Data    string `json:"data"`
	Log     string `json:"log"`
	URL     string `json:"url"`
}

// URL is the address of cellwright's database, whether or not the server is up.
func (s Server) URL() string { return s.urlOf(owner) }

// ReaderURL is [Server.URL] for a role that can read everything and write nothing.
func (s Server) ReaderURL() string { return s.urlOf(reader) }

func (s Server) urlOf(role string) string {
	host := strings.ReplaceAll(url.QueryEscape(s.socketDir()), "+", "%20")
	return fmt.Sprintf("postgres://%s@/%s?host=%s&port=5432&sslmode=disable", role, owner, strings.ReplaceAll(host, "%2F", "/"))
}

// Status looks at the server and changes nothing.
func (s Server) Status() Status {
	status := Status{Version: s.dataVersion(), Data: s.data(), Log: s.log(), URL: s.URL()}
	if status.Running = s.ready(); status.Running {
		status.PID, _ = s.postmaster()
	}
	return status
}

// Start returns once the server takes connections, creating it if need be.
// Any number of processes may call it at once.
func (s Server) Start(ctx context.Context) error {
	if s.ready() {
		return nil
	}
	return s.withPrograms(ctx, func(p programs) error {
		if s.dataVersion() == "" {
			if err := s.create(ctx, p); err != nil {
				return err
			}
		}
		for deadline := time.Now().Add(patience); !s.ready(); time.Sleep(50 * time.Millisecond) {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			var err error
			if pid, _ := s.postmaster(); !isPostgres(pid) {
				err = s.launch(ctx, p)
			}
			if time.Now().After(deadline) || err != nil && !strings.Contains(s.logTail(3), "still in use") {
				return s.startFailure(err)
			}
		}
		return nil
	})
}

// Stop shuts the server down cleanly, if it is up.
func (s Server) Stop(ctx context.Context) error { return s.stop(ctx, "fast") }

// Crash stops the server as a power cut would, so that its next start recovers.
func (s Server) Crash(ctx context.Context) error { return s.stop(ctx, "immediate") }

func (s Server) stop(ctx context.Context, mode string) error {
	if pid, _ := s.postmaster(); !s.ready() && !isPostgres(pid) {
		return nil
	}
	return s.withPrograms(ctx, func(p programs) error {
		if pid, _ := s.postmaster(); pid == 0 {
			return nil
		}
		return p.run(ctx, "", "pg_ctl", "stop", "--wait", "--timeout=600", "--mode", mode, "--pgdata", s.data())
	})
}

// withPrograms runs change while no other process changes the server.
func (s Server) withPrograms(ctx context.Context, change func(programs) error) error {
	if err := os.MkdirAll(s.Home, homeMode()); err != nil {
		return fault.New("cannot create the home folder: %w", err).Fix("set CELLWRIGHT_HOME to a folder that you can write")
	}
	lock := flock.New(filepath.Join(s.Home, "lock"))
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return fault.New("cannot lock the home folder: %w", err).Fix("set CELLWRIGHT_HOME to a folder that you can write")
	}
	defer lock.Close()
	runAs, err := serverAccount(s.cluster())
	if err != nil {
		return err
	}
	if err := s.prepareFolders(runAs); err != nil {
		return err
	}
	bin, err := s.findPrograms(ctx, runAs)
	if err != nil {
		return err
	}
	return change(programs{bin, runAs})
}

// create builds the data folder under another name, so that it appears whole or not at all.
func (s Server) create(ctx context.Context, p programs) error {
	if _, err := os.Lstat(s.data()); !errors.Is(err, fs.ErrNotExist) {
		return fault.New("%s exists, but holds no PostgreSQL data that can be read", s.data()).
			Fix("cellwright never deletes it: check its owner, or move it away to start afresh")
	}
	s.notify("creating a private PostgreSQL server in " + s.cluster())
	draft := s.data() + ".draft"
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	err := p.run(ctx, "", "initdb", "--pgdata", draft, "--username=postgres", "--auth-local=trust", "--auth-host=reject",
		"--encoding=UTF8", "--locale=C", "--data-checksums")
	if err != nil {
		return err
	}
	// The owner is no superuser, so no query of a user's can reach the server's files.
	setup := fmt.Sprintf("CREATE ROLE %s LOGIN CREATEDB CREATEROLE\nCREATE DATABASE %[1]s OWNER %[1]s\n"+
		"CREATE ROLE %s LOGIN IN ROLE pg_read_all_data\n", owner, reader)
	if err := p.run(ctx, setup, "postgres", "--single", "-D", draft, "-c", "exit_on_error=on", "postgres"); err != nil {
		return err
	}
	return os.Rename(draft, s.data())
}

func (s Server) launch(ctx context.Context, p programs) error {
	disownLock(filepath.Join(s.data(), "postmaster.pid"))
	disownLock(filepath.Join(s.socketDir(), socketName+".lock"))
	options := fmt.Sprintf("-p 5432 -c listen_addresses= -c unix_socket_permissions=0700 -c max_wal_size=2GB -k %s",
		quoteArgument(`"`+s.socketDir()+`"`))
	return p.run(ctx, "", "pg_ctl", "start", "--wait", "--timeout=600", "--pgdata", s.data(), "--log", s.log(), "-o", options)
}

func (s Server) startFailure(cause error) error {
	if cause == nil {
		cause = errors.New("it runs, but takes no connections")
	}
	return fault.New("the private server did not start: %w\n%s", cause, s.logTail(5)).Fix("its log is %s", s.log())
}

func (s Server) logTail(n int) string {
	text, _ := os.ReadFile(s.log())
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}

// ready reports whether the server says that it is ready, and answers on its socket.
func (s Server) ready() bool {
	if _, state := s.postmaster(); state != "ready" {
		return false
	}
	conn, err := net.DialTimeout("unix", filepath.Join(s.socketDir(), socketName), time.Second)
	if err == nil {
		conn.Close()
	}
	return err == nil
}

// postmaster reads the server's lock file, which a crash leaves behind.
func (s Server) postmaster() (pid int, state string) {
	text, _ := os.ReadFile(filepath.Join(s.data(), "postmaster.pid"))
	lines := strings.Split(string(text), "\n")
	pid, _ = strconv.Atoi(strings.TrimSpace(lines[0]))
	const stateLine = 7
	if len(lines) > stateLine {
		state = strings.TrimSpace(lines[stateLine])
	}
	return pid, state
}

func (s Server) dataVersion() string {
	text, _ := os.ReadFile(filepath.Join(s.data(), "PG_VERSION"))
	return strings.TrimSpace(string(text))
}

func (s Server) notify(message string) {
	if s.Notify != nil {
		s.Notify(message)
	}
}
