package engine

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/engine/part"

	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
)

// step updates the layers that have not run ahead, then learns and records.
func (n *Network) step(p *plan, m *moment) error {
	for i := range p.layers {
		if l := &p.layers[i]; m.rests && !l.ahead {
			l.rest(p, m.step)
		}
	}
	for i := range p.layers {
		if l := &p.layers[i]; !l.ahead {
			if err := n.update(p, l, m); err != nil {
				return err
			}
		}
	}
	for _, r := range p.routes {
		if r.learner != nil {
			r.adapt(p, m)
			r.stored.store(m.time)
		}
	}
	for i := range p.readers {
		r := &p.readers[i]
		r.frame.Step, r.frame.Time, r.frame.Pose = m.step, m.time, m.pose
		for k, s := range r.signals {
			r.frame.Activity[k] = s.slot(m.time)
		}
		if err := r.Record(&r.frame); err != nil {
			return err
		}
	}
	return nil
}

// rest brings the layer to rest before a step of the phase.
func (l *layerPlan) rest(p *plan, step int) {
	l.variables.rest()
	l.activity.silenceResting()
	if l.initial != nil {
		l.pattern(l.activity.ownResting(), l.initial, p, step)
	}
}

// pattern writes the pattern of the trial that a step is in.
func (l *layerPlan) pattern(dst []float32, patterns layers.Patterns, p *plan, step int) {
	index := step / max(p.Trial, 1)
	patterns.Pattern(dst, index, random.At(l.patternKey, index))
}

// spikingCheck is how many steps pass between looks for non-finite values in a
// spiking layer. They stay in its state, and looking costs as much as a step.
const spikingCheck = 256

// update sets one layer's activity at a moment.
func (n *Network) update(p *plan, l *layerPlan, m *moment) error {
	activity, t := l.activity.slot(m.time), &l.tick
	switch {
	case len(l.imposed) > 0:
		copy(activity, l.imposed)
		clear(t.Input)
		l.imposed = l.imposed[:0]
	case l.clamp != nil:
		l.pattern(activity, l.clamp, p, m.step)
		clear(t.Input)
	case l.Spatial && m.pose.Lost:
		clear(activity)
	default:
		n.sumInput(l, m)
		if !l.Spiking && !n.finite(t.Input) {
			return notFinite(p, l, m)
		}
		t.Step, t.Rested, t.Key = m.step, m.rested == m.time, random.At(l.tickKey, m.step)
		t.Pose, t.Environment, t.Learning = m.pose, p.Environment, l.learning
		t.Previous = l.activity.at(m.time-1, m.rested)
		l.population.Update(t, activity)
	}
	if l.degrade != nil {
		l.degrade(activity, random.At(l.cueKey, m.step))
	}
	l.stored.store(m.time)
	if l.Spiking && m.step%spikingCheck != 0 && m.step != p.Steps-1 {
		return nil
	}
	if !n.finite(activity) || l.Spiking && slices.ContainsFunc(l.variables, func(v part.Variable) bool { return !n.finite(v.Values) }) {
		return notFinite(p, l, m)
	}
	return nil
}

func (n *Network) finite(x []float32) bool { return len(x) == 0 || n.options.Kernels.Sum(x)*0 == 0 }

func notFinite(p *plan, l *layerPlan, m *moment) error {
	return fmt.Errorf("activity in layer %s is not finite at step %d of phase %q; lower the gains, weights or learning rates that feed it",
		l.name, m.step, p.Name)
}

// sumInput adds up what the projections deliver to each port, in the circuit's order.
func (n *Network) sumInput(l *layerPlan, m *moment) {
	level, t := n.options.Kernels, &l.tick
	t.Afferents = t.Afferents[:0]
	for port := range l.Ports {
		input, empty, connected := l.input(port), true, false
		for _, r := range l.routes {
			if connected = connected || r.port == port; r.port != port || r.gain == 0 || r.raw() {
				continue
			}
			output := input
			if r.batched {
				output = r.outputs[m.index]
			} else {
				if !empty {
					output = r.outputs[0]
				}
				r.matrix.Product(output, r.read(m, r.Delay, 0))
			}
			switch {
			case !empty:
				level.AddScaled(input, output, r.gain)
			case r.gain != 1:
				level.Affine(input, output, r.gain, 0)
			case r.batched:
				copy(input, output)
			}
			empty = false
		}
		if empty && (connected || !l.KeepsInput) {
			clear(input)
		}
	}
	for _, r := range l.routes {
		if r.raw() {
			own := r.Delay == 1 && len(r.sources) == 1 && r.sources[0] == &r.target.activity
			t.Afferents = append(t.Afferents, layers.Afferent{Port: r.port, Weights: r.matrix, Source: r.read(m, r.Delay, 0), Gain: r.gain, Own: own})
		}
	}
}

func (l *layer) input(port int) []float32 { return l.tick.Input[port*l.Units : (port+1)*l.Units] }

// read returns the sources' activity some steps before a moment. Several sources
// are joined in the numbered buffer.
func (p *projection) read(m *moment, delay, buffer int) []float32 {
	if len(p.sources) == 1 {
		return p.sources[0].at(m.time-delay, m.rested)
	}
	joined := p.joined[buffer][:0]
	for _, source := range p.sources {
		joined = append(joined, source.at(m.time-delay, m.rested)...)
	}
	return joined
}
