package inhibition

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
)

// Cubic is the feedback inhibition of Rolls et al. (1997), on threshold-linear
// units. With input h a unit's rate is
//
//	Gain · max(0, h + Strength · (Target - mean rate of the layer)³)
//
// In a layer whose units update together, the feedback is taken as instant: the
// mean rate is the one that gives itself.
type Cubic struct {
	Strength float64 `toml:"strength" range:"[0,)" doc:"The strength of the feedback"`     // κ in the paper; 0 for no feedback
	Target   float64 `toml:"target" range:"[0,)" doc:"The mean rate at which it vanishes"` // ã in the paper
	Gain     float64 `toml:"gain" range:"(0,)" doc:"The units' gain"`                      // g in the paper; 0 stands for 1
}

// SetDefaults gives strong feedback towards a mean rate of 0.1.
func (c *Cubic) SetDefaults() { *c = Cubic{Strength: 1000, Target: 0.1, Gain: 1} }

// Check returns an error if a parameter is out of range.
func (c Cubic) Check() error {
	for i, x := range []float64{c.Strength, c.Target, c.Gain} {
		if !(x >= 0 && x <= math.MaxFloat32) {
			return fault.Keyf([]string{"strength", "target", "gain"}[i], "must be 0 or more, not %g", x)
		}
	}
	return nil
}

// Rate returns the rate of one unit with this input, when the layer has this mean rate.
func (c Cubic) Rate(input float32, mean float64) float32 {
	return c.gain() * max(0, input+c.feedback(mean))
}

func (c Cubic) feedback(mean float64) float32 {
	d := c.Target - mean
	return float32(c.Strength * d * d * d)
}

func (c Cubic) gain() float32 {
	if c.Gain == 0 {
		return 1
	}
	return float32(c.Gain)
}

// Activity implements Inhibition. The share that fires depends on the input.
func (Cubic) Activity(int) float64 { return 1 }

// Build implements Inhibition.
func (c Cubic) Build(s Setup) (Func, error) {
	response := func(input []float32, mean float64) float64 {
		_, sum, _ := s.Kernels.Excess(input, -c.feedback(mean))
		return float64(c.gain()) * float64(sum) / float64(s.Units)
	}
	return func(activity, input []float32, _ uint64) {
		// The response falls as the mean rises, so they cross once, and bisection finds where.
		low, high := 0.0, response(input, 0)
		for i := 0; i < 200 && high-low > 0x1p-30*high; i++ {
			if middle := float64((low + high) / 2); response(input, middle) > middle {
				low = middle
			} else {
				high = middle
			}
		}
		s.Kernels.Rectify(activity, input, -c.feedback(high), c.gain())
	}, c.Check()
}
