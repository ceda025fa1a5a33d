package circuit

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const btspTrack = 187 // cm

// The reference moves by this much when its step goes from 10 ms to 2 ms, and gives whole centimetres.
const (
	btspSpread   = 0.008
	btspSpreadCm = 1
)

// btspRamp returns the ramp at each centimetre from −93 to 93 of a plateau's start, x0.
func btspRamp(weights []float64, x0 float64) (ramp []float64) {
	for cm := -btspTrack / 2; cm <= btspTrack/2; cm++ {
		var sum, total float64
		for j, w := range weights {
			d := math.Remainder(x0+float64(cm)-btspTrack*float64(j)/float64(len(weights)), btspTrack)
			r := math.Exp(-d * d / (2 * 15 * 15))
			sum, total = sum+(w-1)*r, total+r
		}
		ramp = append(ramp, sum/total)
	}
	return ramp
}

func btspPeakAt(ramp []float64) float64 { return float64(floats.MaxIdx(ramp) - btspTrack/2) }

func btspWeights(t *testing.T, run int, settings ...string) []float64 {
	return exampleFiles(t, run, "btsp", append(settings, "phases.test.duration=1")...)("weights.schaffer.npz", "weight")[0].Data
}

func TestReferenceBTSP(t *testing.T) {
	const plateaus = "layers.CA1.equations.constants.plateaus="
	for _, c := range []struct {
		setting                          string
		largest, peak, at, centre, width float64
	}{
		{plateaus + "1", 1.859, 0.743, -12, -17.8, 69},
		{plateaus + "3", 2.177, 1.054, -14, -20.2, 75},
		{"dt=0.002", 2.169, 1.046, -13, -20.0, 75},
		{plateaus + "10", 2.206, 1.092, -14, -21.8, 80},
		{"motion.laps.speed=0.1", 2.300, 1.141, -11, -12.3, 61},
		{"motion.laps.speed=0.4", 2.017, 0.924, -11, -20.3, 84},
	} {
		t.Run(strings.TrimPrefix(c.setting, "layers.CA1.equations.constants."), func(t *testing.T) {
			weights := btspWeights(t, 0, c.setting)
			ramp := btspRamp(weights, 100)
			var width float64
			var moment complex128     // on a loop, the centre of mass is a circular mean
			floor := floats.Min(ramp) // heights count from it
			for i, v := range ramp {
				moment += cmplx.Rect(v, 2*math.Pi*float64(i-btspTrack/2)/btspTrack)
				if v > (floor+floats.Max(ramp))/2 {
					width++
				}
			}
			nearReference(t, "largest weight", floats.Max(weights), c.largest, btspSpread)
			nearReference(t, "peak", floats.Max(ramp), c.peak, btspSpread)
			nearReference(t, "peak at", btspPeakAt(ramp), c.at, btspSpreadCm)
			nearReference(t, "centre of mass", cmplx.Phase(moment)*btspTrack/(2*math.Pi), c.centre, btspSpreadCm)
			nearReference(t, "width", width, c.width, btspSpreadCm)
		})
	}
	if weights := btspWeights(t, 0, plateaus+"0"); slices.Min(weights) != 1 || slices.Max(weights) != 1 {
		t.Errorf("with no plateau the weights go from %g to %g", slices.Min(weights), slices.Max(weights))
	}
}

func TestReferenceBTSPWithPoissonInputs(t *testing.T) {
	var peaks, places []float64
	for run := range 8 {
		ramp := btspRamp(btspWeights(t, run, "duration=37.4", `layers.CA3.equations.output="poisson(40*dt*r) / (40*dt)"`), 100)
		peaks, places = append(peaks, floats.Max(ramp)), append(places, btspPeakAt(ramp))
	}
	nearReference(t, "peak", stat.Mean(peaks, nil), 1.048, 0.009)
	nearReference(t, "peak at", stat.Mean(places, nil), -13.4, 0.5)
}

func TestReferenceBTSPMovesAField(t *testing.T) {
	for _, c := range []struct{ x0, peak, old, correlation float64 }{{0.4, 1.062, 0.397, -0.80}, {1.6, 1.057, 0.509, -0.82}} {
		t.Run(fmt.Sprint(c.x0), func(t *testing.T) {
			files := exampleFiles(t, 0, "btsp", `phases.test.learn=["schaffer"]`, "phases.test.constants.CA1.plateaus=3", fmt.Sprint("phases.test.constants.CA1.x0=", c.x0))
			history, after := files("weights.schaffer.induce.npz", "weight")[0], files("weights.schaffer.npz", "weight")[0].Data
			before := history.Row(history.Shape[0] - 1)
			ramp := btspRamp(after, 100*c.x0)
			nearReference(t, "new peak", floats.Max(ramp), c.peak, btspSpread)
			if c.x0 == 0.4 { // the reference gives no place for the other
				nearReference(t, "new peak at", btspPeakAt(ramp), -13, btspSpreadCm)
			}
			nearReference(t, "old peak", btspRamp(after, 100)[floats.MaxIdx(btspRamp(before, 100))], c.old, btspSpread)
			change := floats.SubTo(make([]float64, len(after)), after, before)
			nearReference(t, "correlation", stat.Correlation(before, change, nil), c.correlation, 0.01)
		})
	}
}
