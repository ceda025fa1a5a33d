// Package engine wires layers and projections into a network and steps it
// through phases.
//
// At each step the rat moves. Then, layer by layer, projections sum into the
// layer's input and the layer turns that into activity. Then the projections
// that learn do so, and the recorders read. A layer updates after those that it
// reads without delay, and otherwise in the order given. A step allocates nothing.
//
// [Network.Run] takes whole phases. [Network.Start] and [Network.Step] take them
// a step at a time, with the same results, so that a program can read and set
// activity in between.
//
// Where part of a network is feed-forward and is not learning, Run takes
// that part 16 steps ahead and passes them through its projections as one batch.
// Results do not depend on that, nor on the kernel level, the number of threads
// or where a run was interrupted.
package engine

import (
	"slices"

	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// Limits on a circuit.
const (
	MaxUnits = 1 << 27 // in a layer, and among a projection's sources
	MaxDelay = 10_000  // steps
	// MaxRegeneratedUpdates is how many steps a regenerated projection may learn
	// for. It keeps each one's activity, and replays them all at every product.
	MaxRegeneratedUpdates = 4096
)

// Circuit describes a network. One Circuit can serve many runs at once.
//
// Errors name what is at fault by a key such as projections.mossy.from.
type Circuit struct {
	Dt          float64           // seconds a step; 0 stands for 1
	Arena       *trajectory.Arena // needed by spatial layers
	Layers      []Layer
	Projections []Projection
}

// Layer is a named population. The name also keys its random draws.
type Layer struct {
	Name  string
	Units layers.Layer
}

// Projection is a named set of synapses. The name also keys its random draws.
type Projection struct {
	Name string
	// From lists the source layers, whose units are numbered on as if they were one layer.
	// LAYER.VARIABLE reads one of a layer's variables in place of its activity.
	From []string
	To   string
	// Port names the target's input, if it has several.
	Port string
	// Delay is how many steps back the sources are read. A loop needs one of at least 1.
	Delay  int
	Wiring layers.Wiring
	// Where, if not empty, is an expression that keeps only some synapses of the wiring, as in [layers.Connection].
	Where string
	// Self lets a wiring that would not connect a unit to itself do so.
	Self    bool
	Weights layers.Weights
	// Rule, if not nil, changes the weights in the phases that say so.
	Rule plasticity.Rule
	// Regenerate draws the synapses again at each use instead of storing them. The
	// results are the same. It suits networks too large for memory that see few patterns.
	Regenerate bool
}

// Check returns the error that New or Run would give for the circuit and these
// phases, without drawing any synapses.
func (c Circuit) Check(phases ...Phase) error {
	n, err := assemble(c, Options{})
	if err != nil {
		return err
	}
	if _, err = n.planAll(phases); err != nil {
		return err
	}
	return n.rehearse(phases)
}

// sized resolves the circuit. If Where thins a wiring that is large enough to
// matter, it builds the layers too, so as to count the synapses of a few targets.
func (c Circuit) sized() (*blueprint, error) {
	const manySynapses, manyUnits = 1 << 22, 1 << 22
	b, err := c.resolve()
	if err != nil || slices.ContainsFunc(b.layers, func(l *layer) bool { return l.Units > manyUnits }) ||
		!slices.ContainsFunc(b.projections, func(p *projection) bool { return p.Where != "" && p.synapses() > manySynapses }) {
		return b, err
	}
	if n, err := assemble(c, Options{}); err == nil { // Check reports any other mistake
		b = n.blueprint
	}
	return b, nil
}

// CheckSizes returns an error if the circuit is beyond the limits, whatever the
// machine. Unlike Check it allocates little.
func (c Circuit) CheckSizes() error {
	b, err := c.resolve()
	if err != nil {
		return err
	}
	return b.checkLimits()
}

// PhaseMemory estimates the bytes that the phases add to Memory. Regenerated
// projections keep the activity of every step in which they learn, and a delay
// holds more steps in a phase whose steps are shorter.
func (c Circuit) PhaseMemory(phases ...Phase) (bytes float64) {
	b, err := c.resolve()
	if err != nil {
		return 0 // Memory reports it
	}
	for _, p := range b.projections {
		steps, delay := 0, p.Delay
		for _, phase := range phases {
			delay = max(delay, min(c.delay(p.Projection, c.stepOf(phase)), MaxDelay))
			if p.Regenerate && slices.Contains(phase.Learn, p.Name) {
				steps = min(steps+phase.Steps, MaxRegeneratedUpdates)
			}
		}
		bytes += float64(float64(delay-p.Delay) * float64(4*p.shape.Sources))
		// Some rules keep one value a target, and some two.
		bytes += float64(float64(steps) * float64(4*p.shape.Sources+6*p.shape.Targets))
	}
	return bytes
}

// Memory estimates the bytes that a network of the circuit needs. It allocates
// little, so call it before Check where the sizes come from a user.
func (c Circuit) Memory() (float64, error) {
	b, err := c.sized()
	if err != nil {
		return 0, err
	}
	const vector = 4 // bytes a unit
	bytes := 0.0
	for _, l := range b.layers {
		vectors := l.activity.depth + kernels.BatchSize + len(l.Ports) + 8 + l.Vectors
		for _, s := range l.exposed {
			vectors += s.depth + kernels.BatchSize
		}
		bytes += float64(vector * float64(l.Units) * float64(vectors))
	}
	for _, p := range b.projections {
		const rows, layout = 8, 12 // bytes a synapse
		bytes += float64(vector * float64(p.shape.Sources+p.shape.Targets) * (kernels.BatchSize + 8))
		if !p.Regenerate {
			bytes += float64((rows + layout) * p.synapses())
		}
	}
	return bytes, nil
}
