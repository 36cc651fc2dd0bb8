package web_test

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/cellwright/cellwright/internal/app"
)

func TestARunFromTheFormToItsDesign(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", "../../examples/works")
	tab := s.open("/plants/shop")
	tab.CheckOnPhone("designs-empty")
	tab.Follow("Find the best cells")
	tab.Fill("Largest cell", "8")
	tab.Fill("Cost of a trip", "6,5"+kb.Tab)
	tab.See(`cannot be "6,5"`)
	tab.Fill("Cost of a trip", "6")
	tab.Fill("Currency", "EUR")
	tab.Fill("Time to search", "1 hour")
	tab.See("Ready to start")
	tab.CheckOnPhone("run-form")
	tab.TabTo("Start")
	tab.Leave(func() { tab.Press(kb.Enter) })

	tab.See("running", "best cost over 5 years", "proved bound") // which come without a reload
	tab.CheckOnPhone("run-live")
	tab.Tolerate("ERR_CONNECTION", "ERR_EMPTY_RESPONSE")
	s.stop()
	tab.See("The server does not answer")
	s.start()
	tab.See("The connection is back")
	tab.Follow("Cancel")
	tab.See("The run was cancelled")
	cancelled := s.record("runs", "show", "1")
	wantFigure(t, tab, "best cost over 5 years", cancelled["objective"])
	wantFigure(t, tab, "proved bound", cancelled["bound"])
	tab.Check("run-cancelled")
	tab.Fill("Name of the design", "draft")
	tab.Follow("Save the design")
	tab.See("saved as shop/draft@1")

	tab.Visit("/runs/1")
	tab.Fill("Time to search", "5 seconds")
	tab.Follow("Search on")
	tab.Follow("Open the design")
	tab.See("a year for an outlay of")
	resumed := s.record("show", "shop/main")
	if resumed["objective"].(float64) > cancelled["objective"].(float64) || resumed["author"] != owner {
		t.Errorf("from %v it went on to %v, by %v", cancelled["objective"], resumed["objective"], resumed["author"])
	}
	if parameters := resumed["parameters"].(map[string]any); parameters["max_cell_size"] != 8.0 || parameters["trip_cost"] != 6.0 {
		t.Errorf("it was asked with %v", parameters)
	}
}

func TestTheFormSaysWhatIsWrongInItsOwnWords(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", "../../examples/works/routings.csv")
	tab := s.open("/plants/shop/runs/new")
	tab.See("Today's cells", "missing", "no saving against today can be shown", "“Largest cell” is 8")
	for _, problem := range app.Problems() {
		tab.Visit("/plants/shop/runs/new?problem=" + problem.Name)
		tab.Until(`document.querySelector("#check .notice")`)
		tab.Click("More settings")
		wantNoCommands(t, tab)
	}
	tab.Check("run-form-missing")

	tab.Follow("Least traffic")
	tab.Click("Keep a certificate")
	tab.Click("Try several values")
	tab.Fill("Setting to vary", "Largest cell")
	tab.Fill("Its values", "1,000")
	tab.Tolerate("status of 400")
	tab.Follow("Start")
	tab.See("can be read in two ways")
	tab.Check("run-form-refused")
	if runs := s.run("runs", "--json"); strings.TrimSpace(runs) != "[]" {
		t.Errorf("a refused form has queued %s", runs)
	}

	tab.Fill("Its values", "4, 6 8")
	tab.Press(kb.Tab)
	tab.See("this makes 3 runs")
	tab.Follow("Start")
	tab.See("ranges from")
	tab.CheckOnPhone("sweep")
	tab.Follow("shop/traffic-max-cell-size-6@1")
	wantFigure(t, tab, "this design", s.record("show", "shop/traffic-max-cell-size-6")["objective"])
	tab.Follow("Check the proof")
	tab.See("An independent check verified the proof", "proved optimal, and verified")
	wantNoCommands(t, tab)
	tab.Check("version-traffic")
	if verified := s.record("show", "shop/traffic-max-cell-size-6")["verified"]; verified != true {
		t.Errorf("the command says that verified is %v", verified)
	}
}

func TestARunForTonightWaitsInTheQueue(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	tab := s.open(mainPath)
	tab.Click("Next step")
	tab.Follow("Plan its floor")
	tab.Click("Tonight")
	begins := time.Now().Add(3 * time.Hour)
	tab.Until(`Object.assign(document.querySelector("[name=at]"), {value: "` + begins.Format("15:04") + `"})`)
	tab.Until(`Object.assign(document.querySelector("[name=until]"), {value: "` + begins.Add(time.Hour).Format("15:04") + `"})`)
	tab.Follow("Start")
	tab.See("It starts at " + begins.Format("2006-01-02 15:04"))
	if run := s.record("runs", "show", "3"); run["state"] != "queued" || run["from"] != "shop/main@1" || run["problem"] != "floor" {
		t.Errorf("the run is %v", run)
	}
	tab.See("shop/main@1")
	tab.Visit("/runs")
	tab.See("1 worker ready", "due "+begins.Format("2006-01-02"))
	tab.CheckOnPhone("runs")
	tab.Visit("/plants/shop")
	tab.See("Under way")
}

func TestSimulatingADesign(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	tab := s.open(mainPath)
	tab.Follow("Lead time")
	tab.See("It has not been simulated yet")
	tab.Click("More assumptions")
	tab.Fill("Precision", "0.1")
	tab.Fill("Setup within a family", "0.5")
	tab.Click("Try several values")
	tab.Fill("Setting to vary", "Hours for a move")
	tab.Fill("Its values", "0 8")
	tab.Check("lead-time-form")
	tab.Follow("Simulate")
	tab.See("Lead time by assumption", "Bottlenecks")
	wantNoCommands(t, tab)
	tab.Check("simulations")

	verdict := s.record("simulations", "show", "2")["against"].(map[string]any)["verdict"].(string)
	tab.Visit(mainPath + "/lead-time")
	tab.See("Bottlenecks", verdict)
	tab.CheckOnPhone("lead-time")
	tab.Follow("Report")
	tab.See("Lead time, in simulation 2")
	wantNoCommands(t, tab)
}
