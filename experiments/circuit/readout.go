package circuit

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/ammon/ammon/internal/params"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
)

type readout struct {
	Name   string                      `toml:"name" doc:"What keys, results and files call it"`
	Layers []string                    `toml:"layers" doc:"The layers to read; all if empty"`
	Phases []string                    `toml:"phases" doc:"The phases in which to read them; all if empty"`
	Units  []int                       `toml:"units" range:"[0,)" doc:"The units to read, numbered from 0; all if empty"`
	Count  *int                        `toml:"count" range:"[1,)" doc:"Instead, read at most this many units, evenly spaced"`
	Kind   params.Choice[readoutTable] `toml:",inline"`
}

// readoutTable is the parameters of one kind of readout.
type readoutTable interface {
	// check returns the readout's cost, or an error under a key of the readout's own.
	check(m *model, s selection) (cost, error)
	// attach adds recorders to the run's phases, and returns what reports on them once it has run.
	attach(r *run, s selection) (report func() error, err error)
}

// cost is the bytes, the steps and the files that a readout adds to a run.
type cost struct {
	memory, work float64
	files        []string
}

// figureMemory is about the bytes that drawing one more figure adds to the peak.
const figureMemory = 2 << 20

// fileNames returns the names of a readout's files with one ending: one for each of its phases and these layers.
func (m *model) fileNames(s selection, layers []string, ending string) (names []string) {
	for _, layer := range layers {
		for _, phase := range s.phases {
			names = append(names, strings.Join([]string{s.Name, layer, m.Phases[phase].Name, ending}, "."))
		}
	}
	return names
}

func (m *model) layerNames(s selection) (names []string) {
	for _, l := range s.layers {
		names = append(names, m.Layers[l].Name)
	}
	return names
}

// selection is what a readout reads. Layers and phases are given by position.
type selection struct {
	readout
	layers, phases []int
}

// reading is a readout whose names are resolved.
type reading struct {
	selection
	kind readoutTable
}

// isTemplates reports whether the readout decodes by templates, and so has lags.
func (r reading) isTemplates() bool {
	_, is := r.kind.(*templates)
	return is
}

func (m *model) addReadouts(plan *experiments.Plan) error {
	for i, r := range m.Readouts {
		kindKey, kind, err := required(r.Kind, m.Kinds)
		key := "readouts." + cmp.Or(r.Name, strconv.Itoa(i+1))
		if err != nil {
			return fault.Under(key, err)
		}
		if r.Name == "" {
			return fault.Keyf(key+".name", "is missing; add one, such as name = %q", kindKey)
		}
		if _, err := m.readouts.add(r.Name); err != nil {
			return err
		}
		s, err := m.selection(r)
		var price cost
		if err == nil {
			price, err = kind.check(m, s)
		}
		if err != nil {
			return fault.Under(key, err)
		}
		if price.memory > plan.Memory {
			plan.SizeKey = key
		}
		plan.Memory, plan.Work = plan.Memory+price.memory, plan.Work+price.work
		plan.Files = append(plan.Files, price.files...)
		m.readings = append(m.readings, reading{s, kind})
	}
	return nil
}

func (m *model) selection(r readout) (s selection, err error) {
	s.readout = r
	if s.layers, err = m.layers.findAll(r.Layers); err != nil {
		return s, fault.Under("layers", err)
	}
	if s.phases, err = m.phases.findAll(r.Phases); err != nil {
		return s, fault.Under("phases", err)
	}
	if r.Count != nil && len(r.Units) > 0 {
		return s, fault.Keyf("count", "cannot be given together with units; keep one of them")
	}
	for _, l := range s.layers {
		if err := m.probe(s, l).Check(m.units[l].Traits().Units); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (m *model) probe(s selection, layer int) engine.Probe {
	probe := engine.Probe{Layer: m.Layers[layer].Name, Units: s.Units}
	if units := m.units[layer].Traits().Units; valueOr(s.Count, units) < units {
		probe.Units = evenly(*s.Count, units)
	}
	return probe
}

// evenly returns at most count of the numbers below n, evenly spaced.
func evenly(count, n int) []int {
	picked := make([]int, min(count, n))
	for i := range picked {
		picked[i] = i * n / len(picked)
	}
	return picked
}

// unitsOf returns the numbers of the units that a selection reads in a layer.
func (m *model) unitsOf(s selection, layer int) []int {
	if units := m.probe(s, layer).Units; len(units) > 0 {
		return units
	}
	n := m.units[layer].Traits().Units
	return evenly(n, n)
}

// unitsRead counts the units that a selection reads, over all its layers and phases.
func (m *model) unitsRead(s selection) (units float64) {
	for _, l := range s.layers {
		units += float64(cmp.Or(len(m.probe(s, l).Units), m.units[l].Traits().Units))
	}
	return units * float64(len(s.phases))
}

// wholeLayers refuses a subset of units.
func (s selection) wholeLayers(kind string) error {
	return refuseUnused(kind, option{"units", len(s.Units) > 0, false}, option{"count", s.Count != nil, false})
}

// binning is the keys of the readouts that cut up the arena.
type binning struct {
	Bins *int     `toml:"bins" range:"[1,)" doc:"Bins along each side of the arena"`
	Bin  *float64 `toml:"bin" unit:"m" range:"(0,)" doc:"Instead, the side of a square bin. With neither, 20 fit along the arena's longer side"`
}

func (b binning) cut(m *model) (decode.Bins, error) {
	arena := m.circuit.Arena
	switch {
	case arena == nil:
		return decode.Bins{}, fault.Inputf("needs the rat's position; add an [arena] table")
	case b.Bins != nil && b.Bin != nil:
		return decode.Bins{}, fault.Keyf("bin", "cannot be given together with bins; keep one of them")
	case b.Bins != nil:
		bins, err := decode.NewBins(arena, *b.Bins)
		return bins, fault.Under("bins", err)
	}
	low, high := arena.Bounds()
	bins, err := decode.NewBinsOfSize(arena, valueOr(b.Bin, max(high.X-low.X, high.Y-low.Y)/20))
	return bins, fault.Under("bin", err)
}
