package circuit

import (
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/layers"
)

type recall struct {
	Patterns string `toml:"patterns" doc:"The set that the trials step through"`
}

func (k *recall) check(m *model, s selection) (cost, error) {
	if _, err := m.patterns.find(k.Patterns); err != nil {
		return cost{}, fault.Under("recall.patterns", err)
	}
	for _, layer := range s.layers {
		if _, err := m.patternsFor("", k.Patterns, layer, 0); err != nil {
			return cost{}, fault.Keyf("layers", "the patterns do not fit layer %q: %v", m.Layers[layer].Name, err)
		}
	}
	return cost{}, s.wholeLayers("recall")
}

func (k *recall) attach(r *run, s selection) (func() error, error) {
	all, err := record(r, s, func(layer int, phase engine.Phase) (*matcher, error) {
		patterns, err := r.patternsFor("", k.Patterns, layer, r.key)
		return &matcher{layer: r.Layers[layer].Name, inTrials: phase.Trial > 0 || phase.Trials != nil, patterns: patterns, pattern: make([]float32, r.units[layer].Traits().Units)}, err
	})
	return func() error {
		for _, p := range all {
			sums := p.recorder.sums
			if sums.Trials == 0 {
				r.noteEmpty(s, "recall is", "no trial ends within the phase, or every pattern is the same in all units")
			}
			r.addRow(s, p.layer, p.phase, 0, measure{"correlation", sums.Correlation / sums.Trials}, measure{"sparseness", sums.Sparseness / sums.Trials})
		}
		return nil
	}, err
}

// matcher compares the activity at the end of each trial with that trial's pattern.
type matcher struct {
	layer    string
	inTrials bool // otherwise every step is one
	patterns layers.Repeated
	pattern  []float32
	sums     struct{ Trials, Correlation, Sparseness float64 }
}

func (m *matcher) Layers() []string { return []string{m.layer} }

func (m *matcher) Record(f *engine.Frame) error {
	index := f.Step
	if m.inTrials {
		if index = f.Trial; !f.EndsTrial {
			return nil
		}
	}
	m.patterns.Pattern(m.pattern, index, 0)
	if slices.Min(m.pattern) == slices.Max(m.pattern) { // there is nothing to correlate with
		return nil
	}
	m.sums.Trials++
	m.sums.Correlation += decode.Correlation(m.pattern, f.Activity[0])
	for i, rate := range f.Activity[0] {
		m.pattern[i] = max(rate, 0) // so that a unit at -1 counts as silent
	}
	m.sums.Sparseness += decode.Sparseness(m.pattern)
	return nil
}

func (m *matcher) MarshalBinary() ([]byte, error)    { return state.Marshal(m.saveOrLoad) }
func (m *matcher) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, m.saveOrLoad) }
func (m *matcher) saveOrLoad(c *state.Coder)         { state.Fixed(c, &m.sums) }
