package ui

import (
	"fmt"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/testutil"
)

func arrive(t *testing.T, w *waitingRoom, owner string) *pendingUpload {
	t.Helper()
	upload, err := w.reserve(owner, 1)
	testutil.Must(t, err)
	w.admit(upload, "routings.csv")
	return upload
}

func TestAPersonsOldestUploadGivesWay(t *testing.T) {
	w := newWaitingRoom()
	colleagues := arrive(t, w, "colleague")
	oldest := arrive(t, w, "planner")
	for range pendingEach {
		arrive(t, w, "planner")
	}
	if _, err := w.find("planner", oldest.id); err == nil || len(w.list("planner")) != pendingEach {
		t.Errorf("the planner has %v", w.list("planner"))
	}
	_, err := w.find("colleague", colleagues.id)
	testutil.Must(t, err)
}

func TestUploadsAreBoundedInNumberAndSize(t *testing.T) {
	for bytes, most := range map[int64]int{1: pendingUploads, uploadBytes: pendingBytes / uploadBytes} {
		w := newWaitingRoom()
		for i := range most {
			_, err := w.reserve(fmt.Sprint("planner", i), bytes)
			testutil.Must(t, err)
		}
		if _, err := w.reserve("latecomer", bytes); fault.KindOf(err) != fault.KindTooMany {
			t.Errorf("after %d uploads of %d bytes, another gives %v", most, bytes, err)
		}
	}
}

func TestAnUploadThatLiesUnusedExpires(t *testing.T) {
	w := newWaitingRoom()
	w.lifetime = time.Millisecond
	arrive(t, w, "planner")
	testutil.Eventually(t, "the upload is gone", func() bool { return w.list("planner") == nil })
}
