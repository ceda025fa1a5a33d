package equation

import (
	"math"

	"github.com/ammon/ammon/internal/vector"
)

// OuterProduct is a new weight of the form clip(w + Source·Target, Min, Max).
type OuterProduct struct {
	Source, Target *Node // each varies with its own side at most
	Min, Max       float64
}

// AsOuterProduct reports whether a value of synapses has that form.
func (g *Graph) AsOuterProduct(value *Node) (o OuterProduct, ok bool) {
	o.Min, o.Max = math.Inf(-1), math.Inf(1)
	if value.is(vector.Min) && value.operands[0].kind == numberNode {
		o.Max, _ = value.operands[0].Number()
		value = value.operands[1]
	}
	if value.is(vector.Max) && value.operands[0].kind == numberNode {
		o.Min, _ = value.operands[0].Number()
		value = value.operands[1]
	}
	switch a, b := value.operands[0], value.operands[1]; {
	case value.is(vector.Add) && a == g.Weight():
		o.Source, o.Target, ok = g.factors(b, 0)
	case value.is(vector.Add) && b == g.Weight():
		o.Source, o.Target, ok = g.factors(a, 0)
	case value.is(vector.Sub) && a == g.Weight():
		o.Source, o.Target, ok = g.factors(g.negate(b), 0)
	}
	return o, ok && o.Min <= o.Max
}

// factors splits a product into the sources' factor and the targets'.
func (g *Graph) factors(n *Node, depth int) (source, target *Node, ok bool) {
	const deepest = 8
	switch {
	case n.side == Sources:
		return n, g.Number(1), true
	case n.side != Synapses:
		return g.Number(1), n, true
	case depth == deepest || !n.is(vector.Mul) && !n.is(vector.Div):
		return nil, nil, false
	}
	source, target, ok = g.factors(n.operands[0], depth+1)
	otherSource, otherTarget, otherOK := g.factors(n.operands[1], depth+1)
	if !ok || !otherOK {
		return nil, nil, false
	}
	return g.Apply(n.op, source, otherSource), g.Apply(n.op, target, otherTarget), true
}
