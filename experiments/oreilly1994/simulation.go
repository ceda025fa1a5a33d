package oreilly1994

import (
	"context"
	"math"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/patterns"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
)

func (p params) planSimulation() (experiments.Plan, error) {
	c := p.circuit()
	for _, l := range []struct {
		key           string
		given, scaled int
	}{{"ec.units", p.EC.Units, c.ec.Units}, {"dg.units", p.DG.Units, c.dg.Units}, {"ca3.units", p.CA3.Units, c.ca3.Units}} {
		if l.given <= engine.MaxUnits {
			l.key = "scale"
		}
		if l.scaled > engine.MaxUnits {
			return experiments.Plan{}, fault.Keyf(l.key, "a simulated layer has at most %d units, not %d; lower this, or use the analytic method", engine.MaxUnits, l.scaled)
		}
	}
	bytes, err := c.network(nil).Memory()
	work := c.synapsesDrawn(len(p.Overlaps))
	return experiments.Plan{
		Memory: bytes, SizeKey: "scale", Work: work * float64(p.Trials),
		Run: func(ctx context.Context, job experiments.Job) (experiments.Result, error) {
			var layouts map[string]string
			means, err := experiments.Ensemble{
				Networks: p.Trials, Values: valuesPerCue * len(p.Overlaps), Work: int(work),
				Run: func(ctx context.Context, options engine.Options, values []float64) (err error) {
					options.Regenerated = job.Progress
					layouts, err = c.simulate(ctx, options, p.Overlaps, values)
					return err
				},
			}.Means(ctx, job)
			if err != nil {
				return experiments.Result{}, err
			}
			points := make([]point, len(p.Overlaps))
			for i := range points {
				m := means[valuesPerCue*i:]
				points[i] = point{p.Overlaps[i], m[0], m[1], m[2], m[3]}
			}
			result := p.result(points)
			result.Layouts = layouts
			return result, nil
		},
	}, err
}

// valuesPerCue counts a point's fields after its input.
const valuesPerCue = 4

// storesApart reports whether the stored pattern needs a phase of its own.
// Otherwise it goes through the network in the same batch as the cues.
func (c circuit) storesApart() bool { return c.increase > 0 || c.mossy > 0 && !c.mossyRecalls }

// synapsesDrawn is how many synapses one network regenerates for this number of cues.
func (c circuit) synapsesDrawn(cues int) float64 {
	var perforant, dentate float64
	if c.direct {
		perforant = float64(c.ca3.Units) * float64(c.ca3.FanIn)
	}
	if c.hasDG() {
		dentate = float64(c.dg.Units) * float64(c.dg.FanIn)
	}
	if c.mossy > 0 {
		dentate += float64(c.ca3.Units) * float64(c.mossyFanIn)
	}
	passes := func(patterns int) float64 { return math.Ceil(float64(patterns) / kernels.BatchSize) }
	switch {
	case !c.storesApart():
		return (perforant + dentate) * passes(1+cues)
	case c.mossy > 0 && !c.mossyRecalls:
		return perforant + dentate + perforant*passes(cues)
	}
	return (perforant + dentate) * (1 + passes(cues))
}

// simulate stores a random pattern in a new network, shows it a cue for each
// overlap, and sets the values of each cue's point.
func (c circuit) simulate(ctx context.Context, options engine.Options, overlaps, values []float64) (layouts map[string]string, err error) {
	recorder := &comparer{layer: "CA3"}
	if !c.hasCA3() {
		recorder.layer = "DG"
	}
	var thresholds []float32
	network := c.network(&thresholds)
	net, err := engine.NewContext(ctx, network, options)
	if err != nil {
		return nil, err
	}

	pattern := layers.Rows(patterns.Draw(layers.Sparse{Active: c.ec.active()}, 1, c.ec.Units, random.Named(random.At(options.Seed, options.Run), "pattern")))
	series := layers.Cycle{pattern}
	for _, overlap := range overlaps {
		kept, added := c.cueSize(overlap)
		series = append(series, layers.Overlap{Of: pattern, Keep: kept, Add: added})
	}
	phase := func(name string, shown layers.Cycle) engine.Phase {
		return engine.Phase{Name: name, Steps: len(shown), Clamps: []engine.Clamp{{Layer: "EC", Patterns: shown}}, Recorders: []engine.Recorder{recorder}}
	}
	phases := []engine.Phase{phase("recall", series)}
	if c.storesApart() {
		store, recall := phase("store", series[:1]), phase("recall", series[1:])
		for _, projection := range network.Projections {
			if projection.Rule != nil {
				store.Learn = append(store.Learn, projection.Name)
			}
		}
		if c.mossy > 0 && !c.mossyRecalls {
			recall.Gains = []engine.Gain{{Projection: "perforant_dg"}, {Projection: "mossy"}}
		}
		phases = []engine.Phase{store, recall}
	}
	if err := net.Run(ctx, phases...); err != nil {
		return nil, err
	}

	for i, r := range recorder.responses {
		copy(values[valuesPerCue*i:], []float64{r.overlap(), r.signal, r.noise, float64(thresholds[1+i]) / c.naiveWeight()})
	}
	return net.Layouts(), nil
}

// A comparer records how a layer's activity at each step overlaps with that at the first.
type comparer struct {
	layer     string
	stored    []bool
	responses []response
}

func (c *comparer) Layers() []string { return []string{c.layer} }

func (c *comparer) Record(f *engine.Frame) error {
	activity := f.Activity[0]
	if f.Time == 0 {
		c.stored = make([]bool, len(activity))
		for i, a := range activity {
			c.stored[i] = a > 0
		}
		return nil
	}
	var stored, signal, noise float64
	for i, a := range activity {
		if c.stored[i] {
			stored, signal = stored+1, signal+float64(a)
		} else {
			noise += float64(a)
		}
	}
	units := float64(len(activity))
	c.responses = append(c.responses, response{stored: stored / units, signal: signal / units, noise: noise / units})
	return nil
}
