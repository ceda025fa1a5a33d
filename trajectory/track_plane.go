package trajectory

import (
	"fmt"
	"math"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// axisNames are the coordinates in the order of reading.position.
const axisNames = "xyz"

// axesOf returns the two coordinates of a plane such as "xz".
func axesOf(plane string) (first, second int) {
	return strings.IndexByte(axisNames, plane[0]), strings.IndexByte(axisNames, plane[1])
}

// floorPlane finds which two of three coordinates are the floor's, from their
// standard deviations in metres: an animal moves far less in height than along
// the floor. usual is the plane that the format has by default, or empty. The
// result is empty if the plane is in doubt.
func floorPlane(spread [3]float64, usual string) string {
	// A track is about as narrow as the animal is tall, so only a floor that is
	// wide both ways shows which coordinate is the height.
	for height, plane := range []string{"yz", "xz", "xy"} {
		first, second := axesOf(plane)
		narrow, wide := min(spread[first], spread[second]), max(spread[first], spread[second])
		if spread[height] < narrow/3 && narrow >= wide/5 {
			if usual != "" && usual != plane {
				return ""
			}
			return plane
		}
	}
	if usual == "" && spread[2] <= min(spread[0], spread[1])/2 {
		return "xy" // Most programs keep z for the height.
	}
	return usual
}

// spreadOf returns the standard deviation of each coordinate in metres, over
// the rows that are sure to be tracked. It is 0 for one that has no values.
func (c *cleaner) spreadOf(l *layout, readings []reading) (spread [3]float64) {
	for axis := range spread {
		var n, mean, squares float64
		for _, r := range readings {
			v := r.position[axis] / l.perMetre[axis]
			if math.IsNaN(v) || r.confidence < c.options.MinConfidence || c.isLostCode(r.position[axis]) {
				continue
			}
			n++
			deviation := v - mean
			mean += deviation / n
			squares += float64(deviation * (v - mean))
		}
		spread[axis] = math.Sqrt(squares / max(n, 1))
	}
	return spread
}

// settlePlane chooses the floor for the rows that were held back for want of
// one, and adds them to the track.
func (c *cleaner) settlePlane(l *layout) error {
	if l.plane != "" || len(c.held) == 0 {
		return nil
	}
	spread := c.spreadOf(l, c.held)
	evidence := fmt.Sprintf("x, y and z have standard deviations of %.3g, %.3g and %.3g m", spread[0], spread[1], spread[2])
	if l.plane = floorPlane(spread, l.usualPlane); l.plane == "" {
		return fault.Inputf("%s (%s): it has three coordinates, and which is the height is in doubt, as %s; set trajectory.plane to the floor's two: xy, xz or yz", c.track.file, l.format, evidence)
	}
	c.notef("took %c and %c as the floor, where %s; trajectory.plane chooses another pair", l.plane[0], l.plane[1], evidence)
	for _, r := range c.held {
		if err := c.convert(l, r); err != nil {
			return err
		}
	}
	return nil
}
