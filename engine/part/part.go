// Package part is for the authors of layers, rules and other parts of a circuit.
//
// It has the declaration of a part's state, the mathematics and the random draws
// that are the same on every CPU, and errors that name a key of a parameter
// file. Package parttest checks a finished part.
package part

// Variable is one named quantity of a layer or a rule.
type Variable struct {
	// Name is what recordings and other parts call it. It has no dot.
	Name string
	// Unit labels it in figures, as "mV" does.
	Unit string
	// Values holds it: for a layer, usually one value a unit. The engine keeps
	// this slice, so the part must go on using the same one.
	Values []float32
	// Rest is what every value is set to when the network comes to rest.
	Rest float32
	// Offset is added to the values when they are read by name, for a part that
	// keeps a potential relative to its resting one, say.
	Offset float32
	// Lasting spares the values when the network comes to rest, as weights are spared.
	Lasting bool
	// Compute, if not nil, sets the values from the part's other variables. The
	// engine calls it before it reads them, and neither resets nor saves them.
	Compute func()
	// Constant says that the values do not change from step to step, so that wirings and weights may read them.
	Constant bool
	// Shared, if not nil, returns the one value that all units have. Values may then be nil.
	Shared func() float64
}

// Stateful is a layer's population, or a rule's learner, that remembers
// something between steps. From this one list the engine brings the part to
// rest, saves it in checkpoints and records it.
type Stateful interface {
	// Variables is called once, after Build. Checkpoints depend on its order.
	Variables() []Variable
}

// Read copies the variable into dst, with its offset.
func (v Variable) Read(dst []float32) {
	if v.Compute != nil {
		v.Compute()
	}
	copy(dst, v.Values)
	for i := 0; v.Offset != 0 && i < len(dst); i++ {
		dst[i] += v.Offset
	}
}

// Values returns the values of each of a part's variables.
func Values(s Stateful) (values [][]float32) {
	for _, v := range s.Variables() {
		values = append(values, v.Values)
	}
	return values
}
