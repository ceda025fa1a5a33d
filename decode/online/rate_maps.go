package online

import (
	"bytes"
	"iter"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// Shuffles returns count shuffles of a path, which yields the pose at each step,
// or none if the rat is always lost. To bound memory they are made from the
// path's first half hour or so.
func Shuffles(path iter.Seq2[int, trajectory.Pose], dt float64, bins decode.Bins, count int, key uint64) (shuffles []decode.Shuffle) {
	const frameSeconds, mostFrames = 0.05, 1 << 15
	if count == 0 {
		return nil
	}
	timeline, stride, frames := decode.NewTimeline(bins), stepsIn(frameSeconds, dt), 0
	for step, pose := range path {
		if step%stride == 0 && !pose.Lost {
			frames = 1 + timeline.Add(pose.Point, float64(stride)*dt)
		}
		if frames == mostFrames {
			break
		}
	}
	for i := 0; i < count && frames > 0; i++ {
		shuffles = append(shuffles, timeline.Shuffle(random.At(key, i)))
	}
	return shuffles
}

// RateMaps makes rate maps against a path, and against shuffles of it. It takes
// 8 bytes for each bin, unit and shuffle.
type RateMaps struct {
	// Maps are those against the true path, and Shuffled those against each shuffle.
	Maps     *decode.RateMaps
	Shuffled []*decode.RateMaps

	bins     decode.Bins
	frame    window
	shuffles []decode.Shuffle
	late     *lateShuffles
}

// NewRateMaps returns empty maps.
func NewRateMaps(s Signal, bins decode.Bins) *RateMaps {
	return &RateMaps{Maps: decode.NewRateMaps(bins, s.Units), bins: bins, frame: newWindow(s, FrameSeconds)}
}

// SetShuffles gives the shuffles of the path. Call it before the first Add, and again after loading.
func (m *RateMaps) SetShuffles(shuffles []decode.Shuffle) {
	for m.shuffles = shuffles; len(m.Shuffled) < len(shuffles); {
		m.Shuffled = append(m.Shuffled, decode.NewRateMaps(m.bins, m.frame.Units))
	}
}

// ShuffleLate replaces SetShuffles for a path of at most these steps that is not
// known ahead. Call it before the first Add and before loading, and Finish after the last Add.
func (m *RateMaps) ShuffleLate(steps, count int, key uint64) {
	if count > 0 {
		m.late = newLateShuffles(m.bins, &m.frame, steps, m.frame.Units, count, key)
	}
}

// Finish brings the maps of late shuffles up to date.
func (m *RateMaps) Finish() {
	if m.late == nil {
		return
	}
	m.late.release(func(shuffle int, _ float64, at trajectory.Point, rates []float32) {
		if shuffle == len(m.Shuffled) {
			m.Shuffled = append(m.Shuffled, decode.NewRateMaps(m.bins, m.frame.Units))
		}
		m.Shuffled[shuffle].Add(at, m.frame.seconds(), rates)
	})
}

// Break drops the activity that has not filled a frame, as when the rat is carried elsewhere.
func (m *RateMaps) Break() { m.frame.filled = 0 }

// Add takes the activity at a step, counted from 0.
func (m *RateMaps) Add(step int, pose trajectory.Pose, activity []float32) {
	if f := &m.frame; f.add(pose, activity) {
		m.Maps.Add(f.middle.Point, f.seconds(), f.values)
		for i, shuffle := range m.shuffles {
			m.Shuffled[i].Add(shuffle.At(float64(step)*f.Dt), f.seconds(), f.values)
		}
		if m.late != nil && m.late.add(f.middle.Point, f.values...) {
			m.Finish()
		}
	}
}

// MarshalBinary saves the maps so far.
func (m *RateMaps) MarshalBinary() ([]byte, error) {
	return state.Marshal(func(c *state.Coder) {
		m.frame.saveOrLoad(c)
		m.late.saveOrLoad(c)
		c.Binary(m.Maps)
		for _, maps := range m.Shuffled {
			c.Binary(maps)
		}
	})
}

// UnmarshalBinary restores the maps.
func (m *RateMaps) UnmarshalBinary(data []byte) error {
	rest := bytes.NewReader(data)
	c := state.Reader(rest)
	m.frame.saveOrLoad(c)
	m.late.saveOrLoad(c)
	c.Binary(m.Maps)
	for m.Shuffled = nil; rest.Len() > 0 && c.Err() == nil; {
		m.Shuffled = append(m.Shuffled, decode.NewRateMaps(m.bins, m.frame.Units))
		c.Binary(m.Shuffled[len(m.Shuffled)-1])
	}
	return c.Err()
}
