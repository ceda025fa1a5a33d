package trajectory

import (
	"math"
	"slices"
	"sort"

	"github.com/ammon/ammon/internal/fault"
)

// velocitySpan is the time, in seconds, over which Next measures speed and
// heading. From one frame to the next they are mostly the
// tracker's jitter.
const velocitySpan = 0.25

// Replay is the Motion of a recorded path, or of a share of one.
type Replay struct {
	track      *Track
	arena      *Arena
	start, end float64
}

// Replay returns the part of the track between two shares of its tracked time,
// which leaves out the long gaps: 0 and 0.8 for the leading 80%, 0.8 and 1 for
// the rest. The whole track must lie in the arena.
func (t *Track) Replay(arena *Arena, from, to float64) (*Replay, error) {
	if !(0 <= from && from < to && to <= 1) {
		return nil, fault.Inputf("%s: cannot replay from the share %g to %g; they must rise, between 0 and 1", t.file, from, to)
	}
	if err := t.checkInside(arena); err != nil {
		return nil, err
	}
	if t.Len() < 2 {
		return nil, fault.Inputf("%s has only one position, and a path needs at least two", t.file)
	}
	start, end := t.Span()
	r := &Replay{t, arena, start + float64(from*(end-start)), end - float64((1-to)*(end-start))}
	if len(t.gaps) > 0 && from > 0 {
		r.start = t.TimeAtShare(start, end, from)
	}
	if len(t.gaps) > 0 && to < 1 {
		r.end = t.TimeAtShare(start, end, to)
	}
	if !slices.ContainsFunc(t.Stretches(), func(s Stretch) bool { return s.End > r.start && s.Start < r.end }) {
		return nil, fault.Inputf("%s: from t = %.9g to %.9g s no two positions are within trajectory.max_gap (%g s) of each other; %s", t.file, r.start, r.end, t.maxGap, timeHint)
	}
	return r, nil
}

// TimeAtShare returns the moment at which a share of the tracked time between
// start and end has passed. Long gaps do not count.
func (t *Track) TimeAtShare(start, end, share float64) float64 {
	var stretches []Stretch
	tracked := 0.0
	for _, s := range t.Stretches() {
		if s = (Stretch{max(s.Start, start), min(s.End, end)}); s.Start < s.End {
			stretches, tracked = append(stretches, s), tracked+(s.End-s.Start)
		}
	}
	left := float64(share * tracked)
	for _, s := range stretches {
		if left < s.End-s.Start {
			return s.Start + left
		}
		left -= s.End - s.Start
	}
	return end
}

// Steps returns how many steps of dt seconds one pass takes, at least 1.
func (r *Replay) Steps(dt float64) int {
	return int(min(max(1, math.Ceil((r.end-r.start)/dt-1e-6)), 1<<53))
}

// Next implements Motion. After Steps steps it starts again.
func (r *Replay) Next(prev Pose, step int, dt float64, _ uint64) Pose {
	step %= r.Steps(dt)
	pose := r.At(r.start+float64(float64(step)*dt), velocitySpan)
	if step > 0 {
		if pose.Speed == 0 {
			pose.Heading = prev.Heading
		} else if !prev.Lost {
			pose.Turn = nearestZero(pose.Heading-prev.Heading, 2*math.Pi) / dt
		}
	}
	return pose
}

// At returns the pose at a time on the track's own clock. Speed and Heading are
// those of the displacement over the surrounding span, in seconds, or are 0 if
// the span is. Turn is 0. In a long gap and beyond either end, the pose is Lost
// and rests at the last known position.
func (r *Replay) At(time, span float64) Pose {
	t := r.track
	const slack = 1e-9 // for a step that lands on a sample but for rounding
	i := t.before(time + slack)
	s := t.stretch(sort.SearchInts(t.gaps, i))
	if time < s.Start-slack || time > s.End+slack || s.Start == s.End {
		return Pose{Point: r.arena.Wrap(t.points[i]), Lost: true}
	}
	pose := Pose{Point: r.position(min(max(time, s.Start), s.End))}
	if from, to := max(s.Start, time-float64(span/2)), min(s.End, time+float64(span/2)); from < to {
		way := r.displacement(from, to)
		pose.Heading, pose.Speed = way.angle(), way.length()/(to-from)
	}
	return pose
}

// displacement returns the way between two times in one stretch. On a torus it
// follows the path in legs, since the whole may be more than halfway round.
func (r *Replay) displacement(from, to float64) (way Point) {
	legs := 1
	if r.arena.Wraps() {
		legs = 8
	}
	p := r.position(from)
	for left := legs - 1; left >= 0; left-- {
		q := r.position(to - float64((to-from)*(float64(left)/float64(legs))))
		way, p = way.plus(r.arena.Offset(p, q)), q
	}
	return way
}

// position interpolates at a time within a stretch.
func (r *Replay) position(time float64) Point {
	t := r.track
	i := t.before(time)
	p := t.points[i]
	if time > t.times[i] && i+1 < t.Len() {
		p = p.plus(r.arena.Offset(p, t.points[i+1]).times((time - t.times[i]) / (t.times[i+1] - t.times[i])))
	}
	return r.arena.Wrap(p)
}
