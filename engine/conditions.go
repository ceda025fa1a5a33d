package engine

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// step returns the seconds in a step of the circuit's own.
func (c Circuit) step() float64 { return cmp.Or(c.Dt, 1) }

// stepOf returns the seconds in a step of a phase.
func (c Circuit) stepOf(p Phase) float64 { return cmp.Or(p.Dt, c.step()) }

// delay returns a projection's delay in steps of dt seconds.
func (c Circuit) delay(p Projection, dt float64) int {
	if p.Delay == 0 || dt == c.step() {
		return p.Delay
	}
	return int(min(max(1, math.Round(float64(p.Delay)*c.step()/dt)), math.MaxInt32))
}

// enter gives the layers and rules a phase's step and constants, and builds its stand-ins.
func (n *Network) enter(p *plan) error {
	if p.dt != n.dt {
		n.dt = p.dt
		if err := n.buildLayers(); err != nil {
			return fault.Keyf("dt", "does not suit %v", err)
		}
		if err := n.buildRules(); err != nil {
			return fault.Keyf("dt", "does not suit %v", err)
		}
	}
	if err := n.setConstants(p.Constants); err != nil {
		return err
	}
	for i := range p.layers {
		if l := &p.layers[i]; l.standIn != nil {
			if err := n.buildStandIn(l); err != nil {
				return fault.Under("clamps."+l.name, err)
			}
		}
	}
	return nil
}

func (n *Network) buildStandIn(l *layerPlan) (err error) {
	links := &part.Links{HasRat: n.circuit.Arena != nil, Target: l.consult}
	if l.standIn.population, err = l.standIn.spec.Build(n.layerSetup(l.patternKey, links)); err != nil {
		return err
	}
	l.standIn.watchful, _ = l.standIn.population.(part.Watchful)
	if state, err := variablesOf(l.standIn.population); err != nil || len(state) > 0 {
		return fault.Inputf("a stand-in may remember nothing between steps, and %T does; use another kind of layer", l.standIn.spec)
	}
	return nil
}

// rehearse enters the phases that change the parts on a second network, so that
// a mistake in any of them is found before the first starts.
func (n *Network) rehearse(phases []Phase) error {
	if !slices.ContainsFunc(phases, Phase.changesParts) {
		return nil
	}
	second, err := assemble(n.circuit, n.options)
	if err != nil {
		return err
	}
	for _, phase := range phases {
		p := &plan{Phase: phase}
		err := second.resolvePhase(p)
		if err == nil {
			err = second.enter(p)
		}
		if err != nil {
			return fault.Under("phases."+p.Name, err)
		}
	}
	return nil
}

func (p Phase) changesParts() bool {
	return p.Dt != 0 || len(p.Constants) > 0 || slices.ContainsFunc(p.Clamps, func(c Clamp) bool { return c.StandIn != nil })
}

// tunable is a layer or a rule whose constants a phase can change, with the values that it is given.
type tunable struct {
	part.Tunable
	name   string
	values map[string]float64
}

// setConstants gives these constants their values, and all others the ones that they were built with.
func (n *Network) setConstants(changes []Constant) error {
	var parts []tunable
	for _, l := range n.layers {
		if t, ok := l.population.(part.Tunable); ok {
			parts = append(parts, tunable{t, l.name, map[string]float64{}})
		}
	}
	for _, p := range n.projections {
		if t, ok := p.learner.(part.Tunable); ok {
			parts = append(parts, tunable{t, p.Name, map[string]float64{}})
		}
	}
	for _, c := range changes {
		owner, err := ownerOf(c, parts)
		if err != nil {
			return fault.Under("constants."+c.Part, err)
		}
		owner.values[c.Name] = c.Value
	}
	for _, t := range parts {
		if err := t.SetConstants(t.values); err != nil {
			return fault.Keyf("constants."+t.name, "do not suit its equations: %v", err)
		}
	}
	return nil
}

// ownerOf returns the part that declares a constant.
func ownerOf(c Constant, parts []tunable) (tunable, error) {
	if _, err := find("layer or rule of equations called", c.Part, parts, func(t tunable) string { return t.name }); err != nil {
		return tunable{}, err
	}
	var owners []tunable
	var names []string
	for _, t := range parts {
		if t.name == c.Part {
			if names = append(names, t.Constants()...); slices.Contains(t.Constants(), c.Name) {
				owners = append(owners, t)
			}
		}
	}
	switch {
	case len(names) == 0:
		return tunable{}, fault.Keyf(c.Name, "%s has no constants; declare it among those of its equations", c.Part)
	case len(owners) == 0:
		return tunable{}, fault.Keyf(c.Name, "is not among the constants of %s; did you mean %s? They are %s", c.Part, text.Nearest(c.Name, names), strings.Join(names, ", "))
	case len(owners) > 1:
		return tunable{}, fault.Keyf(c.Name, "is a constant of both the layer and the rule called %s; rename one of them", c.Part)
	case c.Value*0 != 0:
		return tunable{}, fault.Keyf(c.Name, "must be finite, not %g", c.Value)
	}
	return owners[0], nil
}
