package jobs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cellwright/cellwright/internal/store"
)

// Those who wait look often at first, for short jobs, and then twice a second.
const (
	firstLook   = 20 * time.Millisecond
	slowestLook = 500 * time.Millisecond
)

// Wait returns once the jobs of a kind have all ended. It tells notify what holds them
// up, as soon as anything does, and starts the private server again if that dies.
func (q *Queue) Wait(ctx context.Context, kind string, ids []int64, notify func(message string)) error {
	var told []string
	for interval := firstLook; ; interval = min(2*interval, slowestLook) {
		ended, obstacles, err := q.look(ctx, kind, ids)
		switch {
		case ended:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case store.Permanent(err):
			return err
		case err != nil:
			obstacles = []string{"waiting for the database: " + describe(errors.Join(err, q.store.Revive(ctx)))}
		}
		for _, obstacle := range obstacles {
			if !slices.Contains(told, obstacle) {
				notify(obstacle)
			}
		}
		told = obstacles
		if !pause(ctx, interval) {
			return ctx.Err()
		}
	}
}

// look tells whether the jobs have all ended, and if not, what is in their way.
func (q *Queue) look(ctx context.Context, kind string, ids []int64) (ended bool, obstacles []string, err error) {
	jobs, err := q.store.Jobs(ctx, kind, ids)
	if err != nil {
		return false, nil, err
	}
	if !slices.ContainsFunc(jobs, func(job store.Job) bool { return !job.Ended() }) {
		return true, nil, nil
	}
	for _, job := range jobs {
		if obstacle := Obstacle(job); obstacle != "" {
			obstacles = append(obstacles, obstacle)
		}
	}
	backlog, err := q.store.Backlog(ctx)
	if neglect := Neglect(backlog); neglect != "" {
		obstacles = append(obstacles, neglect)
	}
	return false, obstacles, err
}

// Obstacle says what holds a running job up, and is empty if nothing does.
func Obstacle(job store.Job) string {
	switch {
	case job.Trouble != nil:
		return fmt.Sprintf("%s is held up: %s", job.Subject(), *job.Trouble)
	case job.Silent():
		return fmt.Sprintf("%s is held up: its worker has died or cannot write to the database; see that worker's log", job.Subject())
	default:
		return ""
	}
}

// Neglect says so if work is waiting and nobody will do it, and is otherwise empty.
func Neglect(backlog store.Backlog) string {
	const remedy = "and no worker is alive: start one with `cellwright worker`"
	switch {
	case backlog.Unattended == 0 || backlog.Workers > 0:
		return ""
	case backlog.Unattended == 1:
		return "1 run waiting, " + remedy
	default:
		return fmt.Sprintf("%d runs waiting, %s", backlog.Unattended, remedy)
	}
}
