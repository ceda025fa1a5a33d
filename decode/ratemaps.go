package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/trajectory"
)

// RateMaps accumulates, for every bin, the time spent there and each unit's
// activity. It takes 8 bytes for each bin and unit.
type RateMaps struct {
	bins    Bins
	units   int
	seconds []float64
	totals  []float64 // spikes, or rate × time, at bin*units + unit
}

// NewRateMaps returns empty maps.
func NewRateMaps(bins Bins, units int) *RateMaps {
	return &RateMaps{bins, units, make([]float64, bins.Count()), make([]float64, bins.Count()*units)}
}

// Add counts time spent at a position with the units firing at these rates.
// For spikes, pass no rates and call AddSpike.
func (r *RateMaps) Add(at trajectory.Point, seconds float64, rates []float32) {
	bin := r.bins.Index(at)
	r.seconds[bin] += seconds
	totals := r.inBin(bin)[:len(rates)]
	for unit, rate := range rates {
		totals[unit] += float64(float64(rate) * seconds)
	}
}

// AddSpike counts one spike at a position.
func (r *RateMaps) AddSpike(at trajectory.Point, unit int) { r.inBin(r.bins.Index(at))[unit]++ }

func (r *RateMaps) inBin(bin int) []float64 { return r.totals[bin*r.units : (bin+1)*r.units] }

// Map returns one unit's map.
func (r *RateMaps) Map(unit int) Map {
	totals := make([]float64, len(r.seconds))
	for bin := range totals {
		totals[bin] = r.inBin(bin)[unit]
	}
	return mapOf(r.bins, totals, slices.Clone(r.seconds))
}

// mapOf turns totals into rates in place.
func mapOf(bins Bins, totals, seconds []float64) Map {
	for bin, time := range seconds {
		if time > 0 {
			totals[bin] /= time
		} else {
			totals[bin] = math.NaN()
		}
	}
	return Map{bins, totals, seconds}
}

// Smoothed returns maps in which each rate is the ratio of activity to time,
// both blurred by a Gaussian whose standard deviation is given in bins. The blur
// wraps on a torus and takes no notice of walls. Unvisited bins stay unvisited.
func (r *RateMaps) Smoothed(deviation float64) *RateMaps {
	smooth := &RateMaps{r.bins, r.units, slices.Clone(r.seconds), r.bins.blur(r.totals, r.units, deviation)}
	for bin, blurred := range r.bins.blur(r.seconds, 1, deviation) {
		scale := 0.0
		if r.seconds[bin] > 0 {
			scale = r.seconds[bin] / blurred
		}
		totals := smooth.inBin(bin)
		for unit := range totals {
			totals[unit] *= scale
		}
	}
	return smooth
}

// blurReach is the standard deviations at which a blur is cut off.
const blurReach = 4

// blur convolves values, of which each bin has width, with an unscaled Gaussian.
func (b Bins) blur(values []float64, width int, deviation float64) []float64 {
	if !(deviation > 0) {
		return slices.Clone(values)
	}
	for _, axis := range []struct{ x, y, length int }{{1, 0, b.columns}, {0, 1, b.rows}} {
		blurred := make([]float64, len(values))
		reach := int(min(math.Ceil(blurReach*deviation), float64(axis.length)))
		for k := -reach; k <= reach; k++ {
			z := float64(k) / deviation
			weight := exact.Exp(-z * z / 2)
			for bin := range b.Count() {
				if from, ok := b.shifted(bin, k*axis.x, k*axis.y); ok {
					into := blurred[bin*width:][:width]
					for i, v := range values[from*width:][:width] {
						into[i] += float64(weight * v)
					}
				}
			}
		}
		values = blurred
	}
	return values
}
