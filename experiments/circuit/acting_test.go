package circuit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
)

// The days of four trials, from the notes on Foster et al. (2000), over 40 rats of an independent program.
func TestTheWaterMazeAgreesWithAnIndependentProgram(t *testing.T) {
	slow(t)
	for _, c := range []struct {
		settings []string
		days     []float64
	}{
		{nil, []float64{74, 58, 38, 26, 23, 19, 19, 105, 91}},
		{[]string{"phases.train.learn=[]", "phases.moved.learn=[]"}, []float64{75, 70, 69, 70, 69, 75, 70, 70, 70}},
	} {
		const rats = 40
		plan := planned(t, "water-maze", c.settings...)
		var sums, squares [9]float64
		for rat := range rats {
			result, err := plan.Run(t.Context(), experiments.Job{Seed: 1, Run: rat})
			if err != nil {
				t.Fatal(err)
			}
			latencies, _ := experiments.Summarise(result.Table).Where("readout", "escape").Column("latency_s")
			for day := range sums {
				mean := (latencies[4*day] + latencies[4*day+1] + latencies[4*day+2] + latencies[4*day+3]) / 4
				sums[day], squares[day] = sums[day]+mean, squares[day]+mean*mean
			}
		}
		for day, want := range c.days {
			// The table's own standard errors are 2.4 to 5, so each is taken as ours, or 2.4 if that is more.
			mean := sums[day] / rats
			ours := math.Sqrt((squares[day]/rats - mean*mean) / (rats - 1))
			spread := 3 * math.Hypot(ours, max(ours, 2.4))
			t.Logf("%v day %d: %.1f ± %.1f s against %g", c.settings, day+1, mean, ours, want)
			between(t, fmt.Sprint(c.settings, " day ", day+1), mean, want-spread, want+spread)
		}
	}
}

// wanderer is a rat that is steered at random, with place cells and with cells that know nothing of place.
const wanderer = `dt = 0.05
arena = {}
motion.steered = { vx = "0.3*cos(rat.heading + turning.angle)", vy = "0.3*sin(rat.heading + turning.angle)" }
layers = [
  { name = "turning", units = 1, equations.model = "angle = 0.3*randn()" },
  { name = "place", units = 64, place = { width = 0.15, peak = 20 } },
  { name = "blind", units = 64, equations = { model = "dx/dt = -x + xi", output = "10*abs(x)" } },
]
readouts = [
  { name = "maps", layers = ["place", "blind"], rate_maps.bins = 10 },
  { name = "bayes", layers = ["place", "blind"], bayes.bins = 10 },
]
`

func TestMapsAndDecodingFollowThePathThatHappened(t *testing.T) {
	slow(t)
	// The last is longer than the stretch that shuffles hold back.
	for _, length := range []string{"duration = 600", "trials = 40, timeout = 15", "duration = 1700"} {
		s := summary(t, wanderer+"phases = [{ name = 'run', "+length+" }]")
		of := func(readout, layer, measure string) float64 {
			return s.Where("readout", readout).Where("layer", layer).Mean(measure)
		}
		// The centre of the right bin, of 10 cm, is a median 4 cm away. Two random places are 51 cm apart.
		between(t, length+": error", of("bayes", "place", "median_error_cm"), 3, 6)
		between(t, length+": shuffled error", of("bayes", "place", "shuffled_error_cm"), 44, 58)
		between(t, length+": shuffled bits", of("bayes", "place", "shuffled_bits"), 0, 0.1)
		between(t, length+": bits of blind cells", of("bayes", "blind", "bits"), 0, 0.1)
		// A whole Gaussian field gives log2(area / (2πeσ²)) = 1.4 bits, and one that a wall cuts up to 2 more.
		between(t, length+": bits a spike", of("maps", "place", "bits_per_spike_corrected"), 1.3, 2.6)
		between(t, length+": bits a spike of blind cells", of("maps", "blind", "bits_per_spike_corrected"), -0.01, 0.01)
	}
}

func TestMistakesInActingNameTheKeyAndTheLine(t *testing.T) {
	const sound = `duration = 1
layers = [{ name = "a", units = 3, equations.model = "x = i" }]
arena.goals = [{ name = "food", at = [0.5, 0.5] }]
`
	// Line 1 names the experiment, so each case starts at line 5.
	const phase, trials = "[[phases]]\nname = 'p'\n", "[[phases]]\nname = 'p'\ntrials = 2\ntimeout = 1\n"
	for addition, want := range map[string]string{
		"motion.steered.vx = 'a.y'":                            "line 5, column 22: motion.steered.vx: layer a has no variable",
		"motion.steered.vx = 'a.x'":                            "line 5, column 22: motion.steered.vx: a.x may differ from unit to unit",
		"motion.steered = {}":                                  "line 5: motion.steered.vx: is missing",
		phase + "motion.steered.vy = '2^t'":                    "line 7, column 23: phases.p.motion.steered.vy:",
		phase + "trials = 2":                                   "line 5: phases.p.timeout: is missing",
		phase + "timeout = 2":                                  "line 7: phases.p.timeout: has no meaning",
		phase + "trials = 2\ntimeout = 0.001":                  "line 8: phases.p.timeout: 0.001 s must be at least a step",
		phase + "trials = 1000000\ntimeout = 1e9":              "line 8: phases.p.timeout:",
		phase + "goals = ['foot']":                             "line 7: phases.p.goals: \"foot\" is not among the arena.goals; did you mean food?",
		phase + "starts = [[2, 0]]":                            "line 7: phases.p.starts: (2, 0) is outside",
		phase + "starts = [[1]]":                               "line 7: phases.p.starts: must each be [x, y]",
		phase + "starts = [[0, 0]]\nmotion.laps = {}":          "line 7: phases.p.starts: have no meaning for laps",
		trials + "trial = 5":                                   "line 9: phases.p.trial: has no meaning",
		trials + "steps = 5":                                   "line 9: phases.p.steps: has no meaning",
		trials + "duration = 5":                                "line 9: phases.p.duration: has no meaning",
		trials + "continue = true":                             "line 9: phases.p.continue: cannot be given together with trials",
		"[[readouts]]\nname = 'r'\ntrials = {}":                "line 5: readouts.r.phases: must have trials",
		trials + "[[readouts]]\nname = 'r'\nbayes.train = 0.1": "line 11: readouts.r.bayes.train: is a share of the 2 trials",
	} {
		c, err := configure(t, sound+addition)
		if err == nil {
			_, err = c.Prepare()
		}
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q\n got %v\nwant %s", addition, err, want)
		}
	}
}

func TestTheHeadlineIsEachPhasesMeanOverItsTrials(t *testing.T) {
	// The rat needs 4 steps from one start and 8 from the other. It carries its activity nowhere, and reads no input.
	const text = `dt = 0.1
arena.goals = [{ name = "food", at = [0.9, 0.5], radius = 0.02 }]
motion.steered.vx = 1
layers = [{ name = "a", units = 1, equations.model = "x : state" }]
projections = [{ name = "p", from = "a", to = "a", delay = 1 }]
phases = [{ name = "run", trials = 20, timeout = 2, goals = ["food"], starts = [[0.5, 0.5], [0.1, 0.5]] }]
readouts = [{ name = "escape", trials = {} }]
`
	all := summary(t, text)
	near := len(slices.DeleteFunc(slices.Clone(all.Rows), func(row experiments.SummaryRow) bool { return row.Runs[0][0] > 0.6 }))
	want := (0.4*float64(near) + 0.8*float64(20-near)) / 20
	if short := headline(all); len(short.Rows) != 1 || near%20 == 0 || math.Abs(short.Mean("latency_s")-want) > 1e-9 {
		t.Errorf("%v, and %d trials from the nearer start", short.Rows, near)
	}
	if notes := strings.Join(planned(t, text).Notes, " "); !strings.Contains(notes, `port, such as "x"`) || !strings.Contains(notes, "carries nothing from layer a") {
		t.Error(notes)
	}
}
