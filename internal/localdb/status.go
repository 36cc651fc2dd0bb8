package localdb

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	dialTimeout  = time.Second
	probeTimeout = 10 * time.Second
	// stateLine is the line of postmaster.pid, from 0, in which the server says how far it has got.
	stateLine  = 7
	readyState = "ready"
	// logTailBytes holds the last few lines of a log that may have grown for years.
	logTailBytes = 8192
)

// brokenClasses are the classes of SQLSTATE with which a server refuses every connection until
// it is restarted, as when its shared memory has been deleted.
var brokenClasses = []string{"55", "58", "XX"}

// Status describes a server.
type Status struct {
	Running bool   `json:"running"`           // it answers a query
	Problem string `json:"problem,omitempty"` // why it does not, although its process runs
	PID     int    `json:"pid,omitempty"`
	Version string `json:"version,omitempty"` // of the data; empty before the first start
	Data    string `json:"data"`
	Log     string `json:"log"`
	URL     string `json:"url"`
}

// Status looks at the server and changes nothing.
func (s Server) Status() Status {
	status := Status{Version: s.dataVersion(), Data: s.data(), Log: s.log(), URL: s.URL()}
	if !s.listening() && !s.processRuns() {
		return status
	}
	status.PID, _ = s.postmaster()
	if err := s.probe(context.Background()); err != nil {
		status.Problem = err.Error()
		return status
	}
	status.Running = true
	return status
}

// probe connects, and runs a query.
func (s Server) probe(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	conn, err := pgconn.Connect(ctx, s.URL())
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal
	}
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return conn.Exec(ctx, "SELECT 1").Close()
}

// breakage returns what is wrong with a server that calls itself ready, if a restart should cure it.
func (s Server) breakage(ctx context.Context) error {
	if _, state := s.postmaster(); state != readyState || !s.processRuns() {
		return nil
	}
	if _, err := os.Lstat(s.socket()); errors.Is(err, os.ErrNotExist) {
		return errors.New("its socket has been deleted")
	}
	err := s.probe(ctx)
	if state := sqlState(err); state != "" && slices.Contains(brokenClasses, state[:2]) {
		return err
	}
	return nil
}

// sqlState is empty for an error that did not come from the server.
func sqlState(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// listening reports whether the server says that it is ready, and has its socket open. It is quicker than a probe.
func (s Server) listening() bool {
	if _, state := s.postmaster(); state != readyState {
		return false
	}
	conn, err := net.DialTimeout("unix", s.socket(), dialTimeout)
	if err != nil {
		return false
	}
	conn.Close()
	return true
}

func (s Server) processRuns() bool {
	pid, _ := s.postmaster()
	return pid > 0 && isPostgres(pid)
}

// postmaster reads the server's lock file, which a crash leaves behind.
func (s Server) postmaster() (pid int, state string) {
	text, _ := os.ReadFile(filepath.Join(s.data(), "postmaster.pid"))
	lines := strings.Split(string(text), "\n")
	pid, _ = strconv.Atoi(strings.TrimSpace(lines[0]))
	if len(lines) > stateLine {
		state = strings.TrimSpace(lines[stateLine])
	}
	return pid, state
}

// dataVersion is empty where there are no data.
func (s Server) dataVersion() string {
	text, _ := os.ReadFile(filepath.Join(s.data(), "PG_VERSION"))
	return strings.TrimSpace(string(text))
}

func (s Server) logTail(count int) string {
	log, err := os.Open(s.log())
	if err != nil {
		return ""
	}
	defer log.Close()
	_, _ = log.Seek(-logTailBytes, io.SeekEnd) // a shorter log is read from its start
	text, _ := io.ReadAll(log)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.Join(lines[max(0, len(lines)-count):], "\n")
}
