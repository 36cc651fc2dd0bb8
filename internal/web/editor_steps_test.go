package web_test

import (
	"context"
	"fmt"
	"strconv"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/cellwright/cellwright/testutil/browser"
)

// editor is a tab with an editor in it.
type editor struct {
	*browser.Tab
	site *site
}

func (s *site) edit(tab *browser.Tab) editor {
	s.Helper()
	e := editor{Tab: tab, site: s}
	e.figures()
	return e
}

// figures waits for the score of the draft as it stands, and returns it to the last digit.
func (e editor) figures() map[string]float64 {
	e.site.Helper()
	e.Until(`document.querySelector("#score:not(.stale) [data-key]")`)
	return browser.Eval[map[string]float64](e.Tab,
		`Object.fromEntries([...document.querySelectorAll("#figures [data-key]")].map((e) => [e.dataset.key, Number(e.dataset.value)]))`)
}

func (e editor) objective() float64 { return e.figures()["objective"] }

// wantFigures wants some that an editor has shown to be those of `cellwright show --json`.
func (s *site) wantFigures(shown map[string]float64, ref string) map[string]any {
	s.Helper()
	record := s.record("show", ref)
	stored := record["metrics"].(map[string]any)
	stored["objective"] = record["objective"]
	for key, value := range shown {
		if key != "highest_utilisation" && stored[key] != value {
			s.Errorf("the editor shows %s as %v, and %s has %v", key, value, ref, stored[key])
		}
	}
	return record
}

func machine(name string, number int) string {
	return fmt.Sprintf(`[data-machine="%d %s"]`, number, name)
}

func cell(name string) string { return fmt.Sprintf(`[data-cell=%q]`, name) }

func (e editor) has(selector string) {
	e.site.Helper()
	e.Until("document.querySelector(" + strconv.Quote(selector) + ")")
}

func (e editor) clickOn(selector string) {
	e.site.Helper()
	e.Do(chromedp.MouseClickXY(e.Centre(selector)))
}

// hold presses the mouse on an element, and moves it by some pixels. It returns what lets go.
func (e editor) hold(selector string, dx, dy float64) (release func()) {
	e.site.Helper()
	x, y := e.Centre(selector)
	e.Do(
		chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(chromedp.MouseMoved, x+dx/2, y+dy/2, chromedp.ButtonLeft),
		chromedp.MouseEvent(chromedp.MouseMoved, x+dx, y+dy, chromedp.ButtonLeft),
	)
	return func() {
		e.Do(chromedp.MouseEvent(chromedp.MouseReleased, x+dx, y+dy, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	}
}

// holdOver is hold, with the mouse moved to another element.
func (e editor) holdOver(selector, target string) (release func()) {
	e.site.Helper()
	toX, toY := e.Centre(target)
	x, y := e.Centre(selector)
	return e.hold(selector, toX-x, toY-y)
}

func (e editor) drag(selector, target string) { e.holdOver(selector, target)() }

// slide moves a finger from an element by some pixels.
func (e editor) slide(selector string, dx, dy float64) {
	e.site.Helper()
	x, y := e.Centre(selector)
	e.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		for _, event := range []input.DispatchTouchEventParams{
			{Type: "touchStart", TouchPoints: []*input.TouchPoint{{X: x, Y: y}}},
			{Type: "touchMove", TouchPoints: []*input.TouchPoint{{X: x + dx/2, Y: y + dy/2}}},
			{Type: "touchMove", TouchPoints: []*input.TouchPoint{{X: x + dx, Y: y + dy}}},
			{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}},
		} {
			if _, err := chromedp.Call(ctx, input.DispatchTouchEvent, event); err != nil {
				return err
			}
		}
		return nil
	}))
}

// Press sends each key with its text, as a keyboard does, so that a page which takes a key for itself also keeps it from being typed.
func (e editor) Press(keys string) {
	e.site.Helper()
	e.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		for _, key := range keys {
			events := kb.Encode(key)
			down, up := *events[0], *events[len(events)-1]
			down.Text = events[1].Text
			for _, event := range []input.DispatchKeyEventParams{down, up} {
				if _, err := chromedp.Call(ctx, input.DispatchKeyEvent, event); err != nil {
					return err
				}
			}
		}
		return nil
	}))
}

func (e editor) pressWithControl(key string) {
	e.Tab.Press(key, chromedp.KeyModifiers(chromedp.ModifierCtrl))
}

func (e editor) reload() {
	e.site.Helper()
	e.Leave(func() { e.Do(chromedp.Reload()) })
}

func (e editor) askToSave(reason string) {
	e.site.Helper()
	e.Click("Save as a version")
	e.Fill("Reason", reason)
}

func (e editor) canSave() bool {
	e.figures()
	return browser.Eval[bool](e.Tab, `!document.querySelector("#open-save").disabled`)
}
