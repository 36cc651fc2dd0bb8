package web_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
)

const mainPath = "/plants/shop/designs/main/1"

// wantFigure checks a figure of the page, found by its label, against a number of a command's JSON.
func wantFigure(t *testing.T, tab *browser.Tab, label string, want any) {
	t.Helper()
	shown := browser.Eval[map[string]string](tab, `Object.fromEntries([...document.querySelectorAll(".figures > div")]
		.map((figure) => [figure.querySelector("span").textContent, figure.querySelector("b").textContent]))`)
	value, err := strconv.ParseFloat(strings.ReplaceAll(shown[label], ",", ""), 64)
	if err != nil || math.Abs(value-want.(float64)) > 0.5 {
		t.Errorf("the JSON has %v for %q, and the page shows %v", want, label, shown)
	}
}

// wantNoCommands checks that a page speaks to people who have no terminal.
func wantNoCommands(t *testing.T, tab *browser.Tab) {
	t.Helper()
	for line := range strings.Lines(tab.Text("main")) {
		if strings.Contains(line, "--") || strings.Contains(line, "cellwright ") {
			t.Errorf("%s says: %s", tab.Path(), line)
		}
	}
}

func TestReadingADesign(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	tab := s.open("/plants/shop")
	tab.See("main", "plan", "a year for an outlay of")
	tab.Until(`[...document.querySelectorAll(".design img")].filter((picture) => picture.naturalWidth > 1).length === 2`)
	tab.CheckOnPhone("designs")
	for _, name := range []string{"plan", "main"} {
		tab.Visit("/plants/shop")
		tab.Follow(name)
		metrics := s.record("show", "shop/"+name)["metrics"].(map[string]any)
		wantFigure(t, tab, "saving", metrics["yearly_saving"])
		wantFigure(t, tab, "outlay", metrics["outlay"])
		wantFigure(t, tab, "net present value over 5 years", metrics["net_present_value"])
		wantNoCommands(t, tab)
		tab.CheckOnPhone("version-" + name)
	}

	tab.Click("Download")
	tab.See("for a spreadsheet")
	file := filepath.Join(t.TempDir(), "main.csv")
	s.run("report", "shop/main", "-o", file)
	written, err := os.ReadFile(file)
	testutil.Must(t, err)
	downloaded := browser.Eval[string](tab, `fetch(document.querySelector("a[href$='/csv']").href).then((response) => response.text())`)
	if downloaded != strings.TrimPrefix(string(written), "\ufeff") {
		t.Errorf("the download is\n%s\nand the command writes\n%s", downloaded, written)
	}
	statuses := browser.Eval[[]int](tab, `Promise.all([...document.querySelectorAll("a[href*='/download/']")].map((a) => fetch(a.href).then((r) => r.status)))`)
	if len(statuses) != 4 || statuses[0]+statuses[1]+statuses[2]+statuses[3] != 4*200 {
		t.Errorf("the downloads answer %v", statuses)
	}
	tab.Press(kb.Escape)

	tab.Follow("Why")
	tab.Fill("Machine", "LATHE")
	tab.Follow("Explain the machine")
	tab.See("What it would cost elsewhere", "Its trips with each cell")
	wantNoCommands(t, tab)
	tab.CheckOnPhone("why-machine")
	part := browser.Eval[string](tab, `document.querySelector("#parts option").value`)
	tab.Fill("Part", part)
	tab.Follow("Find its cell")
	tab.See("The cells, best first", part)
	tab.Tolerate("status of 404")
	tab.Fill("Part", "<b>no such</b>")
	tab.Follow("Find its cell")
	tab.See("<b>no such</b>")
	wantNoCommands(t, tab)
	tab.Check("why-unknown")
}

func TestComparingDesigns(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	s.run("solve", "shop", "--problem=redesign", "--max-cell-size=8", "--trip-cost=6", "--currency=EUR", "--max-moves=4", "--nodes=20000", "--threads=1")
	tab := s.open(mainPath)
	tab.Follow("Compare")
	diff := s.record("diff", "today", "shop/main@1")
	wantFigure(t, tab, "today's shop", diff["objective_before"])
	wantFigure(t, tab, "shop/main@1", diff["objective_after"])
	tab.CheckOnPhone("compare-today")

	tab.Fill("Before", "shop/main@2")
	tab.Follow("Compare")
	wantFigure(t, tab, "shop/main@2", s.record("diff", "shop/main@2", "shop/main@1")["objective_before"])
	tab.See("Side by side", "Machines that move")

	tab.Fill("After", "shop/plan@1")
	tab.Follow("Compare")
	tab.See("scored in different ways")
	wantNoCommands(t, tab)
	tab.Check("compare-unlike")

	tab.Visit(mainPath)
	tab.See("There is a newer version")
	tab.Follow("Versions")
	tab.CheckOnPhone("versions")
	tab.Fill("Reason", "the first was better")
	tab.Follow("Save a copy")
	tab.See("version 3", "the first was better")
	if copied := s.record("show", "shop/main@3"); copied["objective"] != diff["objective_after"] || copied["author"] != owner {
		t.Errorf("the copy has %v, by %v", copied["objective"], copied["author"])
	}
}

func TestPhasesFromPlanToDone(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	var phases []map[string]any
	testutil.Must(t, json.Unmarshal([]byte(s.run("phases", "shop/main", "--max-moves=5", "--json")), &phases))
	tab := s.open(mainPath)
	tab.Follow("Phases")
	tab.See("From today's shop in")
	tab.Fill("Most to spend", "")
	tab.Fill("Most machines to move", "5")
	tab.Follow("Plan the phases")
	tab.See("From today's shop in " + strconv.Itoa(len(phases)) + " phases")
	tab.CheckOnPhone("phases")

	tab.Fill("What is done", "All up to phase 1")
	tab.Follow("Record as done")
	tab.See("This makes revision 2")
	tab.Check("adopt")
	if revision := s.record("show", "shop")["revision"]; revision != 1.0 {
		t.Errorf("the preview has made revision %v", revision)
	}
	tab.Follow("Store the new revision")
	tab.See("shop@2 is today's shop")

	tab.Visit(mainPath)
	tab.Follow("See whether the design still holds")
	left := s.record("show", "shop/main", "--on", "shop")["metrics"].(map[string]any)["outlay"].(float64)
	wantFigure(t, tab, "outlay", left)
	if whole := s.record("show", "shop/main")["metrics"].(map[string]any)["outlay"].(float64); !testutil.Near(whole-left, phases[0]["outlay"].(float64)) {
		t.Errorf("of %v, %v is left after a phase of %v", whole, left, phases[0]["outlay"])
	}
	wantNoCommands(t, tab)
	tab.CheckOnPhone("newest-data")
}

func TestReviewByKeyboard(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	const remark = `What if the saw stays? <img src=x onerror="alert(1)">`
	say := func(tab *browser.Tab, text, button string) {
		tab.TabTo("Your remark")
		tab.Press(text)
		tab.TabTo(button)
		tab.Leave(func() { tab.Press(kb.Enter) })
	}
	foreman := s.openAs(app.Viewer, mainPath)
	say(foreman, remark, "Comment")
	foreman.See("viewer commented", remark)
	if offered := foreman.Text(".review form"); strings.Contains(offered, "Approve") {
		t.Errorf("a viewer is offered %q", offered)
	}

	manager := s.openAs(app.Approver, mainPath)
	say(manager, "agreed", "Approve")
	manager.See("approver approved it")
	if approved := s.record("show", "shop/main@approved"); approved["design"] != "shop/main@1" {
		t.Errorf("the approved version is %v", approved["design"])
	}
	say(manager, "the crane cannot reach", "Withdraw approval")
	manager.See("withdrew the approval", "the crane cannot reach", remark)
	manager.CheckOnPhone("review")
	record := s.record("show", "shop/main")
	if reviews := record["reviews"].([]any); len(reviews) != 3 || record["approved_at"] != nil || reviews[0].(map[string]any)["message"] != remark {
		t.Errorf("the reviews are %v, and it was approved at %v", reviews, record["approved_at"])
	}
}
