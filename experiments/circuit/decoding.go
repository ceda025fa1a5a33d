package circuit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

const (
	excerptLength = 120   // decodings shown in the report
	scoreBytes    = 200e3 // of one decode.Score
)

type templates struct {
	binning
	Settle int    `toml:"settle" unit:"steps" range:"[1,1e6]" doc:"How long the rat stands in each bin to make its template"`
	Stride int    `toml:"stride" unit:"steps" range:"[1,)" doc:"The time between decodings"`
	Lags   [2]int `toml:"lags" unit:"steps" range:"[-1000,1000]" doc:"The first and last lag at which the true position is taken; above 0 is the future"`
}

func (k *templates) SetDefaults() { *k = templates{Settle: 10, Stride: 10} }

func (k *templates) decoder(m *model, s selection, phase int, job experiments.Job) (*engine.TemplateDecoder, error) {
	d := engine.Decoding{Settle: k.Settle, Stride: k.Stride, FirstLag: k.Lags[0], LastLag: k.Lags[1], Excerpt: excerptLength,
		Kernels: job.Kernels, Threads: job.Threads}
	for _, l := range s.layers {
		d.Layers = append(d.Layers, m.Layers[l].Name)
	}
	var err error
	if d.Bins, err = k.cut(m); err != nil {
		return nil, err
	}
	circuit := m.circuit
	circuit.Dt = m.dtAt(phase)
	return engine.NewTemplateDecoder(circuit, d)
}

func (k *templates) check(m *model, s selection) (price cost, err error) {
	if i := slices.IndexFunc(s.layers, func(l int) bool { return m.units[l].Traits().Spiking }); i >= 0 {
		return price, fault.Keyf("layers", "templates need rates, and layer %q spikes; use bayes for it", m.Layers[s.layers[i]].Name)
	}
	decoder, err := k.decoder(m, s, s.phases[0], experiments.Job{})
	if err != nil {
		return price, fault.Under("templates", err)
	}
	for _, i := range s.phases {
		switch phase := m.protocol[i]; {
		case phase.Continue:
			return price, fault.Keyf("phases", "%q continues from the last, but making templates would come between; start it from rest", phase.Name)
		case phase.Steps < k.Stride+max(k.Lags[1], 0)-min(k.Lags[0], 0):
			return price, fault.Keyf("phases", "%q has %d steps, too few for the stride and the lags; lengthen it", phase.Name, phase.Steps)
		case slices.ContainsFunc(m.readings, func(o reading) bool { return o.isTemplates() && slices.Contains(o.phases, i) }):
			return price, fault.Keyf("phases", "another readout makes templates in %q already; list all the layers in that one", phase.Name)
		}
		price.work += float64(decoder.Phases(m.protocol[i])[0].Steps)
	}
	price.memory = decoder.Memory() + scoreBytes*float64(len(s.phases)*len(s.layers)*(k.Lags[1]-k.Lags[0]+1))
	return price, s.wholeLayers("templates")
}

func (k *templates) attach(r *run, s selection) (func() error, error) {
	var decoders []*engine.TemplateDecoder
	for _, i := range s.phases {
		decoder, err := k.decoder(r.model, s, i, r.job)
		if err != nil {
			return nil, err
		}
		// Templates are made with whole patterns, as they are made without the phase's cues.
		test, cued := r.schedule[i], r.schedule[i].Clamps
		if test.Clamps, err = r.wholeClamps(r.Phases[i]); err != nil {
			return nil, err
		}
		pair := decoder.Phases(test)
		pair[1].Clamps = cued
		r.templatePhases[i], r.schedule[i], decoders = pair[0], pair[1], append(decoders, decoder)
		r.filmTemplates(s, i, decoder)
	}
	return func() error {
		figure := decodedFigure(s, "the last phase read")
		for i, decoder := range decoders {
			for j, layer := range s.layers {
				for lag := k.Lags[0]; lag <= k.Lags[1]; lag++ {
					score := decoder.Score(j, lag)
					content := score.MetricContent()
					r.addRow(s, layer, s.phases[i], lag, append(r.scored(s, score), measure{"metric_content", content})...)
					if math.IsNaN(content) {
						r.noteEmpty(s, "metric_content is", "decoding is not clearly above chance, or the phase is too short")
					}
				}
				if truth, decoded := decoder.Excerpt(j); i == len(decoders)-1 {
					figure.Panels = append(figure.Panels, decodedPanel(r.title(layer, s.phases[i]), float64(k.Stride)*r.dtAt(s.phases[i]), truth, decoded))
				}
			}
		}
		r.show(figure)
		return nil
	}, nil
}

// wholeClamps returns a phase's clamps with no degrading of their patterns.
func (r *run) wholeClamps(p phase) ([]engine.Clamp, error) {
	p.Clamps = maps.Clone(p.Clamps)
	for name, c := range p.Clamps {
		p.Clamps[name] = clamp{Patterns: c.Patterns, Rate: c.Rate, Initial: c.Initial}
	}
	clamps, patterns, err := r.clamps(p, r.key)
	if patterns > 1 {
		r.note(fmt.Sprintf("Templates for phase %s are made with the first pattern of each clamp.", p.Name))
	}
	return clamps, err
}

// scored returns a score's measures, and notes if they rest on too few samples.
func (r *run) scored(readout selection, s *decode.Score) []measure {
	if r.note(s.Caveat()); s.Samples() == 0 {
		r.noteEmpty(readout, "scores are", "the rat was lost whenever there was something to decode, or no trial lasted a whole window")
	}
	return []measure{{"correct", s.Correct()}, {"bits", s.Bits()}, {"bits_full", s.FullBits()}, {"median_error_cm", 100 * s.MedianError()}}
}

type bayes struct {
	binning
	Window    float64 `toml:"window" unit:"s" range:"(0,)" doc:"The activity behind each decoding"`
	Train     float64 `toml:"train" range:"(0,1)" doc:"The leading share of the phase's tracked time that makes the rate maps"`
	Smoothing float64 `toml:"smoothing" unit:"bins" range:"[0,256]" doc:"The blur of those maps"`
}

func (k *bayes) SetDefaults() { *k = bayes{Window: 0.25, Train: 0.5, Smoothing: 1} }

func (k *bayes) decoding(m *model) (engine.BayesDecoding, error) {
	bins, err := k.cut(m)
	return engine.BayesDecoding{Bins: bins, Train: k.Train, Window: k.Window, Smoothing: k.Smoothing, Excerpt: excerptLength}, err
}

func (k *bayes) check(m *model, s selection) (cost, error) {
	d, err := k.decoding(m)
	for i := 0; err == nil && i < len(s.phases); i++ {
		err = d.Check(m.protocol[s.phases[i]].Steps, m.dtAt(s.phases[i]))
	}
	const copies = 4
	return cost{memory: 8*copies*float64(d.Bins.Count())*m.unitsRead(s) + 2*scoreBytes*float64(len(s.layers)*len(s.phases))}, fault.Under("bayes", err)
}

func (k *bayes) attach(r *run, s selection) (func() error, error) {
	d, err := k.decoding(r.model)
	if err != nil {
		return nil, err
	}
	all, err := record(r, s, func(layer int, phase engine.Phase) (*engine.BayesDecoder, error) {
		d.Probe = r.probe(s, layer)
		return r.network.NewBayesDecoder(phase, d)
	})
	for _, p := range all {
		r.filmBayes(s, p, k.Window)
	}
	return func() error {
		figure := decodedFigure(s, "the held-out part")
		for _, p := range all {
			score, shuffled := p.recorder.Scores()
			r.addRow(s, p.layer, p.phase, 0, append(r.scored(s, score), measure{"shuffled_error_cm", 100 * shuffled.MedianError()}, measure{"shuffled_bits", shuffled.Bits()})...)
			truth, decoded := p.recorder.Excerpt()
			figure.Panels = append(figure.Panels, decodedPanel(r.title(p.layer, p.phase), max(k.Window, r.dtAt(p.phase)), truth, decoded))
		}
		r.show(figure)
		return nil
	}, err
}

func decodedFigure(s selection, part string) experiments.Figure {
	return experiments.Figure{Name: s.Name, Title: "True and decoded position", Columns: 1, Caption: fmt.Sprintf("The start of %s, in the first run.", part)}
}

func decodedPanel(title string, interval float64, truth, decoded []trajectory.Point) experiments.Panel {
	panel := experiments.Panel{Title: title, X: experiments.Axis{Label: "Time decoded (s)"}, Y: experiments.Axis{Label: "x (m)"}, Series: []experiments.Series{
		{Name: "True", Style: experiments.Line}, {Name: "Decoded", Style: experiments.Points},
	}}
	for k, path := range [][]trajectory.Point{truth, decoded} {
		series := &panel.Series[k]
		for i, p := range path {
			series.X, series.Y = append(series.X, float64(i)*interval), append(series.Y, p.X)
		}
	}
	return panel
}

// lagFigure draws a templates readout's information against the lag.
func (m *model) lagFigure(s selection, summary *experiments.Summary) experiments.Figure {
	figure := experiments.Figure{Name: s.Name + ".lags", Title: "Information against lag", Caption: "A positive lag compares the decoded position with the rat's future."}
	for _, layer := range s.layers {
		panel := experiments.Panel{Title: m.Layers[layer].Name, X: experiments.Axis{Label: "Lag (steps)"}, Y: experiments.Axis{Label: "Information (bits)"}}
		for _, phase := range s.phases {
			name := m.Phases[phase].Name
			panel.Series = append(panel.Series, summary.Where("readout", s.Name).Where("layer", panel.Title).Where("phase", name).Curve(name, "lag", "bits"))
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
