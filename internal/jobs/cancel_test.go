//go:build unix

package jobs_test

import (
	"syscall"
	"testing"
)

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

// In each of these races one side is held in the middle of its transaction until the
// other is seen to wait for it, so that a test which passes has had its race.

// endOfRun2 gives the run's state, its version, and how many cancels and finishes its history has.
const endOfRun2 = `SELECT state, version, count(*) FILTER (WHERE action = 'cancel'), count(*) FILTER (WHERE action = 'finish')
	FROM audit.runs JOIN audit.events ON subject = 'run ' || run WHERE run = 2 GROUP BY state, version`

func TestACancelDuringTheFinishFindsTheRunDone(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.startGatedRun()
	release := s.block("LOCK store.versions IN EXCLUSIVE MODE")
	s.openGate()
	s.awaitBlocked("1", "InsertVersion")
	cancelling := s.start("runs", "cancel", "2")
	s.awaitBlocked("1", "LockJob")
	release()
	cancelling.succeeds()
	working.succeeds()
	cancelling.awaitLog("had already ended")
	s.want("done,1,0,1", endOfRun2)
}

func TestAFinishDuringTheCancelKeepsItsResult(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.startGatedRun()
	release := s.block("LOCK store.events IN EXCLUSIVE MODE")
	cancelling := s.start("runs", "cancel", "2")
	s.awaitBlocked("1", "InsertEvent")
	s.openGate()
	s.awaitBlocked("2", "Renew :one") // the heartbeat and the finish
	release()
	cancelling.succeeds()
	working.succeeds()
	s.want("done,1,1,1", endOfRun2)
}

func TestAFinishAfterTheCancelWritesNothing(t *testing.T) {
	t.Parallel()
	s := newShop(t)
	working := s.startGatedRun("--lease=3s")
	working.signal(syscall.SIGSTOP)
	s.openGate()
	s.run("runs", "cancel", "2")
	working.signal(syscall.SIGCONT)
	working.succeeds()
	working.awaitLog("gave up")
	s.want("cancelled,,1,1", endOfRun2)
}
