package circuit

import (
	"cmp"
	"math"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/kernels"
)

// spikeSketch keeps every spike of as many units as fit a raster. It ranks the
// units so that the first of them, however many, are spread over the picture,
// and drops those of the last ranks whenever it is full.
type spikeSketch struct {
	rasterWindow
	level   kernels.Level
	ranks   []int     // of each unit of the layer
	heights []float64 // in the picture, by rank
	kept    int       // the ranks below this are recorded
	firing  []int32
	values  []float32 // a step and a rank for each spike
}

// newSpikeSketch records some units of a layer of the given size, to be drawn at these heights.
func newSpikeSketch(w rasterWindow, level kernels.Level, size int, units []int, heights []float64) *spikeSketch {
	const mostKept = 1 << 24 // ranks that a float32 holds exactly
	p := &spikeSketch{rasterWindow: w, level: level, ranks: slices.Repeat([]int{math.MaxInt}, size), kept: min(len(units), mostKept),
		firing: make([]int32, 0, size), values: make([]float32, 0, 2*rasterSpikes)}
	// Multiples of the golden ratio's fraction fill an interval evenly, wherever they are cut off.
	const golden = 2654435769 // of 2³²
	scattered := evenly(len(units), len(units))
	slices.SortFunc(scattered, func(a, b int) int { return cmp.Compare(uint32(a)*golden, uint32(b)*golden) })
	for _, i := range append(evenly(rasterUnits, len(units)), scattered...) {
		if p.ranks[units[i]] == math.MaxInt {
			p.ranks[units[i]], p.heights = len(p.heights), append(p.heights, heights[i])
		}
	}
	return p
}

func (p *spikeSketch) Record(f *engine.Frame) error {
	step, within := p.step(f)
	if !within {
		return nil
	}
	p.firing = p.level.Firing(p.firing[:0], f.Activity[0])
	for _, unit := range p.firing {
		rank := p.ranks[unit]
		for rank < p.kept && p.full() && p.kept > rasterUnits {
			p.thin()
		}
		if rank < p.kept && !p.full() {
			p.values = append(p.values, float32(step), float32(rank))
		}
	}
	return nil
}

func (p *spikeSketch) full() bool { return len(p.values) == cap(p.values) }

// thin drops a quarter of the units, with their spikes.
func (p *spikeSketch) thin() {
	p.kept = max(rasterUnits, p.kept-p.kept/4)
	left := p.values[:0]
	for spike := range slices.Chunk(p.values, 2) {
		if int(spike[1]) < p.kept {
			left = append(left, spike...)
		}
	}
	p.values = left
}

func (p *spikeSketch) panel(y experiments.Axis) experiments.Panel {
	x, spikes := p.timeAxis(p.steps), experiments.Series{Style: experiments.Raster}
	for spike := range slices.Chunk(p.values, 2) {
		spikes.X, spikes.Y = append(spikes.X, x.Min+float64(spike[0])*p.dt), append(spikes.Y, p.heights[int(spike[1])])
	}
	if p.full() { // later spikes were not kept, which must not look like silence
		x.Max = spikes.X[len(spikes.X)-1] + p.dt
	}
	y.Label, y.Min, y.Max = cmp.Or(y.Label, "Unit"), slices.Min(p.heights), slices.Max(p.heights)
	return experiments.Panel{X: x, Y: y, Series: []experiments.Series{spikes}}
}

func (p *spikeSketch) MarshalBinary() ([]byte, error) { return state.Marshal(p.saveOrLoad) }

// UnmarshalBinary also reads the spikes alone, as versions that always kept rasterUnits saved them.
func (p *spikeSketch) UnmarshalBinary(data []byte) error {
	if state.Unmarshal(data, p.saveOrLoad) == nil {
		return nil
	}
	p.kept = min(rasterUnits, len(p.heights))
	return state.Unmarshal(data, func(c *state.Coder) { c.Growing(&p.values) })
}

func (p *spikeSketch) saveOrLoad(c *state.Coder) {
	c.Growing(&p.values)
	c.Int(&p.kept)
}
