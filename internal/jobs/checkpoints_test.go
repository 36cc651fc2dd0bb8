//go:build unix

package jobs_test

import (
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// proving is the flags of a proof on the plant of provingShop.
var proving = []string{"blocks", "--max-cell-size=10", "--threads=1", "--algorithm=exact", "--time=1h"}

func provingShop(t *testing.T) *shop {
	s := newShop(t)
	folder := t.TempDir()
	_, err := tables.Export(plants.Blocks(rand.New(rand.NewPCG(0, 6)), 60, 7, 100, 0.3), folder)
	testutil.Must(t, err)
	s.run("import", "blocks", folder)
	return s
}

func TestAProofSurvivesAKillAndEndsWithAWholeCertificate(t *testing.T) {
	t.Parallel()
	s := provingShop(t)
	s.queue(proving, "--certify")
	first := s.worker("--drain", "--lease=5s")
	// The worker runs in short turns, so that on any machine a checkpoint falls due long before the proof ends.
	testutil.Eventually(t, "there is a checkpoint", func() bool {
		first.signal(syscall.SIGCONT)
		time.Sleep(10 * time.Millisecond)
		first.signal(syscall.SIGSTOP)
		time.Sleep(50 * time.Millisecond)
		return s.get("SELECT count(*) FROM store.checkpoints") == "1"
	})
	first.kill()

	second := s.worker("--drain")
	second.succeeds()
	second.awaitLog("going on with a proof")
	s.want("done,proved,t", "SELECT state, stop, takeovers > 0 FROM audit.runs")
	s.want("0", "SELECT count(*) FROM store.checkpoints")
	s.want("1,t", oneGoodVersion)
	s.run("verify", "blocks/main")
}

func TestAResumedRunGoesOnWithItsProofUnlessTheCheckpointIsUnfit(t *testing.T) {
	t.Parallel()
	s := provingShop(t)
	s.solve(proving)
	s.queue(proving, "--nodes="+s.get("SELECT nodes - 1000 FROM audit.runs"))
	s.run("worker", "--drain")
	s.want("2", "SELECT run_id FROM store.checkpoints")

	for range 3 {
		s.run("runs", "resume", "2", "--time=1h")
	}
	s.exec("UPDATE store.checkpoints SET body = set_byte(body, 1000, get_byte(body, 1000) # 1) WHERE run_id = 4")
	s.exec("UPDATE store.checkpoints SET build = 'v0.0.1' WHERE run_id = 5")
	s.run("worker", "--drain")
	s.want("4,1", "SELECT count(*), count(DISTINCT objective) FROM audit.runs WHERE optimal")
	s.want("t", "SELECT max(nodes) FILTER (WHERE run = 3) < 0.75 * min(nodes) FILTER (WHERE run > 3) FROM audit.runs")
	s.want("2", "SELECT string_agg(run_id::text, ' ') FROM store.checkpoints")

	s.exec("UPDATE store.checkpoints SET saved_at = now() - interval '1 year'")
	s.queue(proving, "--nodes="+s.get("SELECT nodes FROM audit.runs WHERE run = 2"))
	s.run("worker", "--drain")
	s.want("6", "SELECT string_agg(run_id::text, ' ') FROM store.checkpoints")
}

func TestACertificateForAProvedDesignCanBeMadeInPieces(t *testing.T) {
	t.Parallel()
	s := provingShop(t)
	s.solve(proving)
	s.run("runs", "resume", "1", "--certify", "--nodes=450000")
	s.run("worker", "--drain")
	s.want("proved,2", "SELECT stop, (SELECT run_id FROM store.checkpoints) FROM audit.runs WHERE run = 2")
	s.want("0", "SELECT count(*) FROM store.certificates")

	s.run("runs", "resume", "2", "--certify", "--time=1h")
	second := s.worker("--drain")
	second.succeeds()
	second.awaitLog("going on with a proof")
	s.want("2", "SELECT string_agg(run_id::text, ' ') FROM store.checkpoints")
	s.run("verify", "blocks/main")
}
