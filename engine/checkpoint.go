package engine

import (
	"context"
	"fmt"
	"io"

	"github.com/ammon/ammon/internal/state"
)

// Checkpoints keeps the state of one run, so that it can resume.
type Checkpoints interface {
	// Due reports whether it is time to save. It is asked every few steps.
	Due() bool
	// Save replaces the checkpoint with what write gives.
	Save(write func(io.Writer) error) error
	// Load gives read the last checkpoint. If there is none, it does not call it.
	Load(read func(io.Reader) error) error
}

// stateFormat leads a network's saved state. Raise it when the order or the
// meaning of what saveOrLoad writes changes, and keep reading the earlier ones.
//
// Format 2 adds whether each rule is in the middle of learning, the rat's distance and velocity, and the trial.
const stateFormat = 2

// position is how far the phases have come.
type position struct {
	phase, step int
	// In a phase of Trials, trial is the one in progress, and trialStart its first step.
	trial, trialStart int
}

// isPast reports whether the phase that the position is in has no step left.
func (at position) isPast(p *plan) bool {
	return at.step >= p.Steps || p.Trials != nil && at.trial >= p.Trials.Count
}

// pause saves a checkpoint if one is due or the context has ended, and then returns the context's error.
func (n *Network) pause(ctx context.Context) error {
	ended := ctx.Err() // asked once, so that the run never stops unsaved
	if store := n.options.Checkpoints; store != nil && (ended != nil || store.Due()) {
		if err := store.Save(func(w io.Writer) error { return n.saveOrLoad(state.Writer(w)) }); err != nil {
			return err
		}
	}
	return ended
}

func (n *Network) resume() error {
	for _, p := range n.plans {
		for _, r := range p.Recorders {
			if _, ok := r.(state.Binary); !ok {
				return fmt.Errorf("engine: recorder %T cannot be saved in a checkpoint; give it MarshalBinary and UnmarshalBinary", r)
			}
		}
	}
	return n.options.Checkpoints.Load(func(r io.Reader) error {
		if err := n.saveOrLoad(state.Reader(r)); err != nil {
			return fmt.Errorf("the checkpoint does not fit this model: %w", err)
		}
		n.progress(n.time + n.spared)
		return nil
	})
}

// saveOrLoad writes or reads everything that the rest of the run depends on.
func (n *Network) saveOrLoad(c *state.Coder) error {
	plans, at := n.plans, &n.at
	format := stateFormat
	if c.Int(&format); format < 1 || format > stateFormat {
		return fmt.Errorf("it has format %d, and this version of Ammon reads up to %d", format, stateFormat)
	}
	for _, count := range []int{len(n.layers), len(n.projections), len(plans)} {
		c.Expect(count)
	}
	for _, counter := range []*int{&at.phase, &at.step, &n.time, &n.rested} {
		c.Int(counter)
	}
	if min(at.phase, at.step, n.time, n.rested) < 0 || at.phase >= len(plans) {
		return fmt.Errorf("it is at step %d of phase %d", at.step, at.phase)
	}
	if c.Reading() { // the parts that are to take the state must be those of its phase
		if err := n.enter(plans[at.phase]); err != nil {
			return err
		}
	}
	if state.Fixed(c, &n.pose); format >= 2 {
		for _, counter := range []*int{&at.trial, &at.trialStart, &n.spared} {
			c.Int(counter)
		}
		state.Fixed(c, &n.now.Distance)
		state.Fixed(c, &n.velocity)
		c.Bool(&n.aimed)
	}
	for _, l := range n.layers {
		l.activity.reserve(l.Units, 1, n.time)
		l.activity.saveOrLoad(c, n.time)
		l.variables.saveOrLoad(c)
		l.exposed.saveOrLoad(c, n.time)
	}
	for i, p := range n.projections {
		if p.learner != nil {
			c.Stream(p.matrix.Save, p.matrix.Load)
		}
		p.variables.saveOrLoad(c)
		p.exposed.saveOrLoad(c, n.time)
		if format >= 2 {
			c.Bool(&p.learning)
		} else {
			p.learning = plans[at.phase].routes[i].learns
		}
	}
	for _, p := range plans[:at.phase+1] {
		for _, r := range p.Recorders {
			c.Binary(r.(state.Binary))
		}
	}
	return c.Err()
}
