package layers

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
)

// spikingActivity is the share of a spiking layer that is expected to fire in a step.
const spikingActivity = 0.002

// Poisson is a layer that turns its input h into random spikes at the rate
//
//	(Background + Rate·h) · (1 + ThetaDepth·cos(2π·ThetaFrequency·t))
//
// with t counted from the start of the phase. A unit spikes in a step with
// probability rate·dt, and so at most once. A one-to-one projection of weight 1
// makes it the spiking twin of any rate layer.
type Poisson struct {
	Units          int     `circuit:"units"`
	Rate           float64 `toml:"rate" unit:"Hz" range:"[0,)" doc:"The rate for an input of 1"`
	Background     float64 `toml:"background" unit:"Hz" range:"[0,)" doc:"The rate for no input"`
	ThetaDepth     float64 `toml:"theta_depth" range:"[0,1]" doc:"The depth of the theta rhythm; 0 for none"`
	ThetaFrequency float64 `toml:"theta_frequency" unit:"Hz" range:"[0,)" doc:"The frequency of the theta rhythm"`
}

// SetDefaults gives 20 Hz for an input of 1, and no rhythm until ThetaDepth is set.
func (p *Poisson) SetDefaults() { *p = Poisson{Rate: 20, ThetaFrequency: 8} }

// Traits implements Layer.
func (p Poisson) Traits() Traits {
	return Traits{Units: p.Units, Spiking: true, Activity: spikingActivity}
}

// Advise implements Adviser.
func (p Poisson) Advise(name string, dt float64) (advice Advice) {
	if peak := (p.Background + p.Rate) * (1 + p.ThetaDepth); peak*dt > 1 {
		advice.Warning = fmt.Sprintf("Layer %s cannot reach %g Hz with one spike a step of %g s; shorten dt.", name, peak, dt)
	}
	return advice
}

// Build implements Layer.
func (p Poisson) Build(s Setup) (Population, error) {
	err := cmp.Or(notNegative("rate", p.Rate), notNegative("background", p.Background),
		fraction("theta_depth", p.ThetaDepth), notNegative("theta_frequency", p.ThetaFrequency))
	switch {
	case err != nil:
		return nil, err
	case p.Background*s.Dt > 1:
		return nil, fault.Keyf("background", "%g Hz is more than one spike a step of %g s; shorten dt", p.Background, s.Dt)
	case p.ThetaDepth > 0 && p.ThetaFrequency*s.Dt >= 0.5:
		return nil, fault.Keyf("theta_frequency", "%g Hz is too fast for steps of %g s; shorten dt", p.ThetaFrequency, s.Dt)
	}
	margin, draws, ones := make([]float32, p.Units), make([]float32, p.Units), make([]float32, p.Units)
	s.Kernels.Affine(ones, ones, 0, 1)
	return updateFunc(func(t *Tick, spikes []float32) {
		_, cycle := math.Modf(float64(float64(t.Step) * s.Dt * p.ThetaFrequency))
		exposure := s.Dt * (1 + float64(p.ThetaDepth*exact.Cos(2*math.Pi*cycle)))
		s.Kernels.Affine(margin, t.Input, float32(p.Rate*exposure), float32(p.Background*exposure))
		s.Kernels.Uniform(draws, t.Key)
		s.Kernels.AddScaled(margin, draws, -1)
		clear(spikes)
		s.Kernels.Replace(spikes, ones, margin, 0)
	}), nil
}
