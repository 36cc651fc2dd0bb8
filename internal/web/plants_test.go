package web_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
	"github.com/cellwright/cellwright/testutil/plants"
)

// writeFile returns the path of a new file.
func writeFile(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	testutil.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// storedTable is a table as `cellwright export` writes it, with spaces between its rows.
func (s *site) storedTable(ref, table string) string {
	s.Helper()
	folder := s.TempDir()
	s.run("export", ref, folder)
	text, _ := os.ReadFile(filepath.Join(folder, table+".csv")) // an empty table has no file
	return strings.Join(strings.Split(strings.TrimSpace(string(text)), "\n"), " ")
}

// fetchText is the body of an address of the site, as the tab's visitor gets it.
func fetchText(tab *browser.Tab, path string) string {
	return browser.Eval[string](tab, fmt.Sprintf("fetch(%q).then((response) => response.text())", path))
}

func TestTheEmptyStartOffersTheDemo(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	tab := s.open("/")
	tab.See("Which machines belong together?", "Upload files")
	tab.CheckOnPhone("start")
	tab.TabTo("Try the demo")
	tab.Leave(func() { tab.Press("\r") })
	if !strings.HasPrefix(tab.Path(), "/plants/demo") {
		t.Errorf("the demo leads to %s", tab.Path())
	}
	if problem := s.record("show", "demo/plan")["problem"]; problem != "floor" {
		t.Errorf("the demo's plan is a %v", problem)
	}
	tab.Visit("/")
	tab.See("demo", "this year's forecast")
}

func TestATableIsPagedSearchedAndDownloaded(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	steps := strings.Count(s.run("sql", "--csv", "SELECT 1 FROM routings"), "\n") - 1
	sawn := strings.Count(s.run("sql", "--csv", "SELECT 1 FROM routings WHERE machine ILIKE '%saw%' OR part ILIKE '%saw%' OR operation ILIKE '%saw%'"), "\n") - 1
	tab := s.openAs(app.Viewer, "/plants/shop/data")
	tab.See(fmt.Sprintf("Rows 1 to 50 of %d", steps))
	tab.CheckOnPhone("data")
	tab.Follow("Last")
	tab.See(fmt.Sprintf("to %[1]d of %[1]d", steps))
	tab.Fill("Names or words", "saw")
	tab.Follow("Search")
	tab.See(fmt.Sprintf("%d of %d rows hold “saw”", sawn, steps))

	tab.Follow("Machines")
	if text := tab.Text("main"); strings.Contains(text, "Add a rule") || strings.Contains(text, "Upload") {
		t.Errorf("a viewer is offered changes:\n%s", text)
	}
	downloaded := strings.Fields(fetchText(tab, "/plants/shop/revisions/1/download?table=machines"))
	if got := strings.Join(downloaded, " "); got != s.storedTable("shop", "machines") {
		t.Errorf("the download is %s", got)
	}
}

func TestRulesAreAddedAndRemovedWithClicks(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", writeFile(t, "routes.csv", "part,route\nP,SAW>WELD>PAINT"), writeFile(t, "machines.csv", "machine,count\nPAINT,1\nSAW,1\nWELD,2"))
	tab := s.open("/plants/shop/data/machines")
	tab.Follow("Add a rule")
	tab.See("Add a rule for PAINT")
	tab.Fill("Reason", "sparks and solvent")
	tab.Fill("Shares no cell with", "WELD")
	tab.Follow("Add: shares no cell with")
	tab.See("The rule is added, as revision 2", "PAINT shares no cell with WELD", "sparks and solvent")

	tab.Fill("Machine", "WELD")
	tab.Follow("Choose")
	tab.Check("rules")
	tab.Follow("Add: shares a cell with")
	if text := tab.Text(".notice.warning"); !strings.Contains(text, "PAINT") {
		t.Errorf("two rules contradict each other, and the warning is %q", text)
	}
	tab.Follow("Remove: PAINT shares no cell")
	if got := s.storedTable("shop", "rules"); got != "rule,a,b together,PAINT,WELD" {
		t.Errorf("the rules are %s", got)
	}
}

func TestRevisionsAreComparedRevertedForkedAndArchived(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	s.run("design", "approve", "shop/main")
	s.run("import", "shop", "../../examples/works-next", "-m", "more valves")
	tab := s.open("/plants/shop/revisions")
	tab.See("more valves")
	tab.CheckOnPhone("revisions")

	tab.Follow("Compare")
	tab.CheckOnPhone("changes")
	changes := s.record("diff", "shop@1", "shop@2")["changes"].([]any)
	counted := browser.Eval[int](tab, `[...document.querySelectorAll("main .tabs .badge")].reduce((sum, b) => sum + parseInt(b.innerText), 0)`)
	if counted != len(changes) {
		t.Errorf("the page counts %d changes, and the command %d", counted, len(changes))
	}
	tab.Follow("Next")
	first := changes[50].(map[string]any)["subject"].(string)
	if row := tab.Text("tbody tr"); !strings.Contains(row, first) {
		t.Errorf("the second page begins with %s, and not with %s", row, first)
	}

	tab.Follow("shop@1")
	tab.CheckOnPhone("revision")
	shown, err := strconv.ParseFloat(strings.ReplaceAll(tab.Text("[data-key=total_traffic]"), ",", ""), 64)
	testutil.Must(t, err)
	var log []app.Revision
	testutil.Must(t, json.Unmarshal([]byte(s.run("log", "shop", "--json")), &log))
	if shown != log[1].TotalTraffic {
		t.Errorf("the page shows a traffic of %v, and the command %v", shown, log[1].TotalTraffic)
	}
	tab.Click("Go back to these data")
	tab.Follow("Go back to revision 1")
	tab.See("as revision 3", "The approved design shop/main@1")
	if s.storedTable("shop", "forecasts") != s.storedTable("shop@1", "forecasts") {
		t.Error("the old forecasts are not back")
	}

	tab.Tolerate("status of 409")
	tab.Follow("Revision 2")
	tab.Click("Start a study from")
	tab.Fill("Name of the study", "shop")
	tab.Follow("Start the study")
	tab.See(`There is already a plant "shop"`)
	tab.Fill("Name of the study", "what if")
	tab.Follow("Start the study")
	if s.storedTable("what if", "forecasts") != s.storedTable("shop@2", "forecasts") {
		t.Error("the study has other forecasts")
	}

	tab.Follow("Revisions")
	tab.Follow("Archive the plant")
	tab.Visit("/")
	if strings.Contains(tab.Text("main"), "what if") {
		t.Error("the archived plant is listed")
	}
	tab.Follow("Show archived plants")
	tab.See("what if")
	tab.Visit("/plants/what%20if/revisions")
	tab.Follow("Bring the plant back")
	tab.See("Upload new data")
}

func TestAwkwardNamesStayTextOnThePagesOfAPlant(t *testing.T) {
	t.Parallel()
	const markup = "<img src=x onerror=alert(1)>"
	p := &plant.Plant{}
	for i, name := range plants.AwkwardNames {
		p.Routings = append(p.Routings, plants.Route(name, name, plants.AwkwardNames[(i+1)%len(plants.AwkwardNames)]))
	}
	p.Sort()
	files, err := tables.Export(p, t.TempDir())
	testutil.Must(t, err)
	routings, err := os.ReadFile(files[0])
	testutil.Must(t, err)

	s := newSite(t)
	tab := s.open("/upload")
	staysText := func() {
		t.Helper()
		tab.See(markup)
		if browser.Eval[bool](tab, `Boolean(document.querySelector("main :is(img, script)"))`) {
			t.Errorf("%s has made an element of a name", tab.Path())
		}
	}
	uploadFiles(tab, markup+"?#%", writeFile(t, markup+".csv", string(routings)))
	staysText()
	storeUpload(tab, markup)
	staysText()
	for _, name := range []string{"Revisions", "History", "Data"} {
		browser.Eval[bool](tab, fmt.Sprintf(`window.target = [...document.querySelectorAll("nav.plant a")].find((a) => a.innerText === %q), true`, name))
		tab.Leave(func() { browser.Eval[bool](tab, "window.target.click(), true") })
		staysText()
	}
	tab.See("<script>alert(1)</script>", "␛[31mred")

	tab.Follow("Rules")
	tab.Fill("Machine", "two␊lines")
	tab.Follow("Choose")
	tab.Fill("Shares a cell with", "</svg>")
	tab.Follow("Add: shares a cell with")
	tab.See("</svg>&amp; shares a cell with two␊lines")
	tab.Follow("Remove")
	tab.See("There are no rules")
}
