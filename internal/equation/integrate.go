package equation

import (
	"cmp"
	"slices"

	"github.com/ammon/ammon/internal/vector"
)

// The methods of integration.
const (
	Euler            = "euler"
	ExponentialEuler = "exponential_euler"
	RungeKutta       = "rk4"
)

// Integrate advances the variables of differential equations together by one
// step of a method, from their values in the scope. Where held is not 0, those
// that are marked "unless refractory" stay as they are.
func (s *Scope) Integrate(equations []Declaration, method string, held *Node) error {
	dtNode, _ := s.Lookup("dt", Place{})
	dt, _ := dtNode.Number()
	var changes []*Node
	var err error
	switch method {
	case ExponentialEuler:
		changes, err = s.exponentialEuler(equations, dt)
	case RungeKutta:
		changes, err = s.rungeKutta(equations, dt, held)
	default:
		changes, err = s.changes(equations, dt)
	}
	if err == nil {
		s.advance(s, equations, changes, 1, held)
	}
	return err
}

// advance sets each variable to its value in another scope plus a share of its change.
func (s *Scope) advance(from *Scope, equations []Declaration, changes []*Node, share float64, held *Node) {
	for i, e := range equations {
		old := from.Value(e.Name)
		next := s.Add(old, s.Mul(s.Number(share), changes[i]))
		if e.UnlessRefractory {
			next = s.Where(held, old, next)
		}
		s.Define(e.Name, next)
	}
}

// changes returns dt times each derivative.
func (s *Scope) changes(equations []Declaration, dt float64) (changes []*Node, err error) {
	for _, e := range equations {
		slope, err := s.Evaluate(e.Name, e.Value)
		if err != nil {
			return nil, err
		}
		changes = append(changes, s.scaled(slope, s.Number(dt)))
	}
	return changes, nil
}

// scaled returns factor · x, with the shared factors and divisors of x moved into the factor.
func (g *Graph) scaled(x, factor *Node) *Node {
	switch a, b := x.operands[0], x.operands[1]; {
	case x.side == Shared:
	case (x.is(vector.Mul) || x.is(vector.Div)) && b.side == Shared:
		return g.scaled(a, g.Apply(x.op, factor, b))
	case x.is(vector.Mul) && a.side == Shared:
		return g.scaled(b, g.Mul(factor, a))
	}
	return g.Mul(factor, x)
}

func (s *Scope) rungeKutta(equations []Declaration, dt float64, held *Node) ([]*Node, error) {
	sums, stage := make([]*Node, len(equations)), s.Clone()
	for k, weight := range []float64{1, 2, 2, 1} {
		changes, err := stage.changes(equations, dt)
		if err != nil {
			return nil, err
		}
		for i, change := range changes {
			if sums[i] == nil {
				sums[i] = change
			} else {
				sums[i] = s.Add(sums[i], s.Mul(s.Number(weight), change))
			}
		}
		share := []float64{0.5, 0.5, 1, 1}[k]
		stage.advance(s, equations, changes, share, held)
		stage.Define("t", s.Add(s.Value("t"), s.Number(share*dt)))
	}
	for i, sum := range sums {
		sums[i] = s.Mul(s.Number(1.0/6), sum)
	}
	return sums, nil
}

// exponentialEuler solves each equation dx/dt = A + B·x exactly, with A and B held:
// x changes by dt · (A + B·x) · exprel(B·dt).
func (s *Scope) exponentialEuler(equations []Declaration, dt float64) ([]*Node, error) {
	changes, err := s.changes(equations, dt)
	for i := 0; err == nil && i < len(equations); i++ {
		e := equations[i]
		slope, _ := s.Evaluate(e.Name, e.Value) // as changes has done
		b, linear := s.coefficient(slope, s.Value(e.Name))
		if !linear {
			return nil, e.Errorf("exponential_euler needs d%s/dt to be linear in %[1]s; use the method euler or rk4", e.Name)
		}
		changes[i] = s.Mul(changes[i], s.exprel(s.scaled(b, s.Number(dt))))
	}
	return changes, err
}

// coefficient returns B if f is A + B·x, where neither A nor B depends on x.
func (g *Graph) coefficient(f, x *Node) (b *Node, linear bool) {
	of := map[*Node]*Node{x: g.Number(1)} // of the nodes that depend on x
	slope := func(n *Node) *Node { return cmp.Or(of[n], g.Number(0)) }
	for _, n := range reachable([]*Node{f}, func(n *Node) bool { return n == x || n.side == Shared }) {
		if n == x || n.side == Shared || !slices.ContainsFunc(n.inputs(), func(input *Node) bool { return of[input] != nil }) {
			continue
		}
		switch in := n.operands; {
		case n.is(vector.Add):
			of[n] = g.Add(slope(in[0]), slope(in[1]))
		case n.is(vector.Sub):
			of[n] = g.operate("-", []*Node{slope(in[0]), slope(in[1])})
		case (n.is(vector.Mul) || n.is(vector.Div)) && of[in[1]] == nil:
			of[n] = g.Apply(n.op, of[in[0]], in[1])
		case n.is(vector.Mul) && of[in[0]] == nil:
			of[n] = g.Mul(of[in[1]], in[0])
		case n.op.Operands() == 4 && n.op != vector.Poisson && of[in[0]] == nil && of[in[1]] == nil:
			of[n] = g.Apply(n.op, in[0], in[1], slope(in[2]), slope(in[3]))
		default:
			return nil, false
		}
	}
	return slope(f), true
}
