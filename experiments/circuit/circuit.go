// Package circuit runs a model that is given as data: an arena, a motion,
// layers, projections, phases and readouts. docs/circuits.md describes the file.
//
// Wherever a file chooses a kind of part, such as a unit type or a rule, it gives
// one table out of a list of [Kind]s. [ExperimentWith] adds to that list.
package circuit

import (
	"embed"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/params"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/trajectory"
)

// parameters are the keys of a circuit file.
type parameters struct {
	Kinds params.Kinds // what its choices offer

	Dt       float64  `toml:"dt" unit:"s" range:"[1e-9,1e6]" doc:"The length of a step"`
	Units    *int     `toml:"units" range:"[1,)" doc:"The size of every layer that does not give its own"`
	Duration *float64 `toml:"duration" unit:"s" range:"(0,)" doc:"The length of every phase that does not give its own"`

	Arena       *arena                     `toml:"arena" doc:"Where the rat is"`
	Motion      params.Choice[MotionTable] `toml:"motion" doc:"How it moves. With none given it runs laps on a track, smoothly on a torus, and otherwise forages"`
	Trajectory  trajectory.Options         `toml:"trajectory" doc:"A recorded path, which replaces that motion"`
	Layers      []layer                    `toml:"layers" doc:"The populations of units"`
	Projections []projection               `toml:"projections" doc:"The synapses between them"`
	Patterns    []patternSet               `toml:"patterns" doc:"Sets of patterns that phases can clamp layers to"`
	Phases      []phase                    `toml:"phases" doc:"The stretches of the run, in order"`
	Readouts    []readout                  `toml:"readouts" doc:"What is measured and saved. If none gives a number, the results hold each layer's mean activity"`
}

//go:embed examples
var examples embed.FS

func example(name string) string {
	text, err := examples.ReadFile("examples/" + name + ".toml")
	if err != nil {
		panic(err)
	}
	return string(text)
}

// Experiment returns the experiment that runs circuit files. Alone, it runs a small starter file.
func Experiment() *experiments.Experiment { return ExperimentWith() }

// ExperimentWith is Experiment for files that may also choose these kinds of part.
// It panics if a key is taken.
func ExperimentWith(added ...Kind) *experiments.Experiment {
	var kinds params.Kinds
	for _, k := range append(builtInKinds(), added...) {
		kinds = append(kinds, k.kind)
	}
	if len(added) > 0 {
		params.MustHaveDistinctKeys(&parameters{Kinds: kinds})
	}
	return experiments.Define(experiments.Definition[parameters]{
		Name:     "circuit",
		Title:    "Your own model: arena, layers, projections, phases and readouts as data",
		Defaults: func() parameters { return parameters{Kinds: kinds, Dt: 0.01, Trajectory: trajectory.DefaultOptions()} },
		Example:  example("circuit"),
		Prepare:  prepare,
	})
}

// Examples returns the circuit files that come with Ammon. The first line of each is its title.
func Examples() []*experiments.Experiment {
	// These keep their places, since programs may count on them. The others follow by name.
	names := []string{"grid-to-place", "remapping", "spiking-ca1", "stdp-track", "cuba", "hopfield", "treves-circuit"}
	files, _ := examples.ReadDir("examples") // an embedded folder can always be read
	for _, file := range files {
		if name := strings.TrimSuffix(file.Name(), ".toml"); name != "circuit" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	var list []*experiments.Experiment
	base := Experiment()
	for _, name := range names {
		text := example(name)
		title, _, _ := strings.Cut(text, "\n")
		list = append(list, base.Example(name, "Circuit: "+strings.Trim(title, "# .\r"), text))
	}
	return list
}
