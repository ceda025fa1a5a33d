package engine_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

func ExampleNetwork_Step() {
	network, err := engine.New(chain(0), engine.Options{}) // "out" hears "in", and itself at half strength
	if err == nil {
		err = network.Start(engine.Phase{Name: "closed loop", Steps: 6})
	}
	for err == nil && !network.Done() {
		if network.Activity("out")[0] < 3 { // top it up whenever it falls low
			err = network.Impose("in", []float32{8})
		}
		err = errors.Join(err, network.Step())
		fmt.Print(network.Activity("out"))
	}
	fmt.Println(err)
	// Output: [8][4][2][9][4.5][2.25]<nil>
}

func stepThrough(t *testing.T, network *engine.Network, after func(), phases ...engine.Phase) {
	t.Helper()
	err := network.Start(phases...)
	for err == nil && !network.Done() {
		err = network.Step()
		after()
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestStepsGiveTheBytesOfRun(t *testing.T) {
	c := sampler(70)
	train, test := samplerPhases(c)
	again := test
	again.Name, again.Continue = "again", false
	again.Clamps = []engine.Clamp{{Layer: "CA3", Patterns: layers.Sparse{Active: 9}, Initial: true}}
	phases, recorded := []engine.Phase{again, train, {Name: "empty", Motion: test.Motion}, test}, &engine.Responses{Layer: "CA3"}
	var stepped [][]float32
	network := must(engine.New(c, engine.Options{Seed: 3}))
	stepThrough(t, network, func() {
		stepped = append(stepped, slices.Clone(network.Activity("CA3")))
		network.SetActivity("DG", slices.Clone(network.Activity("DG"))) // which must change nothing
	}, phases...)
	for i := range phases {
		phases[i].Recorders = []engine.Recorder{recorded}
	}
	whole := mustRun(t, c, engine.Options{Seed: 3}, phases...)
	_, got := network.Weights("recurrent").Row(2)
	_, want := whole.Weights("recurrent").Row(2)
	if len(stepped) != 180 || !slices.EqualFunc(stepped, recorded.Rows, slices.Equal) || !slices.Equal(got, want) || network.Pose() != whole.Pose() {
		t.Error("activity, weights or the pose differ")
	}
	if !strings.Contains(fmt.Sprint(whole.Layouts()), string(kernels.Batch)) {
		t.Errorf("Run did not run ahead: %v", whole.Layouts())
	}
	if network.Step() == nil {
		t.Error("stepped past the end")
	}
}

func TestActivityAndVariablesCanBeSet(t *testing.T) {
	network := must(engine.New(chain(0), engine.Options{}))
	var seen []float32
	err := errors.Join(network.Start(engine.Phase{Name: "a", Steps: 3}), network.SetActivity("out", []float32{8}))
	for err == nil && !network.Done() {
		err = network.Step()
		if seen = append(seen, network.Activity("out")[0]); len(seen) == 2 {
			err = network.SetActivity("out", []float32{20})
		}
	}
	if err != nil || !slices.Equal(seen, []float32{4, 2, 10}) || network.SetActivity("out", nil) == nil || network.Impose("other", seen) == nil {
		t.Errorf("got %v, %v", seen, err)
	}

	network = must(engine.New(spikingPair(), engine.Options{}))
	err = network.Start(engine.Phase{Name: "a", Steps: 1})
	network.Variables("cell")[0].Values[0] = 50 // mV above rest
	if err = errors.Join(err, network.Step()); err != nil || network.Activity("cell")[0] != 1 {
		t.Errorf("no spike from above the threshold: %v", err)
	}
}

// spikingPair is a spike in step 1 that reaches an integrate-and-fire cell, and a rate unit that reads its potential.
func spikingPair() engine.Circuit {
	cell := layers.LIF{}
	cell.SetDefaults()
	cell.Units = 1
	rule := plasticity.STDP{PotentiationTime: 0.001, DepressionTime: 0.001, Max: 10}
	return engine.Circuit{
		Dt:     0.001,
		Layers: []engine.Layer{{Name: "source", Units: spikesAt{1}}, {Name: "cell", Units: cell}, {Name: "probe", Units: layers.Rate{Units: 1, Linear: true}}},
		Projections: []engine.Projection{
			{Name: "synapse", From: []string{"source"}, To: "cell", Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: 5}, Rule: rule},
			{Name: "electrode", From: []string{"cell.v"}, To: "probe", Delay: 1, Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: 1}},
		},
	}
}

func TestVariablesAreReadByName(t *testing.T) {
	v, probe, trace := &engine.Responses{Layer: "cell.v"}, &engine.Responses{Layer: "probe"}, &engine.Responses{Layer: "synapse.source_trace"}
	mustRun(t, spikingPair(), engine.Options{}, engine.Phase{Name: "a", Steps: 3, Recorders: []engine.Recorder{v, probe, trace}})
	// 5 mV that decay in 5 ms raise a membrane of 20 ms by (5/3)(exp(-t/20) - exp(-t/5)).
	if got := fmt.Sprintf("%.3f %.3f %.3f", v.Rows, probe.Rows, trace.Rows); got !=
		"[[-60.000] [-59.779] [-59.609]] [[-60.000] [-60.000] [-59.779]] [[0.000] [0.368] [0.135]]" {
		t.Error(got)
	}
	err := spikingPair().Check(engine.Phase{Name: "a", Recorders: []engine.Recorder{&engine.Responses{Layer: "cell.w"}}})
	if err == nil || !strings.Contains(err.Error(), "use one of v, e, i") {
		t.Error(err)
	}
}

// towardsTheCell moves the rat along x by a layer's activity.
type towardsTheCell struct{}

func (towardsTheCell) Build(s engine.SteeringSetup) (engine.SteerFunc, error) {
	cell, err := s.Variable("cell")
	activity := make([]float32, 1)
	return func(part.Moment, uint64) trajectory.Point {
		cell.Read(activity)
		return trajectory.Point{X: float64(activity[0]) / 10}
	}, err
}

// xCell is a unit whose activity is 1 less the rat's x.
type xCell struct{}

func (xCell) Traits() layers.Traits { return layers.Traits{Units: 1, Spatial: true, Sensory: true} }

func (c xCell) Build(layers.Setup) (layers.Population, error) { return c, nil }

func (xCell) Update(t *layers.Tick, activity []float32) { activity[0] = float32(1 - t.Pose.X) }

func TestThePathCanDependOnActivity(t *testing.T) {
	var walked path
	c := engine.Circuit{Arena: must(trajectory.Box(trajectory.Point{}, 1, 1)), Layers: []engine.Layer{{Name: "cell", Units: xCell{}}}}
	mustRun(t, c, engine.Options{}, engine.Phase{Name: "a", Steps: 4, Steering: towardsTheCell{}, Starts: []trajectory.Pose{{}}, Recorders: []engine.Recorder{&walked}})
	if got := fmt.Sprintf("%.3f %.3f %.3f %.3f", walked[0].X, walked[1].X, walked[2].X, walked[3].X); got != "0.000 0.100 0.190 0.271" {
		t.Error(got)
	}
}

// cancelAt is a motion that stands still, counts its steps, and cancels a context at one of them.
type cancelAt struct {
	step   int
	cancel func()
	steps  *int
}

func (c *cancelAt) Next(prev trajectory.Pose, step int, _ float64, _ uint64) trajectory.Pose {
	if *c.steps++; step == c.step {
		c.cancel()
	}
	return prev
}

func TestLookingThroughALongPathCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	c, steps := chain(0), 0
	c.Dt, c.Arena = 1e-9, must(trajectory.Box(trajectory.Point{}, 1, 1))
	network, phase := must(engine.New(c, engine.Options{})), engine.Phase{Name: "long", Steps: 1e9, Motion: &cancelAt{100, cancel, &steps}}
	phase.Recorders = []engine.Recorder{must(network.NewRateMapper(phase, engine.Probe{Layer: "out"}, must(decode.NewBins(c.Arena, 2)), 3))}
	if err := network.Run(ctx, phase); !errors.Is(err, context.Canceled) || steps > 10_000 {
		t.Errorf("%v after %d steps", err, steps)
	}
}

// cancellingWiring counts the rows that are drawn, and cancels a context at the first.
type cancellingWiring struct {
	layers.Full
	cancel func()
	rows   *int
}

func (w cancellingWiring) Build(layers.Shape, uint64) kernels.RowFunc {
	return func(int) ([]int32, []float32) {
		*w.rows++
		w.cancel()
		return nil, nil
	}
}

func TestWiringCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	rows := 0
	_, err := engine.NewContext(ctx, engine.Circuit{
		Layers:      []engine.Layer{{Name: "a", Units: layers.Rate{Units: 100}}},
		Projections: []engine.Projection{{Name: "p", From: []string{"a"}, To: "a", Delay: 1, Wiring: cancellingWiring{cancel: cancel, rows: &rows}}},
	}, engine.Options{})
	if !errors.Is(err, context.Canceled) || rows != 1 {
		t.Errorf("%v after %d rows", err, rows)
	}
}

func TestOpenFilesDoNotGrowWithPhases(t *testing.T) {
	countOpen := func() int {
		files, err := os.ReadDir("/proc/self/fd")
		if err != nil {
			t.Skip("counts files in /proc")
		}
		return len(files)
	}
	before, most := countOpen(), 0
	network := must(engine.New(chain(0), engine.Options{Progress: func(int) { most = max(most, countOpen()) }}))
	var phases []engine.Phase
	for i := range 30 {
		recording := must(network.NewRecording(engine.Probe{Layer: "out"}, 1, filepath.Join(t.TempDir(), "scratch")))
		phases = append(phases, engine.Phase{Name: fmt.Sprint(i), Steps: 2, Recorders: []engine.Recorder{recording}})
	}
	if err := network.Run(t.Context(), phases...); err != nil || most <= before || most > before+6 {
		t.Errorf("%d files were open, and then %d: %v", before, most, err)
	}
}
