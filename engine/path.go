package engine

import (
	"context"
	"iter"
	"reflect"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

// leg is the rat's path through one phase.
type leg struct {
	motion   trajectory.Motion // nil if there is no rat, or if it is steered
	steering Steering
	arena    *trajectory.Arena
	starts   []trajectory.Pose
	inTrials bool
	key      uint64
	dt       float64
	steps    int
	// If the leg goes on from another, before is that one, and taken the steps that the motion has made already.
	before *leg
	taken  int
	end    *trajectory.Pose // nil until it is planned
}

// newLeg returns the path that a phase would have if it came next.
func (n *Network) newLeg(p Phase) *leg {
	l := &leg{
		motion: p.Motion, steering: p.Steering, arena: n.circuit.Arena, starts: p.Starts, inTrials: p.Trials != nil,
		key: n.phaseKey(random.Named(n.key, "motion"), p.Name), dt: n.circuit.stepOf(p), steps: n.circuit.bounded(p).Steps,
	}
	if last := n.lastLeg; p.Continue && last != nil && last.leadsInto(p) {
		l.before, l.taken = last, last.taken+last.steps
	}
	return l
}

// unforeseen reports whether the path is known only as it happens.
func (l *leg) unforeseen() bool { return l.steering != nil || l.inTrials }

// leadsInto reports whether the rat goes on from the leg's end in a phase that continues.
// A motion cannot after trials, since it may count its steps, and those are not known ahead.
func (l *leg) leadsInto(p Phase) bool {
	switch {
	case len(p.Starts) > 0:
		return false
	case p.Steering != nil:
		return l.motion != nil || l.steering != nil
	}
	return l.movesAs(p) && !l.inTrials
}

// movesAs reports whether a phase has the leg's motion.
func (l *leg) movesAs(p Phase) bool {
	return reflect.DeepEqual(l.motion, p.Motion) && reflect.DeepEqual(l.steering, p.Steering)
}

// schedulePath gives a phase that is about to run its path.
func (n *Network) schedulePath(p *plan) {
	p.leg = n.newLeg(p.Phase)
	if n.legs[p.Name] = p.leg; p.Steps > 0 {
		n.lastLeg = p.leg
	}
}

// next returns the pose at a step, given the one before and the steps made since
// the rat was put down. It does no more for a steered rat than put it down.
func (l *leg) next(previous trajectory.Pose, moved, step int) trajectory.Pose {
	switch {
	case moved == 0 && len(l.starts) > 0:
		draws := random.New(random.At(l.key, step))
		return l.arena.Place(l.starts[draws.IntN(len(l.starts))])
	case l.steering != nil:
		return l.arena.Release(random.At(l.key, step))
	case l.motion == nil:
		return trajectory.Pose{}
	}
	return l.motion.Next(previous, moved, l.dt, random.At(l.key, step))
}

// poses yields the pose at each step.
func (l *leg) poses(yield func(int, trajectory.Pose) bool) {
	if l.unforeseen() {
		return
	}
	var pose trajectory.Pose
	if l.before != nil {
		pose = l.before.lastPose()
	}
	for step := 0; l.motion != nil && step < l.steps; step++ {
		if pose = l.next(pose, l.taken+step, step); !yield(step, pose) {
			return
		}
	}
}

func (l *leg) lastPose() (pose trajectory.Pose) {
	if l.end == nil {
		for _, pose = range l.poses {
		}
		l.end = &pose
	}
	return *l.end
}

// endAt notes where the leg ended, so that earlier ones need not be kept to find out.
func (l *leg) endAt(pose trajectory.Pose) {
	if l.end = &pose; l.before != nil && l.before.before != nil {
		l.before = &leg{end: new(l.before.lastPose())}
	}
}

// legOf returns the path of the latest phase of this name and motion that Run
// was given. If there is none, it is the path that the phase would have next.
func (n *Network) legOf(p Phase) *leg {
	if planned := n.legs[p.Name]; planned != nil && planned.movesAs(p) {
		l := *planned
		l.steps, l.end = n.circuit.bounded(p).Steps, nil
		return &l
	}
	return n.newLeg(p)
}

// Path yields the rat's pose at each step of a phase, without running it. Once
// Run has been given the phase, that is the path which it takes there. A phase that
// is steered or has Trials yields nothing, since its path is not known ahead.
func (n *Network) Path(p Phase) iter.Seq2[int, trajectory.Pose] { return n.legOf(p).poses }

// mayLoseTrack reports whether a motion can give a lost pose.
func mayLoseTrack(motion trajectory.Motion) bool {
	switch motion := motion.(type) {
	case nil, *trajectory.Smooth, *trajectory.Forager, *trajectory.Laps:
		return false
	case trajectory.Later:
		return mayLoseTrack(motion.Motion)
	}
	return true
}

// posesUntil is poses, but stops early if the context ends.
func (l *leg) posesUntil(ctx context.Context) iter.Seq2[int, trajectory.Pose] {
	return func(yield func(int, trajectory.Pose) bool) {
		for step, pose := range l.poses {
			if step%4096 == 0 && ctx.Err() != nil || !yield(step, pose) {
				return
			}
		}
	}
}

// stepAtShare returns the step before which a share of the tracked steps lie.
func (l *leg) stepAtShare(ctx context.Context, share float64) int {
	if !mayLoseTrack(l.motion) {
		return int(share * float64(l.steps))
	}
	tracked := 0
	for _, pose := range l.posesUntil(ctx) {
		if !pose.Lost {
			tracked++
		}
	}
	left := int(share * float64(tracked))
	for step, pose := range l.posesUntil(ctx) {
		if left == 0 {
			return step
		}
		if !pose.Lost {
			left--
		}
	}
	return l.steps
}

func (l *leg) shuffles(ctx context.Context, bins decode.Bins, count int) []decode.Shuffle {
	return online.Shuffles(l.posesUntil(ctx), l.dt, bins, count, l.shuffleKey())
}

func (l *leg) shuffleKey() uint64 { return random.Named(l.key, "shuffles") }

// pathReader is the part of a recorder that looks through its phase's path before
// the first step. That waits until the phase is run, since the path may depend on
// the phases before.
type pathReader struct {
	readPath func(context.Context)
	hasRead  bool
}

func (r *pathReader) beginPhase(ctx context.Context) {
	if !r.hasRead {
		r.readPath(ctx)
		r.hasRead = ctx.Err() == nil
	}
}
