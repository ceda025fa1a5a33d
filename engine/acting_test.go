package engine_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// corridor is a box with a unit that adds up reward, over a synapse that does too.
func corridor() engine.Circuit {
	return engine.Circuit{Dt: 0.1, Arena: must(trajectory.Box(trajectory.Point{}, 1, 1)),
		Layers: []engine.Layer{{Name: "a", Units: layers.Equations{Units: 1,
			Model: "total : state\npush = speed + jitter*(t + randn())", Constants: map[string]float64{"speed": 0.5, "jitter": 0},
			EachStep: "total += rat.reward", Output: "total"}}},
		Projections: []engine.Projection{{Name: "p", From: []string{"a"}, To: "a", Delay: 1, Wiring: layers.OneToOne{},
			Rule: plasticity.Equations{EachStep: "w += rat.reward"}}},
	}
}

func at(x, y float64) trajectory.Pose { return trajectory.Pose{Point: trajectory.Point{X: x, Y: y}} }

// seeking has trials in which the rat runs along x at 5 cm a step, from 0.1 towards a goal that begins at 0.48.
func seeking(count int, timeout float64) (engine.Phase, *engine.Outcomes) {
	outcomes := &engine.Outcomes{Trials: engine.Trials{Count: count, Timeout: timeout}}
	return engine.Phase{Name: "seek", Trials: &outcomes.Trials, Steering: engine.Steered{VX: "a.push"}, Starts: []trajectory.Pose{at(0.1, 0.5)},
		Goals: []engine.Goal{{Name: "food", At: at(0.6, 0.5).Point, Radius: 0.12, Reward: 3}}, Learn: []string{"p"}, Recorders: []engine.Recorder{outcomes}}, outcomes
}

func ExampleTrials() {
	arena, _ := trajectory.Box(trajectory.Point{}, 1, 1)
	circuit := engine.Circuit{Dt: 0.1, Arena: arena, Layers: []engine.Layer{{Name: "motor", Units: layers.Equations{Units: 1, Model: "push = 0.5"}}}}
	network, _ := engine.New(circuit, engine.Options{})
	outcomes := &engine.Outcomes{Trials: engine.Trials{Count: 1, Timeout: 10}}
	err := network.Run(context.Background(), engine.Phase{
		Name: "seek", Trials: &outcomes.Trials, Steering: engine.Steered{VX: "motor.push"}, Recorders: []engine.Recorder{outcomes},
		Starts: []trajectory.Pose{{Point: trajectory.Point{X: 0.1, Y: 0.5}}},
		Goals:  []engine.Goal{{Name: "food", At: trajectory.Point{X: 0.6, Y: 0.5}, Radius: 0.12, Reward: 1}},
	})
	fmt.Printf("%.1f s, %.1f m, %v\n", outcomes.Rows[0].Latency, outcomes.Rows[0].Path, err)
	// Output: 0.8 s, 0.4 m, <nil>
}

func TestATrialEndsAtAGoalAndItsLastStepIsLearnedFrom(t *testing.T) {
	phase, outcomes := seeking(3, 5)
	var walked path
	totals, progress := &engine.Responses{Layer: "a"}, 0
	phase.Recorders = append(phase.Recorders, &walked, totals)
	network := mustRun(t, corridor(), engine.Options{Progress: func(n int) { progress += n }}, phase)
	_, weight := network.Weights("p").Row(0)
	got := fmt.Sprintf("%d %.2f %.2f %v %v %v %d", len(walked), walked[8].X, walked[9].X, totals.Rows[7:10], walked[9].Speed, weight, progress)
	if got != "27 0.50 0.10 [[0] [3] [0]] 0 [9] 150" {
		t.Error(got)
	}
	if row := outcomes.Rows[2]; fmt.Sprintf("%.3f %.3f %v %v", row.Latency, row.Path, row.Reward, row.Arrived) != "0.800 0.400 3 true" {
		t.Error(outcomes.Rows)
	}
}

func TestATrialWithNothingToFindTimesOut(t *testing.T) {
	walled := corridor()
	square := []trajectory.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}
	walled.Arena = must(trajectory.Polygon(square, trajectory.Wall{From: at(0.57, 0.1).Point, To: at(0.57, 0.9).Point}))
	for name, c := range map[string]engine.Circuit{"no goal": corridor(), "a goal behind a wall": walled} {
		phase, outcomes := seeking(2, 2.04)
		if name == "no goal" {
			phase.Goals = nil
		}
		var walked path
		phase.Recorders = append(phase.Recorders, &walked)
		mustRun(t, c, engine.Options{}, phase)
		if row := outcomes.Rows[1]; len(walked) != 40 || row.Latency != 2.04 || row.Reward != 0 || row.Arrived {
			t.Errorf("%s: %d steps, %v", name, len(walked), outcomes.Rows)
		}
	}
}

func TestWithoutTrialsEachArrivalIsRewardedOnce(t *testing.T) {
	phase, _ := seeking(1, 1)
	// In 3.9 s the rat runs to the far wall, back to the near one, and out to 0.05. Then it goes on, into the goal again.
	phase.Trials, phase.Steps, phase.Recorders = nil, 40, nil
	phase.Steering = engine.Steered{VX: "where(rat.vx < 0, -0.5, 0.5)"}
	network := mustRun(t, corridor(), engine.Options{}, phase)
	first := fmt.Sprintf("%v %.2f", network.Activity("a"), network.Pose().X)
	phase.Name, phase.Steps, phase.Continue, phase.Starts, phase.Steering = "on", 10, true, nil, engine.Steered{VX: "0.5"}
	if err := network.Run(t.Context(), phase); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprintf("%s, %v %.2f", first, network.Activity("a"), network.Pose().X); got != "[6] 0.05, [9] 0.55" {
		t.Error(got)
	}
}

func TestStartsAreDrawnEvenly(t *testing.T) {
	phase, _ := seeking(600, 0.1)
	var walked path
	phase.Starts, phase.Recorders = []trajectory.Pose{at(0.1, 0.1), at(0.2, 0.1), at(0.3, 0.1)}, []engine.Recorder{&walked}
	mustRun(t, corridor(), engine.Options{}, phase)
	counts := map[float64]int{}
	for _, pose := range walked {
		counts[pose.X]++
	}
	for _, start := range phase.Starts {
		if n := counts[start.X]; n < 200-46 || n > 200+46 { // four standard deviations
			t.Error(counts)
		}
	}
}

func TestAClosedLoopGivesTheSameSteppedOrResumedAtEveryStep(t *testing.T) {
	loop := func() ([]engine.Phase, *engine.Outcomes) {
		phase, outcomes := seeking(6, 1.2)
		phase.Steering, phase.Constants = engine.Steered{VX: "a.push", VY: "0.3*randn()"}, []engine.Constant{{Part: "a", Name: "jitter", Value: 0.2}}
		on := engine.Phase{Name: "on", Steps: 5, Continue: true, Steering: engine.Steered{VY: "a.push"}}
		return []engine.Phase{phase, on}, outcomes
	}
	phases, want := loop()
	end := mustRun(t, corridor(), engine.Options{}, phases...).Pose()

	phases, stepped := loop()
	network := must(engine.New(corridor(), engine.Options{}))
	if stepThrough(t, network, func() {}, phases...); !reflect.DeepEqual(stepped, want) || network.Pose() != end {
		t.Errorf("stepping gives %v, not %v", stepped.Rows, want.Rows)
	}

	store, levels := &memoryStore{}, kernels.Levels()
	for attempt := 0; ; attempt++ {
		ctx, cancel := context.WithCancel(t.Context())
		store.looks, store.interrupt = 1, cancel
		phases, got := loop()
		network := must(engine.New(corridor(), engine.Options{Checkpoints: store, Kernels: levels[attempt%len(levels)]}))
		err := network.Run(ctx, phases...)
		if errors.Is(err, context.Canceled) && attempt < 100 {
			continue
		}
		if err != nil || attempt < 30 || !reflect.DeepEqual(got, want) || network.Pose() != end {
			t.Fatalf("after %d interruptions: %v, not %v; error %v", attempt, got.Rows, want.Rows, err)
		}
		break
	}
}

func TestAVelocityThatIsNotFiniteStopsTheRun(t *testing.T) {
	phase, _ := seeking(1, 5)
	phase.Steering = engine.Steered{VX: "0.01*sqrt(0.25 - t)"}
	err := must(engine.New(corridor(), engine.Options{})).Run(t.Context(), phase)
	if err == nil || !strings.Contains(err.Error(), "is not finite") || !strings.Contains(err.Error(), "t = 0.3 s") {
		t.Error(err)
	}
}
