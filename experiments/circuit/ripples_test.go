package circuit

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/random"
)

var rippleRuns = flag.Int("ripple-runs", 1, "how many runs of the ripples example to measure; those after the first are only shown")

// The sizes of the ripples example, and the bins in which the reference looks for events.
const (
	pyramidalCells, basketCells = 8000, 150
	burstBin                    = 0.02
)

// rippleRun is a finished run of the ripples example.
type rippleRun struct {
	t   *testing.T
	dir string
	*experiments.Summary
}

func runRipples(t *testing.T, run int, text string, settings ...string) rippleRun {
	dir := t.TempDir()
	path := filepath.Join(dir, "ripples.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return rippleRun{t, dir, experiments.Summarise(runOnce(t, experiments.Job{Run: run, Dir: dir}, path, settings...).Table)}
}

func (r rippleRun) vector(file, name string) []float64 {
	arrays, err := numpy.ReadArchive(filepath.Join(r.dir, file), 1<<23, name)
	if err != nil {
		r.t.Fatal(err)
	}
	return arrays[0].Data
}

func (r rippleRun) rate(readout, layer string) float64 {
	return r.Where("readout", readout).Where("layer", layer).Mean("rate_hz")
}

// burst is an event as the reference defines it: at least 260 ms of 20 ms bins with pyramidal cells above 2 Hz.
type burst struct{ start, end float64 }

func bursts(times []float64) (found []burst) {
	counts := make([]float64, 2+int(slices.Max(times)/burstBin))
	for _, time := range times {
		counts[int(time/burstBin+1e-9)]++
	}
	first := 0
	for bin, count := range counts {
		if count > 2*pyramidalCells*burstBin {
			continue
		}
		if bin-first >= 13 {
			found = append(found, burst{float64(first) * burstBin, float64(bin) * burstBin})
		}
		first = bin + 1
	}
	return found
}

// within returns the range of the rising times that fall in the burst.
func (b burst) within(times []float64) (first, end int) {
	first, _ = slices.BinarySearch(times, b.start-1e-9)
	end, _ = slices.BinarySearch(times, b.end-1e-9)
	return first, end
}

func (b burst) rate(times []float64, cells float64) float64 {
	first, end := b.within(times)
	return float64(end-first) / cells / (b.end - b.start)
}

// ripple returns the peak above 100 Hz of the spikes' spectrum, in bins of 4 Hz. It is
// Welch's estimate, from Hann windows of a quarter of a second that overlap by half.
func (b burst) ripple(times []float64) (peak float64) {
	const length = 0.25
	greatest := 0.0
	for hz := 104.0; hz < 500; hz += 1 / length {
		power := 0.0
		for start := b.start; start+length <= b.end; start += length / 2 {
			var sum complex128
			first, end := burst{start, start + length}.within(times)
			for _, time := range times[first:end] {
				sum += cmplx.Rect(1-math.Cos(2*math.Pi*(time-start)/length), 2*math.Pi*hz*time)
			}
			power += real(sum * cmplx.Conj(sum))
		}
		if power > greatest {
			peak, greatest = hz, power
		}
	}
	return peak
}

// sweep fits a line to the median field centre of the place cells' spikes in each bin.
func (b burst) sweep(times, units, centres []float64) (slope, correlation float64) {
	var starts, medians []float64
	for start := b.start; start < b.end-burstBin/2; start += burstBin {
		var places []float64
		first, end := burst{start, start + burstBin}.within(times)
		for _, unit := range units[first:end] {
			if int(unit)%2 == 0 {
				places = append(places, centres[int(unit)])
			}
		}
		slices.Sort(places)
		starts, medians = append(starts, start), append(medians, places[len(places)/2])
	}
	_, slope = stat.LinearRegression(starts, medians, nil, false)
	return slope, stat.Correlation(starts, medians, nil)
}

// shuffledWeights writes the learned synapses with each cell's outgoing weights in random order, and returns the file.
func (r rippleRun) shuffledWeights() string {
	const file = "learned.recurrent.npz"
	sources, targets, weights := r.vector(file, "source"), r.vector(file, "target"), r.vector(file, "weight")
	outgoing := make([][]float64, pyramidalCells)
	for k, source := range sources {
		outgoing[int(source)] = append(outgoing[int(source)], weights[k])
	}
	stream := random.New(1)
	for _, list := range outgoing {
		random.Choose(&stream, list, len(list))
	}
	for k, source := range sources {
		list := &outgoing[int(source)]
		weights[k], *list = (*list)[0], (*list)[1:]
	}
	path := filepath.Join(r.dir, "shuffled.npz")
	if err := folder.WriteWhole(path, func(w io.Writer) error {
		return numpy.WriteArchive(w, numpy.Values("source", sources), numpy.Values("target", targets), numpy.Values("weight", weights))
	}); err != nil {
		r.t.Fatal(err)
	}
	return path
}

// rippleReadouts add what the reference measures and the example does not keep.
const rippleReadouts = `
[[readouts]]
name = "training"
phases = ["explore"]
activity = {}
[[readouts]]
name = "learned"
weights.projections = ["recurrent"]
[[readouts]]
name = "centres"
layers = ["PC"]
phases = ["rest"]
recording = { variables = ["c"], stride = 1000000 }
`

// measure returns each measure's value in the run, or its values in the events.
func (r rippleRun) measure() map[string][]float64 {
	values := map[string][]float64{}
	add := func(name string, value float64) { values[name] = append(values[name], value) }
	weights := r.vector("learned.recurrent.npz", "weight")
	for k := range weights {
		weights[k] *= 0.62
	}
	slices.Sort(weights)
	weak, _ := slices.BinarySearch(weights, 1)
	add("training spikes", r.rate("training", "PC")*pyramidalCells*400)
	add("mean weight", stat.Mean(weights, nil))
	add("% of weights above 1 nS", 100*float64(len(weights)-weak)/float64(len(weights)))
	add("99.9th percentile of weights", weights[len(weights)*999/1000])
	add("PC rate", r.rate("rate", "PC"))
	add("BC rate", r.rate("rate", "BC"))
	add("decoded speed", r.Where("readout", "replay").Mean("speed_m_s"))

	times, units, basket := r.vector("spikes.PC.rest.npz", "t"), r.vector("spikes.PC.rest.npz", "unit"), r.vector("spikes.BC.rest.npz", "t")
	centres, events := r.vector("centres.PC.rest.variables.npz", "c"), bursts(times)
	starts, ends := r.vector("replay.PC.rest.npz", "event_start"), r.vector("replay.PC.rest.npz", "event_end")
	add("events", float64(len(events)))
	for _, event := range events {
		slope, correlation := event.sweep(times, units, centres)
		add("event duration", event.end-event.start)
		add("PC rate in events", event.rate(times, pyramidalCells))
		add("BC rate in events", event.rate(basket, basketCells))
		add("ripple", event.ripple(basket))
		add("speed", math.Abs(slope))
		add("|r|", math.Abs(correlation))
		add("velocity", slope)
		middle := (event.start + event.end) / 2
		if begun, _ := slices.BinarySearch(starts, middle); begun == 0 || ends[begun-1] < middle {
			r.t.Errorf("the replay readout misses the event at %.2f s", middle)
		}
	}
	return values
}

// checkControl runs the learned network with each cell's outgoing weights shuffled. The reference has one such run,
// so its rates are given the 6% by which its other mean rates vary.
func (r rippleRun) checkControl() {
	listed := strings.Replace(example("ripples"), "probability = 0.1\nweights = { base = 0.1 }", fmt.Sprintf("file = '%s'", r.shuffledWeights()), 1)
	control := runRipples(r.t, 0, listed, "phases.explore.learn=[]", "phases.explore.duration=40", "phases.rest.duration=3")
	r.t.Logf("control: PC %.3g Hz, BC %.3g Hz", control.rate("rate", "PC"), control.rate("rate", "BC"))
	between(r.t, "control: PC rate", control.rate("rate", "PC"), 0.94*0.51, 1.06*0.51)
	between(r.t, "control: BC rate", control.rate("rate", "BC"), 0.94*8.4, 1.06*8.4)
	between(r.t, "control: events", float64(len(bursts(control.vector("spikes.PC.rest.npz", "t")))), 0, 0)
	between(r.t, "control: decoded events", control.Where("readout", "replay").Mean("events"), 0, 0)
}

// The reference is three runs of an independent implementation.
// The example's first run, or its mean over events, is held to its ranges.
func TestRipplesMatchTheReference(t *testing.T) {
	slow(t)
	first := runRipples(t, 0, example("ripples")+rippleReadouts)
	values := first.measure()
	first.checkControl()
	for _, want := range []struct {
		name      string
		low, high float64
		missed    bool // docs/models/ecker2022.md says that it does not reproduce, so it is only shown
	}{
		{name: "training spikes", low: 741_500, high: 742_500, missed: true},
		{name: "mean weight", low: 0.2029, high: 0.2031, missed: true},
		{name: "% of weights above 1 nS", low: 2.75, high: 2.85},
		{name: "99.9th percentile of weights", low: 5.15, high: 5.25},
		{name: "events", low: 5, high: 6},
		{name: "event duration", low: 0.3, high: 0.74},
		{name: "PC rate", low: 2.3, high: 2.6, missed: true},
		{name: "BC rate", low: 68, high: 76, missed: true},
		{name: "PC rate in events", low: 3.5, high: 3.8},
		{name: "BC rate in events", low: 108, high: 118},
		{name: "ripple", low: 184, high: 203},
		{name: "speed", low: 3.4, high: 3.8},
		{name: "|r|", low: 0.995, high: 1},
		{name: "decoded speed", low: 3.4, high: 3.8, missed: true},
	} {
		mean := stat.Mean(values[want.name], nil)
		if t.Logf("%s: %.6g from %.4g; the reference is %g to %g", want.name, mean, values[want.name], want.low, want.high); !want.missed {
			between(t, want.name, mean, want.low, want.high)
		}
	}
	t.Logf("velocities: %.2f", values["velocity"])
	for run := 1; run < *rippleRuns; run++ {
		further := runRipples(t, run, example("ripples")+rippleReadouts).measure()
		for _, name := range slices.Sorted(maps.Keys(further)) {
			t.Logf("run %d, %s: %.6g from %.4g", run, name, stat.Mean(further[name], nil), further[name])
		}
	}
}
