package online

import (
	"fmt"
	"math"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// MaxReplayWindows is the most windows that a Replay takes.
const MaxReplayWindows = 1_000_000

// noBin stands for the bin of a window that decodes to nothing.
const noBin = -1

// ReplaySettings says how to look for replay.
type ReplaySettings struct {
	Bins      decode.Bins // those of the rate maps
	Window    float64     // seconds of activity behind each decoding
	Smoothing float64     // the maps' blur, in bins
	Sweeps    decode.SweepCriteria
	// Shuffles is the number of controls. Each deals the maps out to the units at random.
	Shuffles int
}

// Windows returns the number of whole windows in some steps of dt seconds.
func (s ReplaySettings) Windows(steps int, dt float64) int { return steps / stepsIn(s.Window, dt) }

// Check returns an error unless the settings can decode this number of steps, each of dt seconds.
func (s ReplaySettings) Check(steps int, dt float64) error {
	seconds := float64(steps) * dt
	switch {
	case !(s.Window > 0) || s.Windows(steps, dt) < 1:
		return fault.Keyf("window", "must be above 0 and at most the %.4g s that are decoded, not %g; or lengthen the phase", seconds, s.Window)
	case s.Windows(steps, dt) > MaxReplayWindows:
		return fault.Keyf("window", "%g s cuts %.4g s into more than %d windows; lengthen it, or shorten the phase", s.Window, seconds, MaxReplayWindows)
	case s.Shuffles < 1:
		return fault.Keyf("shuffles", "must be at least 1, not %d", s.Shuffles)
	case !(s.Sweeps.Jump > 0):
		return fault.Keyf("jump", "must be a length above 0 metres, not %g", s.Sweeps.Jump)
	}
	return nil
}

// Replay decodes activity with [decode.Bayes], by rate maps that were made at
// another time and wherever the rat is now, and finds the sweeps in what it decodes.
//
// It keeps 4 bytes for each window, and as many again for each shuffle.
type Replay struct {
	settings ReplaySettings
	key      uint64
	maps     *decode.RateMaps
	window   window
	decoded  []float32 // for each window its bin, and then that under each shuffle

	// These are made from the maps when the first window is full.
	decoder *decode.Bayes
	mapped  []int   // the units that have a map
	dealt   [][]int // for each shuffle, the map that each of those units gets
	rates   []float32
}

// NewReplay returns a decoder for at most this number of steps. The maps must be
// complete by the first Add, and key chooses the shuffles.
func NewReplay(s Signal, maps *decode.RateMaps, steps int, key uint64, settings ReplaySettings) (*Replay, error) {
	if err := settings.Check(steps, s.Dt); err != nil {
		return nil, err
	}
	return &Replay{settings: settings, key: key, maps: maps, window: newWindow(s, settings.Window), rates: make([]float32, s.Units),
		decoded: make([]float32, 0, settings.Windows(steps, s.Dt)*(1+settings.Shuffles))}, nil
}

// Add takes the activity at the next step. Activity below 0 counts as 0.
func (r *Replay) Add(activity []float32) {
	if !r.window.add(trajectory.Pose{}, activity) {
		return
	}
	if r.decoder == nil {
		r.readMaps()
	}
	silent := !slices.ContainsFunc(r.mapped, func(unit int) bool { return r.window.values[unit] > 0 })
	for _, maps := range r.dealt {
		bin := noBin
		if !silent {
			for i, unit := range r.mapped {
				r.rates[maps[i]] = max(r.window.values[unit], 0)
			}
			// Rates are the counts of one second, and the likeliest bin is the same on any time scale.
			bin = r.decoder.Decode(r.rates, 1)
		}
		r.decoded = append(r.decoded, float32(bin))
	}
}

// readMaps makes the decoder and the shuffles. A map that is flat, as all are if
// the rat never left one bin, says nothing of place, so its unit is left out.
func (r *Replay) readMaps() {
	r.decoder = decode.NewBayes(r.maps.Smoothed(r.settings.Smoothing))
	for unit := range r.rates {
		m := r.maps.Map(unit)
		mean := m.Mean()
		if mean > 0 && slices.ContainsFunc(m.Rates, func(rate float64) bool { return rate > mean*(1+1e-6) }) {
			r.mapped = append(r.mapped, unit)
		}
	}
	r.dealt = [][]int{r.mapped}
	for i := range r.settings.Shuffles {
		stream, maps := random.New(random.At(r.key, i)), slices.Clone(r.mapped)
		random.Choose(&stream, maps, len(maps))
		r.dealt = append(r.dealt, maps)
	}
}

// Window returns the seconds in a window, which is a whole number of steps.
func (r *Replay) Window() float64 { return r.window.seconds() }

// Path returns the position decoded in each whole window so far. It is NaN where
// no unit that has a map was active.
func (r *Replay) Path() []trajectory.Point { return r.path(0) }

// PositionAt returns the position decoded in the window that holds a step, if there is one yet.
func (r *Replay) PositionAt(step int) (position trajectory.Point, ok bool) {
	if step < 0 || step/r.window.steps >= r.windows() {
		return position, false
	}
	position = r.position(step/r.window.steps, 0)
	return position, !math.IsNaN(position.X)
}

func (r *Replay) windows() int { return len(r.decoded) / (1 + r.settings.Shuffles) }

// position returns what a window decodes to under a shuffle, counted from 1, or with 0 under none.
func (r *Replay) position(window, shuffle int) trajectory.Point {
	if bin := int(r.decoded[window*(1+r.settings.Shuffles)+shuffle]); bin != noBin {
		return r.settings.Bins.Centre(bin)
	}
	return trajectory.Point{X: math.NaN(), Y: math.NaN()}
}

func (r *Replay) path(shuffle int) []trajectory.Point {
	path := make([]trajectory.Point, r.windows())
	for i := range path {
		path[i] = r.position(i, shuffle)
	}
	return path
}

// ReplayResult is the sweeps that a Replay has found, beside those of its shuffles.
type ReplayResult struct {
	// Events are the sweeps. There are none unless they fill more windows than
	// those of every shuffle do, by at least twice the least duration of a sweep.
	Events []decode.Sweep
	// Score is the share of the decoded windows that lie in sweeps, whether or not those count
	// as events, and Shuffled is its mean over the shuffles. Both are NaN if nothing was decoded.
	Score, Shuffled float64
}

// Result judges the windows so far.
func (r *Replay) Result() ReplayResult {
	s := r.settings
	find := func(shuffle int) (sweeps []decode.Sweep, windows int) {
		sweeps = s.Sweeps.Find(s.Bins.Arena(), r.path(shuffle), r.Window())
		for _, sweep := range sweeps {
			windows += sweep.Windows
		}
		return sweeps, windows
	}
	decoded, sum, most := 0, 0, 0
	for _, position := range r.Path() {
		if !math.IsNaN(position.X) {
			decoded++
		}
	}
	for shuffle := 1; shuffle <= s.Shuffles; shuffle++ {
		_, windows := find(shuffle)
		sum, most = sum+windows, max(most, windows)
	}
	events, windows := find(0)
	if windows < most+2*s.Sweeps.Span(r.Window()) {
		events = nil
	}
	return ReplayResult{Events: events, Score: float64(windows) / float64(decoded), Shuffled: float64(sum) / float64(s.Shuffles) / float64(decoded)}
}

// MarshalBinary saves what has been decoded, but not the maps.
func (r *Replay) MarshalBinary() ([]byte, error) { return state.Marshal(r.saveOrLoad) }

// UnmarshalBinary restores what has been decoded.
func (r *Replay) UnmarshalBinary(data []byte) error {
	if err := state.Unmarshal(data, r.saveOrLoad); err != nil {
		return err
	}
	if slices.ContainsFunc(r.decoded, func(bin float32) bool { return !(bin >= noBin && int(bin) < r.settings.Bins.Count()) }) {
		return fmt.Errorf("online: the saved replay is not for %d bins", r.settings.Bins.Count())
	}
	return nil
}

func (r *Replay) saveOrLoad(c *state.Coder) {
	r.window.saveOrLoad(c)
	c.Growing(&r.decoded)
}
