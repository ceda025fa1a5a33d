package engine

import (
	"cmp"
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// Trials cuts a phase into trials that end at a goal. Each starts from rest, with
// the rat at a start, where it stands for the first step.
type Trials struct {
	Count int
	// Timeout is the seconds after which a trial ends anyway, rounded to whole steps.
	Timeout float64
}

// Steps returns the most steps of dt seconds that the trials can take.
func (t Trials) Steps(dt float64) int { return t.Count * t.timeoutSteps(dt) }

func (t Trials) timeoutSteps(dt float64) int { return int(min(math.Round(t.Timeout/dt), mostSteps)) }

// mostSteps bounds a phase of trials, so that counting its steps cannot overflow.
const mostSteps = 1e12

// Goal is a disc that rewards the rat in the step at which it is first found
// inside, with no wall between it and the centre. Equations read that as rat.reward.
type Goal struct {
	Name           string
	At             trajectory.Point
	Radius, Reward float64
}

// Check returns an error unless the rat can reach the goal in an arena.
func (g Goal) Check(arena *trajectory.Arena) error {
	switch {
	case !arena.Contains(g.At):
		return fault.Keyf("at", "(%g, %g) is outside the arena; move it onto the floor", g.At.X, g.At.Y)
	case !(g.Radius > 0):
		return fault.Keyf("radius", "must be above 0 metres, not %g", g.Radius)
	case !(math.Abs(g.Reward) <= math.MaxFloat32):
		return fault.Keyf("reward", "must be finite, not %g", g.Reward)
	}
	return nil
}

// bounded returns the phase with Steps set to the most that its trials can take, if it has any.
func (c Circuit) bounded(p Phase) Phase {
	if p.Trials != nil && p.Steps == 0 {
		p.Steps = p.Trials.Steps(c.stepOf(p))
	}
	return p
}

// resolveActing checks what a phase says of the rat's trials, starts, goals and steering.
func (n *Network) resolveActing(p *plan) error {
	arena, hasRat := n.circuit.Arena, p.Motion != nil || p.Steering != nil
	for _, needsRat := range []struct {
		key   string
		given bool
	}{{"motion", p.Steering != nil}, {"trials", p.Trials != nil}, {"starts", len(p.Starts) > 0}, {"goals", len(p.Goals) > 0}} {
		if needsRat.given && (arena == nil || !hasRat) {
			return fault.Keyf(needsRat.key, "needs a rat; give the circuit an arena and a motion")
		}
	}
	for _, g := range p.Goals {
		if err := g.Check(arena); err != nil {
			return fault.Under("goals."+g.Name, err)
		}
	}
	if err := cmp.Or(p.checkStarts(arena), p.checkTrials()); err != nil || p.Steering == nil {
		return err
	}
	return fault.Under("motion", n.buildSteering(p))
}

func (p *plan) checkStarts(arena *trajectory.Arena) error {
	for _, start := range p.Starts {
		if !arena.Contains(start.Point) || start.Heading*0 != 0 {
			return fault.Keyf("starts", "(%g, %g) is outside the arena, or has no finite heading; move it onto the floor", start.X, start.Y)
		}
	}
	switch p.Motion.(type) {
	case *trajectory.Laps, *trajectory.Replay, trajectory.Later:
		if len(p.Starts) > 0 {
			return fault.Keyf("starts", "have no meaning for laps or a recorded path, which start where they do; remove them")
		}
	}
	return nil
}

func (p *plan) checkTrials() error {
	switch t := p.Trials; {
	case t == nil:
	case t.Count < 1:
		return fault.Keyf("trials", "must be at least 1, not %d", t.Count)
	case !(t.Timeout > 0) || t.timeoutSteps(p.dt) < 1 || float64(t.Count)*t.Timeout/p.dt > mostSteps:
		return fault.Keyf("timeout", "%g s must be at least a step of dt = %g s, and all the trials at most %g steps", t.Timeout, p.dt, mostSteps)
	case p.Steps != t.Steps(p.dt):
		return fault.Keyf("steps", "cannot be given together with trials, which set the phase's length; remove it")
	case p.Trial != 0:
		return fault.Keyf("trial", "cannot be given together with trials, which end at a goal or a timeout; remove it")
	case p.Continue:
		return fault.Keyf("continue", "cannot be given together with trials, each of which starts from rest; remove it")
	}
	return nil
}

// arrive sets the reward of the goals that the rat has come into at a moment.
// before is where it was at the last step, unless it has just been put down.
func (n *Network) arrive(p *plan, m *moment, before trajectory.Pose, putDown bool) {
	inside := func(pose trajectory.Pose, g Goal) bool {
		return !pose.Lost && n.circuit.Arena.Near(pose.Point, g.At, g.Radius)
	}
	for _, g := range p.Goals {
		if inside(m.pose, g) && (putDown || !inside(before, g)) {
			m.arrived, m.now.Reward = true, m.now.Reward+g.Reward
		}
	}
}
