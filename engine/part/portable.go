package part

import (
	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/random"
)

// The functions of package math differ between CPUs in their last bits, and a
// simulation soon magnifies that. These do not. math.Sqrt, math.Floor and the
// four operations are safe too, if a product is rounded before it is added, as
// in float32(a*b)+c.

// Exp returns e to the power x.
func Exp(x float64) float64 { return exact.Exp(x) }

// Log returns the natural logarithm of x.
func Log(x float64) float64 { return exact.Log(x) }

// Sincos returns the sine and the cosine of x.
func Sincos(x float64) (sin, cos float64) { return exact.Sincos(x) }

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x float64) float64 { return exact.Atan2(y, x) }

// Random is a stream of draws that depends on its key alone, so it never needs
// saving. Make one from the key that the engine hands over at each step. It
// allocates nothing. For a whole layer at once, kernels.Level has faster draws.
type Random struct{ stream random.Stream }

// NewRandom returns the start of a key's stream.
func NewRandom(key uint64) Random { return Random{random.New(key)} }

// Subkey returns one of a key's independent children, for a second purpose or for each unit.
func Subkey(key uint64, index int) uint64 { return random.At(key, index) }

// Uniform returns a draw between 0 and 1, never at either end.
func (r *Random) Uniform() float64 { return r.stream.Float64() }

// IntN returns a draw from 0 to n-1.
func (r *Random) IntN(n int) int { return r.stream.IntN(n) }

// Normals returns two independent standard normal draws.
func (r *Random) Normals() (a, b float64) { return r.stream.Normals() }
