//go:build unix

package jobs_test

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/child"
	"github.com/cellwright/cellwright/testutil/plants"
)

// gateVariable names the file whose appearance ends the algorithm "waits".
const gateVariable = "CELLWRIGHT_TEST_GATE"

func TestMain(m *testing.M) {
	addAlgorithm("panics", func(s *solve.Search) { s.Parallel(2, func(int) { panic("a \x00 bug") }) })
	addAlgorithm("lies", func(s *solve.Search) { s.Offer(0, func() design.Design { return design.Design{} }) })
	addAlgorithm("kills", func(*solve.Search) { os.Exit(9) })
	addAlgorithm("waits", func(s *solve.Search) {
		for !s.Stopped() && !exists(os.Getenv(gateVariable)) {
			time.Sleep(10 * time.Millisecond)
		}
	})
	if child.Is() {
		if os.Args[1] == countingWorker {
			serveCounts()
		}
		cli.Main()
	}
	os.Exit(testutil.Main(m))
}

func addAlgorithm(name string, behave func(*solve.Search)) {
	run := func(_ solve.Instance, s *solve.Search) solve.Stop {
		behave(s)
		return solve.Finished
	}
	traffic.Problem.Algorithms = append(traffic.Problem.Algorithms, solve.NewAlgorithm(name, "", "", run))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// The flags of three sorts of run. A gated one holds the design of shop/main, and ends when the gate opens.
var (
	long  = []string{"shop", "--max-cell-size=6", "--threads=1", "--algorithm=search", "--time=1h"}
	quick = []string{"shop", "--max-cell-size=6", "--algorithm=ictmm"}
	gated = []string{"shop", "--max-cell-size=6", "--algorithm=waits", "--time=1h", "--from=shop/main", "--design=gated"}
)

// shop is a database with one plant, and the means to run real processes on it.
type shop struct {
	*testing.T
	url    string
	home   string // of the private server that the processes use; empty if they are given the URL
	folder string // the plant's files
	gate   string
	pool   *pgxpool.Pool
}

func emptyShop(t *testing.T, url string) *shop {
	pool, err := pgxpool.New(t.Context(), url)
	testutil.Must(t, err)
	t.Cleanup(pool.Close)
	s := &shop{T: t, url: url, folder: t.TempDir(), gate: filepath.Join(t.TempDir(), "gate"), pool: pool}
	_, err = tables.Export(plants.Shop(rand.New(rand.NewPCG(1, 1)), 40, 100, 6), s.folder)
	testutil.Must(t, err)
	return s
}

// original is the database that newShop copies.
var original struct {
	sync.Once
	url string
}

func newShop(t *testing.T) *shop {
	original.Do(func() {
		s := emptyShop(t, testutil.Database(t))
		s.run("import", "shop", s.folder)
		original.url = s.url
	})
	return emptyShop(t, testutil.CopyDatabase(t, original.url))
}

func (s *shop) command(args ...string) *exec.Cmd {
	cmd := child.Command(s.url, args...)
	if s.home != "" {
		cmd = child.Command("", args...)
	}
	cmd.Env = append(cmd.Env, gateVariable+"="+s.gate, "CELLWRIGHT_HOME="+s.home)
	return cmd
}

// run returns what a command printed, on both streams.
func (s *shop) run(args ...string) string {
	s.Helper()
	output, err := s.command(args...).CombinedOutput()
	if err != nil {
		s.Errorf("%v: %v\n%s", args, err, output)
	}
	return string(output)
}

// process is a command that runs beside the test.
type process struct {
	*exec.Cmd
	t       *testing.T
	logPath string
}

func (s *shop) start(args ...string) process {
	p := process{Cmd: s.command(args...), t: s.T, logPath: filepath.Join(s.TempDir(), "log")}
	log, err := os.Create(p.logPath)
	testutil.Must(s, err)
	defer log.Close()
	p.Stderr = log
	testutil.Must(s, p.Start())
	s.Cleanup(func() {
		p.kill()
		if s.Failed() {
			s.Logf("%v said:\n%s", args, p.log())
		}
	})
	return p
}

func (p process) kill() {
	_ = p.Process.Kill() // it may have ended already
	_ = p.Wait()
}

func (p process) signal(signal os.Signal) {
	p.t.Helper()
	testutil.Must(p.t, p.Process.Signal(signal))
}

func (p process) succeeds() {
	p.t.Helper()
	testutil.Must(p.t, p.Wait())
}

func (p process) log() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

func (p process) awaitLog(phrase string) {
	p.t.Helper()
	testutil.Eventually(p.t, "the log says "+phrase, func() bool { return strings.Contains(p.log(), phrase) })
}

func (s *shop) queue(flags []string, more ...string) {
	s.Helper()
	s.run(slices.Concat([]string{"queue"}, flags, more)...)
}

func (s *shop) solve(flags []string) {
	s.Helper()
	s.run(slices.Concat([]string{"solve"}, flags)...)
}

func (s *shop) worker(flags ...string) process {
	return s.start(append([]string{"worker", "--lease=2s"}, flags...)...)
}

// startGatedRun returns the worker that is at run 2, once that has stored its design.
func (s *shop) startGatedRun(workerFlags ...string) process {
	s.Helper()
	s.solve(quick)
	s.queue(gated)
	working := s.worker(append([]string{"--drain", "--lease=60s"}, workerFlags...)...)
	s.await("running,t", "SELECT state, objective IS NOT NULL FROM audit.runs WHERE run = 2")
	return working
}

func (s *shop) openGate() { testutil.Must(s, os.WriteFile(s.gate, nil, 0o600)) }

func (s *shop) exec(statement string) {
	s.Helper()
	_, err := s.pool.Exec(s.Context(), statement)
	testutil.Must(s, err)
}

// get returns a query's row as text, and its error if it has one.
func (s *shop) get(query string) string {
	var row string
	if err := s.pool.QueryRow(s.Context(), "SELECT btrim(q::text, '()') FROM ("+query+") q").Scan(&row); err != nil {
		return err.Error()
	}
	return row
}

func (s *shop) want(row, query string) {
	s.Helper()
	if got := s.get(query); got != row {
		s.Errorf("%s gives %s, want %s", query, got, row)
	}
}

func (s *shop) await(row, query string) {
	s.Helper()
	testutil.Eventually(s, query+" gives "+row, func() bool { return s.get(query) == row })
}

func (s *shop) awaitProgress() {
	s.Helper()
	s.await("running,t", "SELECT state, objective IS NOT NULL AND seconds > 0.5 FROM audit.runs ORDER BY run DESC LIMIT 1")
}

// block runs a statement in a transaction that stays open until it is released.
func (s *shop) block(statement string) (release func()) {
	tx, err := s.pool.Begin(s.Context())
	testutil.Must(s, err)
	_, err = tx.Exec(s.Context(), statement)
	testutil.Must(s, err)
	release = func() { _ = tx.Rollback(s.Context()) } // a second time fails, harmlessly
	s.Cleanup(release)
	return release
}

// awaitBlocked waits until a number of sessions wait for a lock, in a statement that holds the given text.
func (s *shop) awaitBlocked(sessions, statement string) {
	s.Helper()
	s.await("t", "SELECT count(*) >= "+sessions+` FROM pg_stat_activity
		WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE '%`+statement+"%'")
}

// oneGoodVersion gives "1,t" if there is one version, which SQL confirms, and no incumbent was better.
const oneGoodVersion = `SELECT count(*), bool_and(objective = audit.traffic(ref)
	AND objective <= ALL (SELECT objective FROM audit.incumbents WHERE objective IS NOT NULL)) FROM audit.designs`
