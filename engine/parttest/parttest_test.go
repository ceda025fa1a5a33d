package parttest_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/engine/parttest"
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
)

func defaults[T any, P interface {
	*T
	SetDefaults()
}](change func(*T)) T {
	var value T
	P(&value).SetDefaults()
	change(&value)
	return value
}

func TestTheBuiltInPartsConform(t *testing.T) {
	const n = 37
	for _, layer := range []layers.Layer{
		layers.Rate{Units: n, Inhibition: inhibition.ThresholdLinear{Sparseness: 0.3}, Adaptation: layers.Adaptation{Strength: 0.1, Rate: 0.2}},
		layers.Binary{Units: n, Inhibition: inhibition.KWTA{K: 4, Ties: inhibition.Independent}},
		layers.Asynchronous{Units: n, Inhibition: inhibition.Cubic{Strength: 1, Target: 0.1}},
		layers.Hopfield{Units: n, Threshold: 10, Asynchronous: true},
		layers.PreIntegration{Units: n, Lateral: inhibition.Ramp()},
		layers.Lattice{Side: 6, Sparseness: 0.5},
		layers.Array{Rows: layers.Rows{{1, 2}, {3, 4}}},
		defaults(func(l *layers.LIF) { l.Units, l.Adaptation, l.RandomStart = n, 1, true }),
		defaults(func(l *layers.Poisson) { l.Units, l.ThetaDepth = n, 0.5 }),
		defaults(func(l *layers.Place) { l.Units = n }),
		defaults(func(l *layers.Grid) { l.Units = n }),
		defaults(func(l *layers.HeadDirection) { l.Units = n }),
		defaults(func(l *layers.Speed) { l.Units = n }),
		defaults(func(l *layers.Boundary) { l.Units = 3 }),
	} {
		if err := parttest.TestLayer(layer, parttest.Options{Input: 20, Steps: 100}); err != nil {
			t.Errorf("%T: %v", layer, err)
		}
	}
	for _, rule := range []plasticity.Rule{
		plasticity.Covariance{Rate: 0.01, Trace: 0.2}, plasticity.Oja{Rate: 0.01}, plasticity.OneShot{Rate: 1, OwnMean: true},
		plasticity.IncreaseDecrease{Increase: 0.1, Decrease: 0.05, Max: 2, Soft: true}, plasticity.LTP{Step: 0.01, Ceiling: 2},
		plasticity.PreIntegration{Rate: 1}, defaults(func(*plasticity.STDP) {}),
	} {
		if err := parttest.TestRule(rule, parttest.Options{Spiking: true, Steps: 100}); err != nil {
			t.Errorf("%T: %v", rule, err)
		}
	}
}

// leaky is a layer of leaky integrators, and a rule with such a trace, with a choice of faults.
type leaky struct {
	fault  string
	level  kernels.Level
	values []float32
}

func (l leaky) Traits() layers.Traits { return layers.Traits{Units: 53, Spiking: l.fault == "spiking"} }

func (l leaky) Build(s layers.Setup) (layers.Population, error) {
	if l.level = s.Kernels; l.values == nil {
		l.values = make([]float32, 53)
	}
	return l, nil
}

func (l leaky) Variables() []part.Variable {
	switch l.fault {
	case "undeclared":
		return nil
	case "copied":
		return []part.Variable{{Name: "v", Values: slices.Clone(l.values)}}
	}
	return []part.Variable{{Name: "v", Values: l.values, Lasting: l.fault == "lasting"}}
}

func (l leaky) Update(t *layers.Tick, activity []float32) {
	l.level.Decay(l.values, t.Input, 0.9)
	copy(activity, l.values)
	switch l.fault {
	case "threads":
		activity[0] += 1e-3 * float32(runtime.GOMAXPROCS(0))
	case "random":
		activity[0] += rand.Float32()
	case "silent":
		clear(activity)
	}
}

type leakyRule struct{ fault string }

type leakyLearner struct{ leaky }

func (r leakyRule) Build(s plasticity.Setup) (plasticity.Learner, error) {
	return leakyLearner{leaky{r.fault, s.Kernels, make([]float32, s.Sources)}}, nil
}

func (l leakyLearner) Learn(s *plasticity.Step) {
	if l.level.Decay(l.values, s.Pre, 0.9); l.fault != "silent" {
		s.Weights.Update(&kernels.Update{Pre: l.values, Post: s.Post, Max: 1e9})
	}
}

func TestFaultsAreCaught(t *testing.T) {
	says := func(fault string, err error, want string) {
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", fault, err, want)
		}
	}
	for fault, want := range map[string]string{
		"": "", "lasting": "", "undeclared": "resumes from a checkpoint", "copied": "starts from rest", "silent": "nothing can be checked",
	} {
		says(fault, parttest.TestLayer(leaky{fault: fault}, parttest.Options{}), want)
		says(fault, parttest.TestRule(leakyRule{fault}, parttest.Options{}), want)
	}
	for fault, want := range map[string]string{"threads": "threads", "random": "draw only from the key", "spiking": "other than 0 and 1"} {
		says(fault, parttest.TestLayer(leaky{fault: fault}, parttest.Options{}), want)
	}
}

func ExampleTestLayer() {
	fmt.Println(parttest.TestLayer(layers.Rate{Units: 20, Threshold: 0.5}, parttest.Options{}))
	// Output: <nil>
}
