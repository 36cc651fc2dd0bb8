package jobs

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
)

// repeatAfter is how often the log is reminded of a trouble that lasts.
const repeatAfter = time.Minute

// complaint logs a recurring error at once, and then only when it changes or has lasted. It is safe for concurrent use.
type complaint struct {
	mu    sync.Mutex
	cause string
	at    time.Time
}

func (c *complaint) raise(logger *slog.Logger, message string, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	cause := describe(err)
	if cause == c.cause && time.Since(c.at) < repeatAfter {
		return
	}
	c.cause = cause
	c.at = time.Now()
	logger.Warn(message, "cause", cause)
}

// withdraw says that the trouble is over, if there was any.
func (c *complaint) withdraw(logger *slog.Logger, message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cause != "" {
		c.cause = ""
		logger.Info(message)
	}
}

// present is the cause of the trouble, or empty.
func (c *complaint) present() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.cause
}

// describe puts an error and its remedy in one text.
func describe(err error) string {
	text := strings.TrimSpace(err.Error())
	if remedy := fault.Remedy(err); remedy != "" {
		return text + "; " + remedy
	}
	return text
}

// errorsOnly keeps River's routine messages out of the log.
type errorsOnly struct{ slog.Handler }

func (e errorsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelError && e.Handler.Enabled(ctx, level)
}
