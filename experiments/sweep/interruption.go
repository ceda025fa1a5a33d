package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/slurm"
	"github.com/ammon/ammon/internal/stopping"
)

// interruption is a cancelled context's error, told as what was kept and what to do next.
type interruption struct {
	cause error
	dir   string // empty if nothing was written
	force bool   // the command had --force

	runs, finished, checkpoints int
}

// stopped turns the error of a cancelled context into advice.
func (b *batch) stopped(ctx context.Context, err error) error {
	if ctx.Err() == nil || !errors.Is(err, ctx.Err()) {
		return err
	}
	if errors.Is(err, errNotSubmitted) {
		return interruption{cause: ctx.Err()}
	}
	return interrupted(err, b.options, b)
}

// interrupted counts what the batches of the command with these options have kept.
func interrupted(cause error, o Options, batches ...*batch) error {
	e := interruption{cause: cause, dir: o.Out, force: o.Force}
	for _, b := range batches {
		if err := b.findMissing(); err != nil {
			return errors.Join(cause, err)
		}
		e.runs, e.finished = e.runs+b.meter.runs, e.finished+b.meter.done
		for t := range b.withCheckpoints() {
			if b.missing[t.number] {
				e.checkpoints++
			}
		}
	}
	return e
}

func (e interruption) Unwrap() error { return e.cause }

func (e interruption) Error() string {
	if e.dir == "" {
		return "interrupted before anything was written"
	}
	again := resumeAdvice(e.dir, e.force)
	var kept []string
	if e.finished > 0 {
		kept = append(kept, fmt.Sprintf("the results of %d of %d runs", e.finished, e.runs))
	}
	if e.checkpoints > 0 {
		kept = append(kept, "the progress of "+count(e.checkpoints, "unfinished run"))
	}
	if kept == nil {
		return "interrupted with no run finished and no checkpoint; to start from the beginning, " + again
	}
	return "interrupted; the folder has kept " + strings.Join(kept, " and ") + ", so to go on " + again
}

// resumeAdvice says how to go on in dir after a command that had --force or had not.
func resumeAdvice(dir string, force bool) string {
	advice := "give the same command with --resume --out " + slurm.Quote(dir)
	if force {
		return "leave out --force and " + advice
	}
	return advice
}

// adviseOnGivingUp sets what the user is told if the command exits before its work has stopped.
func adviseOnGivingUp(ctx context.Context, o Options) {
	stopping.OnGiveUp(ctx, func() error {
		return errors.New("interrupted in a step that cannot be saved; the folder has kept any finished runs and earlier checkpoints, so to go on " + resumeAdvice(o.Out, o.Force))
	})
}

// heldCheckpoints keeps an interrupted command from exiting while a checkpoint is saved.
type heldCheckpoints struct {
	engine.Checkpoints
	ctx context.Context
}

func (h heldCheckpoints) Save(write func(io.Writer) error) error {
	defer stopping.Hold(h.ctx)()
	return h.Checkpoints.Save(write)
}
