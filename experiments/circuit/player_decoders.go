package circuit

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments/internal/film"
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

// filmReplays shows what the replay readouts decode in a phase. They add their
// decoders to it in the order of this loop, before or after it runs.
func (r *run) filmReplays(scene *film.Scene, phase int) {
	count := 0
	for _, reading := range r.readings {
		k, ok := reading.kind.(*replay)
		if !ok {
			continue
		}
		_, s, _ := k.phases(r.model, reading.selection) // the plan has checked them
		for i := 0; i < len(s.layers) && slices.Contains(s.phases, phase); i++ {
			which := count
			count++
			decoder := sync.OnceValue(func() *engine.ReplayDecoder { return recordersOf[*engine.ReplayDecoder](r.schedule[phase])[which] })
			scene.LookUpEstimate(r.estimateName(s, s.layers[i]), func(step int) (trajectory.Point, bool) { return decoder().PositionAt(step) })
		}
	}
}
