package circuit

import (
	"cmp"
	"math"
	"sort"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
)

// What a raster can show and stay readable.
const (
	rasterUnits   = 200 // the most rows of rates, and the fewest rows that spikes are thinned to
	rasterSpikes  = 10_000
	rasterColumns = 300
)

type raster struct {
	Start    float64 `toml:"start" unit:"s" range:"[0,)" doc:"The time in the phase at which the picture starts"`
	Duration float64 `toml:"duration" unit:"s" range:"(0,)" doc:"The time that it covers"`
	Order    string  `toml:"order" doc:"A constant of the layers by which their units are laid out; by number if empty"`
}

func (k *raster) SetDefaults() { k.Duration = 2 }

func (k *raster) check(m *model, s selection) (cost, error) {
	for _, i := range s.phases {
		if phase := m.protocol[i]; math.Round(k.Start/m.dtAt(i)) >= float64(phase.Steps) {
			return cost{}, fault.Keyf("raster.start", "must be within the %g s of phase %q, not %g", float64(phase.Steps)*m.dtAt(i), phase.Name, k.Start)
		}
	}
	m.needOrder(s, "raster.order", k.Order)
	const bytesPerUnit = 64 // for its place in the picture
	return cost{memory: figureMemory + 16*rasterUnits*rasterColumns*float64(len(s.layers)*len(s.phases)) + bytesPerUnit*m.unitsRead(s)}, nil
}

// sketch is a recorder that keeps a stretch of a layer's activity for a raster.
type sketch interface {
	engine.Recorder
	panel(y experiments.Axis) experiments.Panel
}

func (k *raster) attach(r *run, s selection) (func() error, error) {
	all, err := record(r, s, func(layer int, phase engine.Phase) (sketch, error) {
		dt := cmp.Or(phase.Dt, r.Dt)
		first := math.Round(k.Start / dt)
		steps := min(max(1, math.Round(k.Duration/dt)), float64(phase.Steps)-first)
		window := rasterWindow{r.Layers[layer].Name, int(first), int(steps), dt}
		units, heights := r.ordered(layer, r.unitsOf(s, layer), k.Order)
		if traits := r.units[layer].Traits(); traits.Spiking {
			if k.Order == "" { // more units show more only if they lie in a telling order
				units, heights = r.ordered(layer, evenlyOf(rasterUnits, units), "")
			}
			return newSpikeSketch(window, r.job.Kernels.Resolve(), traits.Units, units, heights), nil
		}
		if k.Order == "" {
			heights = nil
		}
		return newRateSketch(window, units, heights), nil
	})
	return func() error {
		figure := experiments.Figure{Name: s.Name, Title: "Activity against time", Columns: 1,
			Caption: "In the first run. Spikes are of 200 units or, in the order of a constant, of as many as 10,000 marks allow. Rates are of at most 200 evenly spaced units or, by a constant, the means of those near each value."}
		for _, p := range all {
			panel := p.recorder.panel(r.variableAxis(p.layer, k.Order))
			panel.Title, panel.Z = r.title(p.layer, p.phase), r.activityAxis(p.layer)
			figure.Panels = append(figure.Panels, panel)
		}
		r.show(figure)
		return nil
	}, err
}

// rasterWindow is the layer and the steps of a phase that a raster covers.
type rasterWindow struct {
	layer        string
	first, steps int
	dt           float64
}

func (w rasterWindow) Layers() []string { return []string{w.layer} }

// step returns a frame's step within the window, and whether it is in it.
func (w rasterWindow) step(f *engine.Frame) (int, bool) {
	return f.Step - w.first, f.Step >= w.first && f.Step < w.first+w.steps
}

// timeAxis covers the window's first steps.
func (w rasterWindow) timeAxis(steps int) experiments.Axis {
	return experiments.Axis{Label: "Time (s)", Min: float64(w.first) * w.dt, Max: float64(w.first+min(steps, w.steps)) * w.dt}
}

// rateSketch keeps the activity of some units at evenly spaced steps.
type rateSketch struct {
	rasterWindow
	rows      [][]int // the units that each averages
	low, high float64 // the constant at the outer edges of the rows, if one lays them out
	stride    int
	values    []float32 // by sample, and then by row
}

// newRateSketch takes the units' rising values of a constant as heights, or nil.
// With them, rows are evenly spaced in the constant.
func newRateSketch(w rasterWindow, units []int, heights []float64) *rateSketch {
	p := &rateSketch{rasterWindow: w, stride: (w.steps-1)/rasterColumns + 1}
	for _, i := range evenly(rasterUnits, len(units)) {
		p.rows = append(p.rows, units[i:i+1])
	}
	if last := len(heights) - 1; last > 0 && heights[0] < heights[last] {
		pitch := (heights[last] - heights[0]) / float64(len(p.rows)-1)
		p.low, p.high = heights[0]-pitch/2, heights[last]+pitch/2
		for row := range p.rows {
			first, end := valuesAround(heights, heights[0]+float64(float64(row)*pitch), pitch/2)
			p.rows[row] = units[first:end]
		}
	}
	p.values = make([]float32, 0, rasterColumns*len(p.rows))
	return p
}

// valuesAround returns the range of sorted values that are within reach of x or, if there are none, of the nearest ones.
func valuesAround(sorted []float64, x, reach float64) (first, end int) {
	next := min(sort.SearchFloat64s(sorted, x), len(sorted)-1)
	reach = max(reach, min(math.Abs(sorted[next]-x), math.Abs(sorted[max(next-1, 0)]-x)))
	return sort.Search(len(sorted), func(i int) bool { return sorted[i]-x >= -reach }),
		sort.Search(len(sorted), func(i int) bool { return sorted[i]-x > reach })
}

func (p *rateSketch) Record(f *engine.Frame) error {
	if step, within := p.step(f); within && step%p.stride == 0 {
		for _, units := range p.rows {
			var sum float32
			for _, unit := range units {
				sum += f.Activity[0][unit]
			}
			p.values = append(p.values, sum/float32(len(units)))
		}
	}
	return nil
}

func (p *rateSketch) panel(y experiments.Axis) experiments.Panel {
	if y.Min, y.Max = p.low, p.high; p.low == p.high {
		y.Label = "Units, in order"
	}
	columns := len(p.values) / len(p.rows)
	panel := experiments.Panel{X: p.timeAxis(columns * p.stride), Y: y}
	if columns > 0 { // or else the phase ended before the window
		panel.Map = &experiments.Map{Columns: columns, Values: make([]float64, len(p.values))}
	}
	for i, x := range p.values {
		panel.Map.Values[i%len(p.rows)*columns+i/len(p.rows)] = float64(x)
	}
	return panel
}

func (p *rateSketch) MarshalBinary() ([]byte, error)    { return state.Marshal(p.saveOrLoad) }
func (p *rateSketch) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, p.saveOrLoad) }
func (p *rateSketch) saveOrLoad(c *state.Coder)         { c.Growing(&p.values) }

// evenlyOf returns at most count of the units, evenly spaced among them.
func evenlyOf(count int, units []int) (picked []int) {
	for _, i := range evenly(count, len(units)) {
		picked = append(picked, units[i])
	}
	return picked
}
