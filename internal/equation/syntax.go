// Package equation turns the text of equations into programs of vector kernels.
//
// Text is parsed into declarations, statements and expressions. A [Scope] gives
// their names meanings, and evaluates them into the nodes of a [Graph], which folds
// constants and shares repeated work. [Graph.Compile] turns nodes into a [Program].
// The package knows nothing of layers or rules, which are its users.
package equation

import (
	"slices"
	"strings"
)

// Expression is parsed text with a value.
type Expression struct {
	at Place
	// One of these four is set, or else it is a number.
	name, operator, function string
	comparisons              []string // between each operand and the next
	number                   float64
	operands                 []*Expression
}

// Kind is what a line of a model declares.
type Kind int

// The kinds of declaration.
const (
	Differential Kind = iota // dx/dt = EXPR
	State                    // x : state
	Input                    // x : input
	Shorthand                // x = EXPR
	Constant                 // x = EXPR : constant
)

// Declaration is one line of a model.
type Declaration struct {
	Place
	Name             string
	Kind             Kind
	Value            *Expression // nil for State and Input
	UnlessRefractory bool
}

// Statement sets a variable. One such as x += 1 is held as x = x + 1.
type Statement struct {
	Place
	Name  string
	Value *Expression
}

// Names calls visit for each name that the expression, which may be nil, reads.
func (e *Expression) Names(visit func(name string, at Place)) {
	if e == nil {
		return
	}
	if e.name != "" {
		visit(e.name, e.at)
	}
	for _, operand := range e.operands {
		operand.Names(visit)
	}
}

// Draws reports whether the text of the expression, which may be nil, has a random draw.
func (e *Expression) Draws() bool {
	return e != nil && (e.name == "xi" || e.function == "rand" || e.function == "randn" || e.function == "poisson" ||
		slices.ContainsFunc(e.operands, (*Expression).Draws))
}

// Owners returns what stands before the dot in names such as critic.error, without repeats.
func Owners(expressions ...*Expression) (owners []string) {
	for _, e := range expressions {
		e.Names(func(name string, _ Place) {
			if owner, _, dotted := strings.Cut(name, "."); dotted && !slices.Contains(owners, owner) {
				owners = append(owners, owner)
			}
		})
	}
	return owners
}
