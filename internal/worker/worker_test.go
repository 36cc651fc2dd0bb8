//go:build unix

package worker_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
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

func TestMain(m *testing.M) {
	faulty := func(name string, misbehave func(*solve.Search)) solve.Algorithm {
		return solve.NewAlgorithm(name, "", "", func(_ solve.Instance, s *solve.Search) solve.Stop { misbehave(s); return solve.Proved })
	}
	traffic.Problem.Algorithms = append(traffic.Problem.Algorithms,
		faulty("panics", func(s *solve.Search) { s.Parallel(2, func(int) { panic("a \x00 bug") }) }),
		faulty("lies", func(s *solve.Search) { s.Offer(0, func() design.Design { return design.Design{} }) }),
		faulty("kills", func(*solve.Search) { os.Exit(9) }))
	if child.Is() {
		cli.Main()
	}
	os.Exit(testutil.Main(m))
}

// shop is a database with one plant, and the means to run real processes on it.
type shop struct {
	*testing.T
	url, folder string
	pool        *pgxpool.Pool
}

func emptyShop(t *testing.T, url string) *shop {
	pool, err := pgxpool.New(t.Context(), url)
	testutil.Must(t, err)
	t.Cleanup(pool.Close)
	s := &shop{t, url, t.TempDir(), pool}
	_, err = tables.Export(plants.Shop(rand.New(rand.NewPCG(1, 1)), 40, 100, 6), s.folder)
	testutil.Must(t, err)
	return s
}

func newShop(t *testing.T) *shop {
	s := emptyShop(t, testutil.Database(t))
	s.run("import", "shop", s.folder)
	return s
}

func (s *shop) run(args ...string) {
	s.Helper()
	if output, err := child.Command(s.url, args...).CombinedOutput(); err != nil {
		s.Errorf("%v: %v\n%s", args, err, output)
	}
}

func (s *shop) start(args ...string) *exec.Cmd {
	cmd := child.Command(s.url, args...)
	testutil.Must(s, cmd.Start())
	s.Cleanup(func() { kill(cmd) })
	return cmd
}

func kill(cmd *exec.Cmd) { _, _ = cmd.Process.Kill(), cmd.Wait() }

var (
	long  = []string{"shop", "--max-cell-size=6", "--threads=1", "--algorithm=search", "--time=1h"}
	quick = []string{"shop", "--max-cell-size=6", "--algorithm=ictmm"}
)

func (s *shop) queue(flags []string, more ...string) {
	s.run(append(append([]string{"queue"}, flags...), more...)...)
}

func (s *shop) worker(flags ...string) *exec.Cmd {
	return s.start(append([]string{"worker", "--lease=2s"}, flags...)...)
}

// get returns a query's row as text, and its error if it has one.
func (s *shop) get(query string) (row string) {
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
	tx, err := s.pool.BeginTx(s.Context(), pgx.TxOptions{})
	testutil.Must(s, err)
	_, err = tx.Exec(s.Context(), statement)
	testutil.Must(s, err)
	release = func() { _ = tx.Rollback(s.Context()) }
	s.Cleanup(release)
	return release
}

func (s *shop) awaitBlocked() {
	s.Helper()
	s.await("t", "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
}

const oneGoodVersion = `SELECT count(*), bool_and(objective = audit.traffic(ref) AND objective <= ALL (SELECT objective FROM audit.incumbents WHERE objective IS NOT NULL)) FROM audit.designs`

func TestARunKeepsItsPlaceInASweep(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(long, "--seed=1..3")
	first := s.worker()
	s.await("1", "SELECT run FROM audit.runs WHERE state = 'running'")
	testutil.Must(t, first.Process.Signal(syscall.SIGTERM))
	testutil.Must(t, first.Wait())
	s.worker()
	s.await("t", "SELECT sum(attempts) > 1 FROM audit.runs")
	s.want("1", "SELECT run FROM audit.runs WHERE state = 'running'")
}

func TestARunOutlivesItsWorker(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			s := newShop(t)
			s.queue(long, "--time=6s")
			first := s.worker("--drain")
			s.awaitProgress()
			testutil.Must(t, first.Process.Signal(signal))
			testutil.Must(t, s.worker("--drain").Wait())
			s.want("done,time,t,t", "SELECT state, stop, takeovers > 0, seconds >= 6 FROM audit.runs")
			s.want("1,t", oneGoodVersion)

			const everything = "SELECT (SELECT r FROM audit.runs r), (SELECT count(*) FROM audit.incumbents), (SELECT count(*) FROM audit.events)"
			if before := s.get(everything); signal == syscall.SIGSTOP {
				testutil.Must(t, first.Process.Signal(syscall.SIGCONT))
				testutil.Must(t, first.Wait())
				s.want(before, everything)
			}
		})
	}
}

func TestAStopHandsTheRunBackAndOnlyTheBudgetLeftIsUsed(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	solving := s.start(append([]string{"solve"}, long...)...)
	s.awaitProgress()
	testutil.Must(t, solving.Process.Signal(os.Interrupt))
	if solving.Wait() == nil {
		t.Error("an interrupted solve reports success")
	}
	s.want("queued,0,t", "SELECT state, takeovers, objective IS NOT NULL FROM audit.runs")

	s.run("runs", "resume", "1", "--nodes=30000000", "--threads=1")
	s.want("t", "SELECT count(DISTINCT objective) = 1 AND count(objective) = 2 FROM audit.runs")
	first := s.start("worker")
	s.await("running,t", "SELECT state, nodes > 0 FROM audit.runs WHERE run = 2")
	testutil.Must(t, first.Process.Signal(syscall.SIGTERM))
	testutil.Must(t, first.Wait())
	s.run("worker", "--drain")
	s.want("done,nodes,0,30000000", "SELECT state, stop, takeovers, nodes FROM audit.runs WHERE run = 2")
	s.want("1,t", oneGoodVersion)
}

func TestACancelledRunKeepsItsBestDesign(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(long)
	s.worker()
	s.awaitProgress()
	s.run("runs", "cancel", "1")
	s.want("cancelled,cancelled,", "SELECT state, stop, version FROM audit.runs")
	s.run("runs", "save", "1")
	s.want("1,t", oneGoodVersion)
}

func TestACancelThatRacesTheFinishLeavesOneState(t *testing.T) {
	t.Parallel()
	const runs = 24
	s := newShop(t)
	s.queue(long, "--time=60ms", fmt.Sprint("--seed=1..", runs))
	working := s.worker("--drain", "--jobs=2")
	s.await("t", "SELECT attempts > 0 FROM audit.runs WHERE run = 1")
	for run := 1; run <= runs; run++ {
		s.run("runs", "cancel", fmt.Sprint(run))
	}
	testutil.Must(t, working.Wait())
	s.want(fmt.Sprint(runs), `SELECT count(*) FROM audit.runs r WHERE state IN ('done', 'cancelled') AND (state = 'done') = (version IS NOT NULL)
		AND 1 = (SELECT count(*) FROM audit.events WHERE action = 'finish' AND subject = 'run ' || r.run)`)
}

func TestADefectFailsItsOwnRunAlone(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(quick, "--algorithm=panics,lies,ictmm")
	s.run("worker", "--drain")
	s.want("failed,t", "SELECT state, error LIKE 'panic: a ␀ bug%' FROM audit.runs WHERE algorithm = 'panics'")
	s.want("failed,f,t", "SELECT state, optimal, error LIKE 'the evaluator refused%' FROM audit.runs WHERE algorithm = 'lies'")
	s.want("1,t", oneGoodVersion)
}

func TestARunThatKeepsKillingItsWorkerFailsAlone(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(long, "--algorithm=search,kills", "--time=1s")
	testutil.Eventually(t, "a worker survives", func() bool { return s.worker("--drain", "--jobs=2", "--lease=1s").Wait() == nil })
	s.want("failed,t", "SELECT state, error LIKE '%died or froze 6 times%' FROM audit.runs WHERE algorithm = 'kills'")
	s.want("1,t", oneGoodVersion)
}

func TestAWorkerRidesOutACrashOfTheDatabase(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	testutil.Must(t, server.Start(t.Context()))
	s := emptyShop(t, server.URL())
	s.run("import", "shop", s.folder)
	s.queue(long, "--time=2s")
	working := s.worker("--drain", "--lease=20s")
	s.awaitProgress()
	testutil.Must(t, server.Crash(t.Context()))
	time.Sleep(2 * time.Second) // so that the search ends during the outage
	testutil.Must(t, server.Start(t.Context()))
	testutil.Must(t, working.Wait())
	s.await("done,1", "SELECT state, attempts FROM audit.runs")
	s.want("1,t", oneGoodVersion)
}

func TestAKillInTheMiddleOfAWriteLeavesNoneOfIt(t *testing.T) {
	t.Parallel()
	s := emptyShop(t, testutil.Database(t))
	interrupt := func(obstacle string, args ...string) {
		release := s.block(obstacle)
		process := s.start(args...)
		s.awaitBlocked()
		kill(process)
		release()
	}
	interrupt("CREATE SCHEMA audit", "plants")
	s.want("2", "SELECT max(version_id) FROM cellwright_migrations")
	s.run("plants")

	interrupt("LOCK store.machines_changes IN EXCLUSIVE MODE", "import", "shop", s.folder)
	s.want("0,0", "SELECT (SELECT count(*) FROM store.plants), (SELECT count(*) FROM store.routings_changes)")
	s.run("import", "shop", s.folder)

	s.queue(quick)
	interrupt("LOCK store.versions IN EXCLUSIVE MODE", "worker", "--lease=2s")
	s.want("running,", "SELECT state, version FROM audit.runs")
	s.run("worker", "--drain", "--lease=2s")
	s.want("1,t", oneGoodVersion)
}

func TestConcurrentWritersNumberWithoutGaps(t *testing.T) {
	t.Parallel()
	const writers = 6
	s := emptyShop(t, testutil.Database(t))
	together := func(args func(i int) []string) {
		var group sync.WaitGroup
		for i := range writers {
			group.Go(func() { s.run(args(i)...) })
		}
		group.Wait()
	}
	together(func(i int) []string {
		path := fmt.Sprintf("%s/%d.txt", t.TempDir(), i)
		testutil.Must(t, os.WriteFile(path, fmt.Appendf(nil, "part,route\nP%d,A>B\n", i), 0o600))
		return []string{"import", "shop", path, "--merge"}
	})
	s.want("6,6,6", "SELECT count(*), max(revision), max(parts) FROM audit.revisions")
	together(func(int) []string { return append([]string{"solve"}, quick...) })
	s.want("6,6", "SELECT count(*), max(version) FROM audit.designs")
}

func TestAWorkerStopsWhenANewerReleaseMigrates(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	var log strings.Builder
	working := child.Command(s.url, "worker", "--lease=2s")
	working.Stderr = &log
	testutil.Must(t, working.Start())
	s.await("1", "SELECT count(*) FROM store.workers")
	_, err := s.pool.Exec(t.Context(), "INSERT INTO cellwright_migrations (version_id, is_applied) VALUES (999, true)")
	if testutil.Must(t, err); working.Wait() == nil || !strings.Contains(log.String(), "upgrade cellwright") {
		t.Errorf("the worker ended with %s", &log)
	}
}
