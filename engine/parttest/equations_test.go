package parttest_test

import (
	"reflect"
	"testing"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/engine/parttest"
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
)

var (
	noisyCells = layers.Equations{Units: 37, Model: `
		dv/dt = (input + g + kick + c - v)/tau + xi : unless refractory
		dg/dt = -g/0.005
		kick = poisson(1 + 40*(i == 0) + abs(v)**0.3)
		level = layer_mean(v)*cos(t)
		c = rand() : constant`,
		Constants: map[string]float64{"tau": 0.01}, Start: map[string]string{"v": "rand()"}, Threshold: "v > 1", Reset: "v = -rand()", Refractory: 0.003}
	pairRule = plasticity.Equations{Source: "dx/dt = -x/0.02", Target: "dy/dt = -y/0.02", OnPre: "x += 1; w -= y*rand()/100", OnPost: "y += 1; w += x/100", Normalise: "l2"}
)

func TestEquationsConform(t *testing.T) {
	o := parttest.Options{Steps: 100}
	spiking := parttest.Options{Steps: 100, Spiking: true}
	rates := layers.Equations{Units: 65, Model: "dr/dt = (sigmoid(input + rat.x) - r)/0.01", Method: "rk4", Output: "r", Inhibition: inhibition.KWTA{K: 5}}
	for name, err := range map[string]error{
		"spikes": parttest.TestLayer(noisyCells, o),
		"rates":  parttest.TestLayer(rates, o),
		"pairs":  parttest.TestRule(pairRule, spiking),
		"BCM":    parttest.TestRule(plasticity.Equations{Target: "dm/dt = (post**2 - m)/0.02", Model: "dw/dt = pre*post*(post - m)"}, o),
	} {
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestEquationsStepAsTheyRunAndAllocateNothing(t *testing.T) {
	circuit := engine.Circuit{Dt: 0.001,
		Layers: []engine.Layer{{Name: "cells", Units: noisyCells}, {Name: "reader", Units: layers.Equations{Units: 1, Output: "input + cells.level"}}},
		Projections: []engine.Projection{
			{Name: "pairs", From: []string{"cells"}, To: "cells", Port: "v", Delay: 2, Wiring: layers.Full{}, Weights: layers.Weights{Expression: "rand()"}, Rule: pairRule},
			{Name: "read", From: []string{"cells.kick", "cells.level"}, To: "reader", Delay: 1, Wiring: layers.Full{}, Weights: layers.Weights{Base: 1}},
		}}
	start := func(recorders ...engine.Recorder) (*engine.Network, []engine.Phase) {
		network, err := engine.New(circuit, engine.Options{Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		return network, []engine.Phase{
			{Name: "first", Steps: 120, Trial: 50, Learn: []string{"pairs"}, Constants: []engine.Constant{{Part: "cells", Name: "tau", Value: 0.005}}},
			{Name: "second", Steps: 50, Dt: 0.0005, Recorders: recorders},
		}
	}
	ran, stepped := &engine.Responses{Layer: "reader"}, &engine.Responses{Layer: "reader"}
	network, phases := start(ran)
	if err := network.Run(t.Context(), phases...); err != nil {
		t.Fatal(err)
	}
	network, phases = start(stepped)
	err := network.Start(phases...)
	take := func(steps int) {
		for ; steps > 0 && err == nil; steps-- {
			err = network.Step()
		}
	}
	if count := testing.AllocsPerRun(1, func() { take(55) }); count > 0 {
		t.Errorf("55 steps allocate %v times", count)
	}
	if take(60); err != nil || !network.Done() || !reflect.DeepEqual(ran.Rows, stepped.Rows) {
		t.Errorf("Step gives %v and %v, and Run gives %v", err, stepped.Rows, ran.Rows)
	}
}
