//go:build !linux

package machine

import "math"

// mappable knows no cap, since only Linux holds a Go program to ulimit -v and -d.
func mappable() float64 { return math.Inf(1) }

// SaveAddressSpace has no cap to save it for.
func SaveAddressSpace() {}
