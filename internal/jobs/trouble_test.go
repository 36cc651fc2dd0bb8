//go:build unix

package jobs_test

import (
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/testutil"
)

// refuseVersions has the server answer every new version with the error of a condition.
func (s *shop) refuseVersions(condition, message string) {
	s.exec(`CREATE FUNCTION public.refuse() RETURNS trigger LANGUAGE plpgsql AS $$
		BEGIN RAISE ` + condition + ` USING MESSAGE = '` + message + `'; END $$;
		CREATE TRIGGER refuse BEFORE INSERT ON store.versions EXECUTE FUNCTION public.refuse()`)
}

func TestAFullDiskIsSaidAtOnceAndTheResultIsKept(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.startGatedRun()
	waiting := s.start("runs", "wait", "2")
	s.refuseVersions("disk_full", "No space left on device")
	s.openGate()
	working.awaitLog("No space left on device")
	waiting.awaitLog("No space left on device")
	searched := s.get("SELECT seconds FROM audit.runs WHERE run = 2")
	if listed := s.run("runs"); !strings.Contains(listed, "run 2 is held up: ERROR: No space left on device") {
		t.Errorf("runs does not give the cause:\n%s", listed)
	}

	s.exec("DROP TRIGGER refuse ON store.versions")
	working.succeeds()
	waiting.succeeds()
	s.want("done,1,,"+searched, "SELECT state, attempts, trouble, seconds FROM audit.runs WHERE run = 2")
}

func TestAResultOutlastsAStatementTimeout(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(quick)
	s.exec(`CREATE FUNCTION public.dawdle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(2.5); RETURN NULL; END $$;
		CREATE TRIGGER dawdle BEFORE INSERT ON store.versions EXECUTE FUNCTION public.dawdle();
		ALTER DATABASE ` + s.get("SELECT current_database()") + " SET statement_timeout = '2s'")
	working := s.worker("--drain", "--lease=60s")
	working.succeeds()
	working.awaitLog("statement timeout")
	s.want("done,1", "SELECT state, attempts FROM audit.runs")
}

func TestAResultThatCanNeverBeStoredFailsItsRun(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.startGatedRun()
	s.refuseVersions("data_corrupted", "invalid page in block 0")
	s.openGate()
	working.succeeds()
	s.want("failed,t,t", "SELECT state, error LIKE '%invalid page%', objective IS NOT NULL FROM audit.runs WHERE run = 2")
}

func TestAPlantThatCanNeverBeReadFailsItsRun(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(quick)
	s.exec("ALTER VIEW store.parts RENAME TO lost")
	s.run("worker", "--drain")
	s.want("failed,t", "SELECT state, error LIKE '%store.parts%' FROM audit.runs")
}

func TestAWorkerRidesOutACrashOfASharedServer(t *testing.T) {
	t.Parallel()
	server := testutil.Server(t, "home")
	testutil.Must(t, server.Start(t.Context()))
	s := emptyShop(t, server.URL())
	s.run("import", "shop", s.folder)
	working := s.startGatedRun()
	testutil.Must(t, server.Crash(t.Context()))
	s.openGate()
	working.awaitLog("held up")
	time.Sleep(time.Second) // so that it tries more than once
	testutil.Must(t, server.Start(t.Context()))
	working.succeeds()
	s.await("done,1,1", "SELECT state, attempts, version FROM audit.runs WHERE run = 2")
}
