package report_test

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/testutil"
)

// The workbook's stored values are wiped and an assumption is changed, so that LibreOffice must work
// everything out from the parts' trips. It must then agree with the evaluator under that assumption.
func TestAControllerCanRetraceTheMoneyInLibreOffice(t *testing.T) {
	t.Parallel()
	soffice := testutil.Program(t, "soffice")
	s := session{t, testutil.Database(t), t.TempDir()}
	s.run("import", "works", "../../examples/works")
	flags := []string{"--problem=redesign", "--discount-rate=0.08", "--periods-per-year=2", "--years=7"}
	s.run(append([]string{"solve", "works", "--max-cell-size=6", "--trip-cost=40", "--nodes=30000", "--threads=1"}, flags...)...)
	path := s.report("works/main", "case.xlsx")
	var rescored struct {
		Metrics   map[string]float64
		Purchases []any
	}
	testutil.Must(t, json.Unmarshal([]byte(s.run(append([]string{"design", "import", "works/dearer", path, "--trip-cost=55", "--json"}, flags...)...)), &rescored))
	if len(rescored.Purchases) == 0 {
		t.Fatal("the design buys nothing, so that sheet is not tested")
	}

	book, err := excelize.OpenFile(path)
	testutil.Must(t, err)
	testutil.Must(t, book.SetCellValue("business case", "B2", 55))
	testutil.Must(t, book.UpdateLinkedValue())
	testutil.Must(t, book.Save())
	if formula, _ := book.GetCellFormula("scenarios", "D2"); formula == "" {
		t.Error("a scenario's trips are not the sum of its parts'")
	}
	wantFigures(t, soffice, path, rescored.Metrics)
}

// So it must from each move's trips and distance, with another cost for a metre.
func TestAControllerCanRetraceAFloorsMoneyInLibreOffice(t *testing.T) {
	t.Parallel()
	soffice := testutil.Program(t, "soffice")
	s := session{t, testutil.Database(t), t.TempDir()}
	s.run("import", "works", "../../examples/works")
	s.run("solve", "works", "--problem=redesign", "--max-cell-size=8", "--trip-cost=6", "--years=7", "--discount-rate=0.08", "--nodes=10000", "--threads=1")
	s.run("solve", "works", "--problem=floor", "--from=works/main", "--design=plan", "--metre-cost=0.2", "--nodes=10000", "--threads=1")
	path := s.report("works/plan", "case.xlsx")
	var rescored struct{ Metrics map[string]float64 }
	answer := s.run("design", "import", "works/dearer", path, "--problem=floor", "--from=works/plan", "--metre-cost=0.9", "--json")
	testutil.Must(t, json.Unmarshal([]byte(answer), &rescored))

	book, err := excelize.OpenFile(path)
	testutil.Must(t, err)
	testutil.Must(t, book.SetCellValue("business case", "B14", 0.9))
	testutil.Must(t, book.UpdateLinkedValue())
	testutil.Must(t, book.Save())
	for _, cell := range []string{"J2", "K4"} {
		if formula, _ := book.GetCellFormula("scenarios", cell); formula == "" {
			t.Errorf("the metres in %s are not the sum of the moves'", cell)
		}
	}
	wantFigures(t, soffice, path, rescored.Metrics)
}

// wantFigures has LibreOffice work out a workbook called case.xlsx, with its seven years, and compares that with an evaluator's metrics.
func wantFigures(t *testing.T, soffice, path string, metrics map[string]float64) {
	t.Helper()
	folder := filepath.Dir(path)
	const everySheetUnformatted = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
	convert := exec.Command(soffice, "-env:UserInstallation=file://"+t.TempDir(), "--headless", "--convert-to", everySheetUnformatted, "--outdir", folder, path)
	if output, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}

	figures := readFigures(t, filepath.Join(folder, "case-business case.csv"), 1)
	figures["last year"] = readFigures(t, filepath.Join(folder, "case-cash flow.csv"), 3)["7"]
	for row, key := range map[string]string{
		"outlay": "outlay", "yearly saving": "yearly_saving", "payback": "payback_years",
		"net present value": "net_present_value", "last year": "net_present_value",
	} {
		if want := metrics[key]; want == 0 || !testutil.Near(figures[row], want) {
			t.Errorf("the workbook's %s is %v, and the evaluator's %v", row, figures[row], want)
		}
	}
}

// readFigures reads one column of a sheet, by the first cell of each row.
func readFigures(t *testing.T, path string, column int) map[string]float64 {
	t.Helper()
	file, err := os.Open(path)
	testutil.Must(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	testutil.Must(t, err)
	figures := map[string]float64{}
	for _, row := range rows {
		figures[row[0]], _ = strconv.ParseFloat(row[column], 64)
	}
	return figures
}
