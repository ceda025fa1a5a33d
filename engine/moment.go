package engine

import (
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/trajectory"
)

// moment is one step of a block.
type moment struct {
	index  int // within the block
	step   int // within the phase
	trial  int // likewise
	time   int
	rested int  // the time at which the network last came to rest
	rests  bool // it has to be brought to rest before this step
	pose   trajectory.Pose
	now    part.Moment

	arrived, endsTrial, endsPhase bool
}

// restsAt reports whether the phase's next step, which has this number, starts from rest.
func (n *Network) restsAt(p *plan, step int) bool {
	if p.Trials != nil {
		return step == n.at.trialStart
	}
	return step == 0 && !p.Continue || step > 0 && p.Trial > 0 && step%p.Trial == 0
}

// motionStep returns how many steps the rat has made since it was put down.
func (n *Network) motionStep(p *plan, step int) int { return p.leg.taken + step - n.at.trialStart }

// foresee describes the phase's next step, which has this number, without taking it.
func (n *Network) foresee(m *moment, p *plan, step int) {
	*m = moment{step: step, time: n.time, rested: n.rested, rests: n.restsAt(p, step) && !n.restedEarly, endsPhase: step == p.Steps-1}
	if m.rests {
		m.rested = n.time
	}
	moved := n.motionStep(p, step)
	if p.Steering != nil && moved > 0 {
		m.pose = n.circuit.Arena.Move(n.pose, n.velocity, p.dt)
	} else {
		m.pose = p.leg.next(n.pose, moved, step)
	}
	steps := m.time - m.rested
	m.now = part.Moment{Steps: steps, Time: float64(steps) * p.dt, X: m.pose.X, Y: m.pose.Y, Heading: m.pose.Heading, Speed: m.pose.Speed}
	if steps > 0 {
		if m.now.Distance = n.now.Distance; !m.pose.Lost {
			m.now.Distance += float64(m.pose.Speed * p.dt)
		}
	}
	if len(p.Goals) > 0 {
		n.arrive(p, m, n.pose, moved == 0)
	}
	switch {
	case p.Trials != nil:
		m.trial, m.endsTrial = n.at.trial, m.arrived || steps+1 == p.Trials.timeoutSteps(p.dt)
		m.endsPhase = m.endsTrial && m.trial == p.Trials.Count-1
	case p.Trial > 0:
		m.trial, m.endsTrial = step/p.Trial, (step+1)%p.Trial == 0
	}
}

// patternIndex returns which pattern clamps show: that of the trial or, without trials, of the step.
func (m *moment) patternIndex(p *plan) int {
	if p.Trials != nil || p.Trial > 0 {
		return m.trial
	}
	return m.step
}
