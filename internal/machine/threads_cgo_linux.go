//go:build cgo

package machine

import (
	"math"
	"os"
	"runtime"
	"runtime/metrics"
	"syscall"
)

// futureThreads returns the address space and the data that threads yet to start
// will map. Linked with the C library, each gets a stack as large as ulimit -s,
// and 64 MiB of address space for malloc unless they share one arena.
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
	if os.Getenv(arenaVariable) == "1" {
		return threads * stack, threads * stack
	}
	return threads * (stack + mallocArena), threads * stack
}

// arenaVariable limits the arenas of the GNU C library, which reads it at the start.
const arenaVariable = "MALLOC_ARENA_MAX"

// SaveAddressSpace starts the program again in this process with one arena for
// malloc, if address space is capped. Go hardly calls malloc, yet an arena for each
// thread would take gigabytes. Call it before anything is read or written.
func SaveAddressSpace() {
	if _, set := os.LookupEnv(arenaVariable); set || math.IsInf(softLimit(syscall.RLIMIT_AS), 1) {
		return
	}
	if program, err := os.Executable(); err == nil {
		syscall.Exec(program, os.Args, append(os.Environ(), arenaVariable+"=1")) // If it fails, the arenas are allowed for.
	}
}
