// Package browser drives the web application in a real Chromium. A test fails if a page
// logs an error, throws, breaks its content policy, or asks any other server for anything.
package browser

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/cellwright/cellwright/testutil"
)

// patience is far longer than any step should take.
const patience = 90 * time.Second

// The sizes of window, in pixels.
const (
	deskWidth, deskHeight   = 1366, 860
	phoneWidth, phoneHeight = 390, 800
)

// Tab is one visitor's window, with cookies and storage of its own.
type Tab struct {
	t    testing.TB
	ctx  context.Context
	base string

	watching  sync.Mutex
	mishaps   []string
	tolerated []string
}

// Open starts a browser for the application at a base URL. It is closed when the test ends.
func Open(t testing.TB, base string) *Tab {
	t.Helper()
	program := testutil.Program(t, "chromium", "chromium-browser", "google-chrome")
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	tab := &Tab{t: t, ctx: ctx, base: base}
	t.Cleanup(func() {
		tab.reportMishaps()
		closeTab()
		stop()
	})
	testutil.Must(t, chromedp.Listen(ctx, tab.watch))
	testutil.Must(t, chromedp.Do(ctx, chromedp.EmulateViewport(deskWidth, deskHeight)))
	return tab
}

// Tolerate lets the browser log messages that hold a phrase, such as "status of 404" in a test of that page.
func (b *Tab) Tolerate(phrases ...string) {
	b.watching.Lock()
	defer b.watching.Unlock()
	b.tolerated = append(b.tolerated, phrases...)
}

func (b *Tab) watch(event any) {
	var mishap string
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if strings.HasPrefix(e.Request.URL, "http") && !strings.HasPrefix(e.Request.URL, b.base) {
			mishap = "a request for " + e.Request.URL
		}
	case *log.EventEntryAdded:
		if e.Entry.Level == log.EntryLevelError {
			mishap = e.Entry.Text + " " + e.Entry.URL
		}
	case *runtime.EventExceptionThrown:
		mishap = e.ExceptionDetails.Text
		if thrown := e.ExceptionDetails.Exception; thrown != nil {
			mishap += " " + thrown.Description
		}
	case *runtime.EventConsoleAPICalled:
		mishap = fmt.Sprint("a call of console.", e.Type)
	}
	b.watching.Lock()
	defer b.watching.Unlock()
	isTolerated := slices.ContainsFunc(b.tolerated, func(phrase string) bool { return strings.Contains(mishap, phrase) })
	if mishap != "" && !isTolerated {
		b.mishaps = append(b.mishaps, mishap)
	}
}

func (b *Tab) reportMishaps() {
	b.watching.Lock()
	defer b.watching.Unlock()
	for _, mishap := range b.mishaps {
		b.t.Errorf("the browser reports %s", mishap)
	}
}

// Do takes any steps of chromedp.
func (b *Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	Get(b, chromedp.Steps(steps...))
}

// Get takes a step that has a result.
func Get[T any](b *Tab, step chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, step)
	testutil.Must(b.t, err)
	return result
}

// Eval returns the value of an expression in the page, once any promise is kept.
func Eval[T any](b *Tab, expression string) T {
	b.t.Helper()
	return Get(b, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}
