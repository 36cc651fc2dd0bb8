package ui

import (
	"context"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"
)

// memo keeps the last few results of slow work, and has each made only once however many ask at the same time.
type memo[T any] struct {
	kept   *lru.Cache[string, T]
	making singleflight.Group
}

func newMemo[T any](size int) *memo[T] {
	kept, _ := lru.New[string, T](size) // it fails only for a size below 1
	return &memo[T]{kept: kept}
}

// get returns the result under a key, which must name all that it depends on. Errors are not kept.
func (m *memo[T]) get(ctx context.Context, key string, work func(context.Context) (T, error)) (T, error) {
	if result, found := m.kept.Get(key); found {
		return result, nil
	}
	made := m.making.DoChan(key, func() (made any, err error) {
		defer func() {
			if defect := recover(); defect != nil { // no handler is above this goroutine to catch it
				err = fmt.Errorf("a defect in making a page: %v", defect)
			}
		}()
		result, err := work(context.WithoutCancel(ctx)) // others may still want it when the first has left
		if err == nil {
			m.kept.Add(key, result)
		}
		return result, err
	})
	var none T
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case outcome := <-made:
		if outcome.Err != nil {
			return none, outcome.Err
		}
		return outcome.Val.(T), nil
	}
}
