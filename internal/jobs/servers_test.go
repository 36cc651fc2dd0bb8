//go:build unix

package jobs_test

import (
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/migrations"
	"github.com/cellwright/cellwright/testutil"
)

// refuses returns what a command printed, and expects it to fail.
func (s *shop) refuses(args ...string) string {
	s.Helper()
	output, err := s.command(args...).CombinedOutput()
	if err == nil {
		s.Errorf("%v succeeds:\n%s", args, output)
	}
	return string(output)
}

func wantPhrase(t *testing.T, text, phrase string) {
	t.Helper()
	if !strings.Contains(text, phrase) {
		t.Errorf("%q is not in:\n%s", phrase, text)
	}
}

// workADay takes an empty database through all the ways in which cellwright uses a server.
func (s *shop) workADay() {
	s.Helper()
	s.run("import", "shop", s.folder)
	s.solve(quick)
	s.queue(quick, "--seed=1..3")
	s.run("worker", "--drain", "--jobs=2")
	wantPhrase(s.T, s.run("sql", "--csv", "SELECT count(*) AS n FROM designs WHERE objective = traffic(ref)"), "n\n4\n")
	s.run("db", "backup", filepath.Join(s.TempDir(), "shop.zip"))
}

func TestARoleNeedsOnlyCreateOnTheDatabase(t *testing.T) {
	t.Parallel()
	s := emptyShop(t, testutil.AsRole(testutil.Database(t), "postgres"))
	s.exec("CREATE ROLE planner LOGIN; REVOKE ALL ON SCHEMA public FROM PUBLIC")
	s.url = testutil.AsRole(s.url, "planner")
	wantPhrase(t, s.refuses("plants"), "needs CREATE on the database")
	s.exec("GRANT CREATE ON DATABASE " + s.get("SELECT current_database()") + " TO planner")
	s.workADay()
}

func TestASchemaOfAnotherApplicationIsLeftAlone(t *testing.T) {
	t.Parallel()
	for _, schema := range []string{"audit", "store", "queue"} {
		s := emptyShop(t, testutil.Database(t))
		s.exec(fmt.Sprintf("CREATE SCHEMA %s; CREATE TABLE %[1]s.theirs ()", schema))
		wantPhrase(t, s.refuses("plants"), "not cellwright's, under a name that cellwright needs: "+schema)
		s.want("theirs", "SELECT string_agg(tablename, ' ') FROM pg_tables WHERE schemaname IN ('public', 'audit', 'store', 'queue')")
	}
}

func TestShortIdleTimeoutsEndNoWork(t *testing.T) {
	t.Parallel()
	s := emptyShop(t, testutil.Database(t))
	database := s.get("SELECT current_database()") // the test's own connection is made before the limits are
	s.exec("ALTER DATABASE " + database + " SET idle_session_timeout = '300ms'")
	s.exec("ALTER DATABASE " + database + " SET idle_in_transaction_session_timeout = '1ms'")
	s.exec("ALTER DATABASE " + database + " SET default_transaction_isolation = 'serializable'")
	s.workADay()

	s.queue(gated)
	working := s.worker("--drain", "--lease=60s")
	working.awaitLog("started")
	time.Sleep(time.Second)
	s.openGate()
	working.succeeds()
	if strings.Contains(working.log(), "WARN") || strings.Contains(working.log(), "ERROR") {
		t.Error("the worker met trouble")
	}
}

// startPgBouncer returns the URL of a pooler before a database. It runs as the server's account, which alone reaches that socket.
func startPgBouncer(t *testing.T, database, mode string) string {
	program := testutil.Program(t, "pgbouncer", "/usr/sbin/pgbouncer")
	server, err := pgx.ParseConfig(database)
	testutil.Must(t, err)
	folder := filepath.Join(server.Host, server.Database) // which goes with the server
	testutil.Must(t, os.Mkdir(folder, 0o700))
	config := fmt.Sprintf("[databases]\n%s = host=%s user=%s\n[pgbouncer]\nunix_socket_dir = %s\nlisten_port = 5432\nauth_type = any\npool_mode = %s\nserver_round_robin = 1\n",
		server.Database, server.Host, server.User, folder, mode)
	configPath := filepath.Join(folder, "pgbouncer.ini")
	testutil.Must(t, os.WriteFile(configPath, []byte(config), 0o644))
	cmd := exec.Command(program, "--quiet", configPath)
	if os.Geteuid() == 0 {
		info, err := os.Stat(server.Host)
		testutil.Must(t, err)
		owner := info.Sys().(*syscall.Stat_t)
		testutil.Must(t, os.Chown(folder, int(owner.Uid), int(owner.Gid)))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: owner.Uid, Gid: owner.Gid}}
	}
	testutil.Must(t, cmd.Start())
	t.Cleanup(process{Cmd: cmd}.kill)
	testutil.Eventually(t, "PgBouncer listens", func() bool { return exists(filepath.Join(folder, ".s.PGSQL.5432")) })
	return fmt.Sprintf("postgres://%s@/%s?host=%s&port=5432", server.User, server.Database, url.QueryEscape(folder))
}

func TestPgBouncerServesInBothModes(t *testing.T) {
	for _, mode := range []string{"session", "transaction"} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			s := emptyShop(t, testutil.Database(t))
			s.url = startPgBouncer(t, s.url, mode)
			rival := s.start("plants") // for the first migration
			s.workADay()
			rival.succeeds()
			s.want("0", "SELECT count(*) FROM pg_locks JOIN pg_database d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()")
		})
	}
}

// firstReleaseRun is a plant and a queued run, as the first release stored them.
const firstReleaseRun = `
	INSERT INTO store.plants (name) VALUES ('shop');
	INSERT INTO store.revisions (plant_id, number, message, author, machines, parts, total_traffic, warnings) VALUES (1, 1, '', '', 3, 0, 7, '{}');
	INSERT INTO store.flows_changes VALUES (1, false, 'A', 'B', 5), (1, false, 'B', 'C', 2);
	INSERT INTO store.questions (revision_id, problem, parameters, goal, sense, warnings)
	VALUES (1, 'traffic', '{"max_cell_size": 2}', 'inter-cell traffic', 'min', '{}');
	INSERT INTO store.runs (question_id, algorithm, design, seed, time_limit, priority, due_at, author, message)
	VALUES (1, 'auto', 'main', 1, 30, 1, now(), '', '');
	INSERT INTO store.run_states (run_id, epoch, job_id) VALUES (1, 1, 1);
	INSERT INTO queue.river_job (kind, args, max_attempts) VALUES ('solve', '{"run": 1, "epoch": 1}', 1)`

func TestARunThatTheFirstReleaseQueuedIsWorked(t *testing.T) {
	t.Parallel()
	s := emptyShop(t, testutil.Database(t))
	testutil.Must(t, migrations.Exclusively(t.Context(), s.pool, func(m migrations.Migrator) error { return m.UpTo(t.Context(), 5) }))
	s.exec(firstReleaseRun)
	s.run("worker", "--drain")
	s.want("done,2,t", "SELECT state, objective, build IS NOT NULL FROM audit.runs")
	s.want(`"start finish"`, "SELECT string_agg(action, ' ' ORDER BY at) FROM audit.events") // so River's old entry served
}

func TestADatabaseMovedWithPgDumpStillMakesGoodBackups(t *testing.T) {
	t.Parallel()
	source := newShop(t)
	source.solve(quick)
	source.queue(quick)
	moved := emptyShop(t, testutil.Database(t))
	script := filepath.Join(t.TempDir(), "dump.sql")
	for _, cmd := range []*exec.Cmd{
		exec.Command(testutil.Program(t, "pg_dump"), "--file", script, source.url),
		exec.Command(testutil.Program(t, "psql"), "--set=ON_ERROR_STOP=1", "--file", script, moved.url),
	} {
		output, err := cmd.CombinedOutput()
		if strings.Contains(string(output), "server version mismatch") {
			t.Skip("pg_dump is older than the server")
		}
		if err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, output)
		}
	}
	backup := filepath.Join(t.TempDir(), "moved.zip")
	moved.run("db", "backup", backup)

	restored := emptyShop(t, testutil.Database(t))
	restored.run("db", "restore", backup)
	restored.run("worker", "--drain", "--lease=2s")
	restored.want("2,t", "SELECT count(*), bool_and(objective = audit.traffic(ref)) FROM audit.designs")
}

// privateShop has its processes find the private server by its home, as a user's do.
func privateShop(t *testing.T) (s *shop, serverPID func() int) {
	server := testutil.Server(t, "home")
	testutil.Must(t, server.Start(t.Context()))
	s = emptyShop(t, server.URL())
	s.home = server.Home
	s.run("import", "shop", s.folder)
	return s, func() int { return server.Status().PID }
}

func TestAWorkerStartsThePrivateServerAgain(t *testing.T) {
	t.Parallel()
	s, serverPID := privateShop(t)
	working := s.startGatedRun()
	testutil.Must(t, syscall.Kill(serverPID(), syscall.SIGKILL))
	working.awaitLog("starting the private server again")
	s.openGate()
	working.succeeds()
	s.await("done,1", "SELECT state, attempts FROM audit.runs WHERE run = 2")
}

func TestWaitingForARunOutlastsThePrivateServer(t *testing.T) {
	t.Parallel()
	s, serverPID := privateShop(t)
	s.queue(quick)
	waiting := s.start("runs", "wait", "1")
	waiting.awaitLog("no worker is alive")
	testutil.Must(t, syscall.Kill(serverPID(), syscall.SIGKILL))
	waiting.awaitLog("starting the private server again")
	s.run("worker", "--drain")
	waiting.succeeds()
}

func TestSettingsForAnotherServerDoNotReachThePrivateOne(t *testing.T) {
	t.Parallel()
	s := &shop{T: t, home: testutil.Server(t, "home").Home}
	for _, args := range [][]string{{"plants"}, {"sql", "SELECT 1"}, {"db", "status"}} {
		cmd := s.command(args...)
		cmd.Env = append(cmd.Env, "PGSERVICE=erp", "PGCHANNELBINDING=require", "PGREQUIREAUTH=scram-sha-256", "PGPORT=x",
			"PGOPTIONS=-c default_transaction_read_only=on", "PGTARGETSESSIONATTRS=standby", "PGDATA="+t.TempDir())
		output, err := cmd.CombinedOutput()
		if err != nil || strings.Contains(string(output), "broken") {
			t.Errorf("%v: %v\n%s", args, err, output)
		}
	}
}
