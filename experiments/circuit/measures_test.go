package circuit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/testenv"
)

// measured is one run's results and notes.
type measured struct {
	*experiments.Summary
	t     *testing.T
	notes []string
}

func measureRun(t *testing.T, text string, settings ...string) measured {
	t.Helper()
	result := runOnce(t, experiments.Job{}, text, settings...)
	return measured{experiments.Summarise(result.Table), t, result.Notes}
}

func (m measured) where(label, value string) measured {
	m.Summary = m.Where(label, value)
	return m
}

func (m measured) noted(text string) {
	m.t.Helper()
	if !slices.ContainsFunc(m.notes, func(note string) bool { return strings.Contains(note, text) }) {
		m.t.Errorf("no note says %q: %q", text, m.notes)
	}
}

func (m measured) empty(columns ...string) {
	m.t.Helper()
	for _, column := range columns {
		if !slices.Contains(m.Measures, column) || len(m.Rows) == 0 || !math.IsNaN(m.Mean(column)) {
			m.t.Errorf("%s = %v, want an empty cell", column, m.Mean(column))
		}
	}
}

const twoPhases = `
dt = 0.02
duration = 600
arena = { shape = "box" }
motion.forager = { wall_distance = 0.15 }
phases = [{ name = "first" }, { name = "second" }]
readouts = [{ name = "maps", rate_maps = {} }]
`

func TestMapsWithNothingToFind(t *testing.T) {
	slow(t)
	m := measureRun(t, twoPhases+`layers = [
		{ name = "noisy", units = 200, poisson = { background = 1 } },
		{ name = "sparse", units = 200, poisson = { background = 0.01 } },
		{ name = "flat", units = 3, rate = { threshold = -0.3 } },
		{ name = "silent", units = 3 }]`).where("phase", "second")
	for _, layer := range []string{"noisy", "sparse", "flat", "silent"} {
		m.where("layer", layer).empty("fields", "field_cm2", "grid_spacing_cm", "shift_x_cm", "shift_y_cm")
	}
	noisy := m.where("layer", "noisy")
	between(t, "corrected information", noisy.Mean("bits_per_spike_corrected"), -0.02, 0.02)
	between(t, "grid score", noisy.Mean("grid_score"), -0.4, 0.1)
	between(t, "map correlation", noisy.Mean("map_correlation"), -0.05, 0.05)
	between(t, "information of a flat map", m.where("layer", "flat").Mean("bits_per_spike"), -1e-6, 1e-6)
	m.where("layer", "flat").empty("grid_score", "map_correlation")
	m.where("layer", "silent").empty("bits_per_spike", "sparsity", "grid_score", "map_correlation")
	for _, why := range []string{"no unit fired", "no unit has a field", "no map repeats", "maps are flat"} {
		m.noted(why)
	}
}

// A Gaussian of width σ is above a fifth of its peak over 2π σ² ln 5, and carries
// log2(area / (2π e σ²)) bits a spike if the area is visited evenly.
func TestMapsOfKnownFields(t *testing.T) {
	slow(t)
	m := measureRun(t, `dt = 0.02
		duration = 600
		arena = { shape = "torus" }
		motion.smooth = { speed = 0.3 }
		phases = [{ name = "first" }, { name = "second" }]
		layers = [{ name = "place", units = 50, place = { width = 0.1 } }]
		readouts = [{ name = "maps", rate_maps = { bin = 0.0125 } }]`).where("phase", "second")
	between(t, "fields", m.Mean("fields"), 1, 1)
	between(t, "area over the true one", m.Mean("field_cm2")/(2*math.Pi*100*math.Log(5)), 0.96, 1.06)
	between(t, "information less the true one", m.Mean("bits_per_spike")-math.Log2(1/(2*math.Pi*math.E*0.01)), -0.1, 0.1)
	between(t, "map correlation", m.Mean("map_correlation"), 0.99, 1)
	between(t, "shift", math.Hypot(m.Mean("shift_x_cm"), m.Mean("shift_y_cm")), 0, 0.2)
	m.empty("grid_spacing_cm")

	grid := measureRun(t, twoPhases+`layers = [{ name = "grid", units = 10, grid = { spacing = [0.4] } }]`, "readouts.maps.rate_maps.bin=0.025")
	between(t, "grid score", grid.Mean("grid_score"), 1, 2)
	between(t, "grid spacing", grid.Mean("grid_spacing_cm"), 39, 41)
}

// recorded returns the keys for a path that is given as a function of time.
func recorded(t *testing.T, seconds float64, at func(t float64) (x, y float64)) string {
	var path strings.Builder
	for i := 0.0; i <= 50*seconds; i++ {
		x, y := at(i / 50)
		fmt.Fprintf(&path, "%g,%g,%g\n", i/50, x, y)
	}
	return fmt.Sprintf("dt = 0.02\ntrajectory.file = %q\n", testenv.File(t, path.String()))
}

// The same activity is played on laps that start 10 cm further on.
func TestAKnownShift(t *testing.T) {
	var rows strings.Builder
	for step := range 100 {
		fmt.Fprintln(&rows, math.Exp(-math.Pow(float64(step-40)/5, 2)))
	}
	m := measureRun(t, fmt.Sprintf(`dt = 0.02
		duration = 100
		arena = { shape = "linear_track", size = 1.2, width = 0.01 }
		layers = [{ name = "played", array = { file = %q } }]
		phases = [
			{ name = "first", motion.laps = { speed = 0.5, route = [[0.005, 0.005], [1.005, 0.005]], one_way = true } },
			{ name = "second", motion.laps = { speed = 0.5, route = [[0.105, 0.005], [1.105, 0.005]], one_way = true } }]
		readouts = [{ name = "maps", rate_maps = { bin = 0.02 } }]`, testenv.File(t, rows.String()))).where("phase", "second")
	between(t, "shift along", m.Mean("shift_x_cm"), 9.9, 10.1)
	between(t, "shift across", m.Mean("shift_y_cm"), -1e-9, 1e-9)
}

func TestDecodingWithNothingToFind(t *testing.T) {
	for _, place := range []string{
		`arena.shape = "torus"` + "\nmotion.laps.speed = 0.2", `arena.shape = "torus"`, `arena.shape = "circle"`, `arena.shape = "ring_track"`,
	} {
		m := measureRun(t, place+`
			dt = 0.02
			duration = 300
			layers = [{ name = "silent", units = 10 }, { name = "spikes", units = 30, poisson = { background = 10 } }, { name = "noisy", units = 30 }]
			projections = [{ name = "noise", from = "spikes", to = "noisy", wiring = "one_to_one" }]
			readouts = [{ name = "templates", layers = ["silent", "noisy"], templates = {} }, { name = "bayes", bayes = {} }]`)
		for _, row := range m.Rows {
			one := experiments.Summary{Labels: m.Labels, Measures: m.Measures, Rows: []experiments.SummaryRow{row}}
			between(t, fmt.Sprint(place, row.Labels), one.Mean("bits"), 0, 0.15)
		}
		between(t, place+": shuffled", m.Where("readout", "bayes").Mean("shuffled_bits"), 0, 0.15)
		m.empty("metric_content")
		m.noted("metric_content is left empty")
	}
}

func TestTemplatesAreMadeWithThePhasesClamps(t *testing.T) {
	m := measureRun(t, fmt.Sprintf(`arena = {}
		units = 100
		layers = [{ name = "place", place = {} }, { name = "context", input = {} }, { name = "gated", rate.threshold = 1 }]
		projections = [{ name = "a", from = "place", to = "gated", wiring = "one_to_one" }, { name = "b", from = "context", to = "gated", wiring = "one_to_one" }]
		patterns = [{ name = "on", file = %q }]
		phases = [{ name = "test", duration = 60, clamps.context.patterns = "on" }]
		readouts = [{ name = "templates", layers = ["place", "gated"], templates.bins = 10 }]`, testenv.File(t, strings.Repeat("1,", 99)+"1\n")))
	between(t, "place", m.Where("layer", "place").Mean("correct"), 0.9, 1)
	between(t, "gated less place", m.Where("layer", "gated").Mean("correct")-m.Where("layer", "place").Mean("correct"), -0.005, 0.005)
}

func TestRecallOfNothingAndOfEverything(t *testing.T) {
	const circuit = `layers = [{ name = "shown", units = 500, input = {} }]
		patterns = [{ name = "stored", count = 50, sparse.active = 100 }, { name = "other", count = 50, sparse.active = 100 }]
		phases = [{ name = "test", steps = 50, clamps.shown.patterns = "stored" }]
		readouts = [{ name = "same", recall.patterns = "stored" }, { name = "unrelated", recall.patterns = "other" }]`
	m := measureRun(t, circuit)
	between(t, "the same patterns", m.Where("readout", "same").Mean("correlation"), 1-1e-9, 1+1e-9)
	between(t, "other patterns", m.Where("readout", "unrelated").Mean("correlation"), -0.025, 0.025) // 4 standard errors
	unfinished := measureRun(t, circuit, "phases.test.trial=60")
	unfinished.empty("correlation")
	unfinished.noted("no trial ends")
	measureRun(t, circuit, "patterns.other.sparse.active=500").where("readout", "unrelated").empty("correlation")
}

// backAndForth returns a path along 1 m at 0.25 m/s, which is not tracked between two times.
func backAndForth(lostFrom, lostTo float64) func(float64) (x, y float64) {
	return func(t float64) (x, y float64) {
		if t > lostFrom && t < lostTo {
			return math.NaN(), math.NaN()
		}
		return math.Abs(math.Mod(t/4, 2) - 1), 0
	}
}

func TestSharesOfARecordedPathAreOfTrackedTime(t *testing.T) {
	const cells = `layers = [{ name = "place", units = 20, place = {} }, { name = "out", units = 1 }]
		projections = [{ name = "p", from = "place", to = "out", rule.oja = {} }]
		`
	path := recorded(t, 300, backAndForth(1, 201))
	// The first half of the phase would hold 1 s of the path.
	whole := measureRun(t, path+cells+`readouts = [{ name = "bayes", layers = ["place"], bayes = {} }]`)
	between(t, "error in cm", whole.Mean("median_error_cm"), 0, 3)
	// 80 of the 100 tracked seconds are for learning.
	plan := planned(t, path+cells+`phases = [{ name = "train", steps = 1, learn = ["p"] }, { name = "test" }]`)
	between(t, "seconds of the test", (plan.Work-1)*0.02, 19.97, 20.03)
}

func TestAContinuedPhaseGoesOnAlongARecordedPath(t *testing.T) {
	text := recorded(t, 20, func(t float64) (x, y float64) { return t / 20, 0 }) + `layers = [{ name = "place", units = 20, place.width = 0.03 }]
		phases = [{ name = "first", duration = 10 }, { name = "second", duration = 15, continue = true }]
		readouts = [{ name = "far", units = [15], activity = {} }]`
	m := measureRun(t, text)
	between(t, "a unit of the far half, at first", m.Where("phase", "first").Mean("activity"), 0, 1e-6)
	between(t, "and then", m.Where("phase", "second").Mean("activity"), 0.14, 0.16) // √(2π) 0.03 / 0.5
	if notes := strings.Join(planned(t, text).Notes, " "); !strings.Contains(notes, "cut to 10 s") || strings.Contains(notes, "jumps") {
		t.Errorf("the notes are %q", notes)
	}
	if notes := strings.Join(planned(t, text, "phases.second.path=[0.9,1]").Notes, " "); !strings.Contains(notes, "the rat jumps") {
		t.Errorf("the notes are %q", notes)
	}
}
