package circuit

import (
	"errors"
	"strings"

	"github.com/ammon/ammon/internal/params"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/layers"
)

type layer struct {
	Name       string                               `toml:"name" doc:"What keys, projections and results call it"`
	Units      *int                                 `toml:"units" range:"[1,)" doc:"How many units it has"`
	Runaway    *float64                             `toml:"runaway" range:"(0,)" doc:"The mean activity that is reported as running away. If not set: 1000, or for spikes half the highest possible rate, at most 100 Hz for lif"`
	Kind       params.Choice[layers.Layer]          `toml:",inline"`
	Inhibition params.Choice[inhibition.Inhibition] `toml:"inhibition" doc:"How its units compete"`
}

// follower is a layer that takes its size and its input from another, unit for unit.
type follower interface {
	// follows returns that layer's name, which is under the key "from", or "".
	follows() string
}

// poisson is a [layers.Poisson] that may follow a rate layer.
type poisson struct {
	From string `toml:"from" doc:"A rate layer whose units these follow one to one. Projections can add to that, or replace it"`
	layers.Poisson
}

func (p poisson) follows() string { return p.From }

func (m *model) addLayers() error {
	for _, l := range m.Layers {
		if _, err := m.layers.add(l.Name); err != nil {
			return err
		}
	}
	m.units = make([]keyedLayer, len(m.Layers))
	// A follower takes its size from the layer that it follows, so those come last.
	for _, following := range [...]bool{false, true} {
		for i, l := range m.Layers {
			if (l.follows() != "") != following {
				continue
			}
			var err error
			if m.units[i], err = m.buildLayer(l); err != nil {
				return fault.Under("layers."+l.Name, err)
			}
		}
	}
	for i, l := range m.Layers {
		m.circuit.Layers = append(m.circuit.Layers, engine.Layer{Name: l.Name, Units: m.units[i]})
	}
	return nil
}

func (l layer) follows() string {
	_, table, _ := l.Kind.Chosen()
	if f, ok := table.(follower); ok {
		return f.follows()
	}
	return ""
}

func (m *model) buildLayer(l layer) (k keyedLayer, err error) {
	if k.key, k.Layer, err = l.Kind.Chosen(); err != nil {
		return k, err
	}
	if k.key == "" {
		k.key, k.Layer = "rate", new(layers.Rate)
	}
	if err := k.setInhibition(l.Inhibition); err != nil {
		return k, err
	}
	units := valueOr(l.Units, valueOr(m.Units, 0))
	if l.follows() != "" {
		if units, err = m.follow(l); err != nil {
			return k, fault.Under(k.key+".from", err)
		}
	}
	if size, found := slotOf(k.Layer, "units"); found && fill(size, units) {
		k.usesDefaultSize = l.Units == nil && l.follows() == ""
	}
	if unprepared, ok := k.Layer.(layers.Preparer); ok {
		if k.Layer, err = unprepared.Prepare(); err != nil {
			return k, k.rekey(err)
		}
	}
	switch size := k.Traits().Units; {
	case size == 0:
		return k, fault.Keyf("units", "is missing; say how many units the layer has")
	case l.Units != nil && *l.Units != size:
		return k, fault.Keyf("units", "is %d, but its %s table makes it %d; remove it", *l.Units, k.key, size)
	}
	return k, nil
}

// follow wires a follower to the layer that sets its rates, and returns that layer's size.
func (m *model) follow(l layer) (int, error) {
	i, err := m.layers.find(l.follows())
	if err != nil {
		return 0, err
	}
	if m.units[i].Layer == nil || m.units[i].Traits().Spiking {
		return 0, fault.Inputf("layer %q spikes already; name a layer of rates", l.follows())
	}
	m.circuit.Projections = append(m.circuit.Projections, engine.Projection{
		Name: l.Name + " rates", From: []string{l.follows()}, To: l.Name, Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: 1},
	})
	return m.units[i].Traits().Units, nil
}

// keyedLayer is a layer that knows the keys that it has in the file, and names them in its errors.
type keyedLayer struct {
	layers.Layer
	key, inhibitionKey string
	inhibitionField    string // what the layer's own errors call its inhibition
	usesDefaultSize    bool   // it takes the top-level key units
}

func (k *keyedLayer) setInhibition(choice params.Choice[inhibition.Inhibition]) error {
	key, competition, err := choice.Chosen()
	if key == "" || err != nil {
		return fault.Under("inhibition", err)
	}
	field, found := slotOf(k.Layer, "inhibition")
	if !found {
		return fault.Keyf("inhibition", "does not fit %s units; remove it, or add a layer of inhibitory units", k.key)
	}
	if !fill(field, competition) {
		return fault.Keyf("inhibition", "must be %s, or none, for %s units", strings.ToLower(field.value.Type().Name()), k.key)
	}
	k.inhibitionKey, k.inhibitionField = key, field.name
	return nil
}

func (k keyedLayer) Build(s layers.Setup) (layers.Population, error) {
	population, err := k.Layer.Build(s)
	return population, k.rekey(err)
}

// rekey places an error below the layer's table, unless it is about the inhibition beside that.
func (k keyedLayer) rekey(err error) error {
	in, ok := errors.AsType[*fault.Input](err)
	if !ok || k.inhibitionField == "" {
		return fault.Under(k.key, err)
	}
	if rest, nested := strings.CutPrefix(in.Key, k.inhibitionField+"."); nested {
		return &fault.Input{Key: "inhibition." + k.inhibitionKey + "." + rest, Err: in.Err}
	}
	if in.Key == k.inhibitionField {
		return &fault.Input{Key: "inhibition", Err: in.Err}
	}
	return fault.Under(k.key, err)
}

// advice returns what the layer has to say about a step of dt seconds.
func (k keyedLayer) advice(name string, dt float64) layers.Advice {
	if adviser, ok := k.Layer.(layers.Adviser); ok {
		return adviser.Advise(name, dt)
	}
	return layers.Advice{}
}
