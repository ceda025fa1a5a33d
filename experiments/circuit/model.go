package circuit

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// mostItems bounds each list in a file, so that checking it is quick.
const mostItems = 1000

// model is a circuit file turned into the engine's parts. Runs share it.
type model struct {
	parameters
	layers, projections, patterns, phases, readouts, goalNames names

	circuit    engine.Circuit
	units      []keyedLayer // of each layer
	series     []series     // of each set of patterns
	goals      []engine.Goal
	protocol   []engine.Phase // a run gives them its own patterns and recorders
	readings   []reading      // of each readout
	needed     []neededVariable
	track      *trajectory.Track
	replayed   map[[2]float64]float64 // the seconds that learning phases have taken along each part of the track
	lastReplay replayEnd
	notes      []string
}

func prepare(p parameters) (experiments.Plan, error) {
	m := &model{
		parameters: p, circuit: engine.Circuit{Dt: p.Dt}, replayed: map[[2]float64]float64{},
		layers: names{table: "layers"}, projections: names{table: "projections"}, patterns: names{table: "patterns"},
		phases: names{table: "phases"}, readouts: names{table: "readouts"}, goalNames: names{table: "arena.goals"},
	}
	if longest := max(len(p.Layers), len(p.Projections), len(p.Patterns), len(p.Phases), len(p.Readouts)); longest > mostItems {
		return experiments.Plan{}, fault.Inputf("a circuit may have %d each of layers, projections, patterns, phases and readouts, not %d", mostItems, longest)
	}
	for _, step := range []func() error{m.setArena, m.addGoals, m.addLayers, m.addProjections, m.addPatterns} {
		if err := step(); err != nil {
			return experiments.Plan{}, err
		}
	}
	plan := experiments.Plan{Revision: 1, Run: m.run, Headline: headline, Report: m.report}
	if err := m.price(&plan); err != nil {
		return plan, err
	}
	if err := m.addPhases(); err != nil {
		return plan, err
	}
	learning := m.circuit.PhaseMemory(m.protocol...)
	if learning > plan.Memory {
		plan.SizeKey = "phases"
	}
	plan.Memory += learning
	if err := m.addReadouts(&plan); err != nil {
		return plan, err
	}
	if err := m.checkAgainstTrials(); err != nil {
		return plan, err
	}
	for _, phase := range m.protocol {
		plan.Work += float64(phase.Steps)
	}
	plan.Notes = slices.Concat(m.notes, m.idleKeys(), m.idleProjections(), m.warnings(), m.restarts())
	if tooLarge := plan.Fits(0); tooLarge != nil {
		if m.circuit.CheckSizes() != nil {
			return plan, tooLarge
		}
		return plan, nil // the last check allocates, so it is left to a machine that can run the plan
	}
	if err := m.circuit.Check(m.protocol...); err != nil {
		return plan, m.rekeyMotion(err)
	}
	return plan, m.checkNeededVariables()
}

// price sets the plan's memory to the network's, and blames the largest layer for it.
func (m *model) price(plan *experiments.Plan) (err error) {
	most := 0
	for i, l := range m.Layers {
		if units := m.units[i].Traits().Units; units > most {
			most, plan.SizeKey = units, "layers."+l.Name+".units"
			if l.Units == nil && m.Units != nil && *m.Units == units {
				plan.SizeKey = "units"
			}
		}
	}
	plan.Memory, err = m.circuit.Memory()
	return err
}

// idleKeys returns notes on keys that are valid but change nothing.
func (m *model) idleKeys() (notes []string) {
	for _, p := range m.Projections {
		if key, _, _ := p.Rule.Chosen(); key != "" && !m.learns(p.Name) {
			notes = append(notes, fmt.Sprintf("Projection %s has a rule, but no phase lists it under learn.", p.Name))
		}
	}
	if m.Units != nil && !slices.ContainsFunc(m.units, func(l keyedLayer) bool { return l.usesDefaultSize }) {
		notes = append(notes, "The key units changes nothing, as every layer has a size of its own; set layers.NAME.units.")
	}
	if m.Duration != nil && !slices.ContainsFunc(m.Phases, func(p phase) bool { return p.Duration == nil && p.Steps == nil && p.Trials == nil }) {
		notes = append(notes, "The key duration changes nothing, as every phase has a length of its own; set phases.NAME.duration.")
	}
	return notes
}

// idleProjections returns notes on the projections that carry nothing, or reach nothing.
func (m *model) idleProjections() (notes []string) {
	for _, p := range m.Projections {
		target, _ := m.layers.find(p.To)
		if ports := m.units[target].Traits().Ports; p.Port == "" && len(ports) > 1 && ports[0].Ignored {
			notes = append(notes, fmt.Sprintf("Projection %s reaches %s, which the equations of layer %s do not read; name another under port, such as %q.",
				p.Name, ports[0].Name, p.To, ports[len(ports)-1].Name))
		}
		for _, name := range p.From {
			source, variable, _ := m.source(name)
			clamps := func(p phase) bool { _, clamped := p.Clamps[name]; return clamped }
			if variable == "" && m.units[source].Traits().Passive && !slices.ContainsFunc(m.Phases, clamps) {
				notes = append(notes, fmt.Sprintf("Projection %s carries nothing from layer %s, which has no activity of its own; clamp it, give its equations an output or a threshold, or read a variable as %[2]s.NAME.",
					p.Name, name))
			}
		}
	}
	return notes
}

// warnings returns what the layers have to say about the length of a step.
func (m *model) warnings() (notes []string) {
	for i, l := range m.Layers {
		for _, p := range m.Phases {
			_, clamped := p.Clamps[l.Name]
			if warning := m.units[i].advice(l.Name, m.dtOf(p)).Warning; warning != "" && !slices.Contains(notes, warning) && (p.Dt == nil || !clamped) {
				notes = append(notes, warning)
			}
		}
	}
	return notes
}

func (m *model) learns(projection string) bool {
	return slices.ContainsFunc(m.Phases, func(p phase) bool { return slices.Contains(p.Learn, projection) })
}
