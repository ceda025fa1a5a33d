package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/spf13/cobra"

	"github.com/ammon/ammon/internal/machine"
)

// limitMemory sets Go's garbage collector to keep the process near the memory
// that its runs are estimated to need, and within any --memory of the command.
// GOGC and GOMEMLIMIT, if set, come first.
func limitMemory(cmd *cobra.Command) {
	machine.SaveAddressSpace()
	var budget float64
	if flag := cmd.Flags().Lookup("memory"); flag != nil {
		budget, _ = parseSize(flag.Value.String()) // The command reports a size that is wrong.
	}
	machine.SetBudget(budget)
	if os.Getenv("GOGC") == "" {
		paceCollector()
	}
}

// paceCollector lets garbage grow to a fifth of the live heap, where Go would let
// it double. A small heap keeps a few megabytes of room, or it would be collected
// all the time. The function calls itself again after each collection.
func paceCollector() {
	const leastPercent, mostPercent, leastRoom = 20, 100, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * leastRoom / max(1, live[0].Value.Uint64())
	debug.SetGCPercent(int(min(max(percent, leastPercent), mostPercent)))
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}
