package decode

import (
	"bytes"
	"encoding/hex"
	"math"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func torusBins(n int) Bins { return made(NewBins(made(trajectory.Torus(1, 1)), n)) }
func boxBins(n int) Bins   { return made(NewBins(made(trajectory.Box(trajectory.Point{}, 1, 1)), n)) }

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

func TestBins(t *testing.T) {
	arena := made(trajectory.Box(trajectory.Point{X: -1, Y: 2}, 0.3, 0.25))
	b := made(NewBinsOfSize(arena, 0.1))
	if b.Count() != 9 || b.Index(trajectory.Point{X: -0.85, Y: 2.21}) != 7 || b.Index(trajectory.Point{X: 5, Y: -5}) != 2 {
		t.Errorf("wrong count or index in %+v", b)
	}
	within(t, "distance from the centre of bin 7", arena.Distance(b.Centre(7), trajectory.Point{X: -0.85, Y: 2.25}), 0, 1e-12)
	if got := torusBins(4).Index(trajectory.Point{X: -0.1, Y: 1.3}); got != 7 {
		t.Errorf("wrapped index = %d, want 7", got)
	}
	for _, side := range []float64{0, math.NaN(), 1e-300} {
		if _, err := NewBinsOfSize(arena, side); !fault.IsInput(err) {
			t.Errorf("a side of %v gave %v", side, err)
		}
	}
	if _, err := NewBins(arena, 257); !fault.IsInput(err) {
		t.Errorf("257 a side gave %v", err)
	}
}

func TestNoBinHasItsCentreOutsideTheArena(t *testing.T) {
	for width, want := range map[float64]float64{0.01: 0.005, 0.08: 0.04, 0.1: 0.05, 0.12: 0.11, 0.17: 0.15} {
		b := made(NewBinsOfSize(made(trajectory.LinearTrack(1, width)), 0.1))
		within(t, "the last row's centre", b.Centre(b.Count()-1).Y, want, 1e-12)
	}
}

func TestScoreByHand(t *testing.T) {
	b := torusBins(2)
	clustered, spread := NewScore(b), NewScore(b)
	for bin := range 4 {
		for _, miss := range slices.Repeat([]int{1, 2, 3}, 10) {
			clustered.Add(b.Centre(bin), bin)
			clustered.Add(b.Centre(bin), bin^1)
			spread.Add(b.Centre(bin), bin)
			spread.Add(b.Centre(bin), bin^miss)
		}
	}
	within(t, "correct", spread.Correct(), 0.5, 0)
	within(t, "clustered bits", clustered.Bits(), 1, 1e-12)
	within(t, "spread bits", spread.Bits(), 0.2075, 1e-4)
	within(t, "clustered metric content", clustered.MetricContent(), 1, 1e-12)
	within(t, "spread metric content", spread.MetricContent(), 0, 1e-12)
	within(t, "median of zeros and halves", clustered.MedianError(), 0.25, 0.00025)
	if empty := NewScore(b); !math.IsNaN(empty.Bits()) || !math.IsNaN(empty.MedianError()) || !math.IsNaN(empty.Correct()) {
		t.Error("an empty score has values")
	}
}

func TestMedianErrorIsFromTheContinuousPosition(t *testing.T) {
	b, draws := boxBins(20), random.New(1)
	score := NewScore(b)
	var distances []float64
	for range 1001 {
		at, bin := trajectory.Point{X: draws.Float64(), Y: draws.Float64()}, draws.IntN(40)
		score.Add(at, bin)
		distances = append(distances, math.Hypot(at.X-b.Centre(bin).X, at.Y-b.Centre(bin).Y))
	}
	slices.Sort(distances)
	within(t, "median", score.MedianError(), distances[500], distances[500]/1000)
}

// sampleChannel scores samples from P(decoded | truth) ∝ weight, with every true
// bin equally likely, and returns the channel's true information.
func sampleChannel(b Bins, samples int, weight func(truth, decoded int) float64) (*Score, float64) {
	n := b.Count()
	cumulative, marginal, noise := make([][]float64, n), make([]float64, n), 0.0
	for truth := range n {
		row, sum := make([]float64, n), 0.0
		for decoded := range row {
			row[decoded] = weight(truth, decoded)
			sum += row[decoded]
			cumulative[truth] = append(cumulative[truth], sum)
		}
		for decoded := range row {
			row[decoded] /= sum
			marginal[decoded] += row[decoded] / float64(n)
		}
		noise += stat.Entropy(row) / float64(n)
	}
	score, draws := NewScore(b), random.New(2)
	for range samples {
		truth := draws.IntN(n)
		score.Add(b.Centre(truth), sort.SearchFloat64s(cumulative[truth], draws.Float64()*cumulative[truth][n-1]))
	}
	return score, (stat.Entropy(marginal) - noise) / math.Ln2
}

func blurredBy(b Bins, metres, background float64) func(int, int) float64 {
	return func(truth, decoded int) float64 {
		z := b.arena.Distance(b.Centre(truth), b.Centre(decoded)) / metres
		return math.Exp(-z*z/2) + background
	}
}

// Counting alone finds about 5 bits in the first of these channels, which has none.
func TestFullBitsOfKnownChannels(t *testing.T) {
	torus, box := torusBins(20), boxBins(20)
	near, wide := blurredBy(box, 0.05, 0), blurredBy(box, 0.12, 0)
	for _, c := range []struct {
		name      string
		bins      Bins
		weight    func(truth, decoded int) float64
		tolerance float64
	}{
		{"chance", torus, func(int, int) float64 { return 1 }, 0.05},
		{"biased guesses", box, func(_, decoded int) float64 { return near(30, decoded) }, 0.05},
		{"perfect", box, blurredBy(box, 0.001, 0), 0.05},
		{"near misses", torus, blurredBy(torus, 0.05, 0), 0.1},
		{"near misses and guesses", torus, blurredBy(torus, 0.05, 0.01), 0.1},
		{"near misses in a box", box, near, 0.1},
		{"wide misses in a box", box, wide, 0.2},
		{"attractors", box, func(truth, decoded int) float64 {
			return wide(truth, decoded) * math.Exp(-float64(random.At(3, decoded)%8))
		}, 0.3},
		{"scrambled", box, func(truth, decoded int) float64 { return near(truth*173%400, decoded) }, 0.3},
	} {
		score, want := sampleChannel(c.bins, 5000, c.weight)
		t.Logf("%s: %.3f bits, truly %.3f", c.name, score.FullBits(), want)
		within(t, c.name, score.FullBits(), want, c.tolerance)
	}
	small := boxBins(5)
	score, want := sampleChannel(small, 100000, blurredBy(small, 0.2, 0.01))
	within(t, "well sampled", score.FullBits(), want, 0.015)
}

func TestDigamma(t *testing.T) {
	for _, x := range []float64{1e-4, 0.5, 1, 7.9, 8, 1e6} {
		within(t, "digamma", digamma(x), mathext.Digamma(x), 1e-9)
	}
}

func TestSavedScore(t *testing.T) {
	// Version 1 with 4 bins: bin 1 was twice decoded as 3, with errors in class 7.
	stored := made(hex.DecodeString("01000000" + "04000000" + "01000000" + "0100030002000000" + "0700000002000000"))
	score := NewScore(torusBins(2))
	if err := score.UnmarshalBinary(stored); err != nil || score.Samples() != 2 || score.ReducedBits() != 2 {
		t.Fatalf("%v: %d samples, %v bits", err, score.Samples(), score.ReducedBits())
	}
	if again := made(score.MarshalBinary()); !bytes.Equal(again, stored) {
		t.Errorf("saved again as %x", again)
	}
	for cut := range stored {
		if score.UnmarshalBinary(stored[:cut]) == nil {
			t.Errorf("accepted the first %d bytes", cut)
		}
	}
	if NewScore(torusBins(3)).UnmarshalBinary(stored) == nil {
		t.Error("accepted other bins")
	}
}

// BenchmarkScore is one of the 120 scores of a Treves run.
func BenchmarkScore(b *testing.B) {
	bins := torusBins(20)
	for b.Loop() {
		score, draws := NewScore(bins), random.New(1)
		for i := range 5000 {
			at := trajectory.Point{X: draws.Float64(), Y: draws.Float64()}
			score.AddAt(float64(i)/8, at, bins.Index(trajectory.Point{X: at.X + draws.Float64()/5, Y: at.Y + draws.Float64()/5}))
		}
		_ = score.Correct() + score.Bits() + score.FullBits() + score.MetricContent() + score.MedianError()
	}
}
