package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/internal/text"
)

// variables is the declared state of a layer or a rule.
type variables []part.Variable

// unnamedState is the way to declare state without names, which part.Stateful supersedes.
type unnamedState interface{ State() [][]float32 }

// variablesOf returns what a population or a learner declares.
func variablesOf[Built any](built Built) (list variables, err error) {
	switch built := any(built).(type) {
	case part.Stateful:
		list = built.Variables()
	case unnamedState:
		for i, values := range built.State() {
			list = append(list, part.Variable{Name: fmt.Sprint("state", i), Values: values})
		}
	}
	for i, v := range list {
		if v.Name == "" || strings.Contains(v.Name, ".") || slices.ContainsFunc(list[:i], func(other part.Variable) bool { return other.Name == v.Name }) {
			return nil, fmt.Errorf("%T declares the variable %q; give each a name of its own, with no dot", built, v.Name)
		}
	}
	return list, nil
}

// renewVariables returns the variables of a part that has just been built, at rest.
// If it replaces another, it takes over that one's lasting values.
func renewVariables[Built any](old variables, built Built) (variables, error) {
	list, err := variablesOf(built)
	list.rest()
	for _, v := range list {
		if i := slices.IndexFunc(old, func(o part.Variable) bool { return o.Name == v.Name }); i >= 0 && v.Lasting {
			copy(v.Values, old[i].Values)
		}
	}
	return list, err
}

// rest gives the variables their resting values.
func (list variables) rest() {
	for _, v := range list {
		switch {
		case v.Lasting || v.Compute != nil:
		case v.Rest == 0:
			clear(v.Values)
		default:
			for i := range v.Values {
				v.Values[i] = v.Rest
			}
		}
	}
}

func (list variables) saveOrLoad(c *state.Coder) {
	for _, v := range list {
		if v.Compute == nil {
			c.Floats(v.Values)
		}
	}
}

// named returns the variable with a name, or an error that lists the names.
func (list variables) named(owner, name string) (*part.Variable, error) {
	var names []string
	for i, v := range list {
		if len(v.Values) == 0 && v.Shared == nil { // the part has no use for it with these parameters
			continue
		}
		if v.Name == name {
			return &list[i], nil
		}
		if !strings.Contains(v.Name, " ") { // others are the part's own bookkeeping
			names = append(names, v.Name)
		}
	}
	if names == nil {
		return nil, fault.Inputf("%s has no variable %q, nor any other", owner, name)
	}
	return nil, fault.Inputf("%s has no variable %.60q; did you mean %s? Otherwise use one of %s", owner, name, text.Nearest(name, names), strings.Join(names, ", "))
}
