package inhibition

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

// ThresholdLinear is the feedback inhibition of Treves (2004). Activity is
//
//	r = gain · max(0, h - threshold)
//
// with the threshold and the gain chosen at every step to give the layer a set
// sparseness a = mean(r)² / mean(r²) and a set mean. If n of U units are above
// threshold, with mean m and variance v among them, then
//
//	threshold = m - sqrt(v / (n/(a·U) - 1))
//
// which is repeated until n stops changing. If more than a·U units tie for the
// highest input, they alone fire, which is the nearest to a that any threshold
// gives. If all inputs are equal the layer is silent.
type ThresholdLinear struct {
	Sparseness float64 `toml:"sparseness" range:"(0,1)" doc:"The squared mean rate over the mean squared rate"`
	Mean       float64 `toml:"mean" range:"[0,)" doc:"The mean rate; 0 stands for the sparseness"` // 0 stands for the sparseness
}

// SetDefaults gives the sparseness of the paper's CA fields.
func (t *ThresholdLinear) SetDefaults() { *t = ThresholdLinear{Sparseness: 0.2} }

// Activity implements Inhibition.
func (t ThresholdLinear) Activity(int) float64 { return min(1, 1.6*t.Sparseness) }

// Build implements Inhibition.
func (t ThresholdLinear) Build(s Setup) (Func, error) {
	if !(t.Sparseness > 0 && t.Sparseness < 1) {
		return nil, fault.Keyf("sparseness", "must be above 0 and below 1, not %g", t.Sparseness)
	}
	if t.Sparseness*float64(s.Units) < 1 {
		return nil, fault.Keyf("sparseness", "%g is less than one of %d units; raise it or add units", t.Sparseness, s.Units)
	}
	if !(t.Mean >= 0 && t.Mean <= math.MaxFloat32) {
		return nil, fault.Keyf("mean", "must be above 0, not %g", t.Mean)
	}
	if t.Mean == 0 {
		t.Mean = t.Sparseness
	}
	var sorted []float32 // room for the rare input that has to be sorted
	return func(activity, input []float32, _ uint64) {
		threshold, excess, found := t.threshold(s.Kernels, input)
		if !found {
			sorted = append(sorted[:0], input...)
			threshold = t.thresholdBySorting(sorted)
			_, excess, _ = s.Kernels.Excess(input, threshold)
		}
		if excess == 0 {
			clear(activity)
			return
		}
		s.Kernels.Rectify(activity, input, threshold, float32(t.Mean*float64(len(input))/float64(excess)))
	}, nil
}

// threshold returns the threshold and the total input above it. Among tied
// inputs the search can go astray, and then it reports that it has not found it.
func (t ThresholdLinear) threshold(level kernels.Level, input []float32) (threshold, excess float32, found bool) {
	const (
		maxRounds = 50
		margin    = 1.02 // closer to the fewest possible units, the formula overshoots wildly
		descent   = 0.3
		tolerance = 0.01 // of the sparseness, as a share
	)
	fewest := float64(t.Sparseness * float64(len(input)))
	threshold = level.Sum(input) / float32(len(input))
	solvedFor, spread := -1, 0.0
	for round := 0; ; round++ {
		count, sum, squares := level.Excess(input, threshold)
		// Sparseness times units is sum²/squares.
		reached := math.Abs(float64(float64(sum)*float64(sum))/float64(squares)/fewest-1) <= tolerance
		if count == solvedFor || round == maxRounds {
			return threshold, sum, reached
		}
		n := float64(count)
		if round == 0 {
			if count == 0 || count == len(input) { // the inputs differ by rounding at most
				return threshold, 0, true
			}
			spread = math.Sqrt(float64(squares) / n)
		}
		if n <= fewest || n <= margin*fewest && solvedFor < 0 {
			threshold -= float32(descent * spread)
			continue
		}
		mean := float64(sum) / n
		variance := float64(squares)/n - float64(mean*mean)
		if variance <= 1e-6*mean*mean { // the firing units are close, and if they tie no threshold can part them
			return threshold, sum, reached || count == countTiedWithHighest(level, input)
		}
		threshold += float32(mean - math.Sqrt(variance/(n/fewest-1)))
		solvedFor = count
	}
}

// tieLimit returns the value above which an input differs from the highest by rounding alone.
func tieLimit(highest float32) float32 {
	return highest - float32(1e-6*math.Abs(float64(highest))) - math.SmallestNonzeroFloat32
}

func countTiedWithHighest(level kernels.Level, input []float32) int {
	count, _, _ := level.Excess(input, tieLimit(slices.Max(input)))
	return count
}

// thresholdBySorting sorts the inputs, and lets units fire from the highest down
// until the formula gives a threshold that is not below the next input.
func (t ThresholdLinear) thresholdBySorting(inputs []float32) float32 {
	slices.Sort(inputs)
	slices.Reverse(inputs)
	fewest, highest := float64(t.Sparseness*float64(len(inputs))), inputs[0]
	tied := slices.IndexFunc(inputs, func(h float32) bool { return h <= tieLimit(highest) })
	if tied < 0 {
		return highest
	}
	if float64(tied) >= fewest {
		return inputs[tied]
	}
	var sum, squares, threshold float64 // counted from the highest input
	for i, h := range inputs {
		below, n := float64(h)-float64(highest), float64(i+1)
		sum, squares = sum+below, squares+float64(below*below)
		if n <= fewest {
			continue
		}
		mean := sum / n
		threshold = float64(highest) + mean - math.Sqrt(max(0, squares/n-float64(mean*mean))/(n/fewest-1))
		if i+1 < len(inputs) && threshold >= float64(inputs[i+1]) {
			break
		}
	}
	return float32(threshold)
}
