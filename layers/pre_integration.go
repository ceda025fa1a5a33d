package layers

import (
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/random"
)

// PreIntegration is a layer of rate units that compete for each input before
// they sum it. All its projections count as one set of inputs.
type PreIntegration struct {
	Units   int                       `circuit:"units"`
	Lateral inhibition.PreIntegration `toml:",inline"`
	// Inhibition, if not nil, turns the outcome into activity, as by picking winners.
	Inhibition inhibition.Inhibition `circuit:"inhibition"`
}

// SetDefaults gives the schedule of [inhibition.Ramp].
func (p *PreIntegration) SetDefaults() { *p = PreIntegration{Lateral: inhibition.Ramp()} }

// Traits implements Layer.
func (p PreIntegration) Traits() Traits {
	t := Rate{Units: p.Units, Inhibition: p.Inhibition}.Traits()
	t.Ports = []Port{{Name: "input", Raw: true}}
	return t
}

// Build implements Layer.
func (p PreIntegration) Build(s Setup) (Population, error) {
	dendrites, err := p.Lateral.Build(inhibition.Setup{Units: p.Units, Kernels: s.Kernels})
	if err != nil {
		return nil, err
	}
	somata, err := Rate{Units: p.Units, Inhibition: p.Inhibition}.Build(s)
	return updateFunc(func(t *Tick, activity []float32) {
		for _, a := range t.Afferents {
			if a.Gain != 0 {
				dendrites.Add(a.Weights, a.Source, a.Gain)
			}
		}
		dendrites.Compete(t.Input, t.Learning, random.Named(t.Key, "noise"))
		somata.Update(t, activity)
	}), err
}
