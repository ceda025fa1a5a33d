package layers

import (
	"slices"

	"github.com/ammon/ammon/internal/equation"
)

// stepsLeft returns each unit's count of refractory steps.
func (p *equationPopulation) stepsLeft(g *equation.Graph) *equation.Node {
	if p.refractory == nil {
		return g.Number(0)
	}
	return g.Array(equation.Sources, p.refractory, true, nil)
}

// compileStep returns the program that all units run at every step. It gives the
// output, or else marks in activity the units that are above threshold.
func (p *equationPopulation) compileStep(s *equation.Scope) (*equation.Program, error) {
	s.HoldDraws()
	left := s.Sub(p.stepsLeft(s.Graph), s.Number(1))
	held, wasHeld := s.Positive(left), s.Positive(p.stepsLeft(s.Graph))
	// set changes a variable, unless it is held.
	set := func(name string, held, old, next *equation.Node) {
		if slices.ContainsFunc(p.model, func(d equation.Declaration) bool { return d.Name == name && d.UnlessRefractory }) {
			next = s.Where(held, old, next)
		}
		s.Define(name, next)
	}

	for _, port := range p.ports {
		// As in Brian2, a spike belongs to the end of the last step, and is lost if the unit was refractory then.
		heldOnArrival := held
		if port.spikes {
			heldOnArrival = wasHeld
		}
		if port.added {
			set(port.name, heldOnArrival, s.Value(port.name), s.Add(s.Value(port.name), s.Array(equation.Sources, port.values, true, nil)))
		}
	}
	differential := slices.DeleteFunc(slices.Clone(p.model), func(d equation.Declaration) bool { return d.Kind != equation.Differential })
	if err := s.Integrate(differential, p.source.Method, held); err != nil {
		return nil, err
	}
	for i, statement := range p.eachStep {
		old := s.Value(statement.Name)
		if err := s.Execute(i, statement, p.stateNames()); err != nil {
			return nil, err
		}
		set(statement.Name, held, old, s.Value(statement.Name))
	}
	activity, err := p.activityOf(s)
	if err != nil {
		return nil, err
	}
	outputs, err := p.drawn(s)
	if err != nil {
		return nil, err
	}
	if p.refractory != nil {
		outputs = append(outputs, equation.Output{Value: left, To: p.refractory})
	}
	return s.Compile(equation.Sources, append(outputs, p.results(s, activity)...)...), nil
}

func (p *equationPopulation) activityOf(s *equation.Scope) (*equation.Node, error) {
	switch {
	case p.output != nil:
		return s.Evaluate("", p.output)
	case p.threshold == nil:
		return s.Number(0), nil
	}
	above, err := s.Evaluate("", p.threshold)
	if err != nil {
		return nil, err
	}
	return s.Truth(above), nil
}

// compileFire returns the program that makes the marked units spike and resets them, unless they are refractory.
func (p *equationPopulation) compileFire(present *equation.Scope) (*equation.Program, error) {
	s, reset := present.Clone(), present.Clone()
	for i, statement := range p.reset {
		if err := reset.Execute(i, statement, p.stateNames()); err != nil {
			return nil, err
		}
	}
	left := p.stepsLeft(s.Graph)
	spikes := s.Where(s.Positive(left), s.Number(0), s.Array(equation.Sources, p.activity, true, nil))
	for _, name := range p.stateNames() {
		s.Define(name, s.Where(spikes, reset.Value(name), s.Value(name)))
	}
	outputs := p.results(s, spikes)
	if p.refractory != nil {
		outputs = append(outputs, equation.Output{Value: s.Where(spikes, s.Number(p.refractorySteps(p.setup.Dt)), left), To: p.refractory})
	}
	return s.Compile(equation.Sources, outputs...), nil
}

// results returns the activity, the state, and their sum, which is finite if each one is, so that one look does for all.
func (p *equationPopulation) results(s *equation.Scope, activity *equation.Node) []equation.Output {
	outputs, total := []equation.Output{{Value: activity, To: p.activity}}, activity
	if p.threshold != nil {
		total = s.Number(0)
	}
	for _, name := range p.stateNames() {
		outputs, total = append(outputs, equation.Output{Value: s.Value(name), To: p.arrays[name]}), s.Add(total, s.Value(name))
	}
	return append(outputs, equation.Output{Value: total, To: p.total})
}
