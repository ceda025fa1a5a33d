package main

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ammon/ammon/experiments"
)

func TestThePapersRunsStopSoonAfterTheirContextEnds(t *testing.T) {
	for _, line := range []string{
		"oreilly1994 overlaps=" + strings.Repeat("0.5,", 99) + "1",
		"oreilly1994 method=simulate scale=0.01 trials=100",
		"kilborn1996 method=simulate nets=1000 find_radius=true",
		"rolls1997 units=500 loading=2",
		"janarthanam2020 dentate=false units=400",
	} {
		words := strings.Fields(line)
		c, err := findConfig(words[0])
		if err != nil || c.Apply(words[1:]...) != nil {
			t.Fatal(line, err)
		}
		plan, err := c.Prepare()
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		var done atomic.Int64
		_, err = plan.Run(ctx, experiments.Job{Threads: 2, Progress: func(work int) {
			done.Add(int64(work))
			cancel()
		}})
		cancel()
		if share := float64(done.Load()) / plan.Work; !errors.Is(err, context.Canceled) || share > 0.03 {
			t.Errorf("%.50s did %.2g of its work and gave %v", line, share, err)
		}
	}
}
