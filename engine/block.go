package engine

import (
	"github.com/ammon/ammon/engine/part"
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
	now    part.Moment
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
	return p.Steering.Next(n.pose, p.leg.taken+step, p.dt, random.At(p.leg.key, step), activity)
}

// coming returns the moment of the phase's next step, without taking it.
func (n *Network) coming(p *plan, step int) moment {
	m := moment{step: step, time: n.time, rested: n.rested, rests: p.restsAt(step) && !n.restedEarly}
	if m.rests {
		m.rested = n.time
	}
	if p.Steering != nil {
		m.pose = n.steer(p, step, m.rested == m.time)
	} else {
		m.pose = p.leg.next(n.pose, step)
	}
	steps := m.time - m.rested
	m.now = part.Moment{Steps: steps, Time: float64(steps) * p.dt, X: m.pose.X, Y: m.pose.Y, Heading: m.pose.Heading, Speed: m.pose.Speed}
	if steps > 0 {
		if m.now.Distance = n.distance; !m.pose.Lost {
			m.now.Distance += float64(m.pose.Speed * p.dt)
		}
	}
	return m
}

// runBlock takes some steps of a phase, from the one numbered first.
func (n *Network) runBlock(p *plan, first, steps int) error {
	var buffer [kernels.BatchSize]moment
	block := buffer[:steps]
	for i := range block {
		m := &block[i]
		*m = n.coming(p, first+i)
		m.index, n.pose, n.distance = i, m.pose, m.now.Distance
		n.time, n.rested, n.restedEarly = n.time+1, m.rested, false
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
				r.inputs[i] = r.read(&block[i], r.delay, i)
			}
			r.matrix.Products(r.outputs, r.inputs[:len(block)])
		}
	}
	for i := 0; l.ahead && i < len(block); i++ {
		if block[i].rests {
			l.rest(p, &block[i])
		}
		if err := n.update(p, l, &block[i]); err != nil {
			return err
		}
	}
	return nil
}
