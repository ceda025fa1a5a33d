package circuit

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
)

// replayTrack is 300 cells that learn a track of 2 m, and then fire at a rate that is still to be given.
const replayTrack = `
dt = 0.005
arena = { shape = "linear_track", size = 2 }
motion.laps = { speed = 0.5 }
layers = [{ name = "cells", units = 300, equations = { model = "c = 2*rand() : constant", threshold = "c < 0" } }]
phases = [
  { name = "run", duration = 40, clamps.cells.rate = "20*exp(-(rat.x - c)**2/0.02)" },
  { name = "rest", duration = 4, dt = 0.001, clamps.cells.rate = "%s" },
]
readouts = [{ name = "replay", replay = { learn = "run", bin = 0.04 } }]
`

// fourSweeps cross the track at 4 m/s, each in the first half of a second.
const fourSweeps = "(t % 1 < 0.5) * 60*exp(-(4*(t % 1) - c)**2/0.02)"

func TestReplayOfAKnownSweep(t *testing.T) {
	dir := t.TempDir()
	s := experiments.Summarise(runOnce(t, experiments.Job{Dir: dir}, fmt.Sprintf(replayTrack, fourSweeps)).Table)
	between(t, "events", s.Mean("events"), 4, 4)
	between(t, "speed", s.Mean("speed_m_s"), 3.8, 4.2)
	between(t, "score", s.Mean("sequence_score"), 0.95, 1)
	between(t, "shuffled score", s.Mean("shuffled_score"), 0, 0.1)

	file := arrays(t, filepath.Join(dir, "replay.cells.rest.npz"), "t", "pos", "event_start", "event_end")
	if !slices.Equal(file[1].Shape, []int{200, 2}) {
		t.Fatalf("pos has the shape %v", file[1].Shape)
	}
	for i, time := range file[0].Data {
		if x, since := file[1].Row(i)[0], math.Mod(time, 1); since < 0.5 {
			between(t, "error", x-4*since, -0.1, 0.1)
		} else if !math.IsNaN(x) {
			t.Errorf("the silence at %g s decodes to %g", time, x)
		}
	}
	if got := fmt.Sprintf("%.2f %.2f", file[2].Data, file[3].Data); got != "[0.00 1.00 2.00 3.00] [0.50 1.50 2.50 3.50]" {
		t.Errorf("events start and end at %s", got)
	}

	for _, speed := range []float64{0.5, -2, 8} {
		sweep := fmt.Sprintf("60*exp(-((%g*t) %% 2 - c)**2/0.02)", speed)
		between(t, "speed over that imposed", summary(t, fmt.Sprintf(replayTrack, sweep)).Mean("speed_m_s")/math.Abs(speed), 0.95, 1.05)
	}
}

func TestReplayWithNothingToFind(t *testing.T) {
	for name, rate := range map[string]string{
		"unrelated spikes":               "5",
		"sparse spikes":                  "0.2",
		"bursts":                         "(t % 1 < 0.3) * 30",
		"a place that stands still":      "60*exp(-(1 - c)**2/0.02)",
		"a sweep through some other map": "60*exp(-(4*t % 2 - 2*i/N)**2/0.02)",
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range 5 {
				m := measureRun(t, fmt.Sprintf(replayTrack, rate), fmt.Sprint("seed=", seed))
				between(t, "events", m.Mean("events"), 0, 0)
				m.empty("speed_m_s")
				m.noted("than it does with shuffled maps")
			}
		})
	}
	for name, settings := range map[string][]string{
		"silence":               {`phases.rest.clamps.cells.rate="0"`},
		"silence while running": {`phases.run.clamps.cells.rate="0"`},
		"only one bin visited":  {"motion.laps.speed=0.0001"},
	} {
		t.Run(name, func(t *testing.T) {
			m := measureRun(t, fmt.Sprintf(replayTrack, fourSweeps), settings...)
			between(t, "events", m.Mean("events"), 0, 0)
			m.empty("speed_m_s", "sequence_score", "shuffled_score")
			m.noted("nothing was decoded")
		})
	}
}

// Place cells follow the rat, so a fast rat is a sweep of known speed.
func TestReplayOfRatesInTwoDimensions(t *testing.T) {
	for shape, laps := range map[string]string{
		"box":        "{ speed = 2, route = [[0.1, 0.1], [0.9, 0.9]], one_way = true }",
		"torus":      "{ speed = 2 }",
		"ring_track": "{ speed = 2 }",
	} {
		motion := "motion.smooth.speed = 0.5"
		if shape == "ring_track" {
			motion = "motion.laps.speed = 0.5"
		}
		s := summary(t, fmt.Sprintf(`
dt = 0.02
arena.shape = %q
layers = [{ name = "cells", units = 100, place.width = 0.1 }]
phases = [{ name = "run", duration = 600, %s }, { name = "fast", duration = 2, dt = 0.002, motion.laps = %s }]
readouts = [{ name = "replay", replay = { learn = "run", bins = 25 } }]`, shape, motion, laps))
		between(t, shape+": speed", s.Mean("speed_m_s"), 1.8, 2.2)
		between(t, shape+": score", s.Mean("sequence_score"), 0.9, 1)
	}
}

func TestReplayResumesWithTheSameBytes(t *testing.T) {
	plan := planned(t, fmt.Sprintf(replayTrack, fourSweeps), "phases.run.duration=8", "phases.rest.duration=1.5")
	finish := func(job experiments.Job) map[string]string {
		job.Dir, job.Details = t.TempDir(), true
		result, err := experiments.Result{}, errCrash
		for errors.Is(err, errCrash) {
			result, err = plan.Run(context.Background(), job)
		}
		if err != nil {
			t.Fatal(err)
		}
		return outputs(t, result, job.Dir)
	}
	store := &crashes{}
	if want, got := finish(experiments.Job{}), finish(experiments.Job{Checkpoints: store}); !maps.Equal(got, want) || store.asked < 100 {
		t.Errorf("after %d looks at the checkpoint: %s, want %s", store.asked, got["table"], want["table"])
	}
}

func TestReplayRefusesWhatItCannotDecode(t *testing.T) {
	for setting, want := range map[string]string{
		`readouts.replay.replay.learn=""`:     "readouts.replay.replay.learn: is missing",
		`readouts.replay.replay.learn="runs"`: "did you mean run?",
		`readouts.replay.replay.learn="rest"`: "is the last phase",
		`readouts.replay.phases=["run"]`:      `readouts.replay.phases: "run" does not come after`,
		"readouts.replay.replay.window=5":     "readouts.replay.replay.window: must be above 0 and at most the 4 s",
		"phases.rest.duration=1e5":            "more than 1000000 windows",
	} {
		c, err := configure(t, fmt.Sprintf(replayTrack, "1"), setting)
		if err == nil {
			_, err = c.Prepare()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", setting, err, want)
		}
	}
}
