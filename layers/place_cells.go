package layers

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/ammon/ammon/engine/part"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

// Place is a layer of place cells whose fields cover the arena evenly, for any
// number of units. At a distance d from its centre, a cell's activity is
//
//	Peak · exp(-d² / (2·Width²))
//
// In every environment but the first, a share Remap of the cells swap centres,
// which keeps the cover even, and each peak falls by a random share of up to RateRemap.
type Place struct {
	Units       int     `circuit:"units"`
	Width       float64 `toml:"width" unit:"m" range:"(0,)" doc:"The standard deviation of a field"`
	Peak        float64 `toml:"peak" range:"[0,)" doc:"Activity at a field's centre"`
	Remap       float64 `toml:"remap" range:"[0,1]" doc:"The share of fields that move in another environment"`
	RateRemap   float64 `toml:"rate_remap" range:"[0,1]" doc:"The largest share of its peak that a cell loses in another environment"`
	LineOfSight bool    `toml:"line_of_sight" doc:"Silence a cell where a wall hides its centre"`
}

// SetDefaults gives fields of 10 cm that all move in another environment.
func (p *Place) SetDefaults() { *p = Place{Width: 0.1, Peak: 1, Remap: 1} }

// Traits implements Layer.
func (p Place) Traits() Traits { return spatial(p.Units) }

// Build implements Layer.
func (p Place) Build(s Setup) (Population, error) {
	err := cmp.Or(positive("width", p.Width), notNegative("peak", p.Peak), fraction("remap", p.Remap), fraction("rate_remap", p.RateRemap))
	if err != nil {
		return nil, err
	}
	cover := s.Arena.Cover(p.Units)
	centres, peaks, order := slices.Clone(cover), make([]float64, p.Units), make([]int, p.Units)
	enter := func(environment int, draws random.Stream) {
		copy(centres, cover)
		for i := range order {
			order[i], peaks[i] = i, p.Peak
		}
		if environment == 0 {
			return
		}
		moved := int(math.Round(p.Remap * float64(p.Units)))
		random.Choose(&draws, order, moved)
		for k, i := range order[:moved] {
			centres[i] = cover[order[(k+1)%moved]]
		}
		for i := range peaks {
			peaks[i] *= 1 - float64(p.RateRemap*draws.Float64())
		}
	}
	population := remapping(s, enter, func(pose trajectory.Pose, activity []float32) {
		for i, centre := range centres {
			d := s.Arena.Offset(pose.Point, centre)
			level := gaussian((float64(d.X*d.X) + float64(d.Y*d.Y)) / (p.Width * p.Width))
			if level > 0 && p.LineOfSight && s.Arena.Blocked(pose.Point, centre) {
				level = 0
			}
			activity[i] = float32(peaks[i] * level)
		}
	})
	return withCentres{population, p.Units, func(unit int) trajectory.Point { return cover[unit] }}, nil
}

// withCentres is a population whose units have fields, centred at the constants x and y in the first environment.
type withCentres struct {
	Population
	units  int
	centre func(unit int) trajectory.Point
}

// Variables implements part.Stateful.
func (p withCentres) Variables() []part.Variable {
	x, y := make([]float32, p.units), make([]float32, p.units)
	compute := sync.OnceFunc(func() {
		for unit := range x {
			x[unit], y[unit] = float32(p.centre(unit).X), float32(p.centre(unit).Y)
		}
	})
	return []part.Variable{{Name: "x", Unit: "m", Values: x, Constant: true, Compute: compute}, {Name: "y", Unit: "m", Values: y, Constant: true, Compute: compute}}
}

func spatial(units int) Traits { return Traits{Units: units, Sensory: true, Spatial: true} }

// gaussian returns exp(-z²/2), and 0 beyond six standard deviations.
func gaussian(zSquared float64) float64 {
	if !(zSquared < 36) {
		return 0
	}
	return exact.Exp(-zSquared / 2)
}

// remapping returns a population that calls enter whenever the environment
// changes, with draws that depend on that environment alone.
func remapping(s Setup, enter func(environment int, draws random.Stream), fire func(trajectory.Pose, []float32)) Population {
	current := -1
	return updateFunc(func(t *Tick, activity []float32) {
		if t.Environment != current {
			current = t.Environment
			enter(current, random.New(random.At(s.Key, current)))
		}
		fire(t.Pose, activity)
	})
}

func positive(key string, x float64) error {
	if !finite(x) || x <= 0 {
		return fault.Keyf(key, "must be finite and above 0, not %g", x)
	}
	return nil
}

func notNegative(key string, x float64) error {
	if !finite(x) || x < 0 {
		return fault.Keyf(key, "must be finite and 0 or more, not %g", x)
	}
	return nil
}

func fraction(key string, x float64) error {
	if !(x >= 0 && x <= 1) {
		return fault.Keyf(key, "must be from 0 to 1, not %g", x)
	}
	return nil
}
