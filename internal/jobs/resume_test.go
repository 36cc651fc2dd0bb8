//go:build unix

package jobs_test

import (
	"testing"

	"github.com/cellwright/cellwright/internal/build"
)

func TestEachResumeHasANewSeedAndTheOldThreads(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.queue(long, "--seed=7", "--threads=3")
	s.run("runs", "resume", "1")
	s.run("runs", "resume", "1")
	s.run("runs", "resume", "2", "--threads=2")
	s.want(`"7:3 8:3 9:3 10:2"`, "SELECT string_agg(seed || ':' || threads, ' ' ORDER BY run) FROM audit.runs")
}

// proveByDecree makes a queued run look as if a build had proved its design optimal. No search would agree.
func (s *shop) proveByDecree(run, builtBy string) {
	s.exec(`UPDATE store.run_states s SET solution_id = v.solution_id, objective = v.objective, bound = v.objective, build = ` + builtBy + `
		FROM store.versions v WHERE v.run_id = 1 AND s.run_id = ` + run)
}

func TestOnlyTheBuildThatProvedABoundGoesOnFromIt(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	s.solve(quick)
	s.want("t", "SELECT r.build = d.build AND r.build = '"+build.Name()+"' FROM audit.runs r JOIN audit.designs d USING (run)")
	s.queue(gated, "--seed=2..5")
	s.proveByDecree("2", "NULL")
	s.proveByDecree("3", "'v0.0.1'")
	s.proveByDecree("4", "NULL")
	s.proveByDecree("5", "'"+build.Name()+"'")
	s.run("runs", "resume", "4")
	s.run("runs", "resume", "5")
	s.want("t,f", "SELECT objective IS NOT NULL, bound IS NOT NULL FROM audit.runs WHERE resumes = 4")

	s.openGate()
	s.run("worker", "--drain")
	s.want("3", "SELECT count(*) FROM audit.designs WHERE run IN (2, 3, 6) AND bound IS NULL AND NOT optimal")
	s.want("proved,0", "SELECT stop, seconds FROM audit.runs WHERE resumes = 5") // with no search
}
