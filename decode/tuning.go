package decode

import (
	"math"

	"github.com/ammon/ammon/internal/exact"
)

// Map is one unit's mean rate in every bin. Below, p is the share of time spent
// in a bin, λ the rate there and Λ = Σ pλ the mean rate.
type Map struct {
	Bins    Bins
	Rates   []float64 // NaN where the bin was never visited
	Seconds []float64 // time spent in each bin
}

// average returns Σ p f(λ) over the visited bins.
func (m Map) average(f func(rate float64) float64) float64 {
	sum, total := 0.0, 0.0
	for bin, seconds := range m.Seconds {
		if seconds > 0 {
			sum += float64(seconds * f(m.Rates[bin]))
			total += seconds
		}
	}
	return sum / total
}

// Mean returns the mean rate Λ.
func (m Map) Mean() float64 { return m.average(func(rate float64) float64 { return rate }) }

// Peak returns the highest rate and its bin, or NaN and -1 if no bin was visited.
func (m Map) Peak() (rate float64, bin int) {
	rate, bin = math.NaN(), -1
	for i, seconds := range m.Seconds {
		if seconds > 0 && (bin < 0 || m.Rates[i] > rate) {
			rate, bin = m.Rates[i], i
		}
	}
	return rate, bin
}

// BitsPerSpike returns the spatial information of Skaggs et al. (1993),
//
//	Σ p (λ/Λ) log2(λ/Λ),
//
// with the negative terms of the bins below the mean. It is 0 for a silent unit,
// and NaN if a rate is negative.
func (m Map) BitsPerSpike() float64 {
	mean := m.Mean()
	return m.average(func(rate float64) float64 {
		if rate == 0 {
			return 0
		}
		return rate / mean * (exact.Log2(rate) - exact.Log2(mean))
	})
}

// Sparsity returns Λ²/Σ pλ² (Skaggs et al. 1996): roughly the share of the
// arena in which the unit fires. It is NaN for a silent unit.
func (m Map) Sparsity() float64 {
	mean := m.Mean()
	return mean * mean / m.average(func(rate float64) float64 { return rate * rate })
}

// Correlation returns Pearson's r between two maps with the same bins, over the
// bins visited in both. It is NaN if either is flat or they share fewer than 20.
func (m Map) Correlation(other Map) float64 {
	var r correlation
	for bin, rate := range m.Rates {
		r.add(rate, other.Rates[bin])
	}
	return r.value()
}
