package plasticity

import (
	"math"

	"github.com/ammon/ammon/kernels"
)

// PreIntegration is the rule that goes with pre-integration lateral inhibition
// (Vidya Janarthanam et al. 2020, eq. 2, after Spratling and Johnson 2002). For
// each target above the layer's mean activity,
//
//	w += Rate · (pre - mean pre) / Σ pre · (post - mean post) / Σ post
//
// after which weights are clipped at 0 and each target's are scaled to sum to 1.
// Nothing changes at a step when either sum is not positive.
type PreIntegration struct {
	Rate float64 `toml:"rate" range:"[0,)" doc:"The learning rate"`
}

// SetDefaults gives a rate of 1.
func (r *PreIntegration) SetDefaults() { r.Rate = 1 }

// Build implements Rule.
func (r PreIntegration) Build(s Setup) (Learner, error) {
	l := &preIntegration{float32(r.Rate), s.Kernels, newUpdate(s, 0, float32(math.Inf(1)))}
	l.update.Normalise = true
	return l, checkRate(r.Rate)
}

type preIntegration struct {
	rate   float32
	level  kernels.Level
	update kernels.Update
}

func (l *preIntegration) Learn(s *Step) {
	pre, post := l.level.Sum(s.Pre), l.level.Sum(s.Post)
	if !(pre > 0 && post > 0) {
		return
	}
	l.level.Affine(l.update.Pre, s.Pre, 1/pre, -1/float32(len(s.Pre)))
	l.level.Rectify(l.update.Post, s.Post, post/float32(len(s.Post)), l.rate/post)
	s.Weights.Update(&l.update)
}
