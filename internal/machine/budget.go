package machine

import (
	"math"
	"os"
	"runtime/debug"
)

// A process takes at most peakFactor times its estimated memory, plus
// peakAllowance bytes for the program itself and the drawing of its report.
const peakFactor, peakAllowance = 1.5, 30e6

// Peak returns the most memory that a process takes for runs with this estimate.
func Peak(estimate float64) float64 { return peakFactor*estimate + peakAllowance }

// estimateFor is the inverse of Peak.
func estimateFor(peak float64) float64 { return max(0, peak-peakAllowance) / peakFactor }

// Capped returns the largest estimate that is safe under the process's caps on
// address space and data, or infinity if it has none. Go cannot recover from
// reaching such a cap, so the whole of the peak must fit.
func Capped() float64 { return estimateFor(mappable()) }

// SetBudget gives the Go runtime a memory limit, so that it collects garbage
// rather than pass the peak for a budget or be killed. With 0 there is no budget.
// A limit that the user has set in GOMEMLIMIT stays.
func SetBudget(bytes float64) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	limit := min(0.9*physical(), 1<<62)
	if room := mappable(); room > peakAllowance { // With less, every run is refused, and collecting would only start more threads.
		limit = min(limit, 0.9*room)
	}
	if bytes > 0 {
		limit = min(limit, math.Ceil(Peak(bytes)))
	}
	debug.SetMemoryLimit(int64(limit))
}

// Budget returns the budget that SetBudget gave the runtime, or 0 if there is
// none or the machine sets the limit. It is for readers that must refuse a file
// before there is a plan to hold against the budget.
func Budget() float64 {
	limit := float64(debug.SetMemoryLimit(-1))
	if os.Getenv("GOMEMLIMIT") != "" || limit <= peakAllowance || limit >= min(0.8*physical(), 0.8*mappable(), 1<<62) {
		return 0
	}
	return estimateFor(limit)
}
