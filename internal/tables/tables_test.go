package tables_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func file(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "export.csv")
	testutil.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// spell writes a plant's tables on one line, without their headings.
func spell(p *plant.Plant) string {
	var out []string
	for _, table := range plant.Tables {
		if table.Len(p) > 0 {
			var text bytes.Buffer
			_ = tables.WriteCSV(&text, tables.Rows(p, table.Name))
			out = append(out, table.Name+": "+strings.Join(strings.Split(strings.TrimSpace(text.String()), "\n")[1:], " "))
		}
	}
	return strings.Join(out, "; ")
}

func mapped(pairs ...string) (r tables.Recipe) {
	r.Map = map[string]string{}
	for _, pair := range pairs {
		field, heading, _ := strings.Cut(pair, "=")
		r.Map[field] = heading
	}
	return r
}

const (
	clean = "part,step,machine,demand\nWelle,10,Säge,1200.5\nWelle,20,007,1200.5\n"
	shaft = "routings: Welle,10,Säge Welle,20,007; parts: Welle,1200.5"
	route = "routings: P,1,A P,2,B P,3,C"
)

func must(text string, err error) string {
	if err != nil {
		panic(err)
	}
	return text
}

type fileCase struct {
	text, want string
	recipe     tables.Recipe
}

var readable = map[string]fileCase{
	"clean":           {text: clean, want: shaft},
	"mark and CRLF":   {text: "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), want: shaft},
	"old Mac":         {text: strings.ReplaceAll(clean, "\n", "\r"), want: shaft},
	"UTF-16":          {text: must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))), want: shaft},
	"unmarked UTF-16": {text: must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)), want: shaft},
	"Windows-1252":    {text: must(charmap.Windows1252.NewEncoder().String(clean)), want: shaft},
	"decomposed":      {text: strings.ReplaceAll(clean, "ä", "a\u0308"), want: shaft},
	"named code page": {text: must(charmap.Windows1251.NewEncoder().String("part,route\nвал,A")), recipe: tables.Recipe{Encoding: "cp1251"}, want: "routings: вал,1,A"},
	"planner's sheet": {
		text: "sep=;\nPart list, hall 2;;;\n\n MACHINE ;Demand (pcs);Part No.;Step\n=\"007\";1.200,50;Welle;0020\nMachine;Demand (pcs);Part No.;Step\nSäge;1 200,5;Welle;10,0\n;2401;Total;\n\nPrinted on Monday;;;\n",
		want: shaft,
	},
	"pipe list":            {text: "Page 1\n-----------\n|part |step|machine|demand |\n|-----|----|\n|Welle|  20|007|1,200.5|\nPage 2\n|Welle|  10|Säge|1,200.5|\n|* | | |2401|\n", want: shaft},
	"thousands, by column": {text: "part;demand\nA;1.200\nB;0,5", want: "parts: A,1200 B,0.5"},
	"thousands, as told":   {text: "part;demand\nA;1.200", recipe: tables.Recipe{Decimal: "comma"}, want: "parts: A,1200"},
	"inch mark":            {text: "part,route\n3\" pipe,A", want: `routings: "3"" pipe",1,A`},
	"arrows":               {text: "part,route\nP,A -> B → C", want: route},
	"commas":               {text: "part;route\nP;A, B,C", want: route},
	"unquoted commas":      {text: "part,route\nP,A,B,C", want: route},
	"hyphens":              {text: "part,route\nP,A-B-C", want: route},
	"hard spaces":          {text: "part,route\nP,A\u00a0→\u00a0B -> C", want: route},
	"spaces":               {text: "part,route\nP,SAW-1 MILL-2", want: "routings: P,1,SAW-1 P,2,MILL-2"},
	"no step column":       {text: "part,machine\nP,A\nP,B\nP,C", want: route},
	"numbers as operation": {text: "part,operation,machine\nP,3,C\nP,1,A\nP,2,B", want: route},
	"step numbers":         {text: "part,B,A,C\nP,2,1,3", want: route},
	"ticks, parts down":    {text: "Part,M1,M2,M3\nP1,x,,\nP2,,X,", want: "matrix: M1,1,0 M2,0,1 M3,0,0"},
	"from-to chart":        {text: "From\\To,A,B,Total\nA,-,5,5\nB,2,,2\nTotal,2,5,7", want: "flows: A,B,5 B,A,2"},
	"to-from chart":        {text: "to/from,A,B\nA,,5\nB,,", want: "flows: B,A,5"},
	"SAP": {
		text:   "MATNR\tPLNAL\tVORNR\tARBPL\tLOEKZ\tBMSCH\tVGW01\tVGE01\tVGW02\tVGE02\nP\t01\t0010\tA\t\t100\t0,5\tH\t5\tH\nP\t01\t0020\tB\tX\t1\t0\tH\t1\tH\nP\t02\t0010\tC\t\t1\t0\tH\t1\tH",
		recipe: tables.Recipe{Where: map[string][]string{"PLNAL": {"01"}}}, want: "routings: P,10,A,30,3",
	},
	"Odoo's ties":       {text: "Product,Quantity,Operations/Sequence,Operations/Work Center\nP,9,100,B\n,,100,C\n,,5,A", want: route},
	"ERPNext":           {text: "Item,Sequence ID (Operations),Workstation (Operations),Operation Time (Operations),Batch Size (Operations)\nP,1,A,30,10\n,,,,", want: "routings: P,1,A,3"},
	"Business Central":  {text: "Routing No.,Operation No.,No.,Work Center No.,Run Time,Run Time Unit of Meas. Code,Lot Size\nP,10,A,W,1,HOURS,20", want: "routings: P,10,A,3"},
	"Epicor":            {text: "PartNum,OprSeq,ResourceGrpID,EstSetHours,ProdStandard,StdFormat\nP,10,A,0.5,20,PH", want: "routings: P,10,A,30,3"},
	"frePPLe":           {text: "name,owner,priority,resource,duration,duration_per\ncut,P,10,A,00:30,00:03:00", want: "routings: P,10,A,cut,30,3"},
	"units in headings": {text: "machine,Length (mm),Width [cm]\nA,2500,150", want: "machines: A,2.5,1.5"},
	"a log with zones":  {text: "Case ID,Resource,Start Timestamp\nP,C,2025-03-01T09:30:00Z\nP,A,2025-03-01T10:00:00+02:00\nP,B,2025-03-01 09:00Z", want: route},
	"a log, US dates":   {text: "Case ID,Resource,Timestamp\nP,C,2/13/2025 1:00 PM\nP,A,1/2/2025 9:00 AM\nP,B,2/13/2025 12:30 AM", want: route},
	"a log, months":     {text: "Case ID,Resource,Timestamp\nP,B,3-MAR-2025 10:00\nP,A,\"February 28, 2025 9:00 PM\"\nP,C,1 Apr 2025", want: route},
	"a folded log": {
		text: "Case ID,Resource,Work Order Qty,Item\n1,A,5,gear\n2,A,7,gear\n3,B,1,gear", recipe: tables.Recipe{Fold: "Item"},
		want: "routings: gear,1,A gear #2,1,B; parts: gear,12 gear #2,1",
	},
	"order lines":    {text: "order,item,quantity\n1,P,5\n2,P,7", recipe: tables.Recipe{Sum: true}, want: "parts: P,12"},
	"a map wins":     {text: "part,step,machine,Real\nP,1,X,A", recipe: mapped("machine=real"), want: "routings: P,1,A"},
	"an unread step": {text: "part,step,machine\nP,9,A\nP,1,B\nP,5,C", recipe: mapped("step="), want: route},
}

func TestFilesAsPeopleHaveThem(t *testing.T) {
	for name, c := range readable {
		p, err := tables.Load(t.Context(), c.recipe, file(t, c.text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := spell(p); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

var refused = map[string]string{
	"":                                       "the file is empty",
	"part,step,machine\n":                    "no rows",
	"colour,size\nred,4":                     `no table has the headings "colour", "size"`,
	"part,step,Anlage\nP,1,A":                "--map machine=HEADING",
	"part,part,route\nP,Q,A":                 "two columns have this heading",
	"part;demand\nP;1.200":                   `row 2, column "demand": "1.200" may be 1.2 or 1200`,
	"part,demand\nP,-4":                      "is negative",
	"part,demand\nP,NaN":                     "is not a number",
	"part,demand\nP,1e99":                    "out of range",
	"part,demand\nP,#N/A":                    "a spreadsheet's error",
	"part,demand\nP,1,5":                     "more cells than the 2 headings",
	"part,demand\nP,1\nP,1":                  "add them up with --sum",
	"part,transfer_batch\nP,0":               "cannot be 0",
	"part,route\n\"P,A\nQ,B":                 "row 2: a quotation opens here",
	"part,route\nP,A\x00B":                   "NUL",
	"part,route\nä,A\n\xe4,B":                "row 3: it is not all UTF-8",
	"part,route\n\xe2\xf2\xf3\xeb\xea\xe0,A": "--encoding",
	"part,route\n1.23E+11,A":                 `"1.23E+11" looks like a code`,
	"part,route\nP,A>>B":                     "cannot tell the machines",
	"part;route\nP;A>B\nQ;A,B":               "cannot tell the machines",
	"part,route\nP,big saw-old mill":         "where one machine's name ends",
	"part,step,machine\nP,3-Mar,A":           "turned it into a date",
	"part,step,machine\nP,1,":                "names no machine",

	"part,step,machine\nP,1,A\nP,2,B\n,3,C":                       `row 4, column "part": the cell is empty`,
	"part,step,machine,demand\nP,1,A,5\nP,2,B,6":                  "part P has demand 6 here, and 5 above",
	"part,Version Code,step,machine\nP,,1,A\nP,V2,2,B":            "part P has two routings",
	"Routing No.,Operation No.,No.,Next Operation No.\nP,1,A,2|3": "in parallel",
	"part,step,machine,VGW02,VGE02\nP,1,A,2,TAG":                  "no unit of time",
	"Case ID,Resource,Timestamp\nP,A,24:00.0":                     "no timestamp with a date",
	"Case ID,Resource,Timestamp\nP,A,01/02/2025 10:00":            "--dates",
	"machine,P1,P2\nA,1,2\nB,1,1\nC,1,0\nD,1,1":                   `row 2, column "P2"`,
	"rule,a,b\nnear,A,B":                                          "write one of together",
	"rule,a,b\napart,A,":                                          "needs a second name",
	"\xd0\xcf\x11\xe0":                                            "an old .xls",
}

func TestWhatIsAmbiguousOrBrokenIsRefused(t *testing.T) {
	for text, want := range refused {
		_, err := tables.Load(t.Context(), tables.Recipe{}, file(t, text))
		if joined, ok := err.(interface{ Unwrap() []error }); ok {
			err = joined.Unwrap()[0]
		}
		t.Run(want, func(t *testing.T) { testutil.WantError(t, err, "export.csv", want) })
	}
}

func apply(t *testing.T, current *plant.Plant, mode tables.Mode, texts ...string) (*plant.Plant, string) {
	t.Helper()
	var paths []string
	for _, text := range texts {
		paths = append(paths, file(t, text))
	}
	batch, err := tables.Read(t.Context(), tables.Paths(paths...), tables.Options{})
	testutil.Must(t, err)
	next, warnings, err := batch.Apply(current, mode)
	testutil.Must(t, err)
	return next, strings.Join(warnings, "\n")
}

func TestAFileStandsForItsTable(t *testing.T) {
	before, _ := apply(t, &plant.Plant{}, tables.Update, "part,step,machine,run_minutes,demand\nP,1,A,3,10\nQ,1,B,4,20", "part,transfer_batch\nP,5", "machine,cell\nA,X")
	for _, c := range []struct {
		mode       tables.Mode
		text, want string
	}{
		{tables.Update, "part,step,machine,demand\nP,1,A,11", "routings: P,1,A,3; parts: P,11,5; cells: A,X"},
		{tables.Update, "part,demand\nQ,21", "routings: P,1,A,3 Q,1,B,4; parts: Q,21; cells: A,X"},
		{tables.Update, "machine,cell\n", "routings: P,1,A,3 Q,1,B,4; parts: P,10,5 Q,20,"},
		{tables.Merge, "part,step,machine\nQ,2,C", "routings: P,1,A,3 Q,2,C,; parts: P,10,5 Q,20,; cells: A,X"},
		{tables.Replace, "part,step,machine\nP,1,A", "routings: P,1,A"},
	} {
		if next, _ := apply(t, before, c.mode, c.text); spell(next) != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.text, spell(next), c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	_, warnings := apply(t, &plant.Plant{}, tables.Update, "part,route,colour\nP,Saw>SAW,red\nQ,Saw,red", "part,demand\nP,5\nR,1", "machine,length\nSaw,2")
	for _, want := range []string{`ignored columns: "colour"`, "no routing: R", "count as 1: Q", "machines table: SAW", `"SAW" and "Saw"`} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no warning of %s in:\n%s", want, warnings)
		}
	}
}

func TestBinaryNoiseAddsNoTrip(t *testing.T) {
	if p, _ := apply(t, &plant.Plant{}, tables.Update, "part,route,demand,transfer_batch\nP,A>B,100.00000000000001,10"); flow.TotalTraffic(p) != 10 {
		t.Errorf("%v trips", flow.TotalTraffic(p))
	}
}

func roundTrip(t *testing.T, p *plant.Plant) error {
	t.Helper()
	folder := t.TempDir()
	_, err := tables.Export(p, folder)
	testutil.Must(t, err)
	again, err := tables.Load(t.Context(), tables.Recipe{}, folder)
	if err == nil && len(plant.Changes(p, again)) > 0 {
		return fmt.Errorf("%q came back as %q", spell(p), spell(again))
	}
	return err
}

func TestAnExportImportsUnchanged(t *testing.T) {
	for seed := range uint64(testutil.Cases(150)) {
		if err := roundTrip(t, plants.Awkward(rand.New(rand.NewPCG(seed, 0)))); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// Whatever the bytes, a reader returns; and what it accepts survives an export.
func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.text))
	}
	for text := range refused {
		f.Add([]byte(text))
	}
	f.Add(workbook(f, func(*book) {}))
	f.Add([]byte("machine,cell,count,operations,part,step,share\nA,X,2,a>b,,,\nA,X,,,P,10,1"))
	f.Fuzz(func(t *testing.T, data []byte) {
		path := file(t, string(data))
		_, _, _ = tables.ReadDesign(tables.Path(path))
		if p, err := tables.Load(t.Context(), tables.Recipe{}, path); err == nil && spell(p) != "" {
			testutil.Must(t, roundTrip(t, p))
		}
	})
}
