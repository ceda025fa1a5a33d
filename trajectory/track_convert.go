package trajectory

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
)

// reading is a row of a tracking file in the file's own units, with NaN for
// whatever it lacks.
type reading struct {
	row        int // a line or an index
	time       float64
	position   [3]float64 // x, y and z
	confidence float64
}

// used returns the columns of time, x, y, z and confidence. Any but x may be absent.
func (l *layout) used() [5]int { return [5]int{l.time, l.x, l.y, l.z, l.confidence} }

// blankValues returns the values, in the order of layout.used, that a row has
// where the columns are absent.
func blankValues(frame int) [5]float64 {
	return [5]float64{float64(frame), math.NaN(), 0, math.NaN(), math.NaN()}
}

// take accepts a row's values in the order of layout.used. The row is held back
// if the floor's plane is not yet known.
func (c *cleaner) take(l *layout, row int, v [5]float64) error {
	r := reading{row, v[0], [3]float64(v[1:4]), v[4]}
	switch {
	case l.guessedFrames && r.time != math.Trunc(r.time) && !math.IsNaN(r.time):
		return fault.Inputf("%s: %g is no frame number; remove trajectory.fps if the column holds times", c.place(row), r.time)
	case l.plane != "":
		return c.convert(l, r)
	case len(c.held) == maxSamples:
		return c.tooManySamples(row)
	}
	c.held = append(c.held, r)
	return nil
}

// convert adds a reading to the track, in seconds and metres on the floor.
func (c *cleaner) convert(l *layout, r reading) error {
	t := c.track
	first, second := axesOf(l.plane)
	t.perMetre, t.linear = Point{l.perMetre[first], l.perMetre[second]}, l.y == absent
	x, y := r.position[first], r.position[second]
	p := Point{x / t.perMetre.X, y / t.perMetre.Y}
	// A true position may have the code's value in one coordinate, as along a wall
	// where the code is 0. It is then near the position before.
	lostX, lostY := c.isLostCode(x), !t.linear && c.isLostCode(y)
	if lostX && (lostY || t.linear) || (lostX || lostY) && t.Len() > 0 && p.minus(t.points[t.Len()-1]).length() > shortestJump {
		p.X = math.NaN()
		c.lostCodes++
	}
	return c.add(r.row, r.time/l.perTime, p, r.confidence)
}

// isLostCode reports whether trajectory.lost lists a coordinate. It compares in
// single precision, in which many trackers save.
func (c *cleaner) isLostCode(v float64) bool {
	return slices.ContainsFunc(c.options.Lost, func(code float64) bool { return float32(code) == float32(v) })
}
