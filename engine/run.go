package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

// Run steps the network through the phases. It checks them all before the first starts.
//
// It stops with an error that names the layer and the step if activity is not
// finite, and with the context's error if that ends. If an error comes in the
// middle of a step, every later call fails too, and only a new network can go
// on, from a checkpoint.
func (n *Network) Run(ctx context.Context, phases ...Phase) error {
	switch {
	case n.failure != nil:
		return fmt.Errorf("engine: the network cannot run again, since it stopped in the middle of a step (%v); make a new one", n.failure)
	case n.ran && n.options.Checkpoints != nil:
		return errors.New("engine: a network with checkpoints runs only once; give Run every phase, or no Checkpoints")
	}
	plans, err := n.plans(phases)
	if err != nil {
		return err
	}
	for _, p := range plans {
		n.schedulePath(p)
		n.uses[p.Name]++
	}
	var at position
	if n.options.Checkpoints != nil {
		if err := n.resume(plans, &at); err != nil {
			return err
		}
	} else if slices.ContainsFunc(n.projections, func(p *projection) bool { return p.Regenerate }) {
		n.cancelled = ctx.Done()
		defer func() { n.cancelled = nil }()
	}
	n.ran = true
	for ; at.phase < len(plans); at = (position{phase: at.phase + 1}) {
		p := plans[at.phase]
		n.arrange(p)
		for at.step < p.Steps {
			if err := n.pause(ctx, plans, at); err != nil {
				n.lastLeg = nil // the rat is not where that path ends
				return err
			}
			steps := min(p.block, p.Steps-at.step)
			if n.failure = n.runBlock(p, at.step, steps); n.isCancelled() {
				n.failure = context.Cause(ctx)
			}
			if n.failure != nil {
				return n.failure
			}
			if at.step += steps; at.step == p.Steps {
				p.leg.endAt(n.pose)
			}
			n.progress(steps)
		}
	}
	return nil
}

func (n *Network) progress(steps int) {
	if n.options.Progress != nil {
		n.options.Progress(steps)
	}
}

// moment is one step of a block.
type moment struct {
	index  int // within the block
	step   int // within the phase
	time   int
	rested int
	pose   trajectory.Pose
}

func (n *Network) runBlock(p *plan, first, steps int) error {
	var buffer [kernels.BatchSize]moment
	block := buffer[:steps]
	for i := range block {
		step := first + i
		if step == 0 && !p.Continue || step > 0 && p.Trial > 0 && step%p.Trial == 0 {
			n.rested = n.time
		}
		n.pose = p.leg.next(n.pose, step)
		block[i] = moment{i, step, n.time, n.rested, n.pose}
		n.time++
	}
	// Layers that run ahead come first, since the others may read them.
	for _, ahead := range [...]bool{true, false} {
		for i := range p.layers {
			if l := &p.layers[i]; l.ahead == ahead {
				if err := n.runAhead(p, l, block); err != nil {
					return err
				}
			}
		}
	}
	for i := range block {
		if err := n.step(p, &block[i]); err != nil {
			return err
		}
	}
	return nil
}

// runAhead does as much of a block for one layer as can be done at once.
func (n *Network) runAhead(p *plan, l *layerPlan, block []moment) error {
	for _, r := range l.routes {
		if r.batched {
			for i := range block {
				r.inputs[i] = r.read(&block[i], r.Delay, i)
			}
			r.matrix.Products(r.outputs, r.inputs[:len(block)])
		}
	}
	for i := 0; l.ahead && i < len(block); i++ {
		l.rest(p, &block[i])
		if err := n.update(p, l, &block[i]); err != nil {
			return err
		}
	}
	return nil
}
