package layers

import (
	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
)

// Cue is the partial cue of Treves (2004). At every step each unit keeps its
// activity with probability Size, and otherwise takes
//
//	Noise · max(0, -ln(u / (2·Sparseness)) / 2)
//
// for a uniform u. Up to 0.5, Sparseness is that of this noise.
type Cue struct {
	Size       float64 `toml:"size" range:"[0,1]" doc:"The chance that a unit keeps its activity"`
	Noise      float64 `toml:"noise" range:"[0,)" doc:"The scale of the noise that the other units take"`
	Sparseness float64 `toml:"sparseness" range:"(0,1]" doc:"The sparseness of that noise"`
}

// SetDefaults gives a whole cue.
func (c *Cue) SetDefaults() { *c = Cue{Size: 1, Sparseness: 0.5} }

// Build checks the parameters and returns a function that degrades the activity
// of a layer in place, with draws seeded by key.
func (c Cue) Build(level kernels.Level, units int) (func(activity []float32, key uint64), error) {
	switch {
	case !(c.Size >= 0 && c.Size <= 1):
		return nil, fault.Keyf("size", "must be from 0 to 1, not %g", c.Size)
	case !finite(c.Noise) || c.Noise < 0:
		return nil, fault.Keyf("noise", "must be 0 or more, not %g", c.Noise)
	case c.Noise > 0 && !(c.Sparseness > 0 && c.Sparseness <= 1):
		return nil, fault.Keyf("sparseness", "must be above 0 and at most 1, not %g", c.Sparseness)
	}
	noise, draws := make([]float32, units), make([]float32, units)
	threshold := float32(-exact.Log(2 * c.Sparseness))
	return func(activity []float32, key uint64) {
		if c.Noise > 0 {
			level.Exponential(noise, random.At(key, 0))
			level.Rectify(noise, noise, threshold, float32(c.Noise/2))
		}
		level.Uniform(draws, random.At(key, 1))
		level.Replace(activity, noise, draws, float32(c.Size))
	}, nil
}
