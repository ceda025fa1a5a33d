package circuit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/trajectory"
)

func (m *model) report(summary *experiments.Summary) []experiments.Figure {
	figures := []experiments.Figure{m.diagram()}
	for _, r := range m.readings {
		if k, ok := r.kind.(*templates); ok && k.Lags[0] < k.Lags[1] {
			figures = append(figures, m.lagFigure(r.selection, summary))
		}
	}
	return figures
}

// headline is the rows at lag 0, if there are any, and the columns that fit a terminal.
func headline(s *experiments.Summary) *experiments.Summary {
	if slices.Contains(s.Labels, "lag") && len(s.Where("lag", 0).Rows) > 0 {
		s = s.Where("lag", 0)
	}
	details := []string{"active", "bits_per_spike_corrected", "field_cm2", "grid_spacing_cm", "shift_y_cm", "bits_full", "metric_content"}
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

// arenaFigure draws the walls, and the start of the first phase's path.
func (r *run) arenaFigure() experiments.Figure {
	const seconds, mostSteps, samples = 60, 1e6, 3000
	arena, phase := r.circuit.Arena, r.schedule[0]
	phase.Steps = int(min(float64(phase.Steps), math.Ceil(seconds/r.dtAt(0)), mostSteps))
	path, walls := experiments.Series{Name: "Rat", Style: experiments.Line}, experiments.Series{Name: "Walls", Style: experiments.Line}
	add := func(s *experiments.Series, points ...trajectory.Point) {
		for _, p := range points {
			s.X, s.Y = append(s.X, p.X), append(s.Y, p.Y)
		}
	}
	gap := trajectory.Point{X: math.NaN(), Y: math.NaN()}
	var last trajectory.Point
	for step, pose := range r.network.Path(phase) {
		if step%(phase.Steps/samples+1) != 0 {
			continue
		}
		if wrapped := arena.Distance(last, pose.Point) < 0.99*math.Hypot(pose.X-last.X, pose.Y-last.Y); wrapped || pose.Lost {
			add(&path, gap)
		}
		add(&path, pose.Point)
		last = pose.Point
	}
	low, high := arena.Bounds()
	panel := experiments.Panel{Equal: true, Series: []experiments.Series{path},
		X: experiments.Axis{Label: "x (m)", Min: low.X, Max: high.X}, Y: experiments.Axis{Label: "y (m)", Min: low.Y, Max: high.Y}}
	for _, wall := range arena.Walls() {
		add(&walls, wall.From, wall.To, gap)
	}
	if !arena.Wraps() {
		panel.Series = append(panel.Series, walls)
	}
	return experiments.Figure{Name: "circuit.arena", Title: "The arena", Panels: []experiments.Panel{panel},
		Caption: fmt.Sprintf("The first %.3g s of phase %s in the first run.", float64(phase.Steps)*r.dtAt(0), phase.Name)}
}
