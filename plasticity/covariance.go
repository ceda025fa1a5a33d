package plasticity

import (
	"math"

	"github.com/ammon/ammon/engine/part"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

// Covariance is the rule of Treves (2004):
//
//	w += (Rate / fan-in) · post · (pre - mean of pre over the sources)
//
// after which weights are clipped at 0 and each target's are scaled to sum to 1.
type Covariance struct {
	Rate float64 `toml:"rate" range:"[0,)" doc:"The learning rate, which is divided by the fan-in"`
	// Trace, if not 0, makes it the trace rule: pre is then the [Trace] of the
	// arriving activity, at this rate a step.
	Trace float64 `toml:"trace" unit:"1/step" range:"[0,)" doc:"The rate of the sources' trace; 0 for none"`
}

// SetDefaults gives slow learning with no trace.
func (c *Covariance) SetDefaults() { *c = Covariance{Rate: 0.001} }

// Build implements Rule.
func (c Covariance) Build(s Setup) (Learner, error) {
	if !(c.Rate >= 0 && c.Rate <= math.MaxFloat32) {
		return nil, fault.Keyf("rate", "must be 0 or more, not %g", c.Rate)
	}
	if !(c.Trace >= 0 && c.Trace <= math.MaxFloat32) {
		return nil, fault.Keyf("trace", "must be 0 or more, not %g", c.Trace)
	}
	l := &covariance{level: s.Kernels, rate: float32(c.Rate / max(s.FanIn, 1)), update: kernels.Update{
		Pre: make([]float32, s.Sources), Post: make([]float32, s.Targets), Max: float32(math.Inf(1)), Normalise: true}}
	if c.Trace > 0 {
		l.Trace = NewTrace(s.Kernels, s.Sources, c.Trace)
	}
	return l, nil
}

type covariance struct {
	*Trace
	level  kernels.Level
	rate   float32
	update kernels.Update
}

func (l *covariance) Learn(s *Step) {
	pre := s.Pre
	if l.Trace != nil {
		l.Add(s.Pre)
		pre = l.update.Pre
		clear(pre)
		l.AddTo(pre, 1)
	}
	l.level.Affine(l.update.Pre, pre, 1, -l.level.Sum(pre)/float32(len(pre)))
	l.level.Affine(l.update.Post, s.Post, l.rate, 0)
	s.Weights.Update(&l.update)
}

// Observe implements Observer.
func (l *covariance) Observe(s *Step) {
	if l.Trace != nil {
		l.Add(s.Pre)
	}
}

// Variables implements part.Stateful.
func (l *covariance) Variables() []part.Variable { return l.Named("trace") }
