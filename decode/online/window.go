// Package online makes rate maps and decodes position from activity that comes
// a step at a time, in memory that is bounded however long the run.
//
// It knows nothing of networks. The recorders of package engine feed it.
package online

import (
	"math"

	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

// Signal describes the activity that is to come.
type Signal struct {
	Units int
	// Spiking says that activity is 1 at a spike and otherwise 0. Any other is read as a rate in Hz.
	Spiking bool
	Dt      float64 // seconds a step
	Kernels kernels.Level
}

// FrameSeconds is the time over which activity is pooled for rate maps. A rat
// moves a small part of a bin in it.
const FrameSeconds = 0.02

// stepsIn returns the nearest whole number of steps to a time, at least 1.
func stepsIn(seconds, dt float64) int { return int(min(max(1, math.Round(seconds/dt)), 1<<53)) }

// window pools activity over a fixed number of steps at a time.
type window struct {
	Signal
	steps, filled int
	// values are the sums, and once the window is full the rates: in Hz for
	// spikes, and otherwise the mean activity.
	values []float32
	// middle is the pose half-way through. It is Lost if any pose was.
	middle trajectory.Pose
}

func newWindow(s Signal, seconds float64) window {
	return window{Signal: s, steps: stepsIn(seconds, s.Dt), values: make([]float32, s.Units)}
}

// add takes one step and reports whether the window is now full and usable.
func (w *window) add(pose trajectory.Pose, activity []float32) bool {
	if w.filled == 0 {
		clear(w.values)
		w.middle.Lost = false
	}
	w.Kernels.AddScaled(w.values, activity, 1)
	if w.filled == w.steps/2 {
		w.middle.Point = pose.Point
	}
	w.middle.Lost = w.middle.Lost || pose.Lost
	if w.filled = (w.filled + 1) % w.steps; w.filled > 0 {
		return false
	}
	divisor := float64(w.steps)
	if w.Spiking {
		divisor *= w.Dt
	}
	w.Kernels.Affine(w.values, w.values, float32(1/divisor), 0)
	return !w.middle.Lost
}

func (w *window) seconds() float64 { return float64(w.steps) * w.Dt }

func (w *window) saveOrLoad(c *state.Coder) {
	c.Int(&w.filled)
	c.Floats(w.values)
	state.Fixed(c, &w.middle)
}
