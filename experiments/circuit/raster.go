package circuit

import (
	"cmp"
	"math"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
)

// What a raster can show and stay readable.
const (
	rasterUnits   = 200
	rasterSpikes  = 10_000
	rasterColumns = 300
)

type raster struct {
	Start    float64 `toml:"start" unit:"s" range:"[0,)" doc:"The time in the phase at which the picture starts"`
	Duration float64 `toml:"duration" unit:"s" range:"(0,)" doc:"The time that it covers"`
}

func (k *raster) SetDefaults() { k.Duration = 2 }

func (k *raster) check(m *model, s selection) (cost, error) {
	for _, i := range s.phases {
		if phase := m.protocol[i]; math.Round(k.Start/m.dtAt(i)) >= float64(phase.Steps) {
			return cost{}, fault.Keyf("raster.start", "must be within the %g s of phase %q, not %g", float64(phase.Steps)*m.dtAt(i), phase.Name, k.Start)
		}
	}
	return cost{memory: 16 * rasterUnits * rasterColumns * float64(len(s.layers)*len(s.phases))}, nil
}

func (k *raster) attach(r *run, s selection) (func() error, error) {
	all, err := record(r, s, func(layer int, phase engine.Phase) (*sketch, error) {
		dt := cmp.Or(phase.Dt, r.Dt)
		first := math.Round(k.Start / dt)
		steps := int(min(max(1, math.Round(k.Duration/dt)), float64(phase.Steps)-first))
		p := &sketch{layer: r.Layers[layer].Name, spiking: r.units[layer].Traits().Spiking, first: int(first), steps: steps, stride: 1}
		units := r.unitsOf(s, layer)
		for _, i := range evenly(rasterUnits, len(units)) {
			p.units = append(p.units, units[i])
		}
		room := 2 * rasterSpikes
		if !p.spiking {
			p.stride, room = (steps-1)/rasterColumns+1, rasterColumns*len(p.units)
		}
		p.values = make([]float32, 0, room)
		return p, nil
	})
	return func() error {
		figure := experiments.Figure{Name: s.Name, Title: "Activity against time", Columns: 1,
			Caption: "At most 200 evenly spaced units, and their first 10,000 spikes, in the first run."}
		for _, p := range all {
			panel := p.recorder.panel(r.dtAt(p.phase))
			panel.Title, panel.Z = r.title(p.layer, p.phase), r.activityAxis(p.layer)
			figure.Panels = append(figure.Panels, panel)
		}
		r.show(figure)
		return nil
	}, err
}

// sketch keeps a short stretch of a few units' activity.
type sketch struct {
	layer                string
	units                []int
	spiking              bool
	first, steps, stride int
	values               []float32 // a step and a place in units for each spike, or else every unit's activity
}

func (p *sketch) Layers() []string { return []string{p.layer} }

func (p *sketch) Record(f *engine.Frame) error {
	step := f.Step - p.first
	if step < 0 || step >= p.steps || step%p.stride != 0 {
		return nil
	}
	for i, unit := range p.units {
		if x := f.Activity[0][unit]; !p.spiking {
			p.values = append(p.values, x)
		} else if x != 0 && len(p.values) < cap(p.values) {
			p.values = append(p.values, float32(step), float32(i))
		}
	}
	return nil
}

func (p *sketch) panel(dt float64) experiments.Panel {
	panel := experiments.Panel{X: experiments.Axis{Label: "Time (s)", Min: float64(p.first) * dt, Max: float64(p.first+p.steps) * dt}}
	if p.spiking {
		spikes := experiments.Series{Style: experiments.Raster}
		for spike := range slices.Chunk(p.values, 2) {
			spikes.X, spikes.Y = append(spikes.X, panel.X.Min+float64(spike[0])*dt), append(spikes.Y, float64(p.units[int(spike[1])]))
		}
		panel.Series = []experiments.Series{spikes}
		panel.Y = experiments.Axis{Label: "Unit", Min: float64(slices.Min(p.units)), Max: float64(slices.Max(p.units))}
		return panel
	}
	columns := len(p.values) / len(p.units)
	panel.Y.Label, panel.Map = "Units, in order", &experiments.Map{Columns: columns, Values: make([]float64, len(p.values))}
	for i, x := range p.values {
		panel.Map.Values[i%len(p.units)*columns+i/len(p.units)] = float64(x)
	}
	return panel
}

func (p *sketch) MarshalBinary() ([]byte, error)    { return state.Marshal(p.saveOrLoad) }
func (p *sketch) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, p.saveOrLoad) }
func (p *sketch) saveOrLoad(c *state.Coder)         { c.Growing(&p.values) }
