package engine

import (
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/internal/fault"
)

// linksOf returns what a projection's weights and rule may read.
func (n *Network) linksOf(p *projection) *part.Links {
	return &part.Links{HasRat: n.circuit.Arena != nil, Layer: n.consult, Source: p.consultSources, Target: p.target.consult}
}

// consult finds LAYER.VARIABLE for a part that reads it as it stands.
func (n *Network) consult(name string) (part.Variable, error) {
	owner, variable := splitVariable(name)
	l, err := n.layer(owner)
	if err != nil {
		return part.Variable{}, err
	}
	return l.consult(variable)
}

func (l *layer) consult(name string) (part.Variable, error) {
	v, err := l.variables.named("layer "+l.name, name)
	if err != nil {
		return part.Variable{}, err
	}
	l.consulted = l.consulted || !v.Constant
	return *v, nil
}

// consultSources finds a variable that all of a projection's sources have, as if they were one layer.
func (p *projection) consultSources(name string) (part.Variable, error) {
	joined := part.Variable{Name: name, Constant: true}
	var pieces []part.Variable
	for _, s := range p.sources {
		v, err := s.layer.consult(name)
		if err != nil || len(p.sources) == 1 {
			return v, err
		}
		if v.Shared == nil && len(v.Values) != s.units {
			return v, fault.Inputf("%s.%s does not have one value for each unit; read a variable that does", s.layer.name, name)
		}
		pieces, joined.Constant = append(pieces, v), joined.Constant && v.Constant
	}
	joined.Values = make([]float32, p.shape.Sources)
	joined.Compute = func() {
		rest := joined.Values
		for i, v := range pieces {
			units := p.sources[i].units
			readEach(rest[:units], &v)
			rest = rest[units:]
		}
	}
	return joined, nil
}

// readEach gives each unit its value of a variable, which may be one that they share.
func readEach(dst []float32, v *part.Variable) {
	if len(v.Values) > 0 {
		v.Read(dst)
		return
	}
	shared := float32(v.Shared())
	for i := range dst {
		dst[i] = shared
	}
}
