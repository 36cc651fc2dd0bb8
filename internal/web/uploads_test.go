package web_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
)

// uploadFiles fills in the form that the tab shows, with the name if that is for a new plant, and goes on to the preview.
func uploadFiles(tab *browser.Tab, newPlant string, paths ...string) {
	if newPlant != "" {
		tab.Fill("Name of the plant", newPlant)
	}
	tab.Do(chromedp.SetUploadFiles("input[type=file]", paths))
	tab.Follow("Read the files")
}

func storeUpload(tab *browser.Tab, reason string) {
	tab.Fill("Reason", reason)
	tab.Follow("Store")
}

func TestAnUploadIsCorrectedBeforeItIsStored(t *testing.T) {
	t.Parallel()
	const plan = "Teil;Folge;Platz;Zeit;Notiz\nWelle;10;Säge;0,5;alt\nWelle;20;Drehbank;%s;alt\nHalter;10;Säge;0,25;neu\nHalter;20;Fräse;1,5;neu\n"
	s := newSite(t)
	tab := s.open("/upload")
	tab.CheckOnPhone("upload")
	uploadFiles(tab, "werk", writeFile(t, "plan.csv", fmt.Sprintf(plan, "2")), writeFile(t, "demand.csv", "part,demand\nWelle,1200\nHalter,300\n"))
	tab.See("These files cannot be stored yet", "plan.csv, row 1", "Drehbank")
	tab.CheckOnPhone("preview-undecided")

	tab.Follow("Read it so")
	tab.See("This would make the plant werk")
	tab.Fill("Read Zeit as", "run time")
	tab.Until(`document.querySelector("#store").disabled`)
	tab.Follow("Read again")
	tab.See("states no unit, and was read as minutes")
	tab.CheckOnPhone("preview")
	tab.Fill("Unit of Zeit", "hours")
	tab.Follow("Read again")
	if plants := s.run("plants", "--json"); strings.TrimSpace(plants) != "[]" {
		t.Errorf("a preview has stored %s", plants)
	}
	tab.Fill("Reason", "the first export")
	tab.Leave(func() { tab.Press("\r") })
	tab.See("The files are stored, as revision 1", "the first export")
	if got := s.storedTable("werk", "routings"); got != "part,step,machine,run_minutes Halter,10,Säge,15 Halter,20,Fräse,90 Welle,10,Säge,30 Welle,20,Drehbank,120" {
		t.Errorf("the routings are %s", got)
	}

	tab.Visit("/plants/werk/upload")
	uploadFiles(tab, "", writeFile(t, "plan.csv", fmt.Sprintf(plan, "zwei")))
	tab.See("Earlier corrections to such a file were applied", "plan.csv, row 3, column “Zeit”", "zwei")
	tab.Check("preview-fault")
	tab.Follow("Discard the files")
	tab.See("nothing was stored")
}

func TestOnlyThePreviewThatWasSeenIsStored(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", writeFile(t, "routes.csv", "part,route\nP,A>B\nQ,B>A"))
	tab := s.open("/plants/shop/upload")
	uploadFiles(tab, "", writeFile(t, "routes.csv", "part,route\nP,A>B\nQ,B>A\nR,A>C"))
	tab.See("This would make revision 2", "1 added")

	s.run("import", "shop", "--merge", writeFile(t, "routes.csv", "part,route\nS,C>A"))
	storeUpload(tab, "a new part")
	tab.See("The plant has changed since your preview", "This would make revision 3", "This removes 1 of the 3 rows of routings")
	tab.Check("preview-removing")

	// As a browser that runs no scripts would, send a correction with the button that stores.
	tab.Click("I mean to remove")
	tab.Leave(func() {
		browser.Eval[bool](tab, `document.querySelector("[value=merge]").checked = true, document.querySelector("#store").click(), true`)
	})
	tab.See("Nothing was stored yet, since you changed")
	tab.Follow("Store revision 3")
	if got := s.storedTable("shop", "routings"); !strings.Contains(got, " R,") || !strings.Contains(got, " S,") {
		t.Errorf("the routings are %s", got)
	}
}

func TestTheSheetsOfAWorkbookAreChosenAndRemembered(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Sheet1":    {{"part", "route"}, {"P", "SAW>MILL"}},
		"Last year": {{"part", "route"}, {"P", "SAW>LATHE"}},
		"Hidden":    {{"part", "demand"}, {"P", 40}},
		"Plan":      {{"Teil", "Folge", "Platz"}, {"Q", 10, "SAW"}, {"Q", 20, "DRILL"}},
	} {
		_, err := book.NewSheet(name)
		testutil.Must(t, err)
		for i, row := range rows {
			testutil.Must(t, book.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
		}
	}
	testutil.Must(t, book.SetSheetVisible("Hidden", false))
	path := filepath.Join(t.TempDir(), "shop.xlsx")
	testutil.Must(t, book.SaveAs(path))

	s := newSite(t)
	tab := s.open("/upload")
	uploadFiles(tab, "shop", path)
	tab.See("P has other steps here", "The sheet is hidden")
	tab.Click(`Read this: shop.xlsx, sheet "Last year"`)
	tab.Click(`Read this: shop.xlsx, sheet "Hidden"`)
	tab.Follow("Read again")
	tab.See(`shop.xlsx, sheet "Plan" is not read`)
	tab.Check("preview-sheets")
	tab.Follow("Read it so")
	storeUpload(tab, "this year")
	if got := s.storedTable("shop", "routings") + "; " + s.storedTable("shop", "parts"); got != "part,step,machine P,1,SAW P,2,MILL Q,10,SAW Q,20,DRILL; part,demand P,40" {
		t.Errorf("the plant is %s", got)
	}
	if changed := s.record("import", "shop", path)["changed"]; changed != false {
		t.Error("the same workbook changes the plant")
	}
}

// zipThatClaims is a small archive whose one file says that it unpacks to so many bytes.
func zipThatClaims(t *testing.T, size uint64) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "routings.csv", Method: zip.Deflate, UncompressedSize64: size})
	testutil.Must(t, err)
	testutil.Must(t, w.Close())
	return writeFile(t, "large.zip", archive.String())
}

func TestAnUploadIsBoundedAndItsUploadersOwn(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	tab := s.openAs(app.Engineer, "/upload")
	tab.Tolerate("status of 422", "status of 404")
	uploadFiles(tab, "shop", zipThatClaims(t, 1<<30))
	tab.See("over the limit of 256 MB when unpacked")

	uploadFiles(tab, "shop", writeFile(t, "routes.csv", "part,route\nP,A>B"))
	preview := tab.Path()
	tab.Follow("engineer")
	tab.Follow("Sign out")
	s.addAccount(app.Approver)
	signIn := func(role app.Role) {
		tab.Visit(preview)
		tab.Fill("Name", string(role))
		tab.Fill("Password", password)
		tab.Follow("Sign in")
	}
	signIn(app.Approver)
	tab.See("These files are no longer waiting")
	tab.Follow("approver")
	tab.Follow("Sign out")
	signIn(app.Engineer)
	tab.See("This would make the plant shop")

	s.stop()
	s.start()
	storeUpload(tab, "too late")
	tab.See("the server has restarted")
}
