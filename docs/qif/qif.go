// Command qif adds a kind of neuron to circuit files, from outside Ammon, and runs one:
//
//	go run . qif.toml
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/circuit"
	"github.com/ammon/ammon/experiments/sweep"
	"github.com/ammon/ammon/layers"
)

// QIF is a layer of quadratic integrate-and-fire neurons (Ermentrout and Kopell 1986):
//
//	Tau · dv/dt = v² + Current + input + Noise · white noise
//
// A unit that reaches Peak spikes, and goes on from -Peak. The tags are its keys in a circuit file.
type QIF struct {
	Units   int     `circuit:"units"`
	Tau     float64 `toml:"tau" unit:"s" range:"(0,)" doc:"The membrane's time constant"`
	Current float64 `toml:"current" doc:"A steady input; above 0 a unit fires by itself"`
	Peak    float64 `toml:"peak" range:"(0,)" doc:"The potential at which a unit spikes"`
	Noise   float64 `toml:"noise" unit:"√s" range:"[0,)" doc:"The strength of each unit's own noise"`
}

// SetDefaults gives what a file leaves out.
func (q *QIF) SetDefaults() { *q = QIF{Tau: 0.01, Peak: 20} }

// Traits implements layers.Layer.
func (q QIF) Traits() layers.Traits {
	return layers.Traits{Units: q.Units, Spiking: true, Activity: 0.002}
}

// Build implements layers.Layer. It makes the state of one run.
func (q QIF) Build(s layers.Setup) (layers.Population, error) {
	if s.Dt*q.Peak > q.Tau {
		return nil, part.KeyErrorf("peak", "%g is too high for steps of %g s; lower it or dt", q.Peak, s.Dt)
	}
	return &neurons{QIF: q, dt: s.Dt, v: make([]float32, q.Units)}, nil
}

type neurons struct {
	QIF
	dt float64
	v  []float32
}

// Variables implements part.Stateful. With it, v is reset, checkpointed and can be recorded.
func (n *neurons) Variables() []part.Variable {
	return []part.Variable{{Name: "v", Values: n.v, Rest: float32(-n.Peak)}}
}

// Update implements layers.Population, by one step of Euler's method. Every
// product is rounded by float64() before it is added, so that all CPUs agree.
func (n *neurons) Update(t *layers.Tick, spikes []float32) {
	draws := part.NewRandom(t.Key)
	for i := range n.v {
		v := float64(n.v[i])
		noise, _ := draws.Normals()
		drive := float64(v*v) + n.Current + float64(t.Input[i]) + n.Noise*noise/math.Sqrt(n.dt)
		v += float64(n.dt / n.Tau * drive)
		if spikes[i] = 0; v >= n.Peak {
			spikes[i], v = 1, -n.Peak
		}
		n.v[i] = float32(v)
	}
}

// circuits returns Ammon's circuit files with one more kind of layer.
func circuits() *experiments.Experiment {
	return circuit.ExperimentWith(circuit.LayerKind[QIF]("qif", "Quadratic integrate-and-fire units"))
}

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: qif FILE.toml [KEY=VALUE ...]")
	}
	config, err := experiments.Load(os.Args[1], circuits())
	if err == nil {
		err = config.Apply(os.Args[2:]...)
	}
	if err != nil {
		log.Fatal(err)
	}
	outcome, err := sweep.Run(context.Background(), config, sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(outcome.Headline.Cells(), "in", outcome.Dir)
}
