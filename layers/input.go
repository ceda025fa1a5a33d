package layers

import "github.com/ammon/ammon/internal/fault"

// Input is a layer that is silent unless a phase clamps it to patterns.
type Input struct {
	Units int `circuit:"units"`
	// Activity is as in Traits.
	Activity float64
}

// Traits implements Layer.
func (in Input) Traits() Traits {
	return Traits{Units: in.Units, Activity: in.Activity, Sensory: true, Passive: true}
}

// Build implements Layer.
func (Input) Build(Setup) (Population, error) {
	return updateFunc(func(_ *Tick, activity []float32) { clear(activity) }), nil
}

// Patterns is a numbered series of activity patterns. Other modules may implement it.
type Patterns interface {
	// Check returns an error if the patterns do not fit a layer with this number of units.
	Check(units int) error
	// Pattern writes one pattern into dst. key seeds any random draws, and is
	// unique to the seed, run, layer, phase and index.
	Pattern(dst []float32, index int, key uint64)
}

// Rows is patterns given one by one. After the last they start again.
type Rows [][]float32

// Check implements Patterns.
func (r Rows) Check(units int) error {
	if len(r) == 0 {
		return fault.Inputf("has no patterns; give at least one")
	}
	for i, row := range r {
		if len(row) != units {
			return fault.Inputf("pattern %d has %d values, but the layer has %d units; make them equal", i+1, len(row), units)
		}
	}
	return nil
}

// Pattern implements Patterns.
func (r Rows) Pattern(dst []float32, index int, _ uint64) { copy(dst, r[index%len(r)]) }
