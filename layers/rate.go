package layers

import (
	"math"

	"github.com/ammon/ammon/engine/part"

	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/plasticity"
)

// Rate is a layer of firing-rate units. Adaptation subtracts from the summed
// input h, and the inhibition turns the rest into activity. Without one,
// activity is max(0, h - Threshold), or h - Threshold if the layer is Linear.
type Rate struct {
	Units      int                   `circuit:"units"`
	Inhibition inhibition.Inhibition `circuit:"inhibition"`
	Threshold  float64               `toml:"threshold" doc:"What is taken from the input of a layer with no inhibition"`
	Linear     bool                  `toml:"linear" doc:"Let the activity of such a layer be negative"`
	Adaptation Adaptation            `toml:"adaptation" doc:"Firing-rate adaptation"`
}

// Adaptation is the firing-rate adaptation of Treves (2004): Strength times the
// [plasticity.Trace] of a unit's own activity is taken from its input.
type Adaptation struct {
	Strength float64 `toml:"strength" range:"[0,)" doc:"The share of a unit's recent activity that is taken from its input"`   // d in the paper; 0 for none
	Rate     float64 `toml:"rate" unit:"1/step" range:"[0,)" doc:"How fast that activity is forgotten" source:"Treves (2004)"` // of the trace, a step; β1 in the paper
}

// SetDefaults gives the paper's rate, and no adaptation until Strength is set.
func (a *Adaptation) SetDefaults() { *a = Adaptation{Rate: 0.2} }

// Traits implements Layer.
func (r Rate) Traits() Traits {
	if r.Inhibition == nil {
		return Traits{Units: r.Units}
	}
	return Traits{Units: r.Units, Activity: r.Inhibition.Activity(r.Units)}
}

// Build implements Layer.
func (r Rate) Build(s Setup) (Population, error) {
	switch a := r.Adaptation; {
	case !finite(r.Threshold):
		return nil, fault.Keyf("threshold", "must be finite, not %g", r.Threshold)
	case r.Inhibition != nil && (r.Threshold != 0 || r.Linear):
		return nil, fault.Keyf("inhibition", "sets the layer's threshold itself; remove it, or the threshold and linear settings")
	case !finite(a.Strength) || a.Strength < 0:
		return nil, fault.Keyf("adaptation.strength", "must be 0 or more, not %g", a.Strength)
	case a.Strength > 0 && !(finite(a.Rate) && a.Rate > 0):
		return nil, fault.Keyf("adaptation.rate", "must be above 0, not %g", a.Rate)
	}
	p := &rate{adaptation: float32(r.Adaptation.Strength)}
	if r.Adaptation.Strength > 0 {
		p.Trace = plasticity.NewTrace(s.Kernels, r.Units, r.Adaptation.Rate)
	}
	var err error
	switch threshold := float32(r.Threshold); {
	case r.Inhibition != nil:
		p.activate, err = r.Inhibition.Build(inhibition.Setup{Units: r.Units, Kernels: s.Kernels})
	case r.Linear:
		p.activate = func(activity, input []float32, _ uint64) { s.Kernels.Affine(activity, input, 1, -threshold) }
	default:
		p.activate = func(activity, input []float32, _ uint64) { s.Kernels.Rectify(activity, input, threshold, 1) }
	}
	return p, fault.Under("inhibition", err)
}

type rate struct {
	*plasticity.Trace
	adaptation float32
	activate   inhibition.Func
}

// Variables implements part.Stateful.
func (p *rate) Variables() []part.Variable { return p.Named("adaptation") }

func (p *rate) Update(t *Tick, activity []float32) {
	if p.Trace != nil {
		p.Add(t.Previous)
		p.AddTo(t.Input, -p.adaptation)
	}
	p.activate(activity, t.Input, t.Key)
}

// Binary is a layer of units that are 1 where a [Rate] unit with the same
// parameters would fire, and otherwise 0.
type Binary struct {
	Units      int                   `circuit:"units"`
	Inhibition inhibition.Inhibition `circuit:"inhibition"`
	Threshold  float64               `toml:"threshold" doc:"The input above which a unit fires, in a layer with no inhibition"`
}

func (b Binary) graded() Rate {
	return Rate{Units: b.Units, Inhibition: b.Inhibition, Threshold: b.Threshold}
}

// Traits implements Layer.
func (b Binary) Traits() Traits { return b.graded().Traits() }

// Build implements Layer.
func (b Binary) Build(s Setup) (Population, error) {
	graded, err := b.graded().Build(s)
	return updateFunc(func(t *Tick, activity []float32) {
		graded.Update(t, activity)
		for i, r := range activity {
			if r > 0 {
				activity[i] = 1
			}
		}
	}), err
}

// finite reports whether x is a number that a float32 can hold.
func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat32 }
