package engine

import (
	"context"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/internal/fault"
)

// RateMapper is a recorder that makes the rate maps of one phase: in Hz for a
// spiking layer. Beside them it makes maps against shuffles of the path, so its
// memory is 8 bytes for each bin, unit and shuffle, however long the phase.
type RateMapper struct {
	probe
	pathReader
	maps     *online.RateMaps
	inTrials bool
}

// NewRateMapper returns a recorder for a phase, to be added to its Recorders.
func (n *Network) NewRateMapper(p Phase, probe Probe, bins decode.Bins, shuffles int) (*RateMapper, error) {
	units, err := n.newProbe(probe, p)
	if err != nil {
		return nil, err
	}
	if shuffles < 0 {
		return nil, fault.Keyf("shuffles", "must be 0 or more, not %d", shuffles)
	}
	m := &RateMapper{probe: units, maps: online.NewRateMaps(units.signal, bins)}
	if path := n.legOf(p); path.unforeseen() {
		m.hasRead, m.inTrials = true, path.inTrials
		m.maps.ShuffleLate(path.steps, shuffles, path.shuffleKey())
	}
	m.readPath = func(ctx context.Context) { m.maps.SetShuffles(n.legOf(p).shuffles(ctx, bins, shuffles)) }
	return m, nil
}

// Record implements Recorder.
func (m *RateMapper) Record(f *Frame) error {
	m.beginPhase(context.Background())
	m.maps.Add(f.Step, f.Pose, m.read(f))
	if m.inTrials && f.EndsTrial {
		m.maps.Break()
	}
	return nil
}

func (m *RateMapper) endPhase() error {
	m.maps.Finish()
	return nil
}

// Maps returns the maps, with units numbered by their place in the probe.
func (m *RateMapper) Maps() *decode.RateMaps { return m.maps.Maps }

// Shuffled returns the maps against each shuffle of the path.
func (m *RateMapper) Shuffled() []*decode.RateMaps { return m.maps.Shuffled }

// ShuffledBits returns the mean of a unit's BitsPerSpike over the shuffles:
// what it has by chance. With no shuffles it is NaN.
func (m *RateMapper) ShuffledBits(unit int) float64 {
	sum := 0.0
	for _, maps := range m.Shuffled() {
		sum += maps.Map(unit).BitsPerSpike()
	}
	return sum / float64(len(m.Shuffled()))
}

// MarshalBinary saves the maps so far.
func (m *RateMapper) MarshalBinary() ([]byte, error) { return m.maps.MarshalBinary() }

// UnmarshalBinary restores the maps.
func (m *RateMapper) UnmarshalBinary(data []byte) error { return m.maps.UnmarshalBinary(data) }
