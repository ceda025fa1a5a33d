package circuit

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// balancedNetwork returns the means over runs of the rate, the CV of intervals and the
// share of silent cells, all after the first 0.2 s.
func balancedNetwork(t *testing.T, name string, runs int) (rate, cv, silent float64) {
	const cells, from, seconds = 4000, 0.2, 0.8
	file := name
	if name == "coba" { // which, as a benchmark, records nothing
		file = strings.Replace(example(name), `experiment = "circuit"`, "", 1) + "[[readouts]]\nname = 'spikes'\nrecording = {}\n"
	}
	for run := range runs {
		spikes := exampleFiles(t, run, file)("spikes.cells.run.npz", "unit", "t")
		units, times := spikes[0].Data, spikes[1].Data
		if last := times[len(times)-1]; last < 0.999 {
			t.Errorf("run %d falls silent at %g s", run, last)
		}
		trains := map[float64][]float64{}
		for i, at := range times {
			if at >= from {
				trains[units[i]] = append(trains[units[i]], at)
				rate += 1.0 / cells / seconds
			}
		}
		var cvs []float64
		for _, train := range trains {
			var intervals []float64
			for i := range train[1:] {
				intervals = append(intervals, train[i+1]-train[i])
			}
			if len(train) >= 5 {
				mean, deviation := stat.PopMeanStdDev(intervals, nil)
				cvs = append(cvs, deviation/mean)
			}
		}
		cv, silent = cv+stat.Mean(cvs, nil), silent+1-float64(len(trains))/cells
	}
	return rate / float64(runs), cv / float64(runs), silent / float64(runs)
}

func TestReferenceCOBA(t *testing.T) {
	slow(t)
	rate, cv, silent := balancedNetwork(t, "coba", 8)
	nearReference(t, "rate, Hz", rate, 19.7, 1.2)
	nearReference(t, "CV", cv, 1.58, 0.03)
	inReference(t, "silent", silent, 0.12, 0.18)
}

func TestReferenceCOBAHH(t *testing.T) {
	slow(t)
	rate, cv, silent := balancedNetwork(t, "cobahh", 4)
	nearReference(t, "rate, Hz", rate, 36.9, 2.5)
	nearReference(t, "CV", cv, 1.97, 0.04)
	missesReference(t, "silent", silent, 0.13, 0.16)
}

// An interval is a whole number of steps, so it is held to within one.
func TestReferenceHHCellAlone(t *testing.T) {
	for dt, intervals := range map[float64][]float64{1e-4: {74.7, 33.6, 13.2, 8.3}, 1e-5: {72.47, 31.88, 12.20, 7.62}} {
		for i, current := range []int{0, 100, 500, 1000} {
			times := exampleFiles(t, 0, "cobahh", "units=10", "duration=0.3", fmt.Sprint("dt=", dt), fmt.Sprint("layers.cells.equations.constants.I=", current),
				"layers.cells.equations.start={v=-60, ge=0, gi=0}", "projections.excite.weights.base=0", "projections.inhibit.weights.base=0",
				"readouts.spikes.units=[0]")("spikes.cells.run.npz", "t")[0].Data
			last := times[len(times)-1] - times[len(times)-2]
			nearReference(t, fmt.Sprintf("ms at %d pA, dt = %g", current, dt), 1000*last, intervals[i], 1001*dt)
		}
	}
}
