package equation

import (
	"math"

	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/vector"
)

// function is one that expressions can call.
type function struct {
	name  string
	usage string // with its arguments named
	count int    // of arguments, or twoOrMore
	build func(c call, x []*Node) *Node
}

const twoOrMore = -1

// call is one place at which a function is called.
type call struct {
	*Graph
	side Side   // that it draws for, or sums over
	site uint64 // that tells its draws from others
}

func (c call) draw(k int) *Node { return c.uniform(c.side, random.At(c.site, k)) }

func functions() []function {
	of := func(name string, build func(c call, x *Node) *Node) function {
		return function{name, name + "(x)", 1, func(c call, x []*Node) *Node { return build(c, x[0]) }}
	}
	kernel := func(name string, op vector.Op) function {
		return of(name, func(c call, x *Node) *Node { return c.Apply(op, x) })
	}
	extreme := func(name string, op vector.Op) function {
		return function{name, name + "(a, b)", twoOrMore, func(c call, x []*Node) *Node {
			best := x[0]
			for _, other := range x[1:] {
				best = c.Apply(op, best, other)
			}
			return best
		}}
	}
	return []function{
		kernel("exp", vector.Exp), kernel("log", vector.Log), kernel("sqrt", vector.Sqrt), kernel("abs", vector.Abs),
		kernel("floor", vector.Floor), kernel("atan", vector.Atan), extreme("min", vector.Min), extreme("max", vector.Max),
		of("sin", func(c call, x *Node) *Node { return c.Apply(vector.Sin, c.withinTurn(x)) }),
		of("cos", func(c call, x *Node) *Node { return c.Apply(vector.Cos, c.withinTurn(x)) }),
		of("sign", call.sign), of("tanh", call.tanh), of("exprel", call.exprel), of("softplus", call.softplus), of("sigmoid", call.sigmoid),
		{"atan2", "atan2(y, x)", 2, func(c call, x []*Node) *Node { return c.atan2(x[0], x[1]) }},
		{"clip", "clip(x, low, high)", 3, func(c call, x []*Node) *Node { return c.Apply(vector.Min, x[2], c.Max(x[1], x[0])) }},
		{"where", "where(test, a, b)", 3, func(c call, x []*Node) *Node { return c.Where(x[0], x[1], x[2]) }},
		{"wrap", "wrap(d, period)", 2, func(c call, x []*Node) *Node { return c.wrap(x[0], x[1]) }},
		of("layer_sum", func(c call, x *Node) *Node { return c.Sum(c.side, x) }),
		of("layer_mean", func(c call, x *Node) *Node { return c.Div(c.Sum(c.side, x), c.Number(float64(c.sizes[c.side]))) }),
		of("layer_max", call.largest),
		{"rand", "rand()", 0, func(c call, _ []*Node) *Node { return c.draw(0) }},
		{"randn", "randn()", 0, func(c call, _ []*Node) *Node { return c.normal() }},
		{"poisson", "poisson(mean)", 1, func(c call, x []*Node) *Node { return c.poisson(x[0]) }},
	}
}

// operate applies an operator to one operand or two.
func (g *Graph) operate(operator string, x []*Node) *Node {
	zero, one, a, b := g.Number(0), g.Number(1), x[0], x[len(x)-1]
	if len(x) == 1 {
		a = zero
	}
	switch operator {
	case "+":
		return g.Add(a, b)
	case "-":
		if a.equals(0) {
			return g.negate(b)
		}
		return g.Sub(a, b)
	case "*":
		return g.Mul(a, b)
	case "/":
		return g.Div(a, b)
	case "//":
		return g.Apply(vector.Floor, g.Add(g.Div(g.Sub(a, g.remainder(a, b)), b), g.Number(0.5)))
	case "%":
		return g.remainder(a, b)
	case "**":
		return g.power(a, b)
	case ">":
		return g.greater(a, b)
	case "<":
		return g.greater(b, a)
	case ">=":
		return g.Apply(vector.IfAtLeast, a, b, one, zero)
	case "<=":
		return g.Apply(vector.IfAtLeast, b, a, one, zero)
	case "==":
		return g.Apply(vector.IfEqual, a, b, one, zero)
	case "!=":
		return g.Apply(vector.IfEqual, a, b, zero, one)
	case "and":
		return g.Where(a, g.Truth(b), zero)
	case "or":
		return g.Where(a, one, g.Truth(b))
	}
	return g.Where(b, zero, one) // not
}

// compare returns 1 where every comparison between an operand and the next holds.
func (g *Graph) compare(comparisons []string, x []*Node) *Node {
	all := g.Number(1)
	for i, comparison := range comparisons {
		all = g.Where(all, g.operate(comparison, x[i:i+2]), g.Number(0))
	}
	return all
}

// remainder returns a % b, which has the sign of b. For shared values it is exact.
func (g *Graph) remainder(a, b *Node) *Node {
	if a.side|b.side == Shared {
		return g.Apply(vector.Mod, a, b)
	}
	r := g.Sub(a, g.Mul(b, g.Apply(vector.Floor, g.Div(a, b))))
	// The quotient may have been rounded up to a whole number.
	return g.Apply(vector.IfGreater, g.Number(0), g.Mul(r, g.sign(b)), g.Add(r, b), r)
}

// power multiplies out small whole and half exponents. Any other takes one element at a time.
func (g *Graph) power(x, exponent *Node) *Node {
	const largest = 8
	y, known := exponent.Number()
	switch {
	case !known || x.side == Shared || math.Abs(y) > largest || 2*y != math.Floor(2*y):
		return g.Apply(vector.Pow, x, exponent)
	case y < 0:
		return g.Div(g.Number(1), g.power(x, g.Number(-y)))
	case y == 0:
		return g.Number(1)
	case y == 0.5:
		return g.Apply(vector.Sqrt, x)
	case y == 1:
		return x
	case y != math.Floor(y):
		return g.Mul(g.power(x, g.Number(y-0.5)), g.Apply(vector.Sqrt, x))
	}
	half := math.Floor(y / 2)
	return g.Mul(g.power(x, g.Number(y-half)), g.power(x, g.Number(half)))
}

func (g *Graph) wrap(d, period *Node) *Node {
	return g.Sub(d, g.Mul(period, g.Apply(vector.Floor, g.Add(g.Div(d, period), g.Number(0.5)))))
}

// withinTurn takes whole turns off the shared terms of an angle, in 64 bits, so
// that a phase such as 2*pi*f*t loses no digits when each unit adds its own to it.
func (g *Graph) withinTurn(angle *Node) *Node {
	var reduce func(term *Node, depth int) *Node
	reduce = func(term *Node, depth int) *Node {
		switch {
		case term.side == Shared && term.Changes:
			return g.wrap(term, g.Number(2*math.Pi))
		case depth > 0 && (term.is(vector.Add) || term.is(vector.Sub)):
			return g.Apply(term.op, reduce(term.operands[0], depth-1), reduce(term.operands[1], depth-1))
		}
		return term
	}
	return reduce(angle, 4)
}

func (g *Graph) sign(x *Node) *Node {
	zero := g.Number(0)
	return g.Apply(vector.IfGreater, x, zero, g.Number(1), g.Apply(vector.IfGreater, zero, x, g.Number(-1), x))
}

func (g *Graph) tanh(x *Node) *Node {
	e := g.Apply(vector.Expm1, g.Mul(g.Number(-2), g.Apply(vector.Abs, x)))
	return g.Mul(g.sign(x), g.Div(e, g.Sub(g.Number(-2), e)))
}

// exprel returns (exp(x) - 1) / x, and 1 at 0.
func (g *Graph) exprel(x *Node) *Node {
	return g.Apply(vector.IfEqual, x, g.Number(0), g.Number(1), g.Div(g.Apply(vector.Expm1, x), x))
}

// softplus returns ln(1 + exp(x)). The ratio makes up for the rounding of 1 + y.
func (g *Graph) softplus(x *Node) *Node {
	one, y := g.Number(1), g.Apply(vector.Exp, g.negate(g.Apply(vector.Abs, x)))
	sum := g.Add(one, y)
	return g.Add(g.Max(g.Number(0), x), g.Apply(vector.IfEqual, sum, one, y, g.Mul(g.Apply(vector.Log, sum), g.Div(y, g.Sub(sum, one)))))
}

func (g *Graph) sigmoid(x *Node) *Node {
	return g.Div(g.Number(1), g.Add(g.Number(1), g.Apply(vector.Exp, g.negate(x))))
}

func (g *Graph) atan2(y, x *Node) *Node {
	zero := g.Number(0)
	angle := g.Apply(vector.IfEqual, y, zero, zero, g.Apply(vector.Atan, g.Div(y, g.Apply(vector.Abs, x))))
	return g.Apply(vector.IfGreater, zero, x, g.Sub(g.Apply(vector.IfGreater, zero, y, g.Number(-math.Pi), g.Number(math.Pi)), angle), angle)
}

// Chance returns 1 for each of the sources with a probability, and otherwise 0.
func (g *Graph) Chance(probability *Node) *Node { return g.greater(probability, g.uniform(Sources, 0)) }

// normal is the method of Box and Muller.
func (c call) normal() *Node {
	radius := c.Apply(vector.Sqrt, c.Mul(c.Number(-2), c.Apply(vector.Log, c.draw(0))))
	return c.Mul(radius, c.Apply(vector.Cos, c.Mul(c.Number(2*math.Pi), c.draw(1))))
}

// poisson finds in SIMD which counts are above 0, and draws only those one at a time. A mean below 0 gives 0.
func (c call) poisson(mean *Node) *Node {
	// The test is the other way round so that a mean of NaN passes it, and shows.
	positive := c.Apply(vector.IfAtLeast, c.draw(0), c.negate(c.Apply(vector.Expm1, c.negate(mean))), c.Number(0), c.Number(1))
	return c.Apply(vector.Poisson, positive, mean, c.draw(0), c.draw(1))
}
