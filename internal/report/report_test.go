package report_test

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func TestMain(m *testing.M) { os.Exit(testutil.Main(m)) }

// session runs commands on a database of its own.
type session struct {
	*testing.T
	url, folder string
}

func (s session) run(args ...string) string {
	s.Helper()
	var out, log bytes.Buffer
	if cli.Run(s.Context(), append(args, "--database", s.url), nil, &out, &log) != 0 {
		s.Fatalf("%v: %s", args, &log)
	}
	if text := out.String() + log.String(); strings.ContainsAny(text, "\x1b\a\u202e") {
		s.Errorf("%v prints a control character: %q", args, text)
	}
	return out.String()
}

func (s session) report(ref, name string, flags ...string) string {
	s.Helper()
	path := filepath.Join(s.folder, name)
	s.run(append([]string{"report", ref, "-o", path}, flags...)...)
	return path
}

var problems = []string{"traffic", "grouping", "flowline", "equipment", "layout", "redesign", "floor"}

// awkwardShop has a design of each problem, named after it, on a plant in which every name is awkward.
func awkwardShop(t *testing.T) session {
	s, p, names := session{t, testutil.Database(t), t.TempDir()}, &plant.Plant{}, plants.AwkwardNames
	for i, name := range names {
		routing := plants.Route(name, name, names[(i+1)%len(names)], names[(i+5)%len(names)])
		routing.Steps[0].RunMinutes = plant.Some(30)
		p.Routings, p.Parts = append(p.Routings, routing), append(p.Parts, plant.Part{Name: name, Demand: plant.Some(float64(1 + 37*i))})
		p.Machines = append(p.Machines, plant.Machine{Name: name, CapacityHours: plant.Some(500), FixedCost: plant.Some(100)})
		p.Cells = append(p.Cells, plant.Seat{Machine: name, Cell: names[10+i%8]})
	}
	p.Site = []plant.Feature{{Kind: plant.Floor, Name: names[0], X2: 60, Y2: 40}, {Kind: plant.Zone, Name: names[1], X2: 20, Y2: 10}}
	p.Sort()
	_, err := tables.Export(p, filepath.Join(s.folder, "plant"))
	testutil.Must(t, err)
	s.run("import", "shop", filepath.Join(s.folder, "plant"), "-m", strings.Join(names, " "), "--author", names[14])
	for _, problem := range problems {
		s.run("solve", "shop", "--problem", problem, "--design", problem, "--nodes=5000")
	}
	return s
}

func TestPagesInChromium(t *testing.T) {
	t.Parallel()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.ExecPath(testutil.Program(t, "chromium", "chromium-browser", "google-chrome")))
	s := awkwardShop(t)
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	defer stop()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	var mu sync.Mutex
	var mishaps []string
	requests := 0
	testutil.Must(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			requests++
			if e.Type != network.ResourceTypeDocument && !strings.HasPrefix(e.Request.URL, "data:") {
				mishaps = append(mishaps, e.Request.URL)
			}
		case *log.EventEntryAdded:
			mishaps = append(mishaps, e.Entry.Text)
		case *runtime.EventExceptionThrown, *runtime.EventConsoleAPICalled:
			mishaps = append(mishaps, fmt.Sprint(e))
		}
	}))
	s.run("solve", "shop", "--algorithm=ictmm", "--max-cell-size=3..5")
	for _, subject := range []string{
		"shop", "sweep:1", "shop/traffic", "shop/grouping", "shop/flowline", "shop/equipment", "shop/layout", "shop/redesign", "shop/floor",
		"shop/traffic --against=shop/main-max-cell-size-3",
	} {
		ref, flags := strings.Fields(subject)[0], strings.Fields(subject)[1:]
		type seen struct {
			Figures                     map[string]string
			Scripts, Pictures, Overhang int
		}
		testutil.Must(t, chromedp.Do(ctx, chromedp.EmulateViewport(390, 800), chromedp.Navigate("file://"+s.report(ref, "page.html", flags...))))
		page, err := chromedp.Run(ctx, chromedp.Evaluate[seen](`({
			Figures: Object.fromEntries([...document.querySelectorAll('[data-key]')].map(e => [e.dataset.key, e.textContent])),
			Scripts: document.scripts.length, Pictures: document.querySelectorAll('svg').length,
			Overhang: document.documentElement.scrollWidth - innerWidth})`))
		testutil.Must(t, err)
		if page.Scripts > 0 || page.Pictures == 0 || page.Overhang > 0 || len(page.Figures) == 0 && ref != "sweep:1" {
			t.Errorf("%s on a phone: %+v", subject, page)
		}
		for key, shown := range page.Figures {
			var record map[string]any
			testutil.Must(t, json.Unmarshal([]byte(s.run("show", ref, "--json")), &record))
			if list, isList := record[key].([]any); isList {
				record[key] = len(list)
			}
			if want := report.Text(record[key]); shown != want {
				t.Errorf("%s shows %s as %s, and its JSON has %s", subject, key, shown, want)
			}
		}
	}
	mu.Lock()
	defer mu.Unlock()
	if len(mishaps) > 0 || requests == 0 {
		t.Errorf("the browser reports %q in %d requests", mishaps, requests)
	}
}

func TestFilesInOtherProgramsAndBackAgain(t *testing.T) {
	t.Parallel()
	s := awkwardShop(t)
	for _, problem := range problems {
		picture, err := os.ReadFile(s.report("shop/"+problem, "picture.svg"))
		testutil.Must(t, err)
		testutil.Must(t, xml.Unmarshal(picture, new(struct{})))
		for _, name := range []string{"design.csv", "design.xlsx"} {
			s.run("design", "import", "shop/back", s.report("shop/"+problem, name), "--problem", problem)
			if diff := s.run("diff", "shop/"+problem, "shop/back"); !strings.Contains(diff, "no machine moves") || !strings.Contains(diff, " 0 from the design") {
				t.Errorf("%s through %s: %s", problem, name, diff)
			}
		}
	}
	if out := s.run("import", "shop", s.report("shop", "plant.xlsx")); !strings.Contains(out, "unchanged") {
		t.Errorf("the plant's workbook changes it: %s", out)
	}
	t.Run("LibreOffice", func(t *testing.T) {
		convert := exec.Command(testutil.Program(t, "soffice"), "-env:UserInstallation=file://"+t.TempDir(), "--headless",
			"--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,2", "--outdir", s.folder, s.report("shop/traffic", "book.xlsx"))
		output, err := convert.CombinedOutput()
		sheet, _ := os.ReadFile(filepath.Join(s.folder, "book-assignment.csv"))
		if err != nil || !bytes.Contains(sheet, []byte("\n=1+1,")) || !bytes.Contains(sheet, []byte("旋盤")) {
			t.Errorf("%v: %s\n%s", err, output, sheet)
		}
	})
	t.Run("ezdxf", func(t *testing.T) {
		python := testutil.Ezdxf(t)
		output, err := exec.Command(python, "-c", `import sys, ezdxf
drawing = ezdxf.readfile(sys.argv[1])
labels = [ezdxf.decode_dxf_unicode(text.dxf.text) for text in drawing.modelspace().query('TEXT[layer=="LABELS_1"]')]
print(len(drawing.audit().errors), len(drawing.modelspace().query('POLYLINE[layer=="MACHINES_1"]')), '旋盤' in labels, '100%%d' in labels)`, s.report("shop/layout", "plan.dxf")).CombinedOutput()
		if want := fmt.Sprint("0 ", len(plants.AwkwardNames), " True True\n"); err != nil || string(output) != want {
			t.Errorf("%v: got %s, want %s", err, output, want)
		}
	})
}

func TestNumbers(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 1234567.891: "1,234,567.89", -1000: "-1,000", 0.123456: "0.1235", 9.99999: "10", -1e-12: "0"} {
		if got := report.Number(x); got != want {
			t.Errorf("%v is %s, want %s", x, got, want)
		}
	}
	if got := report.Share(1e-7).String(); got != "0.001%" {
		t.Errorf("a tiny gap is %s", got)
	}
}
