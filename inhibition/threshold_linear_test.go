package inhibition_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/random"
)

func outcome(t *testing.T, in inhibition.Inhibition, key uint64, input ...float32) []float32 {
	t.Helper()
	apply, err := in.Build(inhibition.Setup{Units: len(input)})
	if err != nil {
		t.Fatal(err)
	}
	activity := slices.Repeat([]float32{99}, len(input))
	apply(activity, input, key)
	return activity
}

func TestThresholdLinearHoldsMeanAndSparseness(t *testing.T) {
	for seed := range uint64(300) {
		draws := random.New(seed)
		input := make([]float32, 50+draws.IntN(1000))
		scale, offset := math.Pow(10, 6*draws.Float64()-3), 10*draws.Float64()-5
		for i := range input {
			normal, _ := draws.Normals()
			input[i] = float32(scale * (offset + [...]float64{normal, draws.Exp(), -draws.Exp(), draws.Float64()}[seed%4]))
		}
		want := inhibition.ThresholdLinear{Sparseness: 0.03 + 0.85*draws.Float64(), Mean: 0.1 + draws.Float64()}
		var mean, square float64
		for _, r := range outcome(t, want, 0, input...) {
			mean, square = mean+float64(r)/float64(len(input)), square+float64(r*r)/float64(len(input))
		}
		if sparseness := mean * mean / square; math.Abs(mean/want.Mean-1) > 1e-4 || math.Abs(sparseness/want.Sparseness-1) > 1e-3 {
			t.Fatalf("seed %d: mean %v and sparseness %v, want %+v", seed, mean, sparseness, want)
		}
	}
}

func TestThresholdLinearOnTiedInputs(t *testing.T) {
	in := inhibition.ThresholdLinear{Sparseness: 0.25}
	if got := outcome(t, in, 0, 3, 3, 3, 3); !slices.Equal(got, []float32{0, 0, 0, 0}) {
		t.Errorf("equal inputs give %v", got)
	}
	if got := outcome(t, in, 0, 1, 0, 1, 0); !slices.Equal(got, []float32{0.5, 0, 0.5, 0}) {
		t.Errorf("two tied winners give %v", got)
	}
}

// With n of U units tied at the top, no threshold gives a sparseness below n/U,
// and every one above that is given by some threshold.
func TestThresholdLinearComesNearestAmongTies(t *testing.T) {
	for seed := range uint64(2000) {
		draws := random.New(seed)
		dice, want, scale := 2, 0.02, float32(1)
		if seed%2 == 1 {
			dice, want, scale = 1+draws.IntN(5), 0.002+0.9*math.Pow(draws.Float64(), 3), float32(math.Pow(10, 6*draws.Float64()-3))
		}
		input := make([]float32, 1000)
		for i := range input {
			for range dice {
				input[i] += float32(1 + draws.IntN(6))
			}
			input[i] *= scale
		}
		var tied, mean, square float64
		highest := slices.Max(input)
		for i, r := range outcome(t, inhibition.ThresholdLinear{Sparseness: want}, 0, input...) {
			mean, square = mean+float64(r)/1000, square+float64(r*r)/1000
			if input[i] == highest {
				tied += 0.001
			}
		}
		if got := mean * mean / square; !(math.Abs(got/max(want, tied)-1) <= 0.011) {
			t.Errorf("seed %d: sparseness %v for %v, with a share of %v tied at the top", seed, got, want, tied)
		}
	}
}

func ExampleThresholdLinear() {
	// A threshold of 2 leaves 0, 0, 1 and 3, whose sparseness is 1² / 2.5.
	apply, err := inhibition.ThresholdLinear{Sparseness: 0.4, Mean: 1}.Build(inhibition.Setup{Units: 4})
	if err != nil {
		panic(err)
	}
	activity := make([]float32, 4)
	apply(activity, []float32{0, 1, 3, 5}, 0)
	fmt.Printf("%.3f\n", activity)
	// Output: [0.000 0.000 1.000 3.000]
}
