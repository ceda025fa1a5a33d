package layers

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/internal/equation"
	"github.com/ammon/ammon/internal/fault"
)

// ImposedSpikes stands in for a spiking layer that is clamped to Poisson spikes.
// A unit spikes in a step with probability Rate·dt.
type ImposedSpikes struct {
	Units int
	// Rate is an expression, in Hz, as in [Equations]. It may read the clamped layer's constants.
	Rate string
}

// Traits implements Layer.
func (s ImposedSpikes) Traits() Traits {
	rate, _ := equation.ParseExpression("rate", s.Rate) // Build reports a mistake
	return Traits{Units: s.Units, Spiking: true, Activity: spikingActivity, Sensory: true, Spatial: slices.Contains(equation.Owners(rate), equation.Rat)}
}

// Build implements Layer.
func (s ImposedSpikes) Build(setup Setup) (Population, error) {
	text, err := equation.ParseExpression("rate", s.Rate)
	if err != nil {
		return nil, err
	}
	if text == nil {
		return nil, fault.Keyf("rate", "is blank; give a number or an expression, in Hz")
	}
	p := &imposedSpikes{rates: equation.NewArray(s.Units), spikes: equation.NewArray(s.Units)}
	p.graph = equation.NewGraph(setup.Kernels.Resolve(), &p.clock, s.Units, 0)
	scope := equation.NewScope(p.graph, equation.Sources)
	scope.DefineClock(setup.Dt)
	scope.DefineRat()
	scope.DefineUnits()
	if setup.Links != nil && setup.Links.Target != nil {
		constant := constantsOnly(equation.LookupOf(setup.Links.Target))
		scope.Outside = func(name string) (*equation.Node, error) {
			v, err := constant(name)
			if err != nil {
				return nil, err
			}
			return p.graph.Read(equation.Sources, v)
		}
	}
	rate, err := scope.Evaluate("", text)
	if err != nil {
		return nil, err
	}
	p.program = p.graph.Compile(equation.Sources,
		equation.Output{Value: rate, To: p.rates}, equation.Output{Value: p.graph.Chance(p.graph.Mul(rate, p.graph.Number(setup.Dt))), To: p.spikes})
	return p, nil
}

// constantsOnly refuses the variables that change.
func constantsOnly(find equation.Lookup) equation.Lookup {
	return func(name string) (equation.Variable, error) {
		v, err := find(name)
		if err == nil && !v.Constant {
			err = fmt.Errorf("%s changes with time, and only a layer's constants can be read here; declare it as %[1]s = EXPR : constant", name)
		}
		return v, err
	}
}

type imposedSpikes struct {
	clock         equation.Clock
	graph         *equation.Graph
	program       *equation.Program
	rates, spikes []float32
}

func (p *imposedSpikes) Update(t *Tick, spikes []float32) {
	p.clock = equation.Clock{Key: t.Key, Moment: equation.Moment(t.Now)}
	p.program.Run()
	copy(spikes, p.spikes)
}

// NotFinite implements part.Watchful.
func (p *imposedSpikes) NotFinite() (variable string, unit int) {
	if unit = p.graph.FirstNotFinite(p.rates); unit >= 0 {
		return "the clamp's rate", unit
	}
	return "", 0
}
