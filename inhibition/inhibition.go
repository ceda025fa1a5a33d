// Package inhibition turns a layer's summed input into activity, by making its
// units compete.
package inhibition

import "github.com/ammon/ammon/kernels"

// Inhibition describes a competition. Other modules may implement it.
type Inhibition interface {
	// Build checks the parameters and returns the competition for one layer.
	Build(Setup) (Func, error)
	// Activity returns roughly what share of a layer with this number of units will fire. It guides
	// the choice of layouts, and so affects speed only.
	Activity(units int) float64
}

// Setup is what a competition knows of its layer.
type Setup struct {
	Units   int
	Kernels kernels.Level
}

// Func sets activity from input, which is finite and is left unchanged. key
// seeds any random draws. A Func remembers nothing from one call to the next.
type Func func(activity, input []float32, key uint64)
