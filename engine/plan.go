package engine

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
)

// plan is a phase with its names resolved.
type plan struct {
	Phase
	leg      *leg
	layers   []layerPlan // in the order of updating
	routes   []*route    // in the circuit's order
	readers  []reader
	steering reader // what a Steering reads
	block    int    // steps between looks at the context
}

// layerPlan is a layer in one phase.
type layerPlan struct {
	*layer
	tickKey, patternKey, cueKey uint64
	clamp, initial              layers.Patterns
	degrade                     func(activity []float32, key uint64)
	routes                      []*route
	stored                      signals // the variables that are read in the phase
	learning                    bool
	ahead                       bool // it runs a block of steps before the layers that are not
}

// route is a projection in one phase.
type route struct {
	*projection
	stepKey  uint64
	gain     float32
	stored   signals // the variables that are read in the phase
	learns   bool
	learnsOn bool // and so does the next phase, which continues this one
	batched  bool
}

// reader is a recorder with what it reads.
type reader struct {
	Recorder
	signals []*signal
	frame   Frame
}

func (n *Network) planAll(phases []Phase) ([]*plan, error) {
	var plans []*plan
	for i, phase := range phases {
		err := checkName(phase.Name, slices.ContainsFunc(phases[:i], func(p Phase) bool { return p.Name == phase.Name }))
		p := &plan{Phase: phase}
		if err == nil {
			err = n.resolvePhase(p)
		}
		if err != nil {
			return nil, fault.Under("phases."+phase.Name, err)
		}
		plans = append(plans, p)
	}
	var next *plan // the next phase that has any steps
	for _, p := range slices.Backward(plans) {
		for i, r := range p.routes {
			r.learnsOn = next != nil && next.Continue && next.routes[i].learns
		}
		if p.Steps > 0 {
			next = p
		}
	}
	return plans, nil
}

func (n *Network) resolvePhase(p *plan) error {
	switch {
	case p.Steps < 0:
		return fault.Keyf("steps", "must be 0 or more, not %d", p.Steps)
	case p.Trial < 0:
		return fault.Keyf("trial", "must be 0 or more steps, not %d", p.Trial)
	case p.Motion != nil && p.Steering != nil:
		return fault.Keyf("motion", "cannot be given together with steering; keep one of them")
	case p.Environment < 0:
		return fault.Keyf("environment", "must be 0 or more, not %d", p.Environment)
	}
	for _, projection := range n.projections {
		p.routes = append(p.routes, &route{projection: projection, gain: 1, stepKey: n.phaseKey(projection.key, p.Name)})
	}
	for _, l := range n.order {
		key := n.phaseKey(l.key, p.Name)
		p.layers = append(p.layers, layerPlan{layer: l, tickKey: random.At(key, 0), patternKey: random.At(key, 1), cueKey: random.At(key, 2)})
	}
	for _, resolve := range []func(*plan) error{n.resolveRoutes, n.resolveInputs, n.resolveRecorders} {
		if err := resolve(p); err != nil {
			return err
		}
	}
	for i := range p.layers {
		l := &p.layers[i]
		if l.Spatial && l.clamp == nil && p.Motion == nil && p.Steering == nil {
			return fault.Keyf("motion", "is missing, and layer %q reads the rat's position", l.name)
		}
		for _, r := range p.routes {
			if r.target == l.layer {
				l.routes, l.learning = append(l.routes, r), l.learning || r.learns
			}
		}
	}
	return nil
}

// phaseKey returns the key of a part's draws in the next phase that has this name.
func (n *Network) phaseKey(part uint64, name string) uint64 {
	key := random.Named(part, "phase "+name)
	if uses := n.uses[name]; uses > 0 {
		key = random.At(random.Named(key, "again"), uses)
	}
	return key
}

func (p *plan) route(name string) (*route, error) {
	i, err := find("projection", name, p.routes, func(r *route) string { return r.Name })
	if err != nil {
		return nil, err
	}
	return p.routes[i], nil
}

func (p *plan) layer(name string) (*layerPlan, error) {
	i, err := find("layer", name, p.layers, func(l layerPlan) string { return l.name })
	if err != nil {
		return nil, err
	}
	return &p.layers[i], nil
}

func (n *Network) resolveRoutes(p *plan) error {
	for _, g := range p.Gains {
		r, err := p.route(g.Projection)
		if err == nil && !(math.Abs(g.Value) <= math.MaxFloat32) {
			err = fault.Inputf("must be finite, not %g", g.Value)
		}
		if err != nil {
			return fault.Under("gains."+g.Projection, err)
		}
		r.gain = float32(g.Value)
	}
	for _, name := range p.Learn {
		r, err := p.route(name)
		if err != nil {
			return fault.Under("learn", err)
		}
		if r.learner == nil {
			return fault.Keyf("learn", "projection %q has no rule; give it one, or leave it out here", name)
		}
		r.learns = true
		if r.updates += min(p.Steps, MaxRegeneratedUpdates+1); r.Regenerate && r.updates > MaxRegeneratedUpdates {
			return fault.Keyf("learn", "projection %q is regenerated, so it can learn for %d steps at most; store it, or use fewer steps",
				name, MaxRegeneratedUpdates)
		}
	}
	return nil
}

func (n *Network) resolveInputs(p *plan) error {
	for _, c := range p.Clamps {
		l, err := p.layer(c.Layer)
		switch {
		case err != nil:
		case c.Patterns == nil:
			err = fault.Inputf("has no patterns; give some")
		case c.Initial:
			l.initial, err = c.Patterns, c.Patterns.Check(l.Units)
		default:
			l.clamp, err = c.Patterns, c.Patterns.Check(l.Units)
		}
		if err != nil {
			return fault.Under("clamps."+c.Layer, err)
		}
	}
	for _, c := range p.Cues {
		l, err := p.layer(c.Layer)
		if err == nil {
			l.degrade, err = c.Build(n.options.Kernels, l.Units)
		}
		if err != nil {
			return fault.Under("cues."+c.Layer, err)
		}
	}
	return nil
}

func (n *Network) resolveRecorders(p *plan) (err error) {
	for _, recorder := range p.Recorders {
		r, err := n.newReader(recorder.Layers())
		if r.Recorder = recorder; err != nil {
			return fault.Under("recorders", err)
		}
		p.readers = append(p.readers, r)
	}
	if p.Steering != nil {
		p.steering, err = n.newReader(p.Steering.Layers())
	}
	for _, s := range p.steering.signals {
		s.depth = max(s.depth, 1)
	}
	return fault.Under("motion", err)
}

func (n *Network) newReader(names []string) (r reader, err error) {
	for _, name := range names {
		s, err := n.signal(name)
		if err != nil {
			return r, err
		}
		r.signals = append(r.signals, s)
	}
	r.frame.Activity = make([][]float32, len(names))
	return r, nil
}

// needed returns those of the signals that are read in the phase. One that is
// read with a delay always is, since the next phase may continue from this one.
func (p *plan) needed(exposed signals) signals {
	return slices.DeleteFunc(slices.Clone(exposed), func(s *signal) bool {
		return s.depth == 0 &&
			!slices.ContainsFunc(p.routes, func(r *route) bool { return slices.Contains(r.sources, s) }) &&
			!slices.ContainsFunc(p.readers, func(r reader) bool { return slices.Contains(r.signals, s) })
	})
}
