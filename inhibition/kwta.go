package inhibition

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Ties is how a competition settles equal inputs at its threshold.
type Ties string

// The ways to settle ties.
const (
	// Fixed favours the lowest-numbered units, so equal inputs give equal outputs.
	Fixed Ties = "fixed"
	// Independent draws among the tied units anew at every step.
	Independent Ties = "independent"
	// Integer lets all tied units fire, as a whole-number threshold does, so there
	// may be more than K winners.
	Integer Ties = "integer"
)

// KWTA is k-winners-take-all (O'Reilly and McClelland 1994): the K units with
// the most input fire. Finding them takes time linear in the number of units.
type KWTA struct {
	K    int  `toml:"k" range:"[1,)" doc:"The number of winners"`
	Ties Ties `toml:"ties" choices:"fixed,independent,integer" doc:"Ties go to the lowest-numbered units, are drawn anew at each step, or all fire"` // empty stands for Fixed
	// OrLess makes it k-or-less: a winner also needs an input above Floor.
	OrLess bool    `toml:"or_less" doc:"A winner also needs an input above the floor"`
	Floor  float64 `toml:"floor" doc:"That floor"`
	// Graded gives a winner its input, or 0 if that is negative, instead of 1.
	Graded bool `toml:"graded" doc:"A winner's activity is its input, instead of 1"`
}

// SetDefaults gives a single winner.
func (w *KWTA) SetDefaults() { *w = KWTA{K: 1, Ties: Fixed} }

// Activity implements Inhibition.
func (w KWTA) Activity(units int) float64 { return float64(w.K) / float64(units) }

// Build implements Inhibition.
func (w KWTA) Build(s Setup) (Func, error) {
	switch {
	case w.K < 1 || w.K > s.Units:
		return nil, fault.Keyf("k", "must be from 1 to the layer's %d units, not %d", s.Units, w.K)
	case w.Ties != "" && w.Ties != Fixed && w.Ties != Independent && w.Ties != Integer:
		return nil, fault.Keyf("ties", "must be one of %s, %s, %s, not %q", Fixed, Independent, Integer, w.Ties)
	case math.IsNaN(w.Floor):
		return nil, fault.Keyf("floor", "must be a number")
	}
	scratch := make([]float32, s.Units)
	return func(activity, input []float32, key uint64) {
		copy(scratch, input)
		threshold, above, tied := kthLargest(scratch, w.K)
		places, draws := w.K-above, random.New(key)
		for i, h := range input {
			wins := h > threshold
			if h == threshold {
				wins = w.Ties == Integer || places > 0 && (w.Ties != Independent || draws.IntN(tied) < places)
				if tied--; wins {
					places--
				}
			}
			switch {
			case !wins || w.OrLess && !(h > float32(w.Floor)):
				activity[i] = 0
			case w.Graded:
				activity[i] = max(h, 0)
			default:
				activity[i] = 1
			}
		}
	}, nil
}

// kthLargest returns the k-th largest of x, counting from 1, and how many values
// are above it and equal to it. It is quickselect, and overwrites x.
func kthLargest(x []float32, k int) (value float32, above, tied int) {
	pivots := random.New(0)
	for {
		pivot := x[pivots.IntN(len(x))]
		larger, smaller := 0, 0
		for _, v := range x {
			larger += count(v > pivot)
			smaller += count(v < pivot)
		}
		kept := 0
		switch rest := len(x) - smaller; {
		case k <= larger:
			for _, v := range x {
				x[kept] = v
				kept += count(v > pivot)
			}
		case k <= rest:
			return pivot, above + larger, rest - larger
		default:
			for _, v := range x {
				x[kept] = v
				kept += count(v < pivot)
			}
			k, above = k-rest, above+rest
		}
		x = x[:kept]
	}
}

// count compiles without a branch, which would be mispredicted half the time.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
