package circuit

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ammon/ammon/internal/numpy"
)

const (
	sheetSide = 32
	sheetRuns = 4
)

// sheetMode is a wave on the sheet, in cycles along X and Y.
type sheetMode [2]int

func (k sheetMode) coefficient(sheet []float64) (sum complex128) {
	for i, s := range sheet {
		sum += cmplx.Rect(s, -2*math.Pi*float64(k[0]*(i%sheetSide)+k[1]*(i/sheetSide))/sheetSide)
	}
	return sum
}

// strongestModes returns the three strongest waves, and fails unless they are those of the reference.
func strongestModes(t *testing.T, sheet []float64) []sheetMode {
	var modes []sheetMode
	for x := -4; x <= 4; x++ {
		for y := range 5 {
			if y > 0 || x > 0 {
				modes = append(modes, sheetMode{x, y})
			}
		}
	}
	slices.SortFunc(modes, func(a, b sheetMode) int {
		return cmp.Compare(cmplx.Abs(b.coefficient(sheet)), cmplx.Abs(a.coefficient(sheet)))
	})
	modes = modes[:3]
	slices.SortFunc(modes, func(a, b sheetMode) int { return slices.Compare(a[:], b[:]) })
	if !slices.Equal(modes, []sheetMode{{-2, 1}, {0, 2}, {2, 1}}) && !slices.Equal(modes, []sheetMode{{-1, 2}, {1, 2}, {2, 0}}) {
		t.Errorf("the pattern has the modes %v", modes)
	}
	return modes
}

// sheetShifts returns how far the pattern has moved at each sample, in neurons, as X + iY.
// It fits the phases of the modes by least squares, in which X and Y part because the modes are symmetric.
func sheetShifts(t *testing.T, samples numpy.Array) []complex128 {
	modes, shifts := strongestModes(t, samples.Row(0)), []complex128{0}
	for i := 1; i < samples.Shape[0]; i++ {
		var sums, squares [2]float64
		for _, k := range modes {
			turn := cmplx.Phase(k.coefficient(samples.Row(i-1))/k.coefficient(samples.Row(i))) * sheetSide / (2 * math.Pi)
			for axis, cycles := range k {
				sums[axis], squares[axis] = sums[axis]+float64(cycles)*turn, squares[axis]+float64(cycles*cycles)
			}
		}
		shifts = append(shifts, shifts[i-1]+complex(sums[0]/squares[0], sums[1]/squares[1]))
	}
	return shifts
}

// sheetFlow returns the pattern's speed along a straight run and across it, from 0.5 s to 2.5 s.
func sheetFlow(t *testing.T, run int, speed float64, settings ...string) (along, across float64) {
	settings = append(settings, "duration=2.51", "arena={shape='torus', size=[1, 1]}", fmt.Sprintf("phases.explore.motion.laps.speed=%g", speed))
	saved := exampleFiles(t, run, "grid-attractor", settings...)("pattern.sheet.explore.npz", "t", "activity")
	shifts := sheetShifts(t, saved[1])
	flow := (shifts[len(shifts)-1] - shifts[len(shifts)/5]) / 2
	return math.Abs(real(flow)), math.Abs(imag(flow))
}

func TestReferenceGridFlow(t *testing.T) {
	slow(t)
	for _, c := range []struct{ speed, low, high float64 }{{0.1, 4.4, 4.8}, {0.2, 9.0, 9.9}, {0.4, 18.4, 19.4}, {0.8, 37.3, 38.1}} {
		t.Run(fmt.Sprint(c.speed), func(t *testing.T) {
			var along, across [sheetRuns]float64
			for run := range sheetRuns {
				along[run], across[run] = sheetFlow(t, run, c.speed)
			}
			inReference(t, "along", math.Round(10*stat.Mean(along[:], nil))/10, c.low, c.high) // to the reference's one decimal
			inReference(t, "most across", floats.Max(across[:]), 0, 1.2)
			inReference(t, "with no shift", math.Hypot(sheetFlow(t, 0, c.speed, "layers.sheet.equations.constants.shift=0")), 0, 0.6)
			fine, _ := sheetFlow(t, 0, c.speed, "dt=0.0005", "readouts.pattern.recording.stride=200")
			nearReference(t, "at half the step, as a share", fine/along[0], 1, 0.04)
		})
	}
}

func TestReferencePathIntegration(t *testing.T) {
	slow(t)
	var means, peaks, gains, errors []float64
	for run := range sheetRuns {
		files := exampleFiles(t, run, "grid-attractor", "duration=30")
		samples, path := files("pattern.sheet.explore.npz", "activity")[0], files("pattern.path.explore.npz", "pos")[0]
		shifts := sheetShifts(t, samples)
		moved := func(i int) complex128 { return complex(path.Row(i)[0]-path.Data[0], path.Row(i)[1]-path.Data[1]) }
		var product, square, worst float64
		for i, shift := range shifts {
			product, square = product+real(shift*cmplx.Conj(moved(i))), square+real(moved(i)*cmplx.Conj(moved(i)))
		}
		gain := product / square
		for i, shift := range shifts {
			worst = max(worst, cmplx.Abs(shift/complex(gain, 0)-moved(i)))
		}
		means, peaks = append(means, stat.Mean(samples.Row(0), nil)), append(peaks, floats.Max(samples.Row(0)))
		gains, errors = append(gains, math.Abs(gain)), append(errors, 100*worst)
	}
	missesReference(t, "mean of s", stat.Mean(means, nil), 0.05055, 0.05075) // what rounds to 0.0506 or 0.0507
	missesReference(t, "peak of s", stat.Mean(peaks, nil), 0.423, 0.428)
	nearReference(t, "gain, neurons/m", stat.Mean(gains, nil), 47.2, 0.3)
	inReference(t, "largest error, cm", stat.Mean(errors, nil), 2.4, 4.4)
}

func TestReferenceGridSpacing(t *testing.T) {
	slow(t)
	s := summary(t, "grid-attractor")
	inReference(t, "grid score", s.Mean("grid_score"), leastGridScore, 2)
	inReference(t, "spacing, cm", math.Round(s.Mean("grid_spacing_cm")), 36, 37) // the reference gives whole centimetres
}
