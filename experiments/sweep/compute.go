package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime/debug"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/journal"
	"github.com/ammon/ammon/internal/stopping"
	"github.com/ammon/ammon/internal/version"
)

// task is one run of one point.
type task struct {
	*point
	run    int
	number int // counted over the whole batch
	id     journal.ID
}

// detailed reports whether the run is to give figures.
func (t task) detailed() bool { return t.details && t.run == 0 }

// tasks yields every run, in the order of the results.
func (b *batch) tasks() iter.Seq[task] {
	return func(yield func(task) bool) {
		number := 0
		for i := range b.size {
			p := b.point(i)
			for run := range p.runs {
				if !yield(task{p, run, number, b.id(p, run)}) {
					return
				}
				number++
			}
		}
	}
}

// findMissing reads which runs have no result yet, and sets the meter to the others.
func (b *batch) findMissing() error {
	index, err := journal.Scan(b.path(journalDir))
	if err != nil {
		return err
	}
	b.missing, b.meter = make([]bool, b.outcome.Runs), &meter{runs: b.outcome.Runs}
	for t := range b.tasks() {
		work := float64(b.work[t.index])
		b.meter.total += work
		if b.missing[t.number] = !index.Done(t.id) || b.lacksDetails(t); !b.missing[t.number] {
			b.meter.add(work, 1)
		}
	}
	return nil
}

// compute has the missing runs done, here or on the cluster.
func (b *batch) compute(ctx context.Context) error {
	if b.options.Slurm != nil {
		defer stopping.Hold(ctx)() // An interruption must still find and cancel the job.
		err := b.computeOnSlurm(ctx)
		if errors.Is(err, errNotSubmitted) {
			b.folder.Discard()
		}
		return err
	}
	if err := cmp.Or(b.folder.DropReplaced(), b.forgetJob(), b.arrangeRunFiles()); err != nil {
		return err
	}
	return b.runMissing(ctx)
}

// runMissing does the missing runs side by side, as far as threads and memory allow.
func (b *batch) runMissing(ctx context.Context) error {
	count, work := 0, 0.0
	for t := range b.tasks() {
		if b.missing[t.number] {
			count, work = count+1, work+float64(b.work[t.index])
		}
	}
	if count == 0 {
		return nil
	}
	budget, largest := b.budget(), b.memory[b.largestMissing()]
	fitting := int(min(budget/max(1, largest), MaxRuns))
	evenShare := b.options.Threads / max(1, min(b.options.Threads, count, fitting))
	memory, cores := semaphore.NewWeighted(int64(budget)), semaphore.NewWeighted(int64(b.options.Threads))
	b.openShelf(budget - float64(b.options.Threads)*largest)
	log := journal.NewWriter(b.path(journalDir))
	defer b.meter.watch(b.options.Progress)()

	group, running := errgroup.WithContext(ctx)
	group.SetLimit(b.options.Threads)
	for t := range b.tasks() {
		if running.Err() != nil {
			break
		}
		if !b.missing[t.number] {
			continue
		}
		group.Go(func() error {
			plan, err := t.plan()
			if b.isTask { // the machine that submitted could not judge this node
				if err := cmp.Or(err, t.locate(b.fits(plan))); err != nil {
					return b.recordFailure(t, err, 0, log)
				}
			}
			if err == nil && b.kind != kindRun {
				err = b.inputs.unchanged()
			}
			if err != nil {
				return t.blame(err)
			}
			need := int64(min(plan.Memory, budget))
			if err := memory.Acquire(running, need); err != nil {
				return err
			}
			defer memory.Release(need)
			// A run that is much of all the work gets that share of the threads, or it would end alone on one.
			threads := max(evenShare, int(float64(b.options.Threads)*float64(b.work[t.index])/work+0.25))
			if err := cores.Acquire(running, int64(threads)); err != nil {
				return err
			}
			defer cores.Release(int64(threads))
			return b.runOne(running, t, plan, threads, log)
		})
	}
	err := group.Wait()
	return cmp.Or(err, log.Close(), ctx.Err())
}

// runOne does a run and writes down its result or its failure. An error stops the batch.
func (b *batch) runOne(ctx context.Context, t task, plan experiments.Plan, threads int, log *journal.Writer) error {
	progress, finish := b.meter.start(float64(b.work[t.index]))
	saved := b.checkpoint(t)
	saved.Revision = plan.Revision
	job := experiments.Job{
		Run: t.run, Kernels: b.options.Kernels, Threads: threads, Progress: progress,
		Checkpoints: heldCheckpoints{saved, ctx}, Details: t.detailed(), Shelf: b.shelf,
	}
	if b.kind == kindRun {
		job.Dir = b.runDir(t.run)
		if err := b.makeRunDir(t); err != nil {
			return err
		}
	}
	versions := []string{version.String()}
	if b.hasCheckpoint(t) {
		versions = b.state.Versions // any of them may have saved it
	}
	start := time.Now()
	result, err := guarded(ctx, plan, job)
	if err != nil && ctx.Err() != nil {
		if errors.Is(err, context.Cause(ctx)) {
			return ctx.Err()
		}
		return err // as when its checkpoint could not be saved
	}
	finish()
	if err != nil {
		return b.recordFailure(t, err, time.Since(start), log)
	}
	r := newRecord(result, b.options.Kernels, time.Since(start))
	r.Revision, r.Versions = saved.Revision, versions
	if job.Details {
		if err := b.saveDetails(t.point, result.Figures); err != nil {
			return err
		}
	}
	if err := log.Append(t.id, true, r); err != nil {
		return err
	}
	return b.collect(t)
}

// recordFailure writes down why a run has no result.
func (b *batch) recordFailure(t task, err error, took time.Duration, log *journal.Writer) error {
	b.mu.Lock()
	if b.firstErr == nil {
		b.firstErr = t.blame(err)
	}
	b.mu.Unlock()
	r := newRecord(experiments.Result{}, b.options.Kernels, took)
	r.Error = cmp.Or(err.Error(), "failed")
	return log.Append(t.id, false, r)
}

// guarded does a run, and turns a panic in it into that run's failure.
func guarded(ctx context.Context, plan experiments.Plan, job experiments.Job) (result experiments.Result, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("a bug in the experiment, which is worth reporting: %v\n%s", p, debug.Stack())
		}
	}()
	return plan.Run(ctx, job)
}
