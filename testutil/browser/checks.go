package browser

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/chromedp/chromedp"

	"github.com/cellwright/cellwright/testutil"
)

// axeSource is axe-core, which `.ci/web/check` installs. It is empty if that has not been run.
var axeSource = sync.OnceValue(func() string {
	moduleFile, _ := exec.Command("go", "env", "GOMOD").Output()
	root := filepath.Dir(strings.TrimSpace(string(moduleFile)))
	source, _ := os.ReadFile(cmp.Or(os.Getenv("CELLWRIGHT_TEST_AXE"), filepath.Join(root, ".ci/web/node_modules/axe-core/axe.min.js")))
	return string(source)
})

// Check fails the test if axe finds anything serious in the page, or if the page is wider than its window.
// Where CELLWRIGHT_TEST_SHOTS names a folder, it also saves a picture there under the given name.
func (b *Tab) Check(name string) {
	b.t.Helper()
	b.Until("true")
	b.checkLooks(name)
	if axeSource() == "" {
		if os.Getenv("CI") != "" {
			testutil.Missing(b.t, "axe-core")
		}
		return
	}
	if !Eval[bool](b, "Boolean(window.axe)") {
		Eval[bool](b, axeSource()+"; true")
	}
	findings := Eval[[]string](b, `axe.run({resultTypes: ["violations"], preload: false}).then((result) => result.violations
		.filter((v) => v.impact === "serious" || v.impact === "critical")
		.map((v) => v.help + ": " + v.nodes.slice(0, 3).map((n) => n.html.slice(0, 200)).join(" ")))`)
	for _, finding := range findings {
		b.t.Errorf("%s: %s", name, finding)
	}
}

// CheckOnPhone is [Tab.Check], and then sees that the page also fits a phone.
func (b *Tab) CheckOnPhone(name string) {
	b.t.Helper()
	b.Check(name)
	b.Do(chromedp.EmulateViewport(phoneWidth, phoneHeight))
	b.checkLooks(name + "-phone")
	b.Do(chromedp.EmulateViewport(deskWidth, deskHeight))
}

func (b *Tab) checkLooks(name string) {
	b.t.Helper()
	if overhang := Eval[int](b, "document.documentElement.scrollWidth - innerWidth"); overhang > 0 {
		b.t.Errorf("%s is %d pixels wider than its window", name, overhang)
	}
	if folder := os.Getenv("CELLWRIGHT_TEST_SHOTS"); folder != "" {
		const lossless = 100
		testutil.Must(b.t, os.WriteFile(filepath.Join(folder, name+".png"), Get(b, chromedp.FullScreenshot(lossless)), 0o666))
	}
}
