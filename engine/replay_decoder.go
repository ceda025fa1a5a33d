package engine

import (
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/internal/random"
)

// ReplayDecoder is a recorder that decodes one phase by the rate maps of an earlier one.
// A rate layer's activity is read as a rate in Hz.
type ReplayDecoder struct {
	probe
	*online.Replay
}

// NewReplayDecoder returns a recorder for a phase, to be added to its Recorders. It reads
// the units of maps, which must record an earlier phase, with the bins that the settings give.
func (n *Network) NewReplayDecoder(p Phase, maps *RateMapper, settings online.ReplaySettings) (*ReplayDecoder, error) {
	units, err := n.newProbe(maps.Probe, p)
	if err != nil {
		return nil, err
	}
	replay, err := online.NewReplay(units.signal, maps.Maps(), p.Steps, random.Named(n.key, "replay shuffles"), settings)
	if err != nil {
		return nil, err
	}
	return &ReplayDecoder{units, replay}, nil
}

// Record implements Recorder.
func (r *ReplayDecoder) Record(f *Frame) error {
	r.Add(r.read(f))
	return nil
}
