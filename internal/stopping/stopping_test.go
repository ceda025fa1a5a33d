package stopping

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"
)

// The clock in these tests is synctest's, so no real time passes.
func TestGivingUp(t *testing.T) {
	for name, c := range map[string]struct {
		// work runs once the context has ended.
		work  func(ctx context.Context, finished func())
		after time.Duration
		says  string
	}{
		"stuck":    {func(context.Context, func()) {}, time.Second, "interrupted before anything was written"},
		"finished": {func(_ context.Context, finished func()) { finished() }, 0, ""},
		"saving": {func(ctx context.Context, _ func()) {
			OnGiveUp(ctx, func() error { return errors.New("resume") })
			defer Hold(ctx)()
			time.Sleep(time.Minute + time.Millisecond)
		}, time.Minute + time.Second, "resume"},
	} {
		synctest.Test(t, func(t *testing.T) {
			parent, cancel := context.WithCancel(t.Context())
			gaveUp := make(chan error, 1)
			ctx, finished := Limit(parent, time.Second, func(err error) { gaveUp <- err })
			time.Sleep(time.Hour)
			cancel()
			start := time.Now()
			c.work(ctx, finished)
			var after time.Duration
			var says string
			select {
			case err := <-gaveUp:
				after, says = time.Since(start), err.Error()
			case <-time.After(time.Hour):
			}
			if after != c.after || says != c.says {
				t.Errorf("%s: gave up after %v with %q, want %v and %q", name, after, says, c.after, c.says)
			}
		})
	}
}
