// Package stopping bounds how long a command goes on once its context has ended.
//
// Most work stops by itself. For the rest, such as reading a huge file or drawing
// a figure, the command gives up waiting and exits. That is safe because every
// file is written whole or not at all. With a context that did not come from
// Limit, the functions here do nothing.
package stopping

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

// watch is what a context from Limit carries.
type watch struct {
	holds   atomic.Int64
	abandon atomic.Pointer[func() error]
}

type watchKey struct{}

// Limit returns a context that ends with its parent. If the grace then passes,
// not counting the time under Hold, it calls giveUp with what to tell the user.
// Calling finished ends the watch.
func Limit(parent context.Context, grace time.Duration, giveUp func(error)) (ctx context.Context, finished func()) {
	const tick = 10 * time.Millisecond
	w := &watch{}
	watching, finished := context.WithCancel(context.Background())
	context.AfterFunc(parent, func() {
		for left := grace; left > 0 && watching.Err() == nil; {
			start := time.Now()
			if time.Sleep(tick); w.holds.Load() == 0 {
				left -= time.Since(start)
			}
		}
		if watching.Err() != nil {
			return
		}
		if abandon := w.abandon.Load(); abandon != nil {
			giveUp((*abandon)())
		} else {
			giveUp(errors.New("interrupted before anything was written"))
		}
	})
	return context.WithValue(parent, watchKey{}, w), finished
}

// Hold marks work that must not be cut short, such as saving a checkpoint, until release is called.
func Hold(ctx context.Context) (release func()) {
	w, ok := ctx.Value(watchKey{}).(*watch)
	if !ok {
		return func() {}
	}
	w.holds.Add(1)
	return func() { w.holds.Add(-1) }
}

// OnGiveUp sets what is done on giving up once the command has begun to write.
// The function runs beside the unfinished work, and returns what to tell the user.
func OnGiveUp(ctx context.Context, abandon func() error) {
	if w, ok := ctx.Value(watchKey{}).(*watch); ok {
		w.abandon.Store(&abandon)
	}
}
