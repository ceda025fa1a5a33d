// Package layers has populations of units, the patterns and cues that drive
// them, and the wiring of the projections between them.
//
// Each kind of layer is a struct of parameters that implements [Layer]. Package
// engine builds and steps them. The tags on its fields are its keys in a circuit
// file, as package experiments/circuit explains.
package layers

import (
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

// Layer describes a population. Other modules may implement it.
type Layer interface {
	// Traits allocates little, whatever the size.
	Traits() Traits
	// Build checks the parameters and returns the population for one run.
	Build(Setup) (Population, error)
}

// Traits is what the engine needs to know of a layer before it is built.
type Traits struct {
	Units int
	// Activity is roughly the share of units that are not zero at a step, with 0
	// standing for all. It guides the choice of layouts, and so affects speed only.
	Activity float64
	// Spiking says that activity is 1 at a spike and otherwise 0.
	Spiking bool
	// Sensory says that the layer takes no projections.
	Sensory bool
	// Spatial says that the layer reads the rat's pose. It needs an arena and a
	// motion, and the engine silences it while the pose is lost.
	Spatial bool
	// Ports lists the layer's separate inputs. With none it has one that is summed.
	Ports []Port
	// KeepsInput promises that Update leaves Tick.Input as it is. A port with no
	// projection then costs no time.
	KeepsInput bool
	// Bipolar says that units are +1 or -1, so that a circuit file's patterns are shown that way.
	Bipolar bool
	// Passive says that the layer is meant to be silent unless it is clamped.
	Passive bool
	// Reads names the layers whose variables it reads through Setup.Links. It updates after them.
	Reads []string
	// Vectors is how many values it keeps for each unit, if that is more than a few.
	Vectors int
}

// Port is one input of a layer, such as its excitatory synapses. A projection
// that names no port goes to the first.
type Port struct {
	Name string
	// Raw says that the layer does its own summing: it gets the port's projections
	// as Tick.Afferents.
	Raw bool
	// Recurrent makes this the port for a projection from the layer to itself that names none.
	Recurrent bool
	// ForSpikes and ForRates make this the port for a projection in a circuit file
	// that names none, and whose sources are of that kind.
	ForSpikes, ForRates bool
	// Subtracts says that a positive weight inhibits, so a negative one is a mistake.
	Subtracts bool
	// Ignored says that the layer does nothing with what the port gets.
	Ignored bool
}

// Adviser is a Layer that knows more than its traits about what is sensible for it.
type Adviser interface {
	// Advise is given the layer's name and the seconds in a step.
	Advise(name string, dt float64) Advice
}

// Advice is what a layer has to say about a step of some length.
type Advice struct {
	// Warning is a sentence for the user, or empty.
	Warning string
	// Runaway is the mean activity, in Hz for spikes, above which the layer has run away; 0 for the usual.
	Runaway float64
}

// Preparer is a Layer with work to do once for all runs, such as reading a file.
// The engine and the reader of circuit files use the layer that Prepare returns.
type Preparer interface {
	Prepare() (Layer, error)
}

// Setup is what a layer knows of its run.
type Setup struct {
	// Key seeds what is drawn once. It is unique to the seed, run and layer.
	Key     uint64
	Dt      float64           // seconds a step
	Arena   *trajectory.Arena // not nil for a spatial layer
	Kernels kernels.Level
	// Links is nil if the layer is built outside a network.
	Links *part.Links
}

// Population is a built layer.
//
// If it remembers anything between steps, other than its last activity, it is
// also a [part.Stateful]. A method State() [][]float32 does the same without names.
type Population interface {
	// Update sets every element of activity for this step.
	Update(t *Tick, activity []float32)
}

// Starter is a Population whose resting state is more than each variable's Rest.
type Starter interface {
	// Start is called when the network has come to rest, with the coming step's Key and Now.
	Start(t *Tick)
}

// Timed is a Population with variables that are computed from the time or the rat.
type Timed interface {
	// SetTime is called at every step, also at those where a clamp takes the place of Update.
	SetTime(now part.Moment)
}

// Tick is what a population sees at a step. It must not keep the slices, and may
// change only Input.
type Tick struct {
	// Step counts from the start of the phase.
	Step int
	// Rested is true at the first step after the network came to rest.
	Rested bool
	// Key seeds any random draws. It is unique to the seed, run, layer, phase and step.
	Key uint64
	// Pose is where the rat is, and Environment which of several it is in, from 0.
	Pose        trajectory.Pose
	Environment int
	Now         part.Moment
	// Learning is true if a projection into the layer learns in this phase.
	Learning bool
	// Input is the summed input: one value a unit for each port in turn.
	Input []float32
	// Previous is the layer's activity at the last step.
	Previous []float32
	// Afferents are the projections into raw ports, in the circuit's order.
	Afferents []Afferent
}

// Afferent is a projection that a layer sums itself.
type Afferent struct {
	Port    int
	Weights *kernels.Matrix
	// Source is the sources' activity as it arrives, after the projection's delay.
	Source []float32
	Gain   float32
	// Own says that Source is this layer's own activity at the last step.
	Own bool
}

// updateFunc is a population with no state.
type updateFunc func(t *Tick, activity []float32)

func (f updateFunc) Update(t *Tick, activity []float32) { f(t, activity) }
