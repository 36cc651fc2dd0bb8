package cli

import (
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/solve"
)

const (
	redrawInterval   = 100 * time.Millisecond // of a search's line on a terminal
	logInterval      = 10 * time.Second       // of its lines anywhere else
	progressInterval = 2 * time.Second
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
func (c *console) watch(run string, search *solve.Search) (ended func()) {
	columns := terminalWidth(c.log)
	if columns == 0 {
		return everyWhile(logInterval, func() { c.notef("%s", statusLine(run, search)) })
	}
	show := func(line string) { fmt.Fprintf(c.log, "\r%-*.*s", columns-1, columns-1, plant.Printable(line)) }
	stop := everyWhile(redrawInterval, func() { show(statusLine(run, search)) })
	return func() {
		stop()
		show("")
		fmt.Fprint(c.log, "\r")
	}
}

func statusLine(run string, search *solve.Search) string {
	fields := []string{run}
	objective, bound := search.Glance()
	if objective == nil {
		fields = append(fields, "no design yet")
	} else {
		fields = append(fields, "best "+report.Number(*objective))
	}
	if bound != nil {
		fields = append(fields, "bound "+report.Number(*bound))
	}
	if objective != nil && bound != nil {
		fields = append(fields, "gap "+report.Share(solve.Gap(*objective, *bound)).String())
	}
	elapsed := search.Elapsed().Truncate(time.Second).String()
	if limit := search.Limits().Time; limit > 0 {
		elapsed += " of " + limit.Round(time.Second).String()
	}
	nodes := report.Number(float64(search.Nodes()))
	if limit := search.Limits().Nodes; limit > 0 {
		nodes += " of " + report.Number(float64(limit))
	}
	return strings.Join(append(fields, elapsed, nodes+" nodes"), "  ")
}

// startProgress tells what a command is doing, once it has taken long enough for anyone to wonder.
func (c *console) startProgress() (set func(stage string), stop func()) {
	var current atomic.Value
	current.Store("starting")
	began := time.Now()
	stop = everyWhile(progressInterval, func() { c.notef("%s (%.0f s)", current.Load(), time.Since(began).Seconds()) })
	return func(stage string) { current.Store(stage) }, stop
}

func (c *console) logger(level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if c.json {
		return slog.New(slog.NewJSONHandler(c.log, options))
	}
	return slog.New(slog.NewTextHandler(c.log, options))
}
