package main

import (
	"math"
	"slices"
)

// formula records arithmetic on the lanes of one vector, so that a routine can
// be written as expressions. Registers are assigned when it is emitted.
type formula struct {
	steps     []step
	constants *[]uint32 // the table that all formulas share
}

// value is the result of a step.
type value int

type step struct {
	inputs []value
	emit   func(b *builder, dst vector, in []vector)
}

func (f *formula) record(emit func(b *builder, dst vector, in []vector), inputs ...value) value {
	f.steps = append(f.steps, step{inputs, emit})
	return value(len(f.steps) - 1)
}

// constantTable is the register that points at the constants: the last that the builder has.
func constantTable(b *builder) scalar {
	_, _, scalars := b.shape()
	return scalars[len(scalars)-1]
}

func (f *formula) bits(bits uint32) value {
	if !slices.Contains(*f.constants, bits) {
		*f.constants = append(*f.constants, bits)
	}
	place := 4 * slices.Index(*f.constants, bits)
	return f.record(func(b *builder, dst vector, _ []vector) { b.splat(dst, at{constantTable(b), place}) })
}

func (f *formula) number(x float32) value { return f.bits(math.Float32bits(x)) }

func (f *formula) op(o operation, x, y value) value {
	return f.record(func(b *builder, dst vector, in []vector) { b.op(o, dst, in[0], in[1]) }, x, y)
}

func (f *formula) add(x, y value) value           { return f.op(add, x, y) }
func (f *formula) sub(x, y value) value           { return f.op(sub, x, y) }
func (f *formula) mul(x, y value) value           { return f.op(mul, x, y) }
func (f *formula) plus(x value, k float32) value  { return f.add(x, f.number(k)) }
func (f *formula) times(x value, k float32) value { return f.mul(x, f.number(k)) }
func (f *formula) abs(x value) value              { return f.op(and, x, f.bits(0x7fffffff)) }

func (f *formula) unary(emit func(m machine, dst, a vector), x value) value {
	return f.record(func(b *builder, dst vector, in []vector) { emit(b, dst, in[0]) }, x)
}

// choose returns x where a stands in a relation to b, and otherwise y.
func (f *formula) choose(r relation, a, b, x, y value) value {
	return f.record(func(m *builder, dst vector, in []vector) { m.chooseIf(r, dst, in[0], in[1], in[2], in[3]) }, a, b, x, y)
}

// polynomial evaluates coefficients, the highest power's first, by Horner's rule.
func (f *formula) polynomial(x value, coefficients ...float32) value {
	sum := f.number(coefficients[0])
	for _, c := range coefficients[1:] {
		sum = f.plus(f.mul(sum, x), c)
	}
	return sum
}

// emit writes the steps, and returns the register that holds the last one's result.
func (f *formula) emit(b *builder) vector {
	lastUse := make([]int, len(f.steps))
	for i, s := range f.steps {
		for _, v := range s.inputs {
			lastUse[v] = i
		}
	}
	free, held := slices.Clone(b.vectors), make([]vector, len(f.steps))
	for i, s := range f.steps {
		var in []vector
		for _, v := range s.inputs {
			if in = append(in, held[v]); lastUse[v] == i && !slices.Contains(free, held[v]) {
				free = slices.Insert(free, 0, held[v])
			}
		}
		held[i], free = free[0], free[1:]
		s.emit(b, held[i], in)
	}
	return held[len(held)-1]
}
