package sweep

import (
	"cmp"
	"slices"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/machine"
)

// checkMemory refuses the batch if its largest missing run does not fit. Without
// a budget, a run on a cluster is judged by its own node instead.
func (b *batch) checkMemory() error {
	if b.options.Slurm != nil && b.options.Memory == 0 {
		return nil
	}
	largest := b.largestMissing()
	if largest < 0 || b.fits(experiments.Plan{Memory: b.memory[largest]}) == nil {
		return nil
	}
	p := b.point(largest) // prepared again only to name the key and its line
	plan, err := p.plan()
	return p.blame(cmp.Or(err, p.locate(b.fits(plan))))
}

// largestMissing returns the point that needs most memory among those with a
// missing run, or -1. Before the journal is read, all runs are missing.
func (b *batch) largestMissing() int {
	if b.missing == nil && b.size > 0 {
		return slices.Index(b.memory, slices.Max(b.memory))
	}
	largest := -1
	for t := range b.tasks() {
		if b.missing[t.number] && (largest < 0 || b.memory[t.index] > b.memory[largest]) {
			largest = t.index
		}
	}
	return largest
}

// fits returns an error if a run needs more than the budget, the Slurm task's
// allocation or the machine that is to do it.
func (b *batch) fits(plan experiments.Plan) error {
	if b.allocated > 0 && plan.Memory > b.allocated {
		return fault.Keyf(plan.SizeKey, "one run needs about %s of memory and Slurm gave its task %s; ask for more with -- --mem=SIZE, or make the network smaller",
			machine.Size(plan.Memory), machine.Size(b.allocated))
	}
	if b.options.Memory > 0 {
		if err := plan.Fits(b.options.Memory); err != nil {
			return err
		}
	}
	if b.options.Slurm != nil {
		return nil
	}
	return plan.Fits(0)
}

// budget returns the bytes that the runs in progress may need together.
func (b *batch) budget() float64 {
	available := machine.Memory()
	if b.allocated > 0 {
		available = min(available, b.allocated)
	}
	return min(cmp.Or(b.options.Memory, 0.8*available), available, 1<<60)
}
