package treves2004

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
)

// Training is most of a run that is tested once. So points that differ
// only in their test share their trained weights through the job's shelf.

// mostSharedSynapses keeps weights that would soon fill the shelf off it.
const mostSharedSynapses = 1e6

// simulate takes a new network through the phases, or only through the test if the shelf has its weights.
func (m *model) simulate(ctx context.Context, job experiments.Job, phases []engine.Phase) (*engine.Network, error) {
	options := job.Engine()
	options.Decoupled = true
	key := m.trainingKey(job)
	var trained []byte
	if key != "" && m.Decode.Sessions == "last" && !job.Details {
		trained = job.Shelf.Get(key)
	}
	if trained != nil {
		// A checkpoint of the test alone would not fit a resumed run, which has to train.
		phases, options.Checkpoints = phases[m.Sessions:], nil
	}
	network, err := engine.NewContext(ctx, m.circuit, options)
	if err != nil {
		return nil, err
	}
	if trained != nil {
		if err := m.loadWeights(network, trained); err != nil {
			return nil, err
		}
		if job.Progress != nil {
			job.Progress(m.Sessions * m.Steps)
		}
	}
	if err := network.Run(ctx, phases...); err != nil {
		return nil, err
	}
	if key != "" && trained == nil {
		if trained, err = m.saveWeights(network); err == nil { // a test leaves them as they were
			job.Shelf.Put(key, trained)
		}
	}
	return network, err
}

// trainingKey names all that the trained weights depend on. It is empty if they are not to be shared.
func (m *model) trainingKey(job experiments.Job) string {
	if job.Shelf == nil || 2*float64(m.Grid*m.Grid)*float64(m.Perforant.FanIn+m.Collaterals.FanIn) > mostSharedSynapses {
		return ""
	}
	p, none := m.parameters, parameters{}
	p.Cue, p.Decode, p.Collaterals.Test, p.Mossy.Test = none.Cue, none.Decode, 0, 0
	text, err := json.Marshal(p)
	if err != nil { // JSON has no infinity, which the limits on a recorded path may be
		return ""
	}
	return fmt.Sprintf("%d %d %s", job.Seed, job.Run, text)
}

// plastic returns the names of the projections that learn.
func (m *model) plastic() (names []string) {
	for _, p := range m.circuit.Projections {
		if p.Rule != nil {
			names = append(names, p.Name)
		}
	}
	return names
}

func (m *model) saveWeights(network *engine.Network) ([]byte, error) {
	var saved bytes.Buffer
	for _, name := range m.plastic() {
		if err := network.Weights(name).Save(&saved); err != nil {
			return nil, err
		}
	}
	return slices.Clone(saved.Bytes()), nil // without the buffer's spare room
}

func (m *model) loadWeights(network *engine.Network, saved []byte) error {
	from := bytes.NewReader(saved)
	for _, name := range m.plastic() {
		if err := network.Weights(name).Load(from); err != nil {
			return err
		}
	}
	return nil
}
