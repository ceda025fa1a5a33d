package film

import (
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/trajectory"
)

// AddEstimate makes room in the frames, before there are any, for a decoded position. It returns what sets
// that position in the frames taken so far from the first to the last step.
func (s *Scene) AddEstimate(name string) func(first, last int, at trajectory.Point) {
	if len(s.Estimates) == mostEstimates {
		s.Omitted = append(s.Omitted, name)
		return func(int, int, trajectory.Point) {}
	}
	offset := estimatesAt + pointBytes*len(s.Estimates)
	s.Estimates = append(s.Estimates, name)
	return func(first, last int, at trajectory.Point) {
		size := s.frameBytes()
		for _, c := range s.Clips {
			for frame := range slices.Chunk(c.between(first, last, size), size) {
				s.appendPoint(frame[:offset], at)
			}
		}
	}
}

// LookUpEstimate is AddEstimate for a decoder that keeps its positions. At the
// end of the run, positionAt is asked for the one at each frame's step.
func (s *Scene) LookUpEstimate(name string, positionAt func(step int) (at trajectory.Point, ok bool)) {
	set := s.AddEstimate(name)
	s.lookUps = append(s.lookUps, func() {
		for _, c := range s.Clips {
			for frame := range slices.Chunk(c.Frames, s.frameBytes()) {
				if at, ok := positionAt(stepOf(frame)); ok {
					set(stepOf(frame), stepOf(frame), at)
				}
			}
		}
	})
}

// Follow has a decoder decode each frame that the camera takes. There is a name for each
// of the decoder's layers.
func (c *Camera) Follow(decoder *engine.TemplateDecoder, names []string) {
	var estimates []func(first, last int, at trajectory.Point)
	for _, name := range names {
		estimates = append(estimates, c.AddEstimate(name))
	}
	c.decoders = append(c.decoders, decoder)
	decoder.Watch(func(step int) bool { return step == c.lastFrame }, func(step, layer int, at trajectory.Point) {
		estimates[layer](step, step, at)
	})
}

// flush fills in the estimates that the scene's decoders still hold back.
func (s *Scene) flush() {
	for _, decoder := range s.decoders {
		decoder.Flush()
	}
}
