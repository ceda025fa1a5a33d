package machine

import (
	"fmt"
	"math"
	"os"
	"runtime/metrics"
	"syscall"
)

// mappable returns the bytes that the Go runtime can map for its heap and stacks
// under the process's caps on address space (ulimit -v) and on data (ulimit -d).
// What it has mapped for them already counts as free.
func mappable() float64 {
	// The heap reserves address space in arenas of 64 MiB, and what is left of the
	// last one may be too small for the next array. It maps data in chunks of 4 MiB.
	const arena, chunk = 64 << 20, 4 << 20
	addresses, data := softLimit(syscall.RLIMIT_AS), softLimit(syscall.RLIMIT_DATA)
	if math.IsInf(min(addresses, data), 1) {
		return math.Inf(1)
	}
	var allPages, dataPages, skipped float64
	statm, _ := os.ReadFile("/proc/self/statm") // Without it, the caps count in full.
	fmt.Sscan(string(statm), &allPages, &skipped, &skipped, &skipped, &skipped, &dataPages)
	sample := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(sample)
	page, mapped := float64(os.Getpagesize()), float64(sample[0].Value.Uint64())
	// In whole arenas, the reservation is the same however full the last one is.
	reserved := math.Ceil(mapped/arena) * arena
	threadAddresses, threadData := futureThreads()
	return min(addresses-(page*allPages-reserved)-threadAddresses-arena, data-(page*dataPages-mapped)-threadData-2*chunk)
}

func softLimit(resource int) float64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return math.Inf(1)
	}
	return float64(limit.Cur)
}
