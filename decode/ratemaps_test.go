package decode

import (
	"math"
	"testing"

	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

func mapFrom(b Bins, rate func(trajectory.Point) float64) Map {
	maps := NewRateMaps(b, 1)
	for bin := range b.Count() {
		maps.Add(b.Centre(bin), 1, []float32{float32(rate(b.Centre(bin)))})
	}
	return maps.Map(0)
}

func TestRateMapsByHand(t *testing.T) {
	b := boxBins(2)
	maps := NewRateMaps(b, 2)
	maps.Add(b.Centre(0), 1, []float32{4, 0})
	maps.Add(b.Centre(0), 2, []float32{1, 0})
	maps.Add(b.Centre(1), 1, nil)
	for range 10 {
		maps.AddSpike(b.Centre(1), 0)
	}
	restored := NewRateMaps(b, 2)
	if err := restored.UnmarshalBinary(made(maps.MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	m := restored.Map(0) // 2 Hz for 3 s, 10 Hz for 1 s
	within(t, "mean", m.Mean(), 4, 1e-12)
	within(t, "bits", m.BitsPerSpike(), 0.75*0.5*-1+0.25*2.5*math.Log2(2.5), 1e-12)
	within(t, "sparsity", m.Sparsity(), 16.0/28, 1e-12)
	within(t, "bits of a silent unit", maps.Map(1).BitsPerSpike(), 0, 0)
	smooth, w := maps.Smoothed(1).Map(0), math.Exp(-0.5)
	within(t, "smoothed rate", smooth.Rates[0], (6+10*w)/(3+w), 1e-12)
	if !math.IsNaN(m.Rates[2]) || !math.IsNaN(smooth.Rates[2]) {
		t.Error("an unvisited bin has a rate")
	}
	if NewRateMaps(b, 1).UnmarshalBinary(made(maps.MarshalBinary())) == nil {
		t.Error("restored maps of other units")
	}
}

func TestFieldWrapsOnATorus(t *testing.T) {
	b, centre := torusBins(100), trajectory.Point{X: 0.98, Y: 0.03}
	area, got := mapFrom(b, func(p trajectory.Point) float64 {
		z := b.arena.Distance(p, centre) / 0.1
		return math.Exp(-z * z / 2)
	}).Field(0.2)
	within(t, "area", area, 2*math.Pi*0.01*math.Log(5), 0.002)
	within(t, "centre's error", b.arena.Distance(got, centre), 0, 1e-6)
}

func TestUnvisitedBinsCutNoFieldApartButWallsDo(t *testing.T) {
	square := []trajectory.Point{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}
	wall := trajectory.Wall{From: trajectory.Point{X: 0.51}, To: trajectory.Point{X: 0.51, Y: 0.9}}
	for want, arena := range []*trajectory.Arena{made(trajectory.Polygon(square)), made(trajectory.Polygon(square, wall))} {
		b := made(NewBins(arena, 40))
		m := mapFrom(b, func(p trajectory.Point) float64 {
			return math.Exp(-((p.X-0.5)*(p.X-0.5) + (p.Y-0.5)*(p.Y-0.5)) / 0.02)
		})
		for bin := range m.Rates {
			if column := bin % 40; column >= 18 && column <= 21 {
				m.Rates[bin], m.Seconds[bin] = math.NaN(), 0
			}
		}
		if got := m.Fields(0.2); got != want+1 {
			t.Errorf("%d fields, want %d", got, want+1)
		}
	}
	if flat := mapFrom(boxBins(10), func(trajectory.Point) float64 { return 3 }); flat.Fields(0.2) != 0 {
		t.Error("a flat map has a field")
	}
}

func TestFieldCountAndCorrelation(t *testing.T) {
	stripes := func(phase float64) func(trajectory.Point) float64 {
		return func(p trajectory.Point) float64 { return 1 + math.Cos(4*math.Pi*p.X+phase) }
	}
	if box, torus := mapFrom(boxBins(20), stripes(0)).Fields(0.5), mapFrom(torusBins(20), stripes(0)).Fields(0.5); box != 3 || torus != 2 {
		t.Errorf("%d stripes in a box and %d on a torus, want 3 and 2", box, torus)
	}
	within(t, "correlation", mapFrom(boxBins(20), stripes(0)).Correlation(mapFrom(boxBins(20), stripes(math.Pi/3))), 0.5, 1e-6)
}

func TestGridScoreAndSpacing(t *testing.T) {
	waves := func(length float64, angles ...float64) func(trajectory.Point) float64 {
		return func(p trajectory.Point) (sum float64) {
			for _, degrees := range angles {
				sin, cos := math.Sincos(degrees * math.Pi / 180)
				sum += 1 + math.Cos(2*math.Pi*(p.X*cos+p.Y*sin)/length)
			}
			return sum
		}
	}
	oblong := made(NewBins(made(trajectory.Box(trajectory.Point{}, 1.5, 1)), 30))
	for _, b := range []Bins{boxBins(25), boxBins(70), oblong} {
		score, spacing := mapFrom(b, waves(0.37*math.Sqrt(3)/2, 10, 70, 130)).Grid()
		within(t, "spacing", spacing, 0.37, 0.005)
		if !(score > 1) {
			t.Errorf("a hexagonal grid scores %v", score)
		}
	}
	if score, _ := mapFrom(boxBins(25), waves(0.3, 0, 90)).Grid(); !(score < -0.5) {
		t.Errorf("a square grid scores %v", score)
	}
	if score, _ := mapFrom(boxBins(25), waves(1e9, 0)).Grid(); !math.IsNaN(score) {
		t.Errorf("a flat map scores %v", score)
	}
}

func TestShuffleCorrection(t *testing.T) {
	b, draws := boxBins(4), random.New(5)
	laps := NewTimeline(b)
	var tuned []int
	for i := range 16 * 5 * 100 {
		if frame := laps.Add(b.Centre(i/5%16), 0.05); i/5%16 == 3 {
			tuned = append(tuned, frame)
		}
	}
	raw, corrected := laps.BitsPerSpike(tuned, 20, 1)
	within(t, "one bin of 16", raw, 4, 1e-9)
	within(t, "the same, corrected", corrected, 3.8, 0.2)

	meanRaw, meanCorrected := 0.0, 0.0
	for unit := range 100 {
		untuned := make([]int, 12)
		for i := range untuned {
			untuned[i] = draws.IntN(8000)
		}
		raw, corrected := laps.BitsPerSpike(untuned, 20, uint64(unit))
		meanRaw, meanCorrected = meanRaw+raw/100, meanCorrected+corrected/100
	}
	within(t, "untuned", meanRaw, 1, 0.2)
	within(t, "untuned, corrected", meanCorrected, 0, 0.07)
}

func TestBayesWeighsSpikesAndSilence(t *testing.T) {
	b := boxBins(2)
	maps := NewRateMaps(b, 2)
	maps.Add(b.Centre(1), 1, []float32{2, 0})
	maps.Add(b.Centre(3), 9, []float32{10, 0})
	decoder := NewBayes(maps)
	// n ln 10 - 10 passes n ln 2 - 2 at n = 4.97.
	for count, want := range map[float32]int{0: 1, 4: 1, 5: 3} {
		if got := decoder.Decode([]float32{count, 7}, 1); got != want {
			t.Errorf("%v spikes: bin %d, want %d", count, got, want)
		}
	}
}
