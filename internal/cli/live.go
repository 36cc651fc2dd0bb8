package cli

import (
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// everyWhile calls tick after each interval, until stop is called. Once stop has returned, tick is not running.
func everyWhile(interval time.Duration, tick func()) (stop func()) {
	done := make(chan struct{})
	var ticker sync.WaitGroup
	ticker.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(interval):
				tick()
			}
		}
	})
	return sync.OnceFunc(func() {
		close(done)
		ticker.Wait()
	})
}

// watch shows a search as it goes: on one line of a terminal, or else on a new line now and then.
func (a *app) watch(run store.Run, search *solve.Search) (ended func()) {
	columns := terminalWidth(a.log)
	if columns == 0 {
		return everyWhile(10*time.Second, func() { a.notef("%s", statusLine(run, search)) })
	}
	show := func(line string) { fmt.Fprintf(a.log, "\r%-*.*s", columns-1, columns-1, plant.Printable(line)) }
	stop := everyWhile(100*time.Millisecond, func() { show(statusLine(run, search)) })
	return func() {
		stop()
		show("")
		fmt.Fprint(a.log, "\r")
	}
}

func statusLine(run store.Run, search *solve.Search) string {
	fields := []string{run.Subject(), "no design yet"}
	objective, bound := search.Glance()
	if objective != nil {
		fields[1] = "best " + report.Number(*objective)
	}
	if bound != nil {
		fields = append(fields, "bound "+report.Number(*bound))
	}
	if objective != nil && bound != nil {
		fields = append(fields, "gap "+report.Share(solve.Gap(*objective, *bound)).String())
	}
	elapsed, nodes := search.Elapsed().Truncate(time.Second).String(), report.Number(float64(search.Nodes()))
	if limit := search.Limits().Time; limit > 0 {
		elapsed += " of " + limit.Round(time.Second).String()
	}
	if limit := search.Limits().Nodes; limit > 0 {
		nodes += " of " + report.Number(float64(limit))
	}
	return strings.Join(append(fields, elapsed, nodes+" nodes"), "  ")
}

func (a *app) logger(level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if a.json {
		return slog.New(slog.NewJSONHandler(a.log, options))
	}
	return slog.New(slog.NewTextHandler(a.log, options))
}
