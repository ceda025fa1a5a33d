package plasticity

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
)

// LTP is the long-term potentiation of Kilborn, Lynch and Granger (1996), in
// equal steps up to a ceiling. Where source and target both fire, that is have
// activity above 0, and the target's input is above Threshold,
//
//	w = min(w + Step, Ceiling)
//
// No weight falls, except that one that starts above the ceiling is brought down to it.
type LTP struct {
	Step    float64 `toml:"step" range:"[0,)" doc:"What a weight gains when its source and target fire"`
	Ceiling float64 `toml:"ceiling" range:"(0,)" doc:"The highest weight"`
	// Threshold is the induction threshold. Set above the target's firing
	// threshold, it lets a unit fire without learning. With 0, firing is enough.
	// A clamped layer has no input, and so never passes a threshold.
	Threshold float64 `toml:"threshold" range:"[0,)" doc:"The input that a target needs in order to learn; with 0, firing is enough"`
}

// SetDefaults gives ten steps from a weight of 1 to the ceiling.
func (r *LTP) SetDefaults() { *r = LTP{Step: 0.1, Ceiling: 2} }

// CheckBounds implements BoundsChecker.
func (r LTP) CheckBounds(_, high float64) error {
	if r.Ceiling < high {
		return fault.Keyf("ceiling", "%g is below the starting weights of up to %g; raise it", r.Ceiling, high)
	}
	return nil
}

// Build implements Rule.
func (r LTP) Build(s Setup) (Learner, error) {
	switch {
	case !(r.Step >= 0 && r.Step <= math.MaxFloat32):
		return nil, fault.Keyf("step", "must be 0 or more, not %g", r.Step)
	case !(r.Ceiling > 0 && r.Ceiling <= math.MaxFloat32):
		return nil, fault.Keyf("ceiling", "must be above 0, not %g", r.Ceiling)
	case !(r.Threshold >= 0 && r.Threshold <= math.MaxFloat32):
		return nil, fault.Keyf("threshold", "must be 0 or more, not %g", r.Threshold)
	}
	return &coincidence{
		firing: float32(r.Step), threshold: float32(r.Threshold),
		update: newUpdate(s, float32(math.Inf(-1)), float32(r.Ceiling)),
	}, nil
}
