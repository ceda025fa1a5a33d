package main

import "math"

// These follow internal/vector/functions.go step by step, which explains them.

const (
	rounder         = 0x1.8p23
	ln2High, ln2Low = 0x1.62ep-1, math.Ln2 - 0x1.62ep-1
)

func (f *formula) floor(x value) value { return f.unary(machine.floor, x) }

func (f *formula) reduceExponent(x value, lowest float32) (p, half value) {
	x = f.op(smaller, f.number(89), f.op(larger, f.number(lowest), x))
	shifted := f.plus(f.times(x, math.Log2E), rounder)
	k := f.plus(shifted, -rounder)
	r := f.sub(f.sub(x, f.times(k, ln2High)), f.times(k, ln2Low))
	p = f.add(r, f.mul(f.mul(r, r), f.polynomial(r, 1.0/5040, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 0.5)))
	return p, f.unary(func(m machine, dst, a vector) { m.shiftLeft(dst, a, 23) }, f.op(addInt, shifted, f.bits(126)))
}

func (f *formula) exp(x value) value {
	const lowest = -86.5
	p, half := f.reduceExponent(x, lowest)
	return f.choose(isGreater, f.number(lowest), x, f.number(0), f.mul(f.plus(f.add(p, p), 2), half))
}

func (f *formula) expm1(x value) value {
	p, half := f.reduceExponent(x, -20)
	return f.times(f.add(f.mul(half, p), f.plus(half, -0.5)), 2)
}

func (f *formula) log(x value) value {
	const one, rootHalf = 0x3f800000, 0x3f3504f3
	smallest := f.number(0x1p-126)
	scaled := f.choose(isGreater, smallest, x, f.times(x, 0x1p23), x)
	bias := f.choose(isGreater, smallest, x, f.number(150), f.number(127))
	bits := f.op(addInt, scaled, f.bits(one-rootHalf))
	e := f.sub(f.unary(machine.toFloat, f.unary(func(m machine, dst, a vector) { m.shiftRight(dst, a, 23) }, bits)), bias)
	m := f.plus(f.op(addInt, f.op(and, bits, f.bits(0x7fffff)), f.bits(rootHalf)), -1)
	s := f.op(div, m, f.plus(m, 2))
	z := f.mul(s, s)
	series := f.mul(z, f.polynomial(z, 2.0/9, 2.0/7, 2.0/5, 2.0/3))
	y := f.add(f.times(e, ln2High), f.add(m, f.sub(f.times(e, ln2Low), f.mul(s, f.sub(m, series)))))
	zero, infinity := f.number(0), f.bits(0x7f800000)
	y = f.choose(isGreater, x, zero, y, f.choose(isEqual, x, zero, f.bits(0xff800000), f.bits(0x7fc00000)))
	return f.choose(isEqual, x, infinity, infinity, y)
}

func (f *formula) sine(x value, quarters float32) value {
	const a, b, c = 0x1.92p0, 0x1.fb4p-12, 0x1.444p-24
	k := f.plus(f.plus(f.times(x, 2/math.Pi), rounder), -rounder)
	r := f.sub(f.sub(f.sub(f.sub(x, f.times(k, a)), f.times(k, b)), f.times(k, c)), f.times(k, math.Pi/2-a-b-c))
	z := f.mul(r, r)
	sin := f.add(r, f.mul(f.mul(r, z), f.polynomial(z, 1.0/362880, -1.0/5040, 1.0/120, -1.0/6)))
	cos := f.polynomial(z, -1.0/3628800, 1.0/40320, -1.0/720, 1.0/24, -0.5, 1)
	halves := f.times(f.plus(k, quarters), 0.5)
	whole := f.floor(halves)
	y := f.choose(isEqual, halves, whole, sin, cos)
	turns := f.times(whole, 0.5)
	y = f.choose(isEqual, turns, f.floor(turns), y, f.op(xor, y, f.bits(0x80000000)))
	return f.choose(isGreater, f.abs(x), f.number(6000), f.bits(0x7fc00000), y)
}

func (f *formula) atan(x value) value {
	a, low, high := f.abs(x), f.number(math.Sqrt2-1), f.number(math.Sqrt2+1)
	pick := func(small, middle, large value) value {
		return f.choose(isGreater, a, high, large, f.choose(isGreater, a, low, middle, small))
	}
	r := f.op(div, pick(a, f.plus(a, -1), f.number(-1)), pick(f.number(1), f.plus(a, 1), a))
	z := f.mul(r, r)
	y := f.add(r, f.mul(f.mul(r, z), f.polynomial(z, 1.0/17, -1.0/15, 1.0/13, -1.0/11, 1.0/9, -1.0/7, 1.0/5, -1.0/3)))
	y = f.add(y, pick(f.number(0), f.number(math.Pi/4), f.number(math.Pi/2)))
	return f.op(xor, y, f.op(and, x, f.bits(0x80000000)))
}
