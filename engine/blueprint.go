package engine

import (
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/trajectory"
)

// blueprint is a circuit with its names resolved and its sizes known.
type blueprint struct {
	layers      []*layer
	order       []*layer
	projections []*projection
}

func (c Circuit) resolve() (*blueprint, error) {
	if !(c.Dt >= 0) || math.IsInf(c.Dt, 0) {
		return nil, fault.Keyf("dt", "must be above 0 seconds, not %g", c.Dt)
	}
	if len(c.Layers) == 0 {
		return nil, fault.Keyf("layers", "a circuit needs at least one")
	}
	b := &blueprint{}
	for _, spec := range c.Layers {
		if err := b.addLayer(spec, c.Arena); err != nil {
			return nil, fault.Under("layers."+spec.Name, err)
		}
	}
	for _, spec := range c.Projections {
		if err := b.addProjection(spec); err != nil {
			return nil, fault.Under("projections."+spec.Name, err)
		}
	}
	for _, l := range b.layers {
		if err := b.schedule(l, nil); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func checkName(name string, taken bool) error {
	if name == "" {
		return fault.Keyf("name", "is missing")
	}
	if taken {
		return fault.Keyf("name", "%q is used twice; give each its own", name)
	}
	return nil
}

func (b *blueprint) addLayer(spec Layer, arena *trajectory.Arena) error {
	_, unknown := b.layer(spec.Name)
	if err := checkName(spec.Name, unknown == nil); err != nil {
		return err
	}
	if spec.Units == nil {
		return fault.Keyf("units", "is missing")
	}
	if unprepared, ok := spec.Units.(layers.Preparer); ok {
		var err error
		if spec.Units, err = unprepared.Prepare(); err != nil {
			return err
		}
	}
	l := &layer{name: spec.Name, spec: spec.Units, Traits: spec.Units.Traits()}
	if l.Units < 1 {
		return fault.Keyf("units", "must be at least 1, not %d", l.Units)
	}
	if l.Spatial && arena == nil {
		return fault.Inputf("reads the rat's position, so the circuit needs an arena")
	}
	if !(l.Activity > 0) {
		l.Activity = 1
	}
	if len(l.Ports) == 0 && !l.Sensory {
		l.Ports = []layers.Port{{Name: "input"}}
	}
	l.activity = signal{history: history{depth: 1}, units: l.Units, spiking: l.Spiking, layer: l}
	b.layers = append(b.layers, l)
	return nil
}

func (b *blueprint) addProjection(spec Projection) error {
	_, unknown := b.projection(spec.Name)
	err := checkName(spec.Name, unknown == nil)
	if err != nil {
		return err
	}
	p := &projection{Projection: spec}
	if p.target, err = b.layer(spec.To); err != nil {
		return fault.Under("to", err)
	}
	switch {
	case p.target.Sensory:
		return fault.Keyf("to", "layer %q takes no projections; choose another", spec.To)
	case spec.Delay < 0 || spec.Delay > MaxDelay:
		return fault.Keyf("delay", "must be from 0 to %d steps, not %d", MaxDelay, spec.Delay)
	case spec.Wiring == nil:
		return fault.Keyf("wiring", "is missing")
	}
	if err := b.findSources(p); err != nil {
		return fault.Under("from", err)
	}
	if err := p.findPort(); err != nil {
		return err
	}
	if _, symmetric := spec.Wiring.(layers.Symmetric); symmetric && spec.Self {
		return fault.Keyf("self", "does not go with symmetric wiring, which joins pairs of units; add a one_to_one projection")
	}
	p.shape.Recurrent = p.shape.Recurrent && !spec.Self
	if p.fanIn, err = spec.Wiring.FanIn(p.shape); err != nil {
		return err
	}
	p.target.incoming = append(p.target.incoming, p)
	b.projections = append(b.projections, p)
	return fault.Under("weights", spec.Weights.Check())
}

func (b *blueprint) findSources(p *projection) error {
	p.shape.Targets = p.target.Units
	for _, name := range p.From {
		source, err := b.layerSignal(name)
		if err != nil {
			return err
		}
		if slices.Contains(p.sources, source) {
			return fault.Inputf("names %q twice; remove one", name)
		}
		if source.layer == p.target {
			p.shape.Recurrent, p.shape.Self = true, p.shape.Sources
		}
		p.sources = append(p.sources, source)
		p.shape.Sources += source.units
		source.depth = max(source.depth, p.Delay)
	}
	if len(p.sources) == 0 {
		return fault.Inputf("must name at least one layer")
	}
	return nil
}

// checkLimits is apart from resolve so that Memory can price a circuit beyond them.
func (b *blueprint) checkLimits() error {
	for _, l := range b.layers {
		if l.Units > MaxUnits {
			return fault.Keyf("layers."+l.name+".units", "must be at most %d, not %d", MaxUnits, l.Units)
		}
	}
	for _, p := range b.projections {
		if p.shape.Sources > MaxUnits {
			return fault.Keyf("projections."+p.Name+".from", "must have at most %d units in all, not %d", MaxUnits, p.shape.Sources)
		}
		if p.Where == "" { // otherwise they are counted when the layers are built
			if err := p.checkSynapses(); err != nil {
				return fault.Under("projections."+p.Name, err)
			}
		}
	}
	return nil
}

func (p *projection) checkSynapses() error {
	if !p.Regenerate && p.synapses() > kernels.MaxSynapses {
		return fault.Inputf("%.3g synapses are more than the %d that a projection can store; use fewer, or regenerate them", p.synapses(), kernels.MaxSynapses)
	}
	return nil
}

func (p *projection) findPort() (err error) {
	ports := p.target.Ports
	if p.Port != "" {
		p.port, err = find("port", p.Port, ports, func(port layers.Port) string { return port.Name })
	} else if len(p.sources) == 1 && p.shape.Recurrent {
		p.port = max(0, slices.IndexFunc(ports, func(port layers.Port) bool { return port.Recurrent }))
	}
	return fault.Under("port", err)
}

// schedule puts l in the order, after the layers that it reads without delay.
// waiting lists the layers that are held up by it.
func (b *blueprint) schedule(l *layer, waiting []*layer) error {
	if slices.Contains(b.order, l) {
		return nil
	}
	waiting = append(waiting, l)
	for _, p := range l.incoming {
		for _, source := range p.sources {
			if p.Delay > 0 {
				continue
			}
			if slices.Contains(waiting, source.layer) {
				return fault.Keyf("projections."+p.Name+".delay", "the projection from %q to %q closes a loop with no delay; give it a delay of at least one step", source.layer.name, l.name)
			}
			if err := b.schedule(source.layer, waiting); err != nil {
				return err
			}
		}
	}
	for _, name := range l.Reads {
		read, err := b.layer(name)
		if err != nil || read == l {
			continue // building the layer reports it, at its place in the text
		}
		if slices.Contains(waiting, read) {
			return fault.Keyf("layers."+l.name, "reads a variable of layer %q, which waits for it in turn; carry the value over a projection with a delay of one step", name)
		}
		if err := b.schedule(read, waiting); err != nil {
			return err
		}
	}
	b.order = append(b.order, l)
	return nil
}

func (b *blueprint) layer(name string) (*layer, error) {
	i, err := find("layer", name, b.layers, func(l *layer) string { return l.name })
	if err != nil {
		return nil, err
	}
	return b.layers[i], nil
}

func (b *blueprint) projection(name string) (*projection, error) {
	i, err := find("projection", name, b.projections, func(p *projection) string { return p.Name })
	if err != nil {
		return nil, err
	}
	return b.projections[i], nil
}

// find returns the position of the item with a name, or an error that lists the names.
func find[T any](kind, name string, items []T, nameOf func(T) string) (int, error) {
	if i := slices.IndexFunc(items, func(item T) bool { return nameOf(item) == name }); i >= 0 {
		return i, nil
	}
	if len(items) == 0 {
		return 0, fault.Inputf("there is no %s %q; add it", kind, name)
	}
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = nameOf(item)
	}
	return 0, fault.Inputf("there is no %s %q; use one of %s", kind, name, strings.Join(names, ", "))
}
