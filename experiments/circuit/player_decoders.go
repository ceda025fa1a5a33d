package circuit

import (
	"fmt"
	"math"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/trajectory"
)

// A film shows the positions that other readouts decode in its phases.

// estimateName is what a film calls the position that a readout decodes from a layer.
func (r *run) estimateName(s selection, layer int) string {
	return fmt.Sprintf("%s (%s)", r.Layers[layer].Name, s.Name)
}

// filmTemplates has the decoder decode every frame that is filmed of its phase.
func (r *run) filmTemplates(s selection, phase int, decoder *engine.TemplateDecoder) {
	var names []string
	for _, layer := range s.layers {
		names = append(names, r.estimateName(s, layer))
	}
	for _, c := range r.cameras(phase) {
		c.Follow(decoder, names)
	}
}

// filmBayes shows each decoded position in the frames of its window, which lasts this many seconds.
func (r *run) filmBayes(s selection, p probed[*engine.BayesDecoder], window float64) {
	steps := int(max(1, math.Round(window/r.dtAt(p.phase))))
	for _, c := range r.cameras(p.phase) {
		set, others := c.AddEstimate(r.estimateName(s, p.layer)), p.recorder.OnDecode
		p.recorder.OnDecode = func(step int, at trajectory.Point) {
			if set(step-steps+1, step, at); others != nil {
				others(step, at)
			}
		}
	}
}
