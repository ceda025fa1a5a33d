package circuit

import (
	"cmp"
	"fmt"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/state"
)

// attachTraces follows the recorded variables for the report, and returns what draws them.
func (k *recording) attachTraces(r *run, s selection) (draw func()) {
	byVariable := make([][]probed[*tracer], len(k.Variables))
	for i, name := range k.Variables {
		byVariable[i], _ = record(r, s, func(layer int, phase engine.Phase) (*tracer, error) { // which cannot fail
			p := &tracer{variable: r.Layers[layer].Name + "." + name, stride: k.Stride}
			units := r.unitsOf(s, layer)
			for _, i := range evenly(overviewRows, len(units)) {
				p.units = append(p.units, units[i])
			}
			p.sample, p.overview = make([]float32, len(p.units)), newOverview(len(p.units), float64(k.Stride)*cmp.Or(phase.Dt, r.Dt))
			return p, nil
		})
	}
	return func() {
		for i, name := range k.Variables {
			figure := experiments.Figure{Name: fmt.Sprint(s.Name, ".variable", i+1), Title: "The variable " + name, Columns: 1,
				Caption: "In the first run. Lines are of at most 3 of the recorded units, and keep every extreme. A map is of at most 200, evenly spaced, and averages over time."}
			for _, p := range byVariable[i] {
				title, axis := r.title(p.layer, p.phase), r.variableAxis(p.layer, name)
				figure.Panels = append(figure.Panels, p.recorder.traces(title, axis, func(row int) string { return fmt.Sprint("Unit ", p.recorder.units[row]) }))
				figure.Panels = append(figure.Panels, p.recorder.heatMap(title, "Units, in order", axis)...)
			}
			r.show(figure)
		}
	}
}

// tracer is a recorder that keeps an overview of one variable of some units.
type tracer struct {
	*overview
	variable string // as LAYER.NAME
	units    []int
	stride   int
	sample   []float32
}

func (p *tracer) Layers() []string { return []string{p.variable} }

func (p *tracer) Record(f *engine.Frame) error {
	if f.Step%p.stride == 0 {
		for i, unit := range p.units {
			p.sample[i] = f.Activity[0][unit]
		}
		p.add(p.sample)
	}
	return nil
}

func (p *tracer) MarshalBinary() ([]byte, error)    { return state.Marshal(p.saveOrLoad) }
func (p *tracer) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, p.saveOrLoad) }
