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
	const everySheetUnformatted = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
	convert := exec.Command(soffice, "-env:UserInstallation=file://"+t.TempDir(), "--headless", "--convert-to", everySheetUnformatted, "--outdir", s.folder, path)
	if output, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}

	figures := readFigures(t, filepath.Join(s.folder, "case-business case.csv"), 1)
	figures["last year"] = readFigures(t, filepath.Join(s.folder, "case-cash flow.csv"), 3)["7"]
	for row, key := range map[string]string{
		"outlay": "outlay", "yearly saving": "yearly_saving", "payback": "payback_years",
		"net present value": "net_present_value", "last year": "net_present_value",
	} {
		if want := rescored.Metrics[key]; want == 0 || !testutil.Near(figures[row], want) {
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
