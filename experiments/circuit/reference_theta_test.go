package circuit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	ringUnits = 100
	ringDt    = 0.001
	ringSpeed = 2 * math.Pi / 5
)

// ringActivity is a phase of theta-sequences, less its first 5 s.
type ringActivity struct {
	rates            [][]float64 // by step and unit
	t, mean, decoded []float64   // by step
}

func readRing(t *testing.T, run int, phase string, settings ...string) (a ringActivity) {
	const dropped = 5000
	saved := exampleFiles(t, run, "theta-sequences", settings...)("rates.CA3."+phase+".npz", "t", "activity")
	a.t = saved[0].Data[dropped:]
	for step := range a.t {
		var x, y float64
		rates := saved[1].Row(dropped + step)
		for unit, m := range rates {
			sin, cos := math.Sincos(2 * math.Pi * float64(unit) / ringUnits)
			x, y = x+m*cos, y+m*sin
		}
		a.rates, a.mean, a.decoded = append(a.rates, rates), append(a.mean, stat.Mean(rates, nil)), append(a.decoded, math.Atan2(y, x))
	}
	return a
}

// stretchesAbove returns the first and last steps of each whole stretch in which the population's rate is above a level.
func (a ringActivity) stretchesAbove(level float64) (stretches [][2]int) {
	first := -1
	for step := 1; step < len(a.mean); step++ {
		if above, was := a.mean[step] > level, a.mean[step-1] > level; above && !was {
			first = step
		} else if was && !above && first >= 0 {
			stretches = append(stretches, [2]int{first, step - 1})
		}
	}
	return stretches
}

// precession returns the rat's place and the phase of a unit's peak, in each theta
// cycle of one lap in which that peak is above a quarter of its largest.
func (a ringActivity) precession(unit int) (places, degrees []float64) {
	const cycle, lap = 100, 5000
	var rates []float64
	for _, row := range a.rates[:lap] {
		rates = append(rates, row[unit])
	}
	for first := cycle / 2; first+cycle <= lap; first += cycle {
		if peak := first + floats.MaxIdx(rates[first:first+cycle]); rates[peak] > floats.Max(rates)/4 {
			places, degrees = append(places, ringSpeed*a.t[peak]), append(degrees, 3.6*math.Remainder(float64(peak), cycle))
		}
	}
	return places, degrees
}

// Running has no noise, so rates are held to their last digit, and phases to one step of 3.6°.
func TestReferenceThetaSequences(t *testing.T) {
	for _, c := range []struct {
		name                 string
		settings             []string
		mean, peak           float64
		leadFrom, leadTo     float64
		enters, exits, slope float64
	}{
		{"recurrent", nil, 2.977, 23.7, 0.03, 0.33, 86, 0, -41.0},
		{"control", []string{"layers.CA3.equations.constants.J1=0", "layers.CA3.equations.constants.J0=0"}, 2.263, 14.9, -0.01, -0.02, 29, 25, -1.4},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := readRing(t, 0, "run", append(c.settings, "phases.rest.duration=3")...)
			nearReference(t, "mean rate", stat.Mean(a.mean, nil), c.mean, 0.001)
			nearReference(t, "peak rate", floats.Max(slices.Concat(a.rates...)), c.peak, 0.1)
			var leads [2][]float64
			for _, cycle := range a.stretchesAbove(floats.Max(a.mean) / 4) {
				for end, step := range cycle {
					leads[end] = append(leads[end], wrapAngle(a.decoded[step]-ringSpeed*a.t[step]))
				}
			}
			nearReference(t, "lead at a cycle's start", stat.Mean(leads[0], nil), c.leadFrom, 0.01)
			nearReference(t, "lead at its end", stat.Mean(leads[1], nil), c.leadTo, 0.01)
			places, degrees := a.precession(ringUnits / 2)
			_, slope := stat.LinearRegression(places, degrees, nil, false)
			nearReference(t, "phase on entering", degrees[0], c.enters, 3.6)
			nearReference(t, "phase on leaving", degrees[len(degrees)-1], c.exits, 3.6)
			nearReference(t, "slope", slope, c.slope, 3.6/(places[len(places)-1]-places[0]))
		})
	}
}

func TestReferenceReplay(t *testing.T) {
	slow(t)
	const runs, seconds = 5, 35
	var rates, bursts, lengths, travelling, speeds []float64
	var forward, far float64
	for run := range runs {
		a := readRing(t, run, "rest", "phases.run.duration=3", "phases.rest.duration=40")
		all := a.stretchesAbove(stat.Mean(a.mean, nil))
		var durations, fast []float64
		for _, burst := range all {
			var travel float64
			for step := burst[0]; step < burst[1]; step++ {
				travel += wrapAngle(a.decoded[step+1] - a.decoded[step])
			}
			duration := float64(burst[1]-burst[0]) * ringDt
			if durations = append(durations, duration); math.Abs(travel) > 1 {
				fast, far = append(fast, math.Abs(travel)/duration), far+1
			}
			if travel > 1 {
				forward++
			}
		}
		slices.Sort(durations)
		slices.Sort(fast)
		rates, bursts = append(rates, stat.Mean(a.mean, nil)), append(bursts, float64(len(all))/seconds)
		lengths, travelling = append(lengths, durations[len(all)/2]), append(travelling, float64(len(fast))/float64(len(all)))
		speeds = append(speeds, fast[len(fast)/2])
	}
	nearReference(t, "mean rate", stat.Mean(rates, nil), 1.46, 0.02)
	missesReference(t, "bursts a second", stat.Mean(bursts, nil), 2.22-0.10, 2.22+0.10)
	inReference(t, "median length, ms", 1000*stat.Mean(lengths, nil), 87, 90)
	inReference(t, "share that travel", stat.Mean(travelling, nil), 0.16, 0.32)
	nearReference(t, "share of those forward", forward/far, 0.5, 1/math.Sqrt(far)) // two standard errors of a fair coin
	nearReference(t, "their median speed", stat.Mean(speeds, nil), 13.5, 0.1)
}
