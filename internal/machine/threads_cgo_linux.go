//go:build cgo

package machine

import (
	"math"
	"runtime"
	"runtime/metrics"
	"syscall"
)

// futureThreads returns the address space and the data that threads yet to start
// will map. Linked with the C library, each gets a stack as large as ulimit -s,
// and 64 MiB of address space for malloc.
func futureThreads() (addresses, data float64) {
	const mallocArena, usualStack = 64 << 20, 8 << 20
	const beyondCores = 6 // for the runtime's own work, signals and system calls
	stack := softLimit(syscall.RLIMIT_STACK)
	if math.IsInf(stack, 1) {
		stack = usualStack
	}
	started := []metrics.Sample{{Name: "/sched/threads/total:threads"}}
	metrics.Read(started)
	threads := max(0, float64(runtime.GOMAXPROCS(0)+beyondCores)-float64(started[0].Value.Uint64()))
	return threads * (stack + mallocArena), threads * stack
}
