package circuit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
)

// In growingWeights the weight from i to j starts at 10j + i, and gains 1 a second while it learns.
const growingWeights = `
dt = 0.25
layers = [{name = "a", units = 2, equations = {model = "dx/dt = 1\nc = -i : constant", output = "x + i"}}, {name = "b", units = 2, lif = {membrane_time = 5}}]
projections = [{name = "p", from = "a", to = "b", weights.expression = "10*j + i", rule.equations.model = "dw/dt = 1"}]
phases = [{name = "one", duration = 1.25, learn = ["p"]}, {name = "two", duration = 1, dt = 0.125, learn = ["p"]}, {name = "three", steps = 1}]
readouts = [{name = "w", phases = ["two", "one"], weights.every = 0.5}, {name = "v", layers = ["b"], recording.variables = ["v"]}, {name = "r", layers = ["a"], raster = {}}]`

func panelsOf(t *testing.T, result experiments.Result, figure string) []experiments.Panel {
	t.Helper()
	i := slices.IndexFunc(result.Figures, func(f experiments.Figure) bool { return f.Name == figure })
	if i < 0 {
		t.Fatalf("there is no figure %s", figure)
	}
	return result.Figures[i].Panels
}

func TestWeightsAreRecordedOverTime(t *testing.T) {
	dir := t.TempDir()
	result := runOnce(t, experiments.Job{Dir: dir, Details: true}, growingWeights)
	for phase, want := range map[string]string{
		"one": "[0 0.5 1] [0 1 0 1] [0 0 1 1] [3 4] [0.25 1.25 10.25 11.25 0.75 1.75 10.75 11.75 1.25 2.25 11.25 12.25]",
		"two": "[0 0.5] [0 1 0 1] [0 0 1 1] [2 4] [1.375 2.375 11.375 12.375 1.875 2.875 11.875 12.875]",
	} {
		a := arrays(t, filepath.Join(dir, "w.p."+phase+".npz"), "t", "source", "target", "weight")
		if got := fmt.Sprint(a[0].Data, a[1].Data, a[2].Data, a[3].Shape, a[3].Data); got != want {
			t.Errorf("phase %s has\n%s, want\n%s", phase, got, want)
		}
	}
	written := slices.DeleteFunc(slices.Sorted(maps.Keys(outputs(t, result, dir))), func(name string) bool { return !strings.HasSuffix(name, ".npz") })
	if listed := slices.Sorted(slices.Values(planned(t, growingWeights).Files)); !slices.Equal(written, listed) {
		t.Errorf("wrote %v, and listed %v", written, listed)
	}
	if label := panelsOf(t, result, "v.variable1")[0].Y.Label; label != "v (mV)" {
		t.Errorf("the potential is labelled %q", label)
	}

	dir = t.TempDir()
	runOnce(t, experiments.Job{Dir: dir, Details: true}, growingWeights, "projections.p.where=i > 5")
	if shape := arrays(t, filepath.Join(dir, "w.p.one.npz"), "weight")[0].Shape; !slices.Equal(shape, []int{3, 0}) {
		t.Errorf("no synapses have the shape %v", shape)
	}
}

func TestBadHistoriesAndOrdersNameTheKey(t *testing.T) {
	for setting, want := range map[string]string{
		"readouts.w.weights.every=0":  "readouts.w.weights.every:",
		`readouts.w.layers=["a"]`:     "readouts.w.layers: has no meaning for weights",
		"readouts.r.raster.order=x":   `readouts.r.raster.order: "x" of layer a changes with time; name a constant`,
		"readouts.r.raster.order=far": `readouts.r.raster.order: layer a has no variable "far"`,
	} {
		c, err := configure(t, growingWeights, setting)
		if err == nil {
			_, err = c.Prepare()
		}
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", setting, err, want)
		}
	}
}

// Every kind of rule is sampled, since reading weights must not disturb what a layout has put off.
func TestHistoriesResumeAndChangeNothingElse(t *testing.T) {
	finish := func(job experiments.Job, nameOrText string, settings ...string) map[string]string {
		job.Dir, job.Details = t.TempDir(), true
		for plan := planned(t, nameOrText, settings...); ; {
			if result, err := plan.Run(t.Context(), job); err == nil {
				return outputs(t, result, job.Dir)
			} else if !errors.Is(err, errCrash) {
				t.Fatal(err)
			}
		}
	}
	const everything = "testdata/everything.toml"
	settings := []string{"readouts.weights.weights.every=0.03", `readouts.weights.weights.projections=["stdp", "covariance", "ltp", "oja", "bars", "written"]`}
	sampled := finish(experiments.Job{}, everything, settings...)
	for name, want := range finish(experiments.Job{}, everything) {
		if name != "figures" && sampled[name] != want {
			t.Errorf("sampling weights changes %s", name)
		}
	}
	if !maps.Equal(sampled, finish(experiments.Job{Checkpoints: &crashes{}}, everything, settings...)) {
		t.Error("weights differ after resuming")
	}
	const long = `
dt = 0.001
duration = 2.5
layers = [{name = "a", units = 600, equations = {model = "v = rand()\nc = rand() : constant", threshold = "v < 0.02"}}]
readouts = [{name = "v", count = 5, recording.variables = ["v"]}, {name = "r", raster.order = "c"}]`
	store := &crashes{}
	if !maps.Equal(finish(experiments.Job{}, long), finish(experiments.Job{Checkpoints: store}, long)) || store.asked < 52 {
		t.Errorf("traces or a thinned raster differ after resuming, with %d looks at the checkpoint", store.asked)
	}
}

func TestALongerHistoryNeedsNoMoreMemory(t *testing.T) {
	allocated := func(duration string) float64 {
		return allocatedBy(t, planned(t, growingWeights, "phases.one.duration="+duration, "layers.a.units=100"))
	}
	// The longer run writes 13 MB of weights.
	between(t, "more bytes for 16 times the length", allocated("8000")-allocated("500"), -1e6, 1e6)
}

func TestAnOverviewKeepsExtremesAndMeans(t *testing.T) {
	o := newOverview(4, 0.5)
	for i := range 4*overviewColumns - 1 {
		sample := []float32{0, 0, 0, float32(i)}
		if i == 1001 {
			sample[0] = 7
		}
		o.add(sample)
	}
	line := o.traces("", experiments.Axis{}, func(int) string { return "" }).Series[0]
	if peak := slices.Index(line.Y, 7); peak < 0 || math.Abs(line.X[peak]-500.5) > 1.5 {
		t.Errorf("a spike of one sample is at point %d", peak)
	}
	means := o.heatMap("", "", experiments.Axis{})[0].Map.Values[3*overviewColumns:]
	if means[0] != 1.5 || means[overviewColumns-1] != 4*overviewColumns-3 {
		t.Errorf("the means of a ramp go from %g to %g", means[0], means[overviewColumns-1])
	}
}

// In a wave, each of 8,000 cells fires once in every period, at the step that its constant gives.
func TestARasterShowsAWaveInTheOrderOfAConstant(t *testing.T) {
	const wave = `
dt = 0.001
duration = 2
layers = [{name = "a", units = 8000, equations = {model = "c = floor(100*rand()) : constant", threshold = "floor(t/dt + 0.5) % period == c", constants.period = 5000}}]
readouts = [{name = "r", raster.order = "c"}]`
	for period, least := range map[int]int{5000: 8000, 100: rasterSpikes / 2} {
		panel := panelsOf(t, runOnce(t, experiments.Job{Details: true}, wave, fmt.Sprint("layers.a.equations.constants.period=", period)), "r")[0]
		spikes := panel.Series[0]
		if len(spikes.X) < least || len(spikes.X)%(1999/period+1) != 0 || panel.Y.Label != "c" || panel.X.Max != 2 {
			t.Errorf("period %d: %d spikes, on the axes %v and %v", period, len(spikes.X), panel.X, panel.Y)
		}
		for i, at := range spikes.X {
			if step := int(math.Round(1000 * at)); float64(step%period) != spikes.Y[i] {
				t.Fatalf("period %d: a spike of step %d is drawn at %g", period, step, spikes.Y[i])
			}
		}
	}
	rates := panelsOf(t, runOnce(t, experiments.Job{Details: true}, growingWeights, "readouts.r.raster.order=c"), "r")[2]
	if got := fmt.Sprint(rates.Y.Min, rates.Y.Max, rates.Map.Values); got != "-1.5 0.5 [1.25 0.25]" {
		t.Errorf("rates in the order of -i are %s", got)
	}
}

func TestARasterOfRatesAveragesUnitsThatShareAValue(t *testing.T) {
	result := runOnce(t, experiments.Job{Details: true}, `
duration = 0.01
layers = [{name = "a", units = 4, equations = {model = "c = i % 2 : constant", output = "i"}}]
readouts = [{name = "r", raster.order = "c"}]`)
	if got := panelsOf(t, result, "r")[0].Map.Values; !slices.Equal(got, []float64{1, 1, 2, 2}) {
		t.Errorf("the rows are %v", got)
	}
}
