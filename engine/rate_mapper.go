package engine

import (
	"sync"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
)

// RateMapper is a recorder that makes the rate maps of one phase: in Hz for a
// spiking layer. Beside them it makes maps against shuffles of the path, so its
// memory is 8 bytes for each bin, unit and shuffle, however long the phase.
type RateMapper struct {
	tap
	frame    window
	maps     *decode.RateMaps
	shuffles []decode.Shuffle
	shuffled []*decode.RateMaps
	// prepare makes the shuffles. It waits until the phase is run, since the path may depend on the phases before.
	prepare func()
}

// NewRateMapper returns a recorder for a phase, to be added to its Recorders.
func (n *Network) NewRateMapper(p Phase, probe Probe, bins decode.Bins, shuffles int) (*RateMapper, error) {
	t, err := n.tap(probe)
	if err != nil {
		return nil, err
	}
	if shuffles < 0 {
		return nil, fault.Keyf("shuffles", "must be 0 or more, not %d", shuffles)
	}
	m := &RateMapper{tap: t, frame: newWindow(t, n.stepsIn(frameSeconds)), maps: decode.NewRateMaps(bins, t.size)}
	m.prepare = sync.OnceFunc(func() {
		m.shuffles = n.shuffles(p, bins, shuffles)
		for range m.shuffles {
			m.shuffled = append(m.shuffled, decode.NewRateMaps(bins, t.size))
		}
	})
	return m, nil
}

// Record implements Recorder.
func (m *RateMapper) Record(f *Frame) error {
	if m.frame.add(&m.tap, f) {
		m.prepare()
		seconds := m.frame.seconds(&m.tap)
		m.maps.Add(m.frame.middle.Point, seconds, m.frame.values)
		for i, shuffle := range m.shuffles {
			m.shuffled[i].Add(shuffle.At(float64(f.Step)*m.dt), seconds, m.frame.values)
		}
	}
	return nil
}

// Maps returns the maps, with units numbered by their place in the probe.
func (m *RateMapper) Maps() *decode.RateMaps { return m.maps }

// Shuffled returns the maps against each shuffle of the path.
func (m *RateMapper) Shuffled() []*decode.RateMaps { return m.shuffled }

// ShuffledBits returns the mean of a unit's BitsPerSpike over the shuffles:
// what it has by chance. With no shuffles it is NaN.
func (m *RateMapper) ShuffledBits(unit int) float64 {
	sum := 0.0
	for _, maps := range m.shuffled {
		sum += maps.Map(unit).BitsPerSpike()
	}
	return sum / float64(len(m.shuffled))
}

// MarshalBinary saves the maps so far.
func (m *RateMapper) MarshalBinary() ([]byte, error) { return state.Marshal(m.code) }

// UnmarshalBinary restores the maps.
func (m *RateMapper) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, m.code) }

func (m *RateMapper) code(c *state.Coder) {
	m.prepare()
	m.frame.code(c)
	c.Binary(m.maps)
	for _, maps := range m.shuffled {
		c.Binary(maps)
	}
}
