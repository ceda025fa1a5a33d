package equation

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/text"
	"github.com/ammon/ammon/internal/vector"
)

// Scope gives names their present values, and evaluates expressions in them.
type Scope struct {
	*Graph
	// Side is the units, or synapses, that draws are made for.
	Side Side
	// Outside, if not nil, is asked for the names that the scope lacks. It returns a nil node if it lacks them too.
	Outside func(name string) (*Node, error)
	// Others are the scopes whose names are known here too, in those scopes' own terms.
	// After a change in one of them, use a Clone of this one.
	Others []*Scope
	// Noise says that xi has a meaning.
	Noise bool

	values     map[string]*Node
	shorthands map[string]Declaration
	expanded   map[string]*Node // the shorthands, since the last change of any value
	expanding  []string
	held       map[string]*Node // the shorthands that draw, after HoldDraws
	// Draws are told apart by the text that they stand in, and their order there.
	site uint64
}

// NewScope returns a scope with no names.
func NewScope(g *Graph, side Side) *Scope {
	return &Scope{Graph: g, Side: side, values: map[string]*Node{}, shorthands: map[string]Declaration{}, expanded: map[string]*Node{}}
}

// Clone returns a scope whose values can change without changing those of s.
func (s *Scope) Clone() *Scope {
	c := *s
	c.values, c.expanded = maps.Clone(s.values), map[string]*Node{}
	return &c
}

// HoldDraws makes each shorthand that draws keep the value that it has where it is first used, in this scope and its later clones.
func (s *Scope) HoldDraws() {
	s.held = map[string]*Node{}
	clear(s.expanded)
}

// Define gives a name a value, or a new one.
func (s *Scope) Define(name string, value *Node) {
	s.values[name] = value
	clear(s.expanded)
}

// Value returns what Define last gave a name, or nil.
func (s *Scope) Value(name string) *Node { return s.values[name] }

// Declare adds a declaration's name, with a value unless it is to be expanded where it is used.
func (s *Scope) Declare(d Declaration, value *Node) error {
	if err := s.checkNew(d.Name); err != nil {
		return d.Errorf("%v", err)
	}
	if value == nil {
		s.shorthands[d.Name] = d
	} else {
		s.Define(d.Name, value)
	}
	return nil
}

// DeclareConstants adds numbers, which stand under a key.
func (s *Scope) DeclareConstants(key string, constants map[string]float64) error {
	if len(constants) > MaxNames {
		return fault.Keyf(key, "has %d names, above the limit of %d; use fewer", len(constants), MaxNames)
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		err := s.checkNew(name)
		if err == nil && constants[name]*0 != 0 {
			err = fmt.Errorf("must be finite, not %g", constants[name])
		}
		if err != nil {
			return fault.Keyf(key+"."+name, "%v", err)
		}
		s.Define(name, s.Number(constants[name]))
	}
	return nil
}

// Overridden returns constants, with new values for some.
func Overridden(constants, values map[string]float64) map[string]float64 {
	all := map[string]float64{}
	maps.Copy(all, constants)
	maps.Copy(all, values)
	return all
}

// Knows reports whether a name has a meaning in the scope.
func (s *Scope) Knows(name string) bool { return s.owner(name) != nil }

func (s *Scope) checkNew(name string) error {
	switch {
	case !isName(name):
		return fmt.Errorf("%s cannot be a name in equations; use letters, digits and _", text.Quote(name))
	case s.owner(name) != nil || slices.Contains([]string{"xi", "and", "or", "not"}, name):
		return fmt.Errorf("%s has a meaning already; choose another name", name)
	}
	return nil
}

// owner returns the scope that knows a name, or nil.
func (s *Scope) owner(name string) *Scope {
	if _, isShorthand := s.shorthands[name]; isShorthand || s.values[name] != nil {
		return s
	}
	for _, other := range s.Others {
		if owner := other.owner(name); owner != nil {
			return owner
		}
	}
	return nil
}

func (s *Scope) names() []string {
	names := slices.Concat(slices.Collect(maps.Keys(s.values)), slices.Collect(maps.Keys(s.shorthands)))
	for _, other := range s.Others {
		names = append(names, other.names()...)
	}
	slices.Sort(names)
	return names
}

// Evaluate returns the value of an expression. Its label tells its draws from those of the part's other expressions.
func (s *Scope) Evaluate(label string, e *Expression) (*Node, error) {
	defer func(outer uint64) { s.site = outer }(s.site)
	s.site = random.Named(0, e.at.Key+" "+label)
	return s.evaluate(e)
}

// Lookup returns the present value of a name that stands at a place.
func (s *Scope) Lookup(name string, at Place) (*Node, error) {
	switch owner := s.owner(name); {
	case owner == nil:
		return s.unknown(name, at)
	case owner.values[name] != nil:
		return owner.values[name], nil
	default:
		return owner.expand(name, at)
	}
}

func (s *Scope) expand(name string, at Place) (n *Node, err error) {
	if n := cmp.Or(s.held[name], s.expanded[name]); n != nil {
		return n, nil
	}
	if first := slices.Index(s.expanding, name); first >= 0 {
		return nil, at.Errorf("%s is defined in a circle, through %s; write one of them without the others, or make it a state variable",
			name, strings.Join(append(s.expanding[first:], name), " → "))
	}
	s.expanding = append(s.expanding, name)
	n, err = s.Evaluate(name, s.shorthands[name].Value)
	s.expanding, s.expanded[name] = s.expanding[:len(s.expanding)-1], n
	if s.held != nil && s.shorthands[name].Value.Draws() {
		s.held[name] = n
	}
	return n, err
}

func (s *Scope) unknown(name string, at Place) (*Node, error) {
	if name == "xi" {
		if !s.Noise {
			return nil, at.Errorf("white noise, xi, needs equations that advance by the method euler; choose that, or use randn()")
		}
		dt, _ := s.Lookup("dt", at)
		return s.Div(s.newCall().normal(), s.Apply(vector.Sqrt, dt)), nil
	}
	if s.Outside != nil && !strings.HasPrefix(name, Rat+".") {
		n, err := s.Outside(name)
		if err != nil && !isUnit(name) {
			return nil, at.Errorf("%v", err)
		}
		if n != nil {
			s.values[name] = n
			return n, nil
		}
	}
	switch {
	case isUnit(name):
		return nil, at.Errorf("%s, or declare it under constants", unitRemedy(name))
	case strings.HasPrefix(name, "xi_"):
		return nil, at.Errorf("the name %.60s is not known; write xi, which draws anew wherever it stands, or share one draw through a shorthand", name)
	case name == "N":
		return nil, at.Errorf("a projection has two sizes; write N_pre or N_post")
	case strings.HasPrefix(name, Rat+".") && s.owner(Rat+".x") == nil:
		return nil, at.Errorf("%s cannot be read here, where there is no rat; remove it, or give the circuit an arena", name)
	case slices.ContainsFunc(functions(), func(f function) bool { return f.name == name }):
		return nil, at.Errorf("%s is a function; give it brackets, as in %[1]s(...)", name)
	}
	return nil, at.Errorf("the name %.60s is not known; did you mean %s? Otherwise declare it in the model or under constants", name, text.Nearest(name, s.names()))
}

func (s *Scope) newCall() call {
	s.site++
	return call{s.Graph, s.Side, random.At(s.site, 0)}
}

func (s *Scope) evaluate(e *Expression) (*Node, error) {
	if s.work++; s.work > MaxOperations {
		return nil, e.at.Errorf("with their shorthands written out, the equations are past the limit of %d operations; shorten them", MaxOperations)
	}
	if e.name != "" {
		return s.Lookup(e.name, e.at)
	}
	operands := make([]*Node, len(e.operands))
	for i, operand := range e.operands {
		var err error
		if operands[i], err = s.evaluate(operand); err != nil {
			return nil, err
		}
	}
	switch {
	case e.operator != "":
		return s.operate(e.operator, operands), nil
	case e.comparisons != nil:
		return s.compare(e.comparisons, operands), nil
	case e.function != "":
		return s.call(e, operands)
	}
	return s.Number(e.number), nil
}

func (s *Scope) call(e *Expression, arguments []*Node) (*Node, error) {
	all := functions()
	i := slices.IndexFunc(all, func(f function) bool { return f.name == e.function })
	switch {
	case i < 0 && s.owner(e.function) != nil:
		return nil, e.at.Errorf("%s is not a function; write a product with *", e.function)
	case i < 0:
		var names []string
		for _, f := range all {
			names = append(names, f.name)
		}
		return nil, e.at.Errorf("there is no function %.60s; did you mean %s? They are %s", e.function, text.Nearest(e.function, names), strings.Join(names, ", "))
	}
	f, c := all[i], s.newCall()
	if f.count != len(arguments) && (f.count != twoOrMore || len(arguments) < 2) {
		return nil, e.at.Errorf("%s takes %s, not %d; write %s", f.name,
			map[int]string{twoOrMore: "2 arguments or more", 0: "no arguments", 1: "1 argument", 2: "2 arguments", 3: "3 arguments"}[f.count], len(arguments), f.usage)
	}
	if strings.HasPrefix(f.name, "layer_") {
		if c.side = cmp.Or(arguments[0].side, s.Side); c.side == Synapses {
			return nil, e.at.Errorf("%s is over one layer; give it a value of the sources alone, or of the targets alone", f.name)
		}
		// Its terms are computed in a loop of their own.
		s.work += len(reachable(arguments, func(n *Node) bool { return n.side == Shared }))
	}
	return f.build(c, arguments), nil
}

// Execute carries out a statement, unless it sets a name that is not among those allowed.
func (s *Scope) Execute(index int, statement Statement, allowed []string) error {
	if !slices.Contains(allowed, statement.Name) {
		remedy := "declare it, as in x : state"
		if len(allowed) > 0 {
			remedy = "set one of " + strings.Join(allowed, ", ") + ", or " + remedy
		}
		return statement.Errorf("%.60s is not a state variable that can be set here; %s", statement.Name, remedy)
	}
	value, err := s.Evaluate(fmt.Sprint(index), statement.Value)
	if err == nil {
		s.Define(statement.Name, value)
	}
	return err
}

// CheckShorthands evaluates every shorthand, so that a mistake shows even in one that nothing uses.
func (s *Scope) CheckShorthands() error {
	for _, d := range slices.SortedFunc(maps.Values(s.shorthands), func(a, b Declaration) int { return a.Offset - b.Offset }) {
		if _, err := s.Lookup(d.Name, d.Place); err != nil {
			return err
		}
	}
	return nil
}
