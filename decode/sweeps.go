package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/trajectory"
)

// Sweep is a stretch of time in which a decoded position travels smoothly, as it does in replay.
type Sweep struct {
	// First is its first window, and Windows is how many it lasts.
	First, Windows int
	// Speed is in metres a second.
	Speed float64
}

// SweepCriteria says what counts as a sweep.
type SweepCriteria struct {
	// Jump is the most metres between the positions in two successive windows.
	Jump float64
	// Distance is the least metres that a sweep must get away from its start.
	Distance float64
	// Duration is the least seconds from its first window to its last, rounded to a whole number of windows and at least one.
	Duration float64
}

// Span returns Duration as a number of windows of this length.
func (c SweepCriteria) Span(window float64) int {
	return int(min(max(1, math.Round(c.Duration/window)), math.MaxInt32))
}

// Find returns the sweeps in a path, which has a position for each window of this
// length in seconds, or NaN where nothing was decoded. A jump or a NaN ends a sweep.
//
// For its speed a sweep is cut into legs, each of which ends once it is more than Jump from where
// it began, or half the sweep's reach if that is less. Speed is the median over the legs. So it
// follows a curved path, and neither a pause nor the scatter of single windows changes it much.
func (c SweepCriteria) Find(arena *trajectory.Arena, path []trajectory.Point, window float64) (sweeps []Sweep) {
	for first, end := 0, 0; first < len(path); first = end {
		reach := 0.0
		for end = first + 1; end < len(path) && arena.Distance(path[end-1], path[end]) <= c.Jump*(1+rounding); end++ {
			reach = max(reach, arena.Distance(path[first], path[end]))
		}
		if end-first > c.Span(window) && reach > 0 && reach*(1+rounding) >= c.Distance {
			sweeps = append(sweeps, Sweep{First: first, Windows: end - first, Speed: medianStep(arena, path[first:end], min(c.Jump, reach/2)) / window})
		}
	}
	return sweeps
}

// medianStep cuts a path into legs of just over this length, and returns the median of their metres a window.
func medianStep(arena *trajectory.Arena, path []trajectory.Point, leg float64) float64 {
	var steps []float64
	for from, to := 0, 1; to < len(path); to++ {
		if metres := arena.Distance(path[from], path[to]); metres > leg*(1+rounding) {
			steps, from = append(steps, metres/float64(to-from)), to
		}
	}
	slices.Sort(steps)
	return (steps[(len(steps)-1)/2] + steps[len(steps)/2]) / 2
}
