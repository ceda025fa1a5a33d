package engine

import (
	"iter"
	"math"
	"reflect"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

// leg is the rat's path through one phase.
type leg struct {
	motion trajectory.Motion // nil if there is no rat
	key    uint64
	dt     float64
	steps  int
	// If the leg goes on from another, before is that one, and taken the steps that the motion has made already.
	before *leg
	taken  int
	end    *trajectory.Pose // nil until it is known
}

// newLeg returns the path that a phase would have if it came next.
func (n *Network) newLeg(p Phase) *leg {
	l := &leg{motion: p.Motion, key: n.phaseKey(random.Named(n.key, "motion"), p.Name), dt: n.dt, steps: p.Steps}
	if last := n.lastLeg; p.Continue && last != nil && p.Motion != nil && reflect.DeepEqual(last.motion, p.Motion) {
		l.before, l.taken = last, last.taken+last.steps
	}
	return l
}

// schedulePath gives a phase that is about to run its path.
func (n *Network) schedulePath(p *plan) {
	p.leg = n.newLeg(p.Phase)
	if n.legs[p.Name] = p.leg; p.Steps > 0 {
		n.lastLeg = p.leg
	}
}

// next returns the pose at a step, given the one before.
func (l *leg) next(previous trajectory.Pose, step int) trajectory.Pose {
	if l.motion == nil {
		return trajectory.Pose{}
	}
	return l.motion.Next(previous, l.taken+step, l.dt, random.At(l.key, step))
}

// poses yields the pose at each step.
func (l *leg) poses(yield func(int, trajectory.Pose) bool) {
	var pose trajectory.Pose
	if l.before != nil {
		pose = l.before.lastPose()
	}
	for step := 0; l.motion != nil && step < l.steps; step++ {
		if pose = l.next(pose, step); !yield(step, pose) {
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
	if l.end = &pose; l.before != nil {
		l.before = &leg{end: new(l.before.lastPose())}
	}
}

// legOf returns the path of the latest phase of this name and motion that Run
// was given. If there is none, it is the path that the phase would have next.
func (n *Network) legOf(p Phase) *leg {
	if known := n.legs[p.Name]; known != nil && reflect.DeepEqual(known.motion, p.Motion) {
		l := *known
		l.steps, l.end = p.Steps, nil
		return &l
	}
	return n.newLeg(p)
}

// Path yields the rat's pose at each step of a phase, without running it. Once
// Run has been given the phase, that is the path which it takes there.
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

// stepAtShare returns the step of a phase before which a share of its tracked steps lie.
func (n *Network) stepAtShare(p Phase, share float64) int {
	if !mayLoseTrack(p.Motion) {
		return int(share * float64(p.Steps))
	}
	tracked := 0
	for _, pose := range n.Path(p) {
		if !pose.Lost {
			tracked++
		}
	}
	left := int(share * float64(tracked))
	for step, pose := range n.Path(p) {
		if left == 0 {
			return step
		}
		if !pose.Lost {
			left--
		}
	}
	return p.Steps
}

// stepsIn returns the nearest whole number of steps to a time, at least 1.
func (n *Network) stepsIn(seconds float64) int {
	return int(min(max(1, math.Round(seconds/n.dt)), 1<<53))
}

// shuffles returns so many shuffles of a phase's path, or none if the rat is
// always lost. To bound memory they are made from its first half hour or so.
func (n *Network) shuffles(p Phase, bins decode.Bins, count int) []decode.Shuffle {
	const frameSeconds, mostFrames = 0.05, 1 << 15
	if count == 0 {
		return nil
	}
	path, timeline, stride, frames := n.legOf(p), decode.NewTimeline(bins), n.stepsIn(frameSeconds), 0
	for step, pose := range path.poses {
		if step%stride == 0 && !pose.Lost {
			frames = 1 + timeline.Add(pose.Point, float64(stride)*n.dt)
		}
		if frames == mostFrames {
			break
		}
	}
	var shuffles []decode.Shuffle
	for i := 0; i < count && frames > 0; i++ {
		shuffles = append(shuffles, timeline.Shuffle(random.At(random.Named(path.key, "shuffles"), i)))
	}
	return shuffles
}
