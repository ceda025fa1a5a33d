package layers

import (
	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Levels is the random patterns of Rolls et al. (1997), whose units take one of
// Count rates. The mean rate is Sparseness, a, and so is (nearly) the mean square:
//
//	2       1 with probability a
//	3       1/2 with probability a, and 3/2 with probability a/3
//	10, 50  k/3 or k/15 for k from 1 to Count-1, with probability ∝ exp(-2·rate)
//
// The other units are 0.
type Levels struct {
	Count      int     `toml:"levels" choices:"2,3,10,50" doc:"The rates that a unit can take"`
	Sparseness float64 `toml:"sparseness" range:"(0,1)" doc:"The mean rate"`
	// Exact makes each pattern a shuffle of the distribution's quantiles, so that
	// all have the same mean and variance. Otherwise units are drawn independently.
	Exact bool `toml:"exact" doc:"Give every pattern the same mean and variance"`
}

// SetDefaults gives binary patterns with a tenth of the units active.
func (l *Levels) SetDefaults() { *l = Levels{Count: 2, Sparseness: 0.1} }

const mostLevels = 50

// distribution holds the rates above 0, and the probability of each or a higher one.
type distribution struct {
	count        int
	rates, above [mostLevels]float64
}

func (l Levels) distribution() distribution {
	d := distribution{count: l.Count - 1}
	switch l.Count {
	case 2:
		d.rates[0], d.above[0] = 1, 1
	case 3:
		d.rates[0], d.above[0], d.rates[1], d.above[1] = 0.5, 3, 1.5, 1
	default:
		for k := range d.count {
			d.rates[k] = float64(10*(k+1)) / float64(3*l.Count)
			d.above[k] = exact.Exp(-2 * d.rates[k])
		}
	}
	mean := 0.0
	for k := range d.count {
		mean += float64(d.rates[k] * d.above[k])
	}
	tail := 0.0
	for k := d.count - 1; k >= 0; k-- {
		tail += d.above[k]
		d.above[k] = tail * l.Sparseness / mean
	}
	return d
}

// rate returns the rate that a share u of the distribution lies above.
func (d *distribution) rate(u float64) float32 {
	rate := 0.0
	for k := 0; k < d.count && u < d.above[k]; k++ {
		rate = d.rates[k]
	}
	return float32(rate)
}

// Check implements Patterns.
func (l Levels) Check(int) error {
	if l.Count != 2 && l.Count != 3 && l.Count != 10 && l.Count != mostLevels {
		return fault.Keyf("levels", "must be 2, 3, 10 or 50, not %d", l.Count)
	}
	most := 1 / Levels{Count: l.Count, Sparseness: 1}.distribution().above[0]
	if !(l.Sparseness > 0 && l.Sparseness < most) {
		return fault.Keyf("sparseness", "must be above 0 and below %.3g for %d levels, not %g", most, l.Count, l.Sparseness)
	}
	return nil
}

// Pattern implements Patterns.
func (l Levels) Pattern(dst []float32, _ int, key uint64) {
	d, draws := l.distribution(), random.New(key)
	if !l.Exact {
		for i := range dst {
			dst[i] = d.rate(draws.Float64())
		}
		return
	}
	for i := range dst {
		dst[i] = d.rate((float64(i) + 0.5) / float64(len(dst)))
	}
	random.Choose(&draws, dst, len(dst))
}
