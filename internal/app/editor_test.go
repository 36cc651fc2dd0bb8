package app_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/testutil"
)

// twoLines has two pairs of machines that work together, solved as shop/traffic@1 with 5 trips between them.
func twoLines(t *testing.T) (*app.App, app.Original) {
	t.Helper()
	a := newApp(t, testutil.Database(t))
	importText(t, a, "shop", "from,to,trips\nSAW,DRILL,100\nLATHE,GRIND,80\nDRILL,LATHE,5\n")
	solve(t, a, request("shop", "traffic", "max-cell-size", "2"))
	editing, err := a.OpenEditor(t.Context(), app.Original{Ref: "shop/traffic"})
	testutil.Must(t, err)
	return a, editing.Original
}

func TestOfManyWhoSaveAtOnceOneSucceeds(t *testing.T) {
	t.Parallel()
	a, original := twoLines(t)
	const people = 8
	requests := make([]app.SaveDraftRequest, people)
	answers := make([]app.SavedDraft, people)
	var group errgroup.Group
	for i := range people {
		draft := app.Draft{Original: original, Changes: []edit.Machine{{Type: "SAW", Copy: 1, Cell: fmt.Sprint("own ", i)}}}
		requests[i] = app.SaveDraftRequest{Draft: draft, Author: fmt.Sprint("person ", i), Message: "noise", After: 1}
		group.Go(func() (err error) {
			answers[i], err = a.SaveDraft(t.Context(), requests[i])
			return err
		})
	}
	testutil.Must(t, group.Wait())
	saved, err := a.Version(t.Context(), app.VersionRequest{Version: "shop/traffic"})
	testutil.Must(t, err)
	if saved.Title() != "shop/traffic@2" || *saved.Objective != 105 {
		t.Fatalf("the newest version is %s, with %v trips", saved.Title(), *saved.Objective)
	}
	for i, answer := range answers {
		// An answer may be lost, and asking again must then change nothing.
		again, err := a.SaveDraft(t.Context(), requests[i])
		testutil.Must(t, err)
		for _, got := range []app.SavedDraft{answer, again} {
			isTold := got.Rival != nil && got.Rival.Author == saved.Author && got.Rival.Version == saved.Title()
			if won := requests[i].Author == saved.Author; won != (got.Version == saved.Title()) || won == isTold {
				t.Errorf("%s has saved, and %s is told %+v", saved.Author, requests[i].Author, got)
			}
		}
	}
	if events := query(t, a, "SELECT count(*) FROM audit.events WHERE action = 'save'"); events != "[[1]]" {
		t.Errorf("the history has %s saves", events)
	}
}

func TestADraftIsNotSavedWithABrokenRuleOrWithNoReason(t *testing.T) {
	t.Parallel()
	a, original := twoLines(t)
	crowded := app.Draft{Original: original, Changes: []edit.Machine{{Type: "SAW", Copy: 1, Cell: "X"}, {Type: "DRILL", Copy: 1, Cell: "X"}, {Type: "LATHE", Copy: 1, Cell: "X"}}}
	_, err := a.SaveDraft(t.Context(), app.SaveDraftRequest{Draft: crowded, Message: "closer", After: 1})
	testutil.WantError(t, err, "cell X has 3 machines")
	_, err = a.SaveDraft(t.Context(), app.SaveDraftRequest{Draft: app.Draft{Original: original}, Message: " ", After: 1})
	testutil.WantError(t, err, "needs a reason")
	_, err = a.ScoreDraft(t.Context(), app.Draft{Original: app.Original{Ref: "shop/traffic"}})
	if !fault.IsUsage(err) {
		t.Errorf("a draft of whichever version is newest gives %v", err)
	}
}

func TestAProofUnderPinsSaysSoAndIsNotHandedOn(t *testing.T) {
	t.Parallel()
	a, original := twoLines(t)
	pinned := app.Draft{Original: original, Changes: []edit.Machine{{Type: "SAW", Copy: 1, Cell: "X", Pinned: true}, {Type: "LATHE", Copy: 1, Cell: "X", Pinned: true}}}
	queued, err := a.ImproveDraft(t.Context(), app.ImproveRequest{Draft: pinned, Author: "planner", Seconds: 60})
	testutil.Must(t, err)
	if *queued.Objective != 185 {
		t.Errorf("the run starts from %v trips, and not from the draft", *queued.Objective)
	}
	testutil.Must(t, a.Work(t.Context(), app.WorkRequest{Drain: true}))
	done, err := a.Improvement(t.Context(), app.ImprovementRequest{Original: original, Run: queued.Run})
	testutil.Must(t, err)
	if !done.Optimal || *done.Objective != 185 || !strings.HasSuffix(*done.ProofScope, "LATHE in cell X, SAW in cell X") {
		t.Errorf("the run ended as %+v", done)
	}

	// Its version opens with the pins on, but does not hold its reader to them.
	trial, err := a.OpenEditor(t.Context(), app.Original{Ref: "shop/traffic-trial"})
	testutil.Must(t, err)
	if len(trial.Changes) != 2 || !trial.Changes[0].Pinned {
		t.Errorf("it opens with %+v", trial.Changes)
	}
	freed := app.Draft{Original: trial.Original, Changes: []edit.Machine{{Type: "SAW", Copy: 1, Cell: "Y"}}}
	_, err = a.SaveDraft(t.Context(), app.SaveDraftRequest{Draft: freed, Author: "planner", Message: "apart after all", After: 1})
	testutil.Must(t, err)
	claims := query(t, a, "SELECT optimal::text, (proof_scope IS NOT NULL)::text FROM audit.designs WHERE ref LIKE 'shop/traffic-trial@%' ORDER BY ref")
	if claims != "[[true true] [false false]]" {
		t.Errorf("the versions claim %s", claims)
	}
}
