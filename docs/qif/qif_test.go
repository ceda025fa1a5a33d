package main

import (
	"math"
	"strings"
	"testing"

	"github.com/ammon/ammon/engine/parttest"
	"github.com/ammon/ammon/experiments"
)

func TestQIFConforms(t *testing.T) {
	if err := parttest.TestLayer(QIF{Units: 37, Tau: 0.01, Peak: 20, Noise: 0.1}, parttest.Options{Dt: 0.0001, Input: 50}); err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, settings ...string) (*experiments.Summary, error) {
	config, err := experiments.Load("qif.toml", circuits())
	if err == nil {
		err = config.Apply(settings...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return config.Run(t.Context(), experiments.Job{})
}

// From -peak to peak takes 2·tau·atan(peak/√I)/√I seconds.
func TestTheRateOfACircuitFile(t *testing.T) {
	summary, err := run(t, "layers.cells.qif.current=4")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := summary.Mean("rate_hz"), 2/(2*0.01*math.Atan(10)); math.Abs(got/want-1) > 0.01 {
		t.Errorf("%v Hz, want %v", got, want)
	}
}

func TestAnErrorNamesItsKey(t *testing.T) {
	if _, err := run(t, "dt=0.01"); err == nil || !strings.Contains(err.Error(), "qif.toml, line 9: layers.cells.qif.peak: 20 is too high") {
		t.Error(err)
	}
}
