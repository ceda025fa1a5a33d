package circuit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/layers"
)

func (m *model) report(summary *experiments.Summary) []experiments.Figure {
	figures := []experiments.Figure{m.diagram()}
	for _, r := range m.readings {
		if k, ok := r.kind.(*templates); ok && k.Lags[0] < k.Lags[1] {
			figures = append(figures, m.lagFigure(r.selection, summary))
		}
		if r.isTrials() {
			figures = append(figures, m.learningCurve(r.selection, summary))
		}
	}
	return figures
}

// headline is the rows at lag 0, if there are any, the means over each phase's trials, and the columns that fit a terminal.
func headline(s *experiments.Summary) *experiments.Summary {
	s = meanOverTrials(s)
	if slices.Contains(s.Labels, "lag") && len(s.Where("lag", 0).Rows) > 0 {
		s = s.Where("lag", 0, "")
	}
	details := []string{"active", "bits_per_spike_corrected", "field_cm2", "grid_spacing_cm", "shift_y_cm", "bits_full", "metric_content", "arrived"}
	short := &experiments.Summary{Labels: s.Labels, Measures: without(s.Measures, s.Measures, details)}
	for _, row := range s.Rows {
		kept := experiments.SummaryRow{Labels: row.Labels}
		for _, run := range row.Runs {
			kept.Runs = append(kept.Runs, without(run, s.Measures, details))
		}
		short.Rows = append(short.Rows, kept)
	}
	return short
}

// without returns a row's cells, but for those in the dropped columns.
func without[T any](row []T, columns, dropped []string) (kept []T) {
	for i, cell := range row {
		if !slices.Contains(dropped, columns[i]) {
			kept = append(kept, cell)
		}
	}
	return kept
}

func spaced(key string) string { return strings.ReplaceAll(key, "_", " ") }

func (m *model) diagram() experiments.Figure {
	var d experiments.Diagram
	for _, l := range m.circuit.Layers {
		keyed := l.Units.(keyedLayer)
		box := experiments.Box{Name: l.Name, Lines: []string{fmt.Sprintf("%d %s units", keyed.Traits().Units, spaced(keyed.key))}}
		if keyed.inhibitionKey != "" {
			box.Lines = append(box.Lines, spaced(keyed.inhibitionKey))
		}
		d.Boxes = append(d.Boxes, box)
	}
	for _, p := range m.circuit.Projections {
		fanIn, _ := m.size(p)
		label := fmt.Sprintf("fan-in %g", math.Round(10*fanIn)/10)
		if p.Where != "" {
			label += " at most"
		}
		if len(p.From) > 1 {
			label += " in all"
		}
		target, _ := m.layers.find(p.To)
		if slices.ContainsFunc(m.units[target].Traits().Ports, func(port layers.Port) bool { return port.Name == p.Port && port.Subtracts }) {
			label += ", inhibitory"
		}
		if m.learns(p.Name) {
			label += ", " + spaced(p.Rule.(keyedRule).key)
		}
		for _, name := range p.From {
			source, variable, _ := m.source(name)
			arrow := experiments.Arrow{From: m.Layers[source].Name, To: p.To, Label: label, Plastic: m.learns(p.Name)}
			if variable != "" {
				arrow.Label = variable + ", " + label
			}
			d.Arrows = append(d.Arrows, arrow)
		}
	}
	return experiments.Figure{Name: "circuit.diagram", Title: "The circuit", Panels: []experiments.Panel{{Diagram: &d}},
		Caption: "Each arrow gives the mean number of synapses on a target unit. Those in colour learn."}
}

func (m *model) wired(name string) engine.Projection {
	return m.circuit.Projections[slices.IndexFunc(m.circuit.Projections, func(p engine.Projection) bool { return p.Name == name })]
}

// size returns the mean fan-in and the number of targets of a projection that has been checked.
func (m *model) size(p engine.Projection) (fanIn float64, targets int) {
	var shape layers.Shape
	for _, name := range p.From {
		source, _, _ := m.source(name)
		if m.Layers[source].Name == p.To && !p.Self {
			shape.Recurrent, shape.Self = true, shape.Sources
		}
		shape.Sources += m.units[source].Traits().Units
	}
	target, _ := m.layers.find(p.To)
	shape.Targets = m.units[target].Traits().Units
	fanIn, _ = p.Wiring.FanIn(shape)
	return fanIn, shape.Targets
}
