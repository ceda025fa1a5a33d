package film_test

import (
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/circuit"
	"github.com/ammon/ammon/experiments/sweep"
	"github.com/ammon/ammon/experiments/treves2004"
)

// BenchmarkRun does whole runs, report included. A CPU profile of it gives the film's share.
func BenchmarkRun(b *testing.B) {
	for _, name := range []string{"treves2004", "water-maze", "ripples"} {
		b.Run(name, func(b *testing.B) {
			e, err := experiments.Find(name, append(circuit.Examples(), treves2004.Experiment())...)
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				c, err := e.Config()
				if err == nil {
					_, err = sweep.Run(b.Context(), c, sweep.Options{Out: b.TempDir(), Threads: 1})
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
