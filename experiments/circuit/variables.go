package circuit

import (
	"errors"
	"io"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// needVariable has the plan check that a layer has a variable, once the layers can be built.
func (m *model) needVariable(key string, layer int, name string) {
	m.needed = append(m.needed, neededVariable{key, m.Layers[layer].Name, name, false})
}

// neededVariable is a variable of a layer that a readout's key names.
type neededVariable struct {
	key, layer, name string
	constant         bool // it must not change from step to step
}

func (m *model) checkNeededVariables() error {
	if len(m.needed) == 0 {
		return nil
	}
	unwired := m.circuit
	unwired.Projections = nil
	network, err := engine.New(unwired, engine.Options{})
	for i := 0; err == nil && i < len(m.needed); i++ {
		err = m.needed[i].check(network)
	}
	return err
}

func (v neededVariable) check(network *engine.Network) error {
	_, err := network.NewMonitor(engine.Phase{}, engine.Probe{Layer: v.layer + "." + v.name}, 1)
	if input, ok := errors.AsType[*fault.Input](err); ok {
		return &fault.Input{Key: v.key, Err: input.Err}
	}
	if err == nil && v.constant && !variableNamed(network.Variables(v.layer), v.name).Constant {
		return fault.Keyf(v.key, "%s of layer %s changes with time; name a constant, such as one declared as \"c = EXPR : constant\"", text.Quote(v.name), v.layer)
	}
	return err
}

func (k *recording) checkVariables(m *model, s selection) error {
	for i, name := range k.Variables {
		if name == "unit" || slices.Contains(k.Variables[:i], name) {
			return fault.Inputf("would give the file two arrays called %s; list each variable once, and call none unit", text.Quote(name))
		}
		for _, layer := range s.layers {
			m.needVariable("readouts."+s.Name+".recording.variables", layer, name)
		}
	}
	return nil
}

// attachVariables records the variables, and returns what saves them.
func (k *recording) attachVariables(r *run, s selection) (save func() error, err error) {
	var byVariable [][]probed[*engine.Recording]
	for _, name := range k.Variables {
		all, err := record(r, s, func(layer int, phase engine.Phase) (*engine.Recording, error) {
			probe := r.probe(s, layer)
			probe.Layer += "." + name
			return k.start(r, s, probe, phase)
		})
		if byVariable = append(byVariable, all); err != nil {
			return nil, err
		}
	}
	return func() error {
		for i := 0; len(byVariable) > 0 && i < len(byVariable[0]); i++ {
			var recordings []*engine.Recording
			for _, all := range byVariable {
				if err := all[i].recorder.Finish(); err != nil {
					return err
				}
				recordings = append(recordings, all[i].recorder)
			}
			p := byVariable[0][i]
			write := func(w io.Writer) error { return engine.WriteVariables(w, recordings...) }
			if err := r.save(write, s.Name, r.Layers[p.layer].Name, r.Phases[p.phase].Name, "variables", "npz"); err != nil {
				return err
			}
		}
		return nil
	}, nil
}
