package web_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
	"github.com/cellwright/cellwright/testutil/plants"
)

// whileAway is what a browser logs while the server or its database does not answer.
var whileAway = []string{"status of 503", "ERR_CONNECTION_REFUSED", "ERR_EMPTY_RESPONSE", "ERR_CONNECTION_RESET"}

func TestTodaysCellsAreChangedByMouseAndSaved(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	e := s.edit(s.open("/plants/shop/edit"))
	e.See("This is today's shop, unchanged", "All rules are kept")
	today := e.objective()
	if want := s.record("show", "shop/main")["metrics"].(map[string]any)["today_objective"]; today != want {
		t.Errorf("today's shop scores %v in the editor, and %v in the last design's", today, want)
	}

	release := e.holdOver(machine("LATHE", 1), cell("Bay 3"))
	e.See("If you let go here")
	e.Check("editor-cells-dragging")
	held := e.objective()
	release()
	e.See("Moved LATHE to cell Bay 3")
	if moved := e.figures(); moved["objective"] != held || moved["outlay"] != 7500 || moved["relocated"] != 1 {
		t.Errorf("a lathe for 7,500 was shown at %v in hand, and gives %v", held, moved)
	}

	e.drag(machine("WELD", 1), cell("Bay 7"))
	e.drag(machine("FURNACE", 1), cell("Bay 1"))
	e.See("2 rules broken", "LAP and WELD must be apart", "FURNACE is shared")
	e.has(machine("LAP", 1) + ".broken")
	e.CheckOnPhone("editor-cells-broken")
	if e.canSave() || e.figures()["relocated"] != 2 {
		t.Errorf("a draft that breaks rules must have its figures, and cannot be saved: %v", e.figures())
	}
	e.Click("Undo")
	e.Click("Undo")
	e.See("All rules are kept")
	e.drag(machine("SAW", 1), ".new-cell")
	e.has(cell("A") + " " + machine("SAW", 1))
	e.drag(machine("SAW", 2), cell(""))
	e.See("SAW is in no cell, and no rule makes it shared")
	e.Click("Undo")

	// The draft outlasts a reload, with what can be redone, and takes changes while the server is away.
	before := e.objective()
	e.reload()
	e.See("Your unsaved changes are back")
	if after := e.objective(); after != before {
		t.Errorf("a reload turned %v into %v", before, after)
	}
	e.Tolerate(whileAway...)
	s.stop()
	e.drag(machine("DRILL", 1), cell("A"))
	e.See("The server does not answer", "Waiting for the figures")
	e.Check("editor-offline")
	s.start()
	e.See("The connection is back")

	// Other costs give the same draft other figures.
	atSix := e.figures()
	e.Click("Costs and limits")
	e.Fill("Cost of a trip", "12")
	e.Check("editor-costs")
	e.Follow("Score with these")
	shown := e.figures()
	if shown["trips"] != atSix["trips"] || !testutil.Near(shown["yearly_saving"], 2*atSix["yearly_saving"]) {
		t.Errorf("twice the cost of a trip turned %v into %v", atSix, shown)
	}
	e.askToSave("the saw gets a drill of its own")
	e.Check("editor-save")
	e.Follow("Save")
	e.See("saved as shop/by-hand@1")
	saved := s.wantFigures(shown, "shop/by-hand@1")
	if saved["author"] != owner || saved["message"] != "the saw gets a drill of its own" || shown["relocated"] != 3 {
		t.Errorf("%v machines were saved by %v, for %v", shown["relocated"], saved["author"], saved["message"])
	}
	e.Visit("/plants/shop/edit")
	e.See("This is today's shop, unchanged")
}

func TestCellsAreChangedByClicksAndKeysAndImproved(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	e := s.edit(s.open("/plants/shop/designs/main/newest/edit"))
	s.wantFigures(e.figures(), "shop/main@1")
	e.Check("editor-cells")
	opened := e.objective()

	e.clickOn(machine("SAW", 1))
	e.Click("Buy another")
	e.See("Bought a SAW for 14,000 EUR")
	e.Click("Move here: A new cell")
	e.has(machine("SAW", 3) + " .tag.new")
	e.Check("editor-cells-chosen")
	e.Click("Do not buy")
	e.See("unchanged")
	if back := e.objective(); back != opened {
		t.Errorf("buying a saw and returning it turned %v into %v", opened, back)
	}

	// By keyboard alone: find the broach, give it a cell of its own, and pin it there.
	e.Press("/broach\r")
	e.has(machine("BROACH", 1) + ":focus")
	e.Press("\r")
	e.Press(kb.End + kb.ArrowUp + "\r")
	e.See("Moved BROACH to cell")
	e.pressWithControl("z")
	e.See("Undone: Moved BROACH")
	e.pressWithControl("y")
	e.Press("p")
	e.has(machine("BROACH", 1) + " .pin-mark")
	e.Press(kb.ArrowUp)
	e.has(`.chip:focus:not(` + machine("BROACH", 1) + `)`)
	own := e.objective()
	newCell := browser.Eval[string](e.Tab, fmt.Sprintf("document.querySelector(%q).closest('.cell').dataset.cell", machine("BROACH", 1)))

	e.TabTo("Improve the rest")
	e.Press("\r")
	e.See("You have pinned 1 machine")
	e.Check("editor-improve")
	e.TabTo("Start the search")
	e.Press("\r")
	e.See("better than yours")
	e.Check("editor-searching")
	e.reload()
	e.Until(`document.querySelector("#progress:not([hidden]), [data-topic=solver]")`)
	browser.Eval[bool](e.Tab, `document.querySelector("#progress:not([hidden]) #stop")?.click(), true`) // unless it has ended
	e.See("Took up the solver's design")
	e.has(cell(newCell) + " " + machine("BROACH", 1) + " .pin-mark")
	e.Check("editor-improved")
	improved := e.figures()
	run := s.record("runs", "show", "3")
	pin := run["parameters"].(map[string]any)["pin"]
	if improved["objective"] >= own || improved["objective"] != run["objective"] || pin != "BROACH="+newCell {
		t.Errorf("a draft of %v became %v, by a run of %v with the pin %v", own, improved["objective"], run["objective"], pin)
	}
	e.pressWithControl("z")
	if undone := e.objective(); undone != own {
		t.Errorf("undoing the solver gave %v, not %v", undone, own)
	}
	e.pressWithControl("y")

	e.TabTo("Save as a version")
	e.Press("\r")
	e.Leave(func() { e.Press("the broach is noisy\r") })
	saved := s.wantFigures(improved, "shop/main@2")
	if saved["optimal"] != false || saved["parameters"].(map[string]any)["pin"] != nil {
		t.Errorf("a saved draft claims %v under %v", saved["optimal"], saved["parameters"])
	}
}

func TestAFloorIsChangedByMouseClicksAndKeys(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	e := s.edit(s.open("/plants/shop/designs/plan/1/edit"))
	s.wantFigures(e.figures(), "shop/plan@1")
	e.CheckOnPhone("editor-floor")

	e.Visit("/plants/shop/edit")
	e.Follow("Edit the floor")
	today := e.objective()
	release := e.holdOver(machine("LATHE", 1), machine("LATHE", 2))
	e.has(machine("LATHE", 2) + ".broken")
	release()
	e.See("LATHE#1 and LATHE#2 overlap")
	e.Check("editor-floor-broken")
	if e.canSave() || e.objective() == today {
		t.Errorf("a plan with an overlap must have its own figures, and cannot be saved: %v", e.figures())
	}
	// Dropped near its ghost, it snaps back, and no longer counts as moved.
	ghostX, ghostY := e.Centre("#plan .ghosts rect")
	x, y := e.Centre(machine("LATHE", 1))
	e.hold(".machine.chosen", ghostX-x+3, ghostY-y-3)()
	e.See("This is today's floor, unchanged")

	// Escape calls a drag off, and a finger does what the mouse does.
	release = e.hold(machine("PAINT", 1), -60, 0)
	e.See("breaks a rule")
	e.Press(kb.Escape)
	release()
	e.See("This is today's floor, unchanged")
	e.slide(machine("TEST", 2), 64, 0)
	e.See("Moved TEST#2 to")
	e.Click("Start again")

	// By single clicks.
	e.clickOn(machine("SAW", 1))
	e.Click("Put it where I click")
	e.clickOn("#plan .aisle")
	e.See(`SAW#1 stands on the aisle "Main aisle"`)
	e.Click("Back to today's place")
	e.Fill("x (m)", "4,5\r")
	e.has("#move-x:invalid")
	e.Click("Move left")
	e.Click("Zoom in")
	e.Click("Look left")
	e.See("Moved SAW#1 to x 4, y 8.5", "All rules are kept")

	// By keyboard.
	e.Press("/saw#2\r")
	e.Press("r" + kb.ArrowRight + kb.ArrowRight + "p")
	e.See("Pinned SAW#2")
	e.Check("editor-floor-chosen")
	own := e.figures()
	if own["relocated"] != 2 || own["outlay"] != 3000 {
		t.Errorf("moving two saws gives %v", own)
	}

	e.Click("Improve the rest")
	e.See("Pin the 1 machine that I have moved")
	e.Fill("Search for", "10 minutes")
	e.Click("Start the search")
	e.See("better than yours")
	e.Click("Stop and take the best so far")
	e.See("Took up the solver's design")
	shown := e.figures()
	e.askToSave("room for long bars")
	e.Follow("Save")
	var saws []string
	for _, placement := range s.wantFigures(shown, "shop/floor-by-hand@1")["placements"].([]any) {
		if p := placement.(map[string]any); p["machine"] == "SAW" {
			saws = append(saws, fmt.Sprint(p["x"], p["y"], p["rotation"]))
		}
	}
	slices.Sort(saws)
	if got := strings.Join(saws, ", "); got != "4 8.5 0, 9.5 8.5 90" || shown["objective"] >= own["objective"] {
		t.Errorf("the saws are at %s, and %v was improved to %v", got, own["objective"], shown["objective"])
	}
}

func TestTwoPeopleNeverOverwriteEachOther(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	const path = "/plants/shop/designs/main/1/edit"
	e := s.edit(s.openAs(app.Viewer, path))
	e.drag(machine("BROACH", 1), ".new-cell")
	e.See("Your design is", "It takes an engineer's account to save")
	if tools := e.Text(".heading"); strings.Contains(tools, "Save") || strings.Contains(tools, "Improve") {
		t.Errorf("a viewer is offered %q", tools)
	}

	// Another signs in on the same browser, and finds none of that.
	e.Visit("/account")
	e.Follow("Sign out")
	s.addAccount(app.Engineer)
	e.Visit(path)
	e.Fill("Name", string(app.Engineer))
	e.Fill("Password", password)
	e.Follow("Sign in")
	e.See("This is main@1, unchanged")
	e.drag(machine("BROACH", 1), ".new-cell")
	shown := e.figures()

	colleague := s.signedIn(app.Approver)
	saveFirst := func(after int) {
		draft := `{"ref": "shop/main@1", "changes": [{"machine": "LAP", "copy": 1, "cell": "<i>Lapping"}], "message": "dust <b>", "after": %d}`
		s.want(colleague.postJSON("/editor/save", fmt.Sprintf(draft, after)), http.StatusOK, fmt.Sprintf("shop/main@%d", after+1))
	}
	saveFirst(1)
	e.askToSave("the broach is noisy")
	e.Click("Save")
	e.See("approver saved shop/main@2", "dust <b>")
	e.Click("Compare it with yours")
	e.See("<i>Lapping", "BROACH")
	e.Check("editor-conflict")

	// Saving anyway goes past that version alone, and not one that is newer still.
	saveFirst(2)
	e.Click("Save anyway")
	e.See("approver saved shop/main@3")
	e.Click("Save under another name")
	e.Follow("Save")
	s.wantFigures(shown, "shop/main-engineer@1")

	e.Visit(path)
	e.See("This is not the newest version")
	e.drag(machine("BROACH", 1), ".new-cell")
	e.askToSave("the broach is noisy")
	e.Click("Save")
	e.Follow("Save anyway")
	s.wantFigures(shown, "shop/main@4")
	if theirs := s.record("show", "shop/main@3"); theirs["author"] != "approver" {
		t.Errorf("the colleague's version is now by %v", theirs["author"])
	}
}

func TestFiveHundredMachinesWhileTheDatabaseComesAndGoes(t *testing.T) {
	t.Parallel()
	database := testutil.Server(t, "home")
	testutil.Must(t, database.Start(t.Context()))
	s := serve(t, database.URL())
	p, _ := plants.Building(rand.New(rand.NewPCG(1, 1)), plants.Hall{Machines: 500, Parts: 300, Bays: 4, Depth: 12, Spare: 0.2, Columns: true})
	folder := t.TempDir()
	_, err := tables.Export(p, folder)
	testutil.Must(t, err)
	s.run("import", "big", folder)

	e := s.edit(s.open("/plants/big/edit?problem=floor"))
	e.Check("editor-floor-500")
	e.Press("/m437\r" + kb.ArrowUp)
	e.See("Moved M437")
	e.hold(".machine.chosen", 40, 40)()
	e.figures()
	e.Check("editor-floor-500-zoomed")

	e.Visit("/plants/big/edit?problem=traffic")
	e.See("You also have unsaved changes to today's floor")
	e.Tolerate(whileAway...)
	testutil.Must(t, database.Stop(t.Context()))
	e.Press("/m437\r\r" + kb.End + kb.ArrowUp + "\r")
	e.See("The database does not answer")
	testutil.Must(t, database.Start(t.Context()))
	shown := e.figures()
	e.Check("editor-cells-500")
	e.askToSave("it needs a room of its own")
	e.Follow("Save")
	s.wantFigures(shown, "big/by-hand@1")
}

func TestThePagesOfAPinnedProofNameItsPins(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", "../../examples/shop")
	s.run("solve", "shop", "--max-cell-size=5,6", "--pin=LAP=Yard")
	visitor := s.linkHolder()
	for _, path := range []string{"/runs/1", "/runs/sweep:1", "/plants/shop/designs/main-max-cell-size-5/1"} {
		s.want(visitor.get(path), http.StatusOK, "the designs that keep these pins: LAP in cell Yard")
	}
	s.want(visitor.get("/runs"), http.StatusOK, "with pins")
}
