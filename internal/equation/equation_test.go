package equation

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

func newTestScope(level kernels.Level, units int) *Scope {
	s := NewScope(NewGraph(level, &Clock{Key: 1}, units, 0), Sources)
	s.Noise = true
	s.DefineClock(0.5)
	s.DefineUnits()
	return s
}

// evaluate returns an expression of x and y in each way that it can be computed: folded, shared, and for each unit at every level.
func evaluate(t *testing.T, text string, x, y float64) map[string]float64 {
	t.Helper()
	e, err := ParseExpression("key", text)
	if err != nil {
		t.Fatal(err)
	}
	results := map[string]float64{}
	run := func(way string, level kernels.Level, node func(*Scope, float64) *Node) {
		const units = 67
		s, out := newTestScope(level, units), NewArray(units)
		s.Define("x", node(s, x))
		s.Define("y", node(s, y))
		value, err := s.Evaluate("", e)
		if err != nil {
			t.Fatal(err)
		}
		s.Compile(Sources, Output{value, out}).Run()
		results[way] = float64(out[units-1])
	}
	for _, level := range kernels.Levels() {
		run(level.String(), level, func(s *Scope, value float64) *Node {
			values := NewArray(s.sizes[Sources])
			values[len(values)-1] = float32(value)
			return s.Array(Sources, values, true, nil)
		})
	}
	run("folded", kernels.Levels()[0], (*Scope).Number)
	run("shared", kernels.Levels()[0], func(s *Scope, value float64) *Node { return s.Scalar(func() float64 { return value }) })
	return results
}

func checkValue(t *testing.T, text string, x, y, want float64) {
	t.Helper()
	want = float64(float32(want))
	for way, got := range evaluate(t, text, x, y) {
		if got != want && !(math.Abs(got-want) <= 1e-6*math.Abs(want)+1e-37) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("%s at x = %g, y = %g is %g (%s), want %g", text, x, y, got, way, want)
		}
	}
}

// The values are Python's, for x = 2 and y = 3, except that and and or give 1 or 0.
func TestOperatorsHavePythonsPrecedence(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + x*y": 7, "x - y - 1": -2, "12/x/y": 2, "12/x*y": 18, "-x**2": -4, "x**y**2": 512, "x**-1": 0.5, "(-x)**y": -8, "x**-y**0": 0.5, "- -x": 2, "+x - -y": 5,
		"7 % y": 1, "-7 % y": 2, "7 % -y": -2, "-6 % y": 0, "x*7 % y": 2, "1 + 7 % y*x": 3, "-7 // x": -4, "7.5 // y": 2,
		"x < y": 1, "x > y": 0, "x <= 2": 1, "x >= y": 0, "x == 2": 1, "x != 2": 0, "x + 1 == y": 1, "1 < x < y": 1, "y > x > 1": 1, "1 < y < x": 0, "x == 2 == 1": 0, "(x < y)*5": 5,
		"not x": 0, "not x == y": 1, "not not y": 1, "not 0 and 0": 0, "x or y and 0": 1, "(x or y) and 0": 0, "x and y": 1, "not x - 2": 1, "x > y or y > x": 1, "True + False": 1,
		"1e1 + .5 + 2. + 1_000 + 5E-1": 1013, "pi": math.Pi, "dt*N + i + t": 33.5 + 66,
	} {
		checkValue(t, text, 2, 3, want)
	}
	for text, want := range map[string]float64{"x % y": 0.09999999999999995, "x // y": 9} {
		if got := evaluate(t, text, 1, 0.1)["shared"]; got != float64(float32(want)) {
			t.Errorf("%s is %g for 1 and 0.1, want %g", text, got, want)
		}
	}
}

func TestFunctionsAgreeWithPackageMath(t *testing.T) {
	pick := func(first bool, a, b float64) float64 { return map[bool]float64{true: a, false: b}[first] }
	values := []float64{0, 0x1p-20, -0x1p-20, 0.375, -0.375, 1, -1, 2.5, -7, 30, -30, 80, -200, 200, 12345}
	functions := map[string]func(float64) float64{
		"exp(x)": math.Exp, "log(x)": math.Log, "sqrt(x)": math.Sqrt, "abs(x)": math.Abs, "floor(x)": math.Floor, "sin(x)": math.Sin, "cos(x)": math.Cos,
		"tanh(x)": math.Tanh, "atan(x)": math.Atan,
		"sign(x)":        func(x float64) float64 { return pick(x == 0, 0, math.Copysign(1, x)) },
		"exprel(x)":      func(x float64) float64 { return pick(x == 0, 1, math.Expm1(x)/x) },
		"softplus(x)":    func(x float64) float64 { return pick(x > 100, x, math.Log1p(math.Exp(x))) },
		"sigmoid(x)":     func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
		"clip(x, -1, 2)": func(x float64) float64 { return min(max(x, -1), 2) },
		"wrap(x, 8)":     func(x float64) float64 { return math.Remainder(x, 8) },
	}
	for _, power := range []float64{-3, -1.5, -0.5, 0, 0.5, 1, 2, 2.5, 3, 7, 9, 0.25} {
		functions[fmt.Sprintf("x**%g", power)] = func(x float64) float64 { return math.Pow(x, power) }
	}
	for text, f := range functions {
		for _, x := range values {
			checkValue(t, text, x, 0, f(x))
		}
	}
	for text, f := range map[string]func(x, y float64) float64{
		"min(x, y)": math.Min, "max(x, y)": math.Max, "atan2(x, y)": math.Atan2, "x**y": math.Pow,
		"max(x, 1, y)":        func(x, y float64) float64 { return max(x, 1, y) },
		"where(x, y/x, 5)":    func(x, y float64) float64 { return pick(x != 0, y/x, 5) },
		"where(x > y, x, -y)": func(x, y float64) float64 { return pick(x > y, x, -y) },
	} {
		for _, x := range values[:9] {
			for _, y := range values[:9] {
				checkValue(t, text, x, y, f(x, y))
			}
		}
	}
}

// randomTerm returns an expression of the variables, and its value. Every value is a whole number that a float32 holds exactly.
func randomTerm(r *rand.Rand, depth int, state []float64) (string, float64) {
	if k := r.IntN(len(state) + 1); depth == 0 || r.IntN(5) == 0 {
		if number := r.IntN(5) - 2; k == len(state) {
			return fmt.Sprintf("(%d)", number), float64(number)
		}
		return fmt.Sprint("v", k), state[k]
	}
	a, x := randomTerm(r, depth-1, state)
	b, y := randomTerm(r, depth-1, state)
	forms := []string{"(%s + %s)", "(%s - %s)", "(%s * %s)", "(-%s + %s)", "max(%s, %s)", "where(%s > %s, %[2]s, -%[1]s)", "(abs(%s) - %s)"}
	results := []float64{x + y, x - y, x * y, y - x, max(x, y), map[bool]float64{true: y, false: -x}[x > y], math.Abs(x) - y}
	k := r.IntN(len(forms))
	if math.Abs(results[k]) > 1000 {
		return a, x
	}
	return fmt.Sprintf(forms[k], a, b), results[k]
}

// Statements that read and overwrite the same arrays try the fusing of operations and the sharing of memory.
func TestRandomStatementsAgreeWithPlainArithmetic(t *testing.T) {
	r, names := rand.New(rand.NewPCG(1, 2)), []string{"v0", "v1", "v2", "v3"}
	for round := range 2000 {
		units := []int{1, 65, 513}[round%3]
		s, state, outputs := newTestScope(kernels.Levels()[r.IntN(len(kernels.Levels()))], units), make([]float64, len(names)), make([]Output, len(names))
		for k, name := range names {
			state[k], outputs[k].To = float64(r.IntN(9)-4), NewArray(units)
			outputs[k].To[units-1] = float32(state[k])
			s.Define(name, s.Array(Sources, outputs[k].To, true, nil))
		}
		var text strings.Builder
		for range 1 + r.IntN(6) {
			term, value := randomTerm(r, r.IntN(4), state)
			k := r.IntN(len(names))
			state[k] = value
			fmt.Fprintf(&text, "%s = %s\n", names[k], term)
		}
		if err := execute(s, text.String(), names); err != nil {
			t.Fatal(err)
		}
		for k, name := range names {
			outputs[k].Value = s.Value(name)
		}
		s.Compile(Sources, outputs...).Run()
		if !slices.EqualFunc(outputs, state, func(o Output, want float64) bool { return float64(o.To[units-1]) == want }) {
			t.Fatalf("these do not give %v:\n%s", state, &text)
		}
	}
}

func execute(s *Scope, text string, allowed []string) error {
	statements, err := ParseStatements("statements", text)
	for i := 0; err == nil && i < len(statements); i++ {
		err = s.Execute(i, statements[i], allowed)
	}
	return err
}

// stepOnce compiles a model and statements, and returns the state after a step.
func stepOnce(level kernels.Level, model, statements, method string) (state []float32, err error) {
	const units = 70
	declarations, err := ParseModel("model", model)
	if err != nil {
		return nil, err
	}
	s := newTestScope(level, units)
	var names []string
	var differential []Declaration
	var outputs []Output
	for _, d := range declarations {
		var value *Node
		if d.Kind != Shorthand {
			names, outputs = append(names, d.Name), append(outputs, Output{To: NewArray(units)})
			level.Uniform(outputs[len(names)-1].To, uint64(len(names)))
			value = s.Array(Sources, outputs[len(names)-1].To, true, nil)
		}
		if d.Kind == Differential {
			differential = append(differential, d)
		}
		if err := s.Declare(d, value); err != nil {
			return nil, err
		}
	}
	s.HoldDraws()
	if err := errors.Join(s.CheckShorthands(), s.Integrate(differential, method, s.Index(Sources)), execute(s, statements, names)); err != nil {
		return nil, err
	}
	for k, name := range names {
		outputs[k].Value = s.Value(name)
	}
	s.Compile(Sources, outputs...).Run()
	for _, o := range outputs {
		state = append(state, o.To...)
	}
	return state, nil
}

// Any text is either refused as input, or runs to the same values at every level.
func FuzzEquations(f *testing.F) {
	f.Add("dv/dt = (I - v)/0.02 + xi : unless refractory\nI : input # a port", "v += poisson(I); I = layer_max(v) % 2", uint8(0))
	f.Add("dx/dt = s*x; s = -exprel(y)**1.5\ndy/dt = where(0 < x <= .5, 1e3, t) // 7", "x = not y or atan2(x, i)", uint8(1))
	f.Add("dx/dt = sin(9e3*x + t) - cos(x)/tanh(c)\nc = 1 : constant", "x *= wrap(clip(randn(), -1, N), pi); c /= softplus(min(x, c)**c)", uint8(2))
	f.Fuzz(func(t *testing.T, model, statements string, choice uint8) {
		method := []string{Euler, ExponentialEuler, RungeKutta}[choice%3]
		want, err := stepOnce(kernels.Levels()[0], model, statements, method)
		if err != nil {
			if message := err.Error(); !fault.IsInput(err) {
				t.Fatal(message)
			}
			return
		}
		for _, level := range kernels.Levels()[1:] {
			got, _ := stepOnce(level, model, statements, method)
			if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) || a*0 != 0 && b*0 != 0 }) {
				t.Fatalf("%v gives %v, want %v", level, got, want)
			}
		}
	})
}
