package layers

import (
	"cmp"
	"math"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// Boundary is a layer of boundary-vector cells (Hartley et al. 2000). A cell
// prefers a wall at distance d in direction φ. With r(θ) the distance to the
// first wall in direction θ, sampled every 5°, its activity is
//
//	Peak · Σ G(θ - φ, AngleWidth) · G(r(θ) - d, Width + Widening·d) / Σ G(θ - φ, AngleWidth)
//
// where G(x, σ) = exp(-x²/2σ²). Unit i of n, counted from 0, has d = Reach·(i + ½)/n
// and φ = i golden angles, which spreads both evenly. The cells do not remap.
type Boundary struct {
	Units      int     `circuit:"units"`
	Reach      float64 `toml:"reach" unit:"m" range:"(0,)" doc:"The longest preferred distance"`
	Width      float64 `toml:"width" unit:"m" range:"(0,)" doc:"The standard deviation of the tuning to distance, at the wall"`
	Widening   float64 `toml:"widening" range:"[0,)" doc:"The growth of that width with the preferred distance"`
	AngleWidth float64 `toml:"angle_width" unit:"rad" range:"[0.05,)" doc:"The standard deviation of the tuning to direction"`
	Peak       float64 `toml:"peak" range:"[0,)" doc:"Activity with a wall at the preferred distance all round"`
}

// SetDefaults suits an arena about a metre across.
func (b *Boundary) SetDefaults() {
	*b = Boundary{Reach: 0.5, Width: 0.08, Widening: 0.08, AngleWidth: 0.2, Peak: 1}
}

// Traits implements Layer.
func (b Boundary) Traits() Traits { return spatial(b.Units) }

const boundaryRays = 72

// Build implements Layer.
func (b Boundary) Build(s Setup) (Population, error) {
	err := cmp.Or(positive("reach", b.Reach), positive("width", b.Width), notNegative("widening", b.Widening),
		positive("angle_width", b.AngleWidth), notNegative("peak", b.Peak))
	if err != nil {
		return nil, err
	}
	if s.Arena.Wraps() {
		return nil, fault.Inputf("boundary cells need walls, and a torus has none; choose another arena")
	}
	const rayAngle, goldenShare = 2 * math.Pi / boundaryRays, 2 - math.Phi
	var rays [boundaryRays]trajectory.Point
	for k := range rays {
		rays[k].Y, rays[k].X = exact.Sincos(float64(k) * rayAngle)
	}
	// Each cell weighs the rays within four standard deviations of its direction.
	spread := int(min(math.Ceil(4*b.AngleWidth/rayAngle), boundaryRays/2))
	firstRay, weights := make([]int, b.Units), make([]float32, b.Units*2*spread)
	for i := range firstRay {
		_, turn := math.Modf(float64(float64(i) * goldenShare))
		preferred := float64(turn * boundaryRays)
		first, row := int(preferred)+1-spread, weights[i*2*spread:][:2*spread]
		for k := range row {
			z := (float64(first+k) - preferred) * rayAngle / max(b.AngleWidth, rayAngle/2)
			row[k] = float32(gaussian(z * z))
		}
		firstRay[i] = first + boundaryRays
		s.Kernels.Affine(row, row, float32(b.Peak)/s.Kernels.Sum(row), 0)
	}
	return updateFunc(func(t *Tick, activity []float32) {
		var walls [boundaryRays]float64
		for k, ray := range rays {
			walls[k] = s.Arena.Reach(t.Pose.Point, ray)
		}
		for i, first := range firstRay {
			distance := b.Reach * (float64(i) + 0.5) / float64(b.Units)
			width, sum := b.Width+float64(b.Widening*distance), 0.0
			for k, weight := range weights[i*2*spread:][:2*spread] {
				z := (walls[(first+k)%boundaryRays] - distance) / width
				sum += float64(float64(weight) * gaussian(z*z))
			}
			activity[i] = float32(sum)
		}
	}), nil
}
