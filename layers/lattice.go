package layers

import (
	"math"

	"github.com/ammon/ammon/trajectory"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
)

// Lattice is the place code of Treves (2004): one unit at the centre of each of
// Side × Side bins over the arena's bounds, with x running fastest. A unit's activity is
//
//	2 · exp(-d² / (2σ²)),  σ = Side · sqrt(Sparseness / 4π)
//
// where d is its distance from the rat, in bins. Distances wrap on a torus.
type Lattice struct {
	Side       int     `toml:"side" range:"[1,10000]" doc:"Units along each side of the arena" source:"Treves (2004)"`
	Sparseness float64 `toml:"sparseness" range:"(0,1]" doc:"The sparseness, which sets the width of the fields" source:"Treves (2004)"`
}

// SetDefaults gives the paper's EC.
func (l *Lattice) SetDefaults() { *l = Lattice{Side: 20, Sparseness: 0.5} }

// Traits implements Layer.
func (l Lattice) Traits() Traits {
	side := min(max(l.Side, 0), 1<<20) // so that the square cannot overflow
	return Traits{Units: side * side, Sensory: true, Spatial: true}
}

// Build implements Layer.
func (l Lattice) Build(s Setup) (Population, error) {
	if !(l.Sparseness > 0 && l.Sparseness <= 1) {
		return nil, fault.Keyf("sparseness", "must be above 0 and at most 1, not %g", l.Sparseness)
	}
	low, high := s.Arena.Bounds()
	side := float64(l.Side)
	axis := gaussianAxis{steepness: 2 * math.Pi / (side * side * l.Sparseness), wraps: s.Arena.Wraps()}
	axis.curvature = exact.Exp(-2 * axis.steepness)
	columns, rows := make([]float32, l.Side, (l.Side+15)&^15), make([]float32, l.Side)
	centre := func(unit int) trajectory.Point {
		return trajectory.Point{X: low.X + (float64(unit%l.Side)+0.5)*(high.X-low.X)/side, Y: low.Y + (float64(unit/l.Side)+0.5)*(high.Y-low.Y)/side}
	}
	return withCentres{updateFunc(func(t *Tick, activity []float32) {
		at := s.Arena.Wrap(t.Pose.Point)
		axis.fill(columns, float64((at.X-low.X)/(high.X-low.X)*side)-0.5, 1)
		axis.fill(rows, float64((at.Y-low.Y)/(high.Y-low.Y)*side)-0.5, 2)
		s.Kernels.Outer(activity, rows, columns)
	}), l.Side * l.Side, centre}, nil
}

// gaussianAxis is one factor, exp(-steepness·d²), of a separable Gaussian.
type gaussianAxis struct {
	steepness, curvature float64
	wraps                bool
}

// fill evaluates the factor at every whole coordinate, times height, for a peak at centre.
// The ratios of neighbouring values form a geometric series, so three
// exponentials do for the whole axis.
func (g gaussianAxis) fill(dst []float32, centre float64, height float32) {
	const negligible = 1e-9 // keeps products clear of the subnormals
	n := len(dst)
	nearest := min(max(int(math.Floor(centre+0.5)), 0), n-1)
	offset := float64(nearest) - centre
	peak := exact.Exp(-g.steepness * offset * offset)
	clear(dst)
	for _, direction := range [...]int{1, -1} {
		distance := float64(float64(direction) * offset)
		value, ratio := peak, exact.Exp(-g.steepness*(float64(2*distance)+1))
		count := int(math.Floor(float64(float64(n)/2)-distance)) + 1 // as far as half-way round
		if !g.wraps {
			count = max(direction*(n-1-nearest), -direction*nearest) + 1 // or as far as the edge
		}
		for i := nearest; count > 0 && value > negligible; i, count = i+direction, count-1 {
			if i < 0 || i == n {
				i -= direction * n
			}
			dst[i] = height * float32(value)
			value, ratio = value*ratio, ratio*g.curvature
		}
	}
}
