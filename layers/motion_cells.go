package layers

import (
	"cmp"
	"math"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

// HeadDirection is a ring of cells with von Mises tuning to the direction of
// travel θ. Unit i of n prefers φ = 2πi/n, and its activity is
//
//	Peak · exp((cos(θ - φ) - 1) / Width²)
//
// With Remap, the ring turns as a whole in every environment but the first.
type HeadDirection struct {
	Units int     `circuit:"units"`
	Width float64 `toml:"width" unit:"rad" range:"(0,)" doc:"The tuning curve's standard deviation, if narrow"`
	Peak  float64 `toml:"peak" range:"[0,)" doc:"Activity in the preferred direction"`
	Remap bool    `toml:"remap" doc:"Turn all preferred directions together in another environment"`
}

// SetDefaults gives curves about 30° wide.
func (h *HeadDirection) SetDefaults() { *h = HeadDirection{Width: 0.5, Peak: 1, Remap: true} }

// Traits implements Layer.
func (h HeadDirection) Traits() Traits { return spatial(h.Units) }

// Build implements Layer.
func (h HeadDirection) Build(s Setup) (Population, error) {
	var turned float64
	enter := func(environment int, draws random.Stream) {
		if turned = 0; h.Remap && environment > 0 {
			turned = float64(2 * math.Pi * draws.Float64())
		}
	}
	return remapping(s, enter, func(pose trajectory.Pose, activity []float32) {
		for i := range activity {
			preferred := turned + 2*math.Pi*float64(i)/float64(h.Units)
			activity[i] = float32(h.Peak * gaussian(2*(1-exact.Cos(pose.Heading-preferred))/(h.Width*h.Width)))
		}
	}), cmp.Or(positive("width", h.Width), notNegative("peak", h.Peak))
}

// Speed is a layer of cells whose activity rises linearly with running speed v,
// as Kropff et al. (2015) found. Unit i of n, counted from 1, has
//
//	Base + Slope · (i/n) · v
type Speed struct {
	Units int     `circuit:"units"`
	Base  float64 `toml:"base" range:"[0,)" doc:"Activity at rest"`
	Slope float64 `toml:"slope" unit:"s/m" range:"[0,)" doc:"The steepest unit's rise with speed"`
}

// SetDefaults makes the steepest unit's activity the speed in m/s.
func (v *Speed) SetDefaults() { *v = Speed{Slope: 1} }

// Traits implements Layer.
func (v Speed) Traits() Traits { return spatial(v.Units) }

// Build implements Layer.
func (v Speed) Build(Setup) (Population, error) {
	return updateFunc(func(t *Tick, activity []float32) {
		for i := range activity {
			activity[i] = float32(v.Base + v.Slope*t.Pose.Speed*float64(i+1)/float64(v.Units))
		}
	}), cmp.Or(notNegative("base", v.Base), notNegative("slope", v.Slope))
}
