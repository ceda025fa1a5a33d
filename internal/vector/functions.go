package vector

import "math"

// These functions are the specification of their SIMD twins, rounding included.
// Each is good to a few units in the last place.

const (
	// rounder, added to a small number, leaves that rounded to a whole one in the lowest bits.
	rounder = 0x1.8p23
	// ln2High has so few bits that its product with an exponent is exact.
	ln2High, ln2Low = 0x1.62ep-1, math.Ln2 - 0x1.62ep-1
)

func larger(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}

func smaller(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

func choose(first bool, x, y float32) float32 {
	if first {
		return x
	}
	return y
}

func abs(x float32) float32   { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
func floor(x float32) float32 { return float32(math.Floor(float64(x))) }

// polynomial evaluates coefficients, the highest power's first, by Horner's rule.
func polynomial(x float32, coefficients ...float32) float32 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float32(sum*x) + c
	}
	return sum
}

// reduceExponent writes exp(x) as (1 + p) · 2 · half, where half is a power of 2
// and p is small. x is first brought between lowest and a value that overflows.
func reduceExponent(x, lowest float32) (p, half float32) {
	x = smaller(89, larger(lowest, x))
	shifted := float32(x*math.Log2E) + rounder
	k := shifted - rounder
	r := x - float32(k*ln2High) - float32(k*ln2Low)
	p = r + float32(float32(r*r)*polynomial(r, 1.0/5040, 1.0/720, 1.0/120, 1.0/24, 1.0/6, 0.5))
	return p, math.Float32frombits((math.Float32bits(shifted) + 126) << 23)
}

// exp returns 0 where the result would be next to the subnormals, or among them.
func exp(x float32) float32 {
	const lowest = -86.5
	p, half := reduceExponent(x, lowest)
	return choose(lowest > x, 0, (p+p+2)*half)
}

// expm1 returns exp(x) - 1, without the loss of digits near 0.
func expm1(x float32) float32 {
	p, half := reduceExponent(x, -20)
	return (float32(half*p) + (half - 0.5)) * 2
}

func log(x float32) float32 {
	const one, rootHalf = 0x3f800000, 0x3f3504f3 // as bits
	switch {
	case x == 0:
		return float32(math.Inf(-1))
	case !(x > 0):
		return float32(math.NaN())
	case x > math.MaxFloat32:
		return x
	}
	// x = (1 + m) · 2**e with m small, and ln(1 + m) = 2 artanh(s).
	subnormal := x < 0x1p-126
	bits := math.Float32bits(choose(subnormal, x*0x1p23, x)) + (one - rootHalf)
	e := float32(bits>>23) - choose(subnormal, 150, 127)
	m := math.Float32frombits(bits&0x7fffff+rootHalf) - 1
	s := m / (m + 2)
	z := float32(s * s)
	series := float32(z * polynomial(z, 2.0/9, 2.0/7, 2.0/5, 2.0/3))
	return float32(e*ln2High) + (m + (float32(e*ln2Low) - float32(s*(m-series))))
}

// largestAngle is the most that sine can reduce. Beyond it the result is NaN, which a Program then mends in 64 bits.
const largestAngle = 6000

// sine returns the sine of x plus a number of quarter turns.
func sine(x, quarters float32) float32 {
	if abs(x) > largestAngle {
		return float32(math.NaN())
	}
	const a, b, c = 0x1.92p0, 0x1.fb4p-12, 0x1.444p-24 // the leading pieces of π/2, whose products with k are exact
	k := float32(x*(2/math.Pi)) + rounder - rounder
	r := x - float32(k*a) - float32(k*b) - float32(k*c) - float32(k*(math.Pi/2-a-b-c))
	z := float32(r * r)
	sin := r + float32(float32(r*z)*polynomial(z, 1.0/362880, -1.0/5040, 1.0/120, -1.0/6))
	cos := polynomial(z, -1.0/3628800, 1.0/40320, -1.0/720, 1.0/24, -0.5, 1)
	halves := (k + quarters) * 0.5
	y, turns := choose(halves == floor(halves), sin, cos), floor(halves)*0.5
	return choose(turns == floor(turns), y, -y)
}

func atan(x float32) float32 {
	// The angle is base plus that of r, which is at most tan(π/8).
	r, base := abs(x), float32(0)
	if r > math.Sqrt2+1 {
		r, base = -1/r, math.Pi/2
	} else if r > math.Sqrt2-1 {
		r, base = (r-1)/(r+1), math.Pi/4
	}
	z := float32(r * r)
	y := r + float32(float32(r*z)*polynomial(z, 1.0/17, -1.0/15, 1.0/13, -1.0/11, 1.0/9, -1.0/7, 1.0/5, -1.0/3)) + base
	return math.Float32frombits(math.Float32bits(y) ^ math.Float32bits(x)&(1<<31))
}
