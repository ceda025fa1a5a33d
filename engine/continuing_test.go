package engine_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// spikesAt is a unit that spikes at these steps of the run, however that is cut into phases.
type spikesAt []int

func (spikesAt) Traits() layers.Traits { return layers.Traits{Units: 1, Spiking: true} }

func (s spikesAt) Build(layers.Setup) (layers.Population, error) { return &scripted{spikes: s}, nil }

type scripted struct {
	spikes spikesAt
	time   int
}

func (s *scripted) Update(_ *layers.Tick, activity []float32) {
	if activity[0] = 0; slices.Contains(s.spikes, s.time) {
		activity[0] = 1
	}
	s.time++
}

// lostBetween loses the rat from one step up to another.
type lostBetween [2]int

func (l lostBetween) Next(_ trajectory.Pose, step int, _ float64, _ uint64) trajectory.Pose {
	return trajectory.Pose{Lost: step >= l[0] && step < l[1]}
}

func TestSTDPKeepsTimeAcrossEveryBreak(t *testing.T) {
	learn := func(name string, steps int, continues bool) engine.Phase {
		return engine.Phase{Name: name, Steps: steps, Continue: continues, Learn: []string{"synapse"}}
	}
	idle := func(steps int) engine.Phase { return engine.Phase{Name: "idle", Steps: steps, Continue: true} }
	lost, trials := learn("lost", 10100, false), learn("trials", 30, false)
	lost.Motion, trials.Trial = lostBetween{10, 10010}, 10
	// With a delay of one step, spikes in steps m and n are n - m milliseconds apart.
	up := func(ms float64) float64 { return 0.1 * math.Exp(-ms/20) }
	for name, c := range map[string]struct {
		source, target spikesAt
		phases         []engine.Phase
		want           float64
	}{
		"10 s without learning":    {spikesAt{8}, spikesAt{10011}, []engine.Phase{learn("a", 10, false), idle(10000), learn("b", 10, true)}, 0},
		"10 s lost":                {spikesAt{8}, spikesAt{10011}, []engine.Phase{lost}, 0},
		"a short break":            {spikesAt{5}, spikesAt{25}, []engine.Phase{learn("a", 10, false), idle(10), learn("b", 10, true)}, up(20)},
		"a spike in the break":     {spikesAt{15}, spikesAt{25}, []engine.Phase{learn("a", 10, false), idle(10), learn("b", 10, true)}, up(10)},
		"a pair in the break":      {spikesAt{15}, spikesAt{19}, []engine.Phase{learn("a", 10, false), idle(10), learn("b", 10, true)}, 0},
		"the run's last step":      {spikesAt{5}, spikesAt{9}, []engine.Phase{learn("a", 10, false)}, up(4)},
		"both in the last step":    {spikesAt{9}, spikesAt{9}, []engine.Phase{learn("a", 10, false)}, up(0)},
		"the source last":          {spikesAt{9}, spikesAt{5}, []engine.Phase{learn("a", 10, false)}, -up(4)},
		"before a rest":            {spikesAt{5}, spikesAt{9}, []engine.Phase{learn("a", 10, false), learn("b", 10, false)}, up(4)},
		"before more learning":     {spikesAt{5}, spikesAt{9}, []engine.Phase{learn("a", 10, false), learn("b", 10, true)}, up(4)},
		"before a break":           {spikesAt{5}, spikesAt{9}, []engine.Phase{learn("a", 10, false), idle(10)}, up(4)},
		"before the rat is lost":   {spikesAt{5}, spikesAt{9}, []engine.Phase{lost}, up(4)},
		"each trial's last step":   {spikesAt{5, 17}, spikesAt{9, 19}, []engine.Phase{trials}, up(4) + up(2)},
		"either side of a trial's": {spikesAt{8}, spikesAt{11}, []engine.Phase{trials}, 0},
	} {
		circuit := engine.Circuit{
			Dt: 0.001, Layers: []engine.Layer{{Name: "source", Units: c.source}, {Name: "target", Units: c.target}},
			Projections: []engine.Projection{{
				Name: "synapse", From: []string{"source"}, To: "target", Delay: 1, Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: 1},
				Rule: plasticity.STDP{Potentiation: 0.1, Depression: 0.1, PotentiationTime: 0.02, DepressionTime: 0.02, Max: 2},
			}},
		}
		together, apart := mustRun(t, circuit, engine.Options{}, c.phases...), mustRun(t, circuit, engine.Options{})
		for _, phase := range c.phases {
			if err := apart.Run(t.Context(), phase); err != nil {
				t.Fatal(err)
			}
		}
		for calls, network := range map[string]*engine.Network{"one call": together, "a call a phase": apart} {
			if _, got := network.Weights("synapse").Row(0); math.Abs(float64(got[0])-1-c.want) > 1e-6 {
				t.Errorf("%s, in %s: the weight changed by %.6f, want %.6f", name, calls, got[0]-1, c.want)
			}
		}
	}
}

func TestTheTraceRuleForgetsWhileItDoesNotLearn(t *testing.T) {
	circuit := engine.Circuit{
		Layers: []engine.Layer{{Name: "in", Units: layers.Input{Units: 2}}, {Name: "out", Units: layers.Rate{Units: 1, Threshold: -1}}},
		Projections: []engine.Projection{{Name: "p", From: []string{"in"}, To: "out", Wiring: layers.Full{}, Weights: layers.Weights{Base: 0.5},
			Rule: plasticity.Covariance{Rate: 0.01, Trace: 0.2}}},
	}
	network := mustRun(t, circuit, engine.Options{},
		engine.Phase{Name: "shown", Steps: 5, Learn: []string{"p"}, Clamps: []engine.Clamp{{Layer: "in", Patterns: layers.Rows{{1, 0}}}}})
	_, learnt := network.Weights("p").Row(0)
	before := learnt[0]
	err := network.Run(t.Context(), engine.Phase{Name: "wait", Steps: 1000, Continue: true}, engine.Phase{Name: "dark", Steps: 20, Continue: true, Learn: []string{"p"}})
	if _, after := network.Weights("p").Row(0); err != nil || before <= 0.5 || math.Abs(float64(after[0]-before)) > 1e-6 {
		t.Errorf("the weight went from %v to %v with no input (%v)", before, after[0], err)
	}
}

// path records where the rat was.
type path []trajectory.Pose

func (*path) Layers() []string { return nil }

func (p *path) Record(f *engine.Frame) error {
	*p = append(*p, f.Pose)
	return nil
}

func TestTheRatGoesOnInAPhaseThatContinues(t *testing.T) {
	arena := must(trajectory.Box(trajectory.Point{}, 1, 1))
	for name, motion := range map[string]func() trajectory.Motion{
		"laps":   func() trajectory.Motion { return must(trajectory.NewLaps(arena, trajectory.LapsParams{Speed: 0.2})) },
		"smooth": func() trajectory.Motion { return must(trajectory.NewSmooth(arena, 0.2, 0.1)) },
	} {
		var walked path
		var phases []engine.Phase
		for _, name := range []string{"a", "b", "c", "d"} {
			phases = append(phases, engine.Phase{Name: name, Steps: 90, Continue: true, Motion: motion(), Recorders: []engine.Recorder{&walked}})
		}
		circuit := chain(0)
		circuit.Dt, circuit.Arena = 0.01, arena
		network := mustRun(t, circuit, engine.Options{}, phases[:3]...)
		if err := network.Run(t.Context(), phases[3]); err != nil {
			t.Fatal(err)
		}
		for i := 1; i < len(walked); i++ {
			if step := arena.Distance(walked[i-1].Point, walked[i].Point); step > 0.002+1e-9 {
				t.Errorf("%s: step %d is %.3f m long, and a stride 0.002", name, i, step)
			}
		}
		for step, pose := range network.Path(phases[2]) {
			if pose != walked[180+step] {
				t.Fatalf("%s: Path gives %v at step %d, where the rat was at %v", name, pose, step, walked[180+step])
			}
		}
	}
}

func TestARunAfterACancelledOneIsWholeOrFails(t *testing.T) {
	for _, regenerate := range []bool{false, true} {
		circuit := chain(0)
		circuit.Projections[0].Regenerate = regenerate
		ctx, cancel := context.WithCancel(t.Context())
		options := engine.Options{Progress: func(int) { cancel() }}
		if regenerate { // in the middle of a step
			options = engine.Options{Regenerated: func(int) { cancel() }}
		}
		network, out := must(engine.New(circuit, options)), &engine.Responses{Layer: "out"}
		if err := network.Run(ctx, engine.Phase{Name: "first", Steps: 1000, Clamps: showing(1)}); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		err := network.Run(t.Context(), engine.Phase{Name: "second", Steps: 1000, Clamps: showing(1), Recorders: []engine.Recorder{out}})
		if regenerate && err == nil || !regenerate && (err != nil || len(out.Rows) != 1000 || out.Rows[999][0] != 2) {
			t.Errorf("regenerated: %v; %d steps, and %v", regenerate, len(out.Rows), err)
		}
	}
}

func TestAPhaseThatIsRunAgainDrawsAgain(t *testing.T) {
	circuit := engine.Circuit{Dt: 0.001, Layers: []engine.Layer{{Name: "noise", Units: layers.Poisson{Units: 200, Background: 500}}}}
	network, spikes := mustRun(t, circuit, engine.Options{}), &engine.Responses{Layer: "noise"}
	for range 3 {
		if err := network.Run(t.Context(), engine.Phase{Name: "again", Steps: 1, Recorders: []engine.Recorder{spikes}}); err != nil {
			t.Fatal(err)
		}
	}
	if rows := spikes.Rows; slices.Equal(rows[0], rows[1]) || slices.Equal(rows[1], rows[2]) || slices.Equal(rows[0], rows[2]) {
		t.Error("two calls gave the same spikes")
	}
}
