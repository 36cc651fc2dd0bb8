package browser

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
)

const pollInterval = 50 * time.Millisecond

// Visit opens a path of the application.
func (b *Tab) Visit(path string) {
	b.t.Helper()
	b.Do(chromedp.Navigate(b.base + path))
}

// Path is where the tab is, less the base.
func (b *Tab) Path() string {
	b.t.Helper()
	return strings.TrimPrefix(Get(b, chromedp.Location()), b.base)
}

// Until waits for an expression to be true in a page that has loaded, through any navigation.
func (b *Tab) Until(expression string) {
	b.t.Helper()
	deadline := time.Now().Add(patience)
	for time.Now().Before(deadline) {
		holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](`document.readyState === "complete" && Boolean(`+expression+`)`))
		if err == nil && holds {
			return
		}
		time.Sleep(pollInterval)
	}
	b.t.Fatalf("%s never held in %s, which shows:\n%s", expression, b.Path(), b.Text("body"))
}

// See waits until the page shows each phrase.
func (b *Tab) See(phrases ...string) {
	b.t.Helper()
	for _, phrase := range phrases {
		b.Until(fmt.Sprintf("document.body.innerText.includes(%s)", quoted(phrase)))
	}
}

// Text is what the first element of a selector shows.
func (b *Tab) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, fmt.Sprintf("document.querySelector(%s)?.innerText ?? ''", quoted(selector)))
}

// control is an expression for the visible link, button or field that a visitor knows by a name. One of just that
// name comes before one whose name only begins so, and one in a dialog or in the content before one in the frame.
func control(name string) string {
	return fmt.Sprintf(`(() => {
		const nameOf = (e) => (e.getAttribute("aria-label") ?? e.labels?.[0]?.innerText ?? e.innerText).trim();
		const kinds = ":is(a, button, summary, input, select, textarea, [role=button])";
		const all = ["dialog[open] ", "main ", ""].flatMap((area) => [...document.querySelectorAll(area + kinds)]);
		const usable = all.filter((e) => e.checkVisibility() && !e.disabled);
		return usable.find((e) => nameOf(e) === %[1]s) ?? usable.find((e) => nameOf(e).startsWith(%[1]s));
	})()`, quoted(name))
}

// Click clicks, with the mouse, on the link, button or field of a name.
func (b *Tab) Click(name string) {
	b.t.Helper()
	b.Do(chromedp.MouseClickXY(b.centre(control(name))))
}

// Centre scrolls to the first element of a selector, and returns its middle in the window.
func (b *Tab) Centre(selector string) (x, y float64) {
	b.t.Helper()
	return b.centre(fmt.Sprintf("document.querySelector(%s)", quoted(selector)))
}

func (b *Tab) centre(element string) (x, y float64) {
	b.t.Helper()
	b.Until(element)
	at := Eval[[2]float64](b, `((e) => {
		e.scrollIntoView({block: "nearest", inline: "nearest"});
		const box = e.getClientRects()[0];
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(`+element+`)`)
	return at[0], at[1]
}

// Follow clicks on the link or button of a name, and waits for the page that it leads to.
func (b *Tab) Follow(name string) {
	b.t.Helper()
	b.Leave(func() { b.Click(name) })
}

// Leave does something that loads another page, and waits for that page.
func (b *Tab) Leave(action func()) {
	b.t.Helper()
	Eval[bool](b, "window.isOldPage = true")
	action()
	b.Until("!window.isOldPage")
}

// Fill types into the field of a name in place of what it holds, or chooses the option of that text.
func (b *Tab) Fill(name, text string) {
	b.t.Helper()
	b.Until(control(name))
	outcome := Eval[string](b, fmt.Sprintf(`((field, text) => {
		field.focus();
		if (!(field instanceof HTMLSelectElement)) {
			field.value = "";
			return "type";
		}
		const options = [...field.options];
		const option = options.find((o) => o.text === text) ?? options.find((o) => o.text.startsWith(text));
		if (!option) return "absent";
		option.selected = true;
		field.dispatchEvent(new Event("input", {bubbles: true}));
		field.dispatchEvent(new Event("change", {bubbles: true}));
		return "chosen";
	})(%s, %s)`, control(name), quoted(text)))
	switch outcome {
	case "type":
		b.Press(text)
	case "absent":
		b.t.Fatalf("%s has no option %q", name, text)
	}
}

// Press types keys, among which may be those of package kb.
func (b *Tab) Press(keys string, options ...chromedp.KeyOption) {
	b.t.Helper()
	b.Do(chromedp.KeyEvent(keys, options...))
}

// TabTo presses the tab key until the link, button or field of a name has the focus.
func (b *Tab) TabTo(name string) {
	b.t.Helper()
	const mostPresses = 300
	b.Until(control(name))
	for range mostPresses {
		if Eval[bool](b, "document.activeElement === "+control(name)) {
			return
		}
		b.Press("\t")
	}
	b.t.Fatalf("the keyboard does not reach %q", name)
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text) // a string always can be
	return string(encoded)
}
