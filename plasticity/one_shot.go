package plasticity

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

// OneShot is the covariance storage of attractor networks (Rolls et al. 1997),
// which stores a pattern in one step:
//
//	w += Rate · (post - Mean) · (pre - Mean)
//
// Weights have no bounds. Both activities are those of the same step, whatever
// the projection's delay, so a recurrent projection joins each pattern to itself.
// On ±1 units with a Mean of 0 it is Hopfield's rule.
type OneShot struct {
	Rate float64 `toml:"rate" range:"[0,)" doc:"The scale of what a pattern adds"`
	Mean float64 `toml:"mean" doc:"What is taken from the activity on both sides"`
	// OwnMean takes, in place of Mean, each side's mean activity at that step
	// (Vidya Janarthanam et al. 2020, eq. 4).
	OwnMean bool `toml:"own_mean" doc:"Take each side's mean activity at that step instead"`
}

// SetDefaults gives Hopfield's rule.
func (r *OneShot) SetDefaults() { *r = OneShot{Rate: 1} }

// Build implements Rule.
func (r OneShot) Build(s Setup) (Learner, error) {
	switch {
	case !(math.Abs(r.Mean) <= math.MaxFloat32):
		return nil, fault.Keyf("mean", "must be finite, not %g", r.Mean)
	case r.OwnMean && r.Mean != 0:
		return nil, fault.Keyf("mean", "has no effect with own_mean; remove one of them")
	}
	return &oneShot{r, s.Kernels, unbounded(s)}, checkRate(r.Rate)
}

type oneShot struct {
	OneShot
	level  kernels.Level
	update kernels.Update
}

func (l *oneShot) Learn(s *Step) {
	l.centre(l.update.Pre, s.Current)
	l.centre(l.update.Post, s.Post)
	l.level.Affine(l.update.Post, l.update.Post, float32(l.Rate), 0)
	s.Weights.Update(&l.update)
}

func (l *oneShot) centre(dst, activity []float32) {
	mean := float32(l.Mean)
	if l.OwnMean {
		mean = l.level.Sum(activity) / float32(len(activity))
	}
	l.level.Affine(dst, activity, 1, -mean)
}

func unbounded(s Setup) kernels.Update {
	return newUpdate(s, float32(math.Inf(-1)), float32(math.Inf(1)))
}

func checkRate(rate float64) error {
	if !(rate >= 0 && rate <= math.MaxFloat32) {
		return fault.Keyf("rate", "must be 0 or more, not %g", rate)
	}
	return nil
}
