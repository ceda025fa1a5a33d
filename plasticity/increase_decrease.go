package plasticity

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

// IncreaseDecrease is the pair of rules of O'Reilly and McClelland (1994): their
// increase-only rule if Decrease is 0, and otherwise their increase/decrease
// rule. A unit fires if its activity is above 0. A synapse on a target that fires changes by
//
//	+Increase  if its source fires, or with Soft  +Increase · (Max - w)
//	-Decrease  if it does not,      or with Soft  -Decrease · (w - Min)
//
// Hard bounds clip all weights, whether or not they changed.
type IncreaseDecrease struct {
	Increase float64 `toml:"increase" range:"[0,)" doc:"What a weight gains when its source and target fire"`
	Decrease float64 `toml:"decrease" range:"[0,)" doc:"What it loses when only the target does"`
	// Min and Max bound the weights. A Max of 0 stands for no upper bound.
	Min float64 `toml:"min" doc:"The lowest weight"`
	Max float64 `toml:"max" doc:"The highest weight; 0 for no bound"`
	// Soft makes the steps shrink towards the bounds. It needs a Max, and on a
	// regenerated projection equal rates.
	Soft bool `toml:"soft" doc:"Shrink the steps towards the bounds"`
}

// SetDefaults gives the increase-only rule.
func (r *IncreaseDecrease) SetDefaults() { *r = IncreaseDecrease{Increase: 0.1} }

// Build implements Rule.
func (r IncreaseDecrease) Build(s Setup) (Learner, error) {
	if err := r.check(s); err != nil {
		return nil, err
	}
	increase, decrease, low, high := float32(r.Increase), float32(r.Decrease), float32(r.Min), float32(r.Max)
	if r.Soft && increase != decrease {
		return softSteps{increase, decrease, low, high}, nil
	}
	l := &coincidence{firing: increase, silent: -decrease, update: newUpdate(s, low, high)}
	if r.Max == 0 {
		l.update.Max = float32(math.Inf(1))
	}
	if r.Soft {
		// Both steps are then w += rate · (bound - w), which is one update.
		l.firing, l.silent, l.fade = increase*high, increase*low, increase
		l.update.Keep = make([]float32, s.Targets)
		l.update.Min, l.update.Max = float32(math.Inf(-1)), float32(math.Inf(1))
	}
	return l, nil
}

func (r IncreaseDecrease) check(s Setup) error {
	for i, rate := range []float64{r.Increase, r.Decrease} {
		key := []string{"increase", "decrease"}[i]
		if !(rate >= 0 && rate <= math.MaxFloat32) {
			return fault.Keyf(key, "must be 0 or more, not %g", rate)
		}
		if r.Soft && rate > 1 {
			return fault.Keyf(key, "is a share of the way to a soft bound, so it must be at most 1, not %g", rate)
		}
	}
	switch {
	case !(math.Abs(r.Min) <= math.MaxFloat32):
		return fault.Keyf("min", "must be finite, not %g", r.Min)
	case r.Soft && r.Max == 0:
		return fault.Keyf("max", "soft bounds need one; set it")
	case r.Max != 0 && !(r.Max > r.Min && r.Max <= math.MaxFloat32):
		return fault.Keyf("max", "must be above min = %g, or 0 for no bound, not %g", r.Min, r.Max)
	case r.Soft && r.Increase != r.Decrease && s.Regenerated:
		return fault.Keyf("soft", "on a regenerated projection, increase and decrease must be equal; make them so, or store the projection")
	}
	return nil
}

func newUpdate(s Setup, low, high float32) kernels.Update {
	return kernels.Update{Pre: make([]float32, s.Sources), Post: make([]float32, s.Targets), Min: low, Max: high}
}

// coincidence changes the weights of the targets that fire, by one amount where
// the source fires too and by another where it is silent.
type coincidence struct {
	firing, silent float32
	fade           float32 // the share of itself that such a weight loses first
	threshold      float32 // if not 0, a target's input must also exceed it
	update         kernels.Update
}

func (l *coincidence) Learn(s *Step) {
	u := &l.update
	for i, pre := range s.Pre {
		u.Pre[i] = l.silent
		if pre > 0 {
			u.Pre[i] = l.firing
		}
	}
	for j, post := range s.Post {
		u.Post[j] = 0
		if post > 0 && (l.threshold == 0 || s.Input[j] > l.threshold) {
			u.Post[j] = 1
		}
	}
	for j := range u.Keep {
		u.Keep[j] = 1 - float32(l.fade*u.Post[j])
	}
	s.Weights.Update(u)
}

// softSteps is the soft rule with unequal rates, which no update can express.
type softSteps struct{ increase, decrease, low, high float32 }

func (l softSteps) Learn(s *Step) {
	for j, post := range s.Post {
		if post <= 0 {
			continue
		}
		sources, weights := s.Weights.Row(j)
		for k, i := range sources {
			rate, bound := l.decrease, l.low
			if s.Pre[i] > 0 {
				rate, bound = l.increase, l.high
			}
			weights[k] += float32(rate * (bound - weights[k]))
		}
		s.Weights.SetRow(j, weights)
	}
}
