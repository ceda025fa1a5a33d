// Package parttest checks a layer or a rule against what the engine promises for
// every part: the same results for the same seed, whatever the CPU, the threads
// or the point at which a run was interrupted. Call it from a test:
//
//	if err := parttest.TestLayer(MyLayer{Units: 37}, parttest.Options{Dt: 0.001, Input: 20}); err != nil {
//		t.Fatal(err)
//	}
//
// It sees a fault only if the fault changes activity, weights or a variable, so
// give parameters under which every mechanism of the part is at work.
package parttest

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// Options says how to drive the part. Its zero value suits rates near 1.
type Options struct {
	Dt    float64 // seconds a step; 0 stands for 0.001
	Steps int     // in each of the test's phases; 0 stands for 300
	// Input is the greatest input to a layer's first port, which is random from 0
	// up to this; the other ports get a tenth of it. For a rule it is the greatest
	// starting weight. 0 stands for 1.
	Input float64
	// Spiking gives a rule spikes on both sides, in place of rates.
	Spiking bool
}

// The names of the part under test.
const layerName, ruleName = "layer", "rule"

func (o Options) withDefaults() Options {
	o.Dt, o.Steps, o.Input = cmp.Or(o.Dt, 0.001), cmp.Or(o.Steps, 300), cmp.Or(o.Input, 1)
	return o
}

// TestLayer drives a layer with noise in a small circuit, and returns what is wrong with it, if anything.
func TestLayer(layer layers.Layer, o Options) error {
	o = o.withDefaults()
	traits := layer.Traits()
	s, err := newSubject(o)
	if err != nil {
		return err
	}
	s.circuit.Layers = []engine.Layer{{Name: layerName, Units: layer}}
	ports := traits.Ports
	if len(ports) == 0 && !traits.Sensory {
		ports = []layers.Port{{}}
	}
	for i, port := range ports {
		name, scale := fmt.Sprint("noise", i), o.Input
		if i > 0 {
			scale /= 10
		}
		s.circuit.Layers = append(s.circuit.Layers, engine.Layer{Name: name, Units: noise{units: traits.Units}})
		s.circuit.Projections = append(s.circuit.Projections, engine.Projection{
			Name: name, From: []string{name}, To: layerName, Port: port.Name, Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: scale}})
	}
	s.spiking = traits.Spiking
	return s.check()
}

// TestRule lets a rule learn from noise in a small circuit, and returns what is wrong with it, if anything.
func TestRule(rule plasticity.Rule, o Options) error {
	o = o.withDefaults()
	s, err := newSubject(o)
	if err != nil {
		return err
	}
	// The sizes are no multiples of a vector's length.
	s.circuit.Layers = []engine.Layer{{Name: "source", Units: noise{53, o.Spiking}}, {Name: layerName, Units: noise{37, o.Spiking}}}
	s.circuit.Projections = []engine.Projection{{
		Name: ruleName, From: []string{"source"}, To: layerName, Delay: 1,
		Wiring: layers.Diffuse{Count: 20}, Weights: layers.Weights{Uniform: o.Input}, Rule: rule}}
	s.phase.Learn, s.spiking = []string{ruleName}, o.Spiking
	return s.check()
}

// subject is a circuit around the part under test.
type subject struct {
	circuit engine.Circuit
	phase   engine.Phase
	spiking bool // the layer says that it spikes
}

func newSubject(o Options) (*subject, error) {
	arena, err := trajectory.Box(trajectory.Point{}, 1, 1)
	if err != nil {
		return nil, err
	}
	// The rat crosses the arena a few times in a phase.
	motion, err := trajectory.NewSmooth(arena, min(3/(o.Dt*float64(o.Steps)), 1e6), 0.1)
	return &subject{circuit: engine.Circuit{Dt: o.Dt, Arena: arena}, phase: engine.Phase{Name: "test", Steps: o.Steps, Motion: motion}}, err
}

func (s *subject) check() error {
	want, err := s.run(engine.Options{}, s.phase)
	if err != nil {
		return err
	}
	if err := s.checkActivity(want); err != nil {
		return err
	}
	// A part that differs from one run to the next would fail every other check for that reason alone.
	if err := s.checkThreads(want); err != nil {
		return err
	}
	return errors.Join(s.checkKernels(want), s.checkResuming(want), s.checkRest())
}

// noise is a layer that ignores its input: uniform from 0 to 1, or spiking in a tenth of the steps.
type noise struct {
	units   int
	spiking bool
}

func (n noise) Traits() layers.Traits { return layers.Traits{Units: n.units, Spiking: n.spiking} }

func (n noise) Build(layers.Setup) (layers.Population, error) { return n, nil }

func (n noise) Update(t *layers.Tick, activity []float32) {
	draws := part.NewRandom(t.Key)
	for i := range activity {
		activity[i] = float32(draws.Uniform())
		if spikes := activity[i] < 0.1; n.spiking && spikes {
			activity[i] = 1
		} else if n.spiking {
			activity[i] = 0
		}
	}
}
