package plasticity

import "github.com/ammon/ammon/kernels"

// Oja is the rule of Oja (1982):
//
//	w += Rate · post · (pre - post · w)
//
// At a small rate, the weights of a linear unit tend to the first principal
// component of inputs with zero mean, at length 1. Those of a ±1 unit are a
// running mean of post · pre.
type Oja struct {
	Rate float64 `toml:"rate" range:"[0,)" doc:"The learning rate"`
	// Normalise then scales each target's weights to sum to 1, if their sum is positive.
	Normalise bool `toml:"normalise" doc:"Scale each target's weights to sum to 1"`
}

// SetDefaults gives slow learning.
func (r *Oja) SetDefaults() { *r = Oja{Rate: 0.001} }

// Build implements Rule.
func (r Oja) Build(s Setup) (Learner, error) {
	l := &oja{float32(r.Rate), unbounded(s)}
	l.update.Keep, l.update.Normalise = make([]float32, s.Targets), r.Normalise
	return l, checkRate(r.Rate)
}

type oja struct {
	rate   float32
	update kernels.Update
}

func (l *oja) Learn(s *Step) {
	copy(l.update.Pre, s.Pre)
	for j, y := range s.Post {
		step := float32(l.rate * y)
		l.update.Post[j], l.update.Keep[j] = step, 1-float32(step*y)
	}
	s.Weights.Update(&l.update)
}
