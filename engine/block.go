package engine

import (
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

// moment is one step of a block.
type moment struct {
	index  int // within the block
	step   int // within the phase
	time   int
	rested int  // the time at which the network last came to rest
	rests  bool // it has to be brought to rest before this step
	pose   trajectory.Pose
}

// restsAt reports whether a step of the phase starts from rest.
func (p *plan) restsAt(step int) bool {
	return step == 0 && !p.Continue || step > 0 && p.Trial > 0 && step%p.Trial == 0
}

// steer returns the rat's pose at a step, from the activity of the step before.
func (n *Network) steer(p *plan, step int, rests bool) trajectory.Pose {
	activity := p.steering.frame.Activity
	for i, s := range p.steering.signals {
		if activity[i] = s.at(n.time-1, n.rested); rests {
			activity[i] = s.silence
		}
	}
	return p.Steering.Next(n.pose, p.leg.taken+step, n.dt, random.At(p.leg.key, step), activity)
}

// runBlock takes some steps of a phase, from the one numbered first.
func (n *Network) runBlock(p *plan, first, steps int) error {
	var buffer [kernels.BatchSize]moment
	block := buffer[:steps]
	for i := range block {
		step := first + i
		rests := p.restsAt(step) && !n.restedEarly
		if rests {
			n.rested = n.time
		}
		if p.Steering != nil {
			n.pose = n.steer(p, step, rests)
		} else {
			n.pose = p.leg.next(n.pose, step)
		}
		block[i] = moment{i, step, n.time, n.rested, rests, n.pose}
		n.time, n.restedEarly = n.time+1, false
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
		if block[i].rests {
			l.rest(p, block[i].step)
		}
		if err := n.update(p, l, &block[i]); err != nil {
			return err
		}
	}
	return nil
}
