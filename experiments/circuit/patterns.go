package circuit

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
)

type patternSet struct {
	Name  string                         `toml:"name" doc:"What clamps and readouts call it"`
	Count *int                           `toml:"count" range:"[1,)" doc:"How many random patterns there are. They are the same in every phase of a run"`
	File  string                         `toml:"file" file:"true" doc:"Instead, a table or NumPy file with a pattern in each row"`
	Kind  params.Choice[layers.Patterns] `toml:",inline"`
}

// series is a set of patterns, before a run has chosen the random ones.
type series struct {
	layers.Repeated
	key string // of the table that describes them
}

func (m *model) addPatterns() error {
	for _, p := range m.Patterns {
		key, err := m.patterns.add(p.Name)
		if err != nil {
			return err
		}
		s, err := p.build(m.Kinds)
		if err != nil {
			return fault.Under(key, err)
		}
		s.key = key + "." + s.key
		m.series = append(m.series, s)
	}
	return nil
}

func (p patternSet) build(kinds params.Kinds) (series, error) {
	if p.File != "" {
		if key, _, _ := p.Kind.Chosen(); p.Count != nil || key != "" {
			return series{}, fault.Keyf("file", "gives the patterns and their count; remove it, or the keys for random ones")
		}
		rows, err := readRows(p.File)
		return series{layers.Repeated{Of: rows, Count: len(rows)}, "file"}, fault.Under("file", err)
	}
	key, kind, err := required(p.Kind, kinds)
	if err != nil {
		return series{}, err
	}
	if p.Count == nil {
		return series{}, fault.Keyf("count", "is missing; say how many patterns to draw")
	}
	return series{layers.Repeated{Of: kind, Count: *p.Count}, key}, nil
}

// patternsFor returns a named set as one run draws it, and checks that it fits
// a layer. An unknown name is an error under the key at.
func (m *model) patternsFor(at, name string, layer int, runKey uint64) (layers.Repeated, error) {
	i, err := m.patterns.find(name)
	if err != nil {
		return layers.Repeated{}, fault.Under(at, err)
	}
	s := m.series[i]
	s.Key = random.Named(runKey, "patterns "+name)
	return s.Repeated, fault.Under(s.key, s.Check(m.units[layer].Traits().Units))
}

type clamp struct {
	Patterns string                          `toml:"patterns" doc:"The set to step through: a pattern a trial or, without trials, a step"`
	Rate     string                          `toml:"rate" expression:"true" unit:"Hz" doc:"Instead, impose Poisson spikes at this rate. It is an expression, and may read the layer's constants"`
	Initial  bool                            `toml:"initial" doc:"Set only the activity that each trial starts from"`
	Cue      params.Choice[degradedPatterns] `toml:",inline"`
}

// imposedSpikes returns the stand-in of a clamp that has a rate.
func (m *model) imposedSpikes(name string, c clamp) (layers.Layer, error) {
	layer, err := m.layers.find(name)
	if err != nil {
		return nil, err
	}
	cue, _, _ := c.Cue.Chosen()
	spikes := layers.ImposedSpikes{Units: m.units[layer].Traits().Units, Rate: c.Rate}
	return spikes, refuseUnused("a clamp to a rate", option{"patterns", c.Patterns != "", false}, option{"initial", c.Initial, false}, option{cue, cue != "", false})
}

// clamped returns what the clamp with this key shows its layer, and how many patterns that is.
func (m *model) clamped(key, name string, c clamp, runKey uint64) (layers.Patterns, int, error) {
	layer, err := m.layers.find(name)
	if err != nil {
		return nil, 0, fault.Under(key, err)
	}
	set, err := m.patternsFor(key+".patterns", c.Patterns, layer, runKey)
	if err != nil {
		return nil, 0, err
	}
	var patterns layers.Patterns = set
	cueKey, cue, err := c.Cue.Chosen()
	if err == nil && cueKey != "" {
		whole, _ := slotOf(cue, "patterns")
		fill(whole, set)
		patterns = cue
		err = fault.Under(cueKey, patterns.Check(m.units[layer].Traits().Units))
	}
	if m.units[layer].Traits().Bipolar {
		patterns = layers.Bipolar{Of: patterns}
	}
	return patterns, set.Count, fault.Under(key, err)
}
