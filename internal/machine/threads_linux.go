//go:build !cgo

package machine

// futureThreads returns the address space and the data that threads yet to start
// will map. Without the C library, their stacks are part of the heap.
func futureThreads() (addresses, data float64) { return 0, 0 }

// SaveAddressSpace has nothing to save without the C library.
func SaveAddressSpace() {}
