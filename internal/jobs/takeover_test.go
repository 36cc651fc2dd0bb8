//go:build unix

package jobs_test

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/cellwright/cellwright/testutil"
)

func TestARunKeepsItsPlaceInASweep(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(long, "--algorithm=waits", "--seed=1..3")
	first := s.worker()
	s.await("1", "SELECT run FROM audit.runs WHERE state = 'running'")
	first.signal(syscall.SIGTERM)
	first.succeeds()
	s.worker()
	s.await("t", "SELECT sum(attempts) > 1 FROM audit.runs")
	s.want("1", "SELECT run FROM audit.runs WHERE state = 'running'")
}

func TestARunOutlivesItsWorker(t *testing.T) {
	const everything = "SELECT (SELECT r FROM audit.runs r), (SELECT count(*) FROM audit.incumbents), (SELECT count(*) FROM audit.events)"
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			s := newShop(t)
			s.queue(long, "--time=3s")
			first := s.worker("--drain")
			s.awaitProgress()
			first.signal(signal)
			s.worker("--drain").succeeds()
			s.want("done,time,t,t", "SELECT state, stop, takeovers > 0, seconds >= 3 FROM audit.runs")
			s.want("1,t", oneGoodVersion)

			if signal == syscall.SIGSTOP {
				before := s.get(everything)
				first.signal(syscall.SIGCONT)
				first.succeeds()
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
	solving.signal(os.Interrupt)
	if solving.Wait() == nil {
		t.Error("an interrupted solve reports success")
	}
	s.want("queued,0,t", "SELECT state, takeovers, objective IS NOT NULL FROM audit.runs")

	s.run("runs", "resume", "1", "--nodes=30000000")
	s.want("t", "SELECT count(DISTINCT objective) = 1 AND count(objective) = 2 FROM audit.runs")
	first := s.start("worker")
	s.await("t", "SELECT nodes > 0 FROM audit.runs WHERE run = 2")
	first.signal(syscall.SIGTERM)
	first.succeeds()
	s.run("worker", "--drain")
	s.want("done,nodes,0,30000000", "SELECT state, stop, takeovers, nodes FROM audit.runs WHERE run = 2")
	s.want("1,t", oneGoodVersion)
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

func TestAKillInTheMiddleOfAWriteLeavesNoneOfIt(t *testing.T) {
	t.Parallel()
	s := emptyShop(t, testutil.Database(t))
	interrupt := func(obstacle string, args ...string) {
		release := s.block(obstacle)
		victim := s.start(args...)
		s.awaitBlocked("1", "")
		victim.kill()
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
	var group sync.WaitGroup
	for i := range writers {
		path := fmt.Sprintf("%s/%d.txt", t.TempDir(), i)
		testutil.Must(t, os.WriteFile(path, fmt.Appendf(nil, "part,route\nP%d,A>B\n", i), 0o600))
		group.Go(func() { s.run("import", "shop", path, "--merge") })
	}
	group.Wait()
	s.want("6,6,6", "SELECT count(*), max(revision), max(parts) FROM audit.revisions")
	for range writers {
		group.Go(func() { s.solve(quick) })
	}
	group.Wait()
	s.want("6,6", "SELECT count(*), max(version) FROM audit.designs")
}

func TestAWorkerStopsWhenANewerReleaseMigrates(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.worker()
	s.await("1", "SELECT count(*) FROM store.workers")
	s.exec("INSERT INTO cellwright_migrations (version_id, is_applied) VALUES (999, true)")
	if err := working.Wait(); err == nil || !strings.Contains(working.log(), "upgrade cellwright") {
		t.Errorf("the worker ended with %v", err)
	}
}
