package app

import (
	"context"
	"time"
)

// Health counts what a monitor watches.
type Health struct {
	Due     int64 `json:"due"` // jobs that wait only for a worker
	Running int64 `json:"running"`
	Workers int64 `json:"workers"`
}

// Health fails if the database does not answer.
func (a *App) Health(ctx context.Context) (Health, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Health{}, err
	}
	backlog, err := st.Backlog(ctx)
	return Health{Due: backlog.Due, Running: backlog.Running, Workers: backlog.Workers}, err
}

// KeepDatabaseUp starts the private server again whenever it dies, until ctx is done. A worker does so by itself.
func (a *App) KeepDatabaseUp(ctx context.Context) error {
	const pause = 2 * time.Second
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(pause):
		}
		if !a.UsesPrivateServer() || st.Pool().Ping(ctx) == nil {
			continue
		}
		if err := st.Revive(ctx); err != nil && ctx.Err() == nil {
			a.config.Notify("warning: " + err.Error())
		}
	}
}
