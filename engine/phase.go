package engine

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/trajectory"
)

// Phase is a stretch of steps under fixed conditions, such as training or a test.
// The network starts it at rest: activity, adaptation and traces are zero, and
// only the weights remain.
type Phase struct {
	// Name keys the phase's random draws, so leaving out one phase moves no other's.
	// A name that a later call of Run uses again gets new draws.
	Name  string
	Steps int
	// Continue starts from where the last phase ended instead of from rest. If that
	// had an equal Motion, the rat goes on from where it was, too.
	Continue bool
	// Trial, if not 0, brings the network to rest again after every so many steps.
	Trial int

	// Motion moves the rat. Environment counts from 0.
	Motion      trajectory.Motion
	Environment int

	// Gains scale what projections deliver. One that is not listed has gain 1.
	Gains []Gain
	// Learn names the projections whose rules apply. They do whatever the gain.
	Learn     []string
	Clamps    []Clamp
	Cues      []Cue
	Recorders []Recorder
}

// Gain is a projection's strength in a phase.
type Gain struct {
	Projection string
	Value      float64
}

// Clamp sets a layer's activity to patterns, whatever its input: the next
// pattern at each trial or, without trials, at each step.
type Clamp struct {
	Layer    string
	Patterns layers.Patterns
	// Initial sets only the activity that each trial, or the phase, starts from,
	// and leaves the layer free.
	Initial bool
}

// Cue degrades a layer's activity at every step.
type Cue struct {
	Layer string
	layers.Cue
}

// Recorder reads the network after every step of a phase. Other modules may implement it.
//
// In a run with checkpoints it also has the methods MarshalBinary and
// UnmarshalBinary, as in package encoding.
type Recorder interface {
	// Layers names the layers that it reads.
	Layers() []string
	Record(*Frame) error
}

// Frame is what a recorder sees. It must not change or keep the slices.
type Frame struct {
	// Step counts from the start of the phase, and Time from the start of the run, in steps.
	Step, Time int
	Pose       trajectory.Pose
	// Activity has an entry for each of the recorder's layers.
	Activity [][]float32
}

// plan is a phase with its names resolved.
type plan struct {
	Phase
	leg     *leg
	layers  []layerPlan // in the order of updating
	routes  []*route    // in the circuit's order
	readers []reader
	block   int // steps between looks at the context
}

// layerPlan is a layer in one phase.
type layerPlan struct {
	*layer
	tickKey, patternKey, cueKey uint64
	clamp, initial              layers.Patterns
	degrade                     func(activity []float32, key uint64)
	routes                      []*route
	learning                    bool
	ahead                       bool // it runs a block of steps before the layers that are not
}

// route is a projection in one phase.
type route struct {
	*projection
	stepKey  uint64
	gain     float32
	learns   bool
	learnsOn bool // and so does the next phase, which continues this one
	batched  bool
}

type reader struct {
	Recorder
	layers []*layer
	frame  Frame
}

func (n *Network) plans(phases []Phase) ([]*plan, error) {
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
		if l.Spatial && l.clamp == nil && p.Motion == nil {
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

func (n *Network) resolveRecorders(p *plan) error {
	for _, recorder := range p.Recorders {
		r := reader{Recorder: recorder}
		for _, name := range recorder.Layers() {
			l, err := n.layer(name)
			if err != nil {
				return fault.Under("recorders", err)
			}
			r.layers = append(r.layers, l)
		}
		r.frame.Activity = make([][]float32, len(r.layers))
		p.readers = append(p.readers, r)
	}
	return nil
}
