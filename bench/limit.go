package bench

import (
	"bytes"
	"slices"
	"time"
)

// Limit is how fast one thread moves data when it cycles through Footprint bytes.
type Limit struct{ Footprint, BytesPerSecond float64 }

// Limits is a limit for each of several footprints, in ascending order.
type Limits []Limit

// MeasureLimits times plain scans and copies of 16 KB to 256 MB, each for about
// so long. The faster of the two is the limit.
func MeasureLimits(duration time.Duration) Limits {
	const smallest, largest = 16 << 10, 256 << 20
	memory := bytes.Repeat([]byte{1}, largest)
	var limits Limits
	for size := smallest; size <= largest; size *= 2 {
		data := memory[:size]
		scan := median(func() { data[0] = byte(bytes.IndexByte(data, 0)) }, duration/2) // -1, so still not 0
		move := median(func() { copy(data, data[size/2:]) }, duration/2)
		limits = append(limits, Limit{float64(size), float64(size) / min(scan, move)})
	}
	return limits
}

// Share returns the part of the limit at its footprint that a timing reached.
func (l Limits) Share(t Timing) float64 {
	beyond := slices.IndexFunc(l, func(limit Limit) bool { return limit.Footprint > t.Footprint })
	if beyond < 0 {
		beyond = len(l)
	}
	return t.Bytes / t.Seconds / l[max(beyond-1, 0)].BytesPerSecond
}
