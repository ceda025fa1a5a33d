package layers

import (
	"cmp"
	"math"
	"slices"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

// Grid is a layer of grid cells, shared equally among modules in order. The
// cells of a module have one spacing and orientation, and random phases x₀. With
// three wave vectors k of length 4π/(√3·spacing), 120° apart (Solstad et al. 2006),
//
//	g = (2/9)·Σ cos(k·(x - x₀)) + 1/3
//
// runs from 0 to 1, and activity is Peak · max(0, g - Threshold) / (1 - Threshold).
// The pattern is that of the plane, so on a torus it has a seam.
//
// With Remap, each module shifts and turns as a whole in every environment but the first.
type Grid struct {
	Units       int       `circuit:"units"`
	Spacing     []float64 `toml:"spacing" unit:"m" range:"(0,)" doc:"The distance between neighbouring peaks, for each module"`
	Orientation []float64 `toml:"orientation" unit:"rad" doc:"The direction from a peak to its neighbour, for each module; random if empty"`
	Peak        float64   `toml:"peak" range:"[0,)" doc:"Activity at a peak"`
	Threshold   float64   `toml:"threshold" range:"[0,1)" doc:"The share of the pattern's range that is cut off; more gives smaller fields"`
	Remap       bool      `toml:"remap" doc:"Shift and turn each module in another environment"`
}

// SetDefaults gives four modules whose spacings rise by about √2.
func (g *Grid) SetDefaults() {
	*g = Grid{Spacing: []float64{0.3, 0.42, 0.59, 0.83}, Peak: 1, Threshold: 0.3, Remap: true}
}

// Traits implements Layer.
func (g Grid) Traits() Traits { return spatial(g.Units) }

func (g Grid) check() error {
	switch modules := len(g.Spacing); {
	case modules < 1 || modules > g.Units:
		return fault.Keyf("spacing", "must list from 1 to %d modules, so that each has a unit, not %d", g.Units, modules)
	case len(g.Orientation) != 0 && len(g.Orientation) != modules:
		return fault.Keyf("orientation", "must list one angle for each of the %d modules, or none", modules)
	case slices.ContainsFunc(g.Orientation, func(angle float64) bool { return !(math.Abs(angle) <= 2*math.Pi) }):
		return fault.Keyf("orientation", "is in radians, and must be within 2π of 0")
	case !(g.Threshold >= 0 && g.Threshold < 1):
		return fault.Keyf("threshold", "must be at least 0 and below 1, not %g", g.Threshold)
	}
	return cmp.Or(positive("spacing", slices.Min(g.Spacing)), positive("spacing", slices.Max(g.Spacing)), notNegative("peak", g.Peak))
}

// gridModule is the units from first up to end.
type gridModule struct {
	first, end int
	waves      [3]trajectory.Point
	shifts     [3]float64
}

// Build implements Layer.
func (g Grid) Build(s Setup) (Population, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	// cos(a - φ) = cos a · cos φ + sin a · sin φ, so a step needs only three sines a module.
	var sines, cosines [3][]float32
	draws := random.New(random.Named(s.Key, "phases"))
	for range g.Units {
		for wave, phase := range gridPhases(&draws) {
			sin, cos := exact.Sincos(phase)
			sines[wave], cosines[wave] = append(sines[wave], float32(sin)), append(cosines[wave], float32(cos))
		}
	}
	modules := make([]gridModule, len(g.Spacing))
	enter := func(environment int, draws random.Stream) {
		if !g.Remap {
			environment, draws = 0, random.New(random.At(s.Key, 0))
		}
		for i := range modules {
			m := &modules[i]
			m.first, m.end, m.shifts = i*g.Units/len(modules), (i+1)*g.Units/len(modules), gridPhases(&draws)
			orientation := float64(2 * math.Pi * draws.Float64())
			if environment == 0 && len(g.Orientation) > 0 {
				orientation = g.Orientation[i]
			}
			length := 4 * math.Pi / (math.Sqrt(3) * g.Spacing[i])
			for wave, angle := range [...]float64{math.Pi / 6, 5 * math.Pi / 6, 9 * math.Pi / 6} {
				sin, cos := exact.Sincos(orientation + angle)
				m.waves[wave] = trajectory.Point{X: length * cos, Y: length * sin}
			}
		}
	}
	return remapping(s, enter, func(pose trajectory.Pose, activity []float32) {
		clear(activity)
		for _, m := range modules {
			for wave, k := range m.waves {
				sin, cos := exact.Sincos(float64(k.X*pose.X) + float64(k.Y*pose.Y) + m.shifts[wave])
				s.Kernels.AddScaled(activity[m.first:m.end], cosines[wave][m.first:], float32(cos*2/9))
				s.Kernels.AddScaled(activity[m.first:m.end], sines[wave][m.first:], float32(sin*2/9))
			}
		}
		s.Kernels.Rectify(activity, activity, float32(g.Threshold-1.0/3), float32(g.Peak/(1-g.Threshold)))
	}), nil
}

// gridPhases returns k·x₀ for a random x₀. The waves sum to zero, and so must the phases.
func gridPhases(draws *random.Stream) [3]float64 {
	a, b := float64(2*math.Pi*draws.Float64()), float64(2*math.Pi*draws.Float64())
	return [3]float64{a, b, -a - b}
}
