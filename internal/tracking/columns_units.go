package tracking

import (
	"fmt"

	"github.com/ammon/ammon/internal/text"
)

// timeScale converts the column of times to seconds: a value is converted from
// timeUnit by text.Seconds, then divided by ticksPerSecond.
type timeScale struct {
	timeUnit       string  // "s" if the values are frame numbers
	ticksPerSecond float64 // the frame rate if the values are frame numbers, and otherwise 1
	countsFrames   bool
	// framesAreGuessed is true if the only sign that the column counts frames is
	// that the user gave a frame rate.
	framesAreGuessed bool
}

// lengthScale converts the coordinates to metres.
type lengthScale struct {
	unitsPerMetre [3]float64 // of x, y and z
	metresAssumed bool       // neither the file nor the user stated a unit
}

// chooseTimeScale reconciles the unit of time in the heading with the options.
func (c *columns) chooseTimeScale(t *table, o Options) {
	stated, name := "frames", "the rows"
	if c.time != absent {
		h := t.headings[c.time]
		stated, name = h.Unit, t.quotedHeading(c.time)
		if isFrameNumber(h) {
			stated = "frames"
		} else if stated == "" && h.TimeRank() == 0 && o.FPS > 0 && o.TimeUnits == "" {
			stated, c.framesAreGuessed = "frames", true
		}
	}
	recognised := stated == "frames" || text.IsTimeUnit(stated)
	unit := o.TimeUnits
	switch {
	case recognised && unit != "" && unit != stated:
		c.questions.ask(fmt.Sprintf("the file gives %s in %s, but trajectory.time_units is %s: remove the key or mend the header", name, stated, unit))
	case recognised:
		unit = stated
	case unit == "" && stated != "" && !text.NamesClock(stated):
		c.questions.ask(fmt.Sprintf("the unit of %s is not known: set trajectory.time_units to s, ms, us, ns or frames", name))
	case unit == "":
		unit = "s"
	}
	c.timeUnit, c.ticksPerSecond = unit, 1
	switch {
	case unit == "frames" && o.FPS == 0 && c.time == absent:
		c.questions.ask(`no column is named as time: set trajectory.fps to count the rows as frames, or name the time, x and y in trajectory.columns (["1","2",""] for a time and one coordinate)`)
	case unit == "frames" && o.FPS == 0:
		c.questions.ask("it counts frames, not seconds: set trajectory.fps to the video's frame rate")
	case unit == "frames":
		c.timeUnit, c.ticksPerSecond, c.countsFrames = "s", o.FPS, true
	case o.FPS > 0:
		c.notes = append(c.notes, fmt.Sprintf("trajectory.fps is not used, since %s gives times; if it counts frames, set trajectory.time_units=frames", name))
	}
}

// noteVideoMetadata says where times counted in frames at the rate fps depart from
// what the file states of its video.
func (c *columns) noteVideoMetadata(t *table, fps float64) {
	if !c.countsFrames {
		return
	}
	if t.fps > 0 && t.fps != fps {
		c.notes = append(c.notes, fmt.Sprintf("trajectory.fps (%g) is used in place of the file's FPS (%g)", fps, t.fps))
	}
	if t.startFrame > 0 {
		c.notes = append(c.notes, fmt.Sprintf("the file's Start_Frame (%g) is not added to its frames, so time 0 may be %.6g s into the video; allow for that in any spikes on the video's clock", t.startFrame, t.startFrame/fps))
	}
}

// chooseLengthScale finds the unit of each coordinate. One whose heading has no unit
// takes that of x or, failing that, of y.
func (c *columns) chooseLengthScale(t *table, o Options) {
	shared := t.headings[c.x]
	if shared.Unit == "" && c.y != absent && t.headings[c.y].Unit != "" {
		shared = t.headings[c.y]
	}
	sharedScale := c.chooseUnitsPerMetre(shared, t.inPixels, o)
	for axis, column := range []int{c.x, c.y, c.z} {
		c.unitsPerMetre[axis] = sharedScale
		if column != absent && t.headings[column].Unit != "" && t.headings[column].Unit != shared.Unit {
			c.unitsPerMetre[axis] = c.chooseUnitsPerMetre(t.headings[column], t.inPixels, o)
		}
	}
}

// chooseUnitsPerMetre reconciles the unit in a coordinate's heading with the options,
// and returns how many of that unit make a metre. If neither gives a unit, it is
// pixels where the format is inPixels or the user gave their size, and else metres.
func (c *columns) chooseUnitsPerMetre(h text.Heading, inPixels bool, o Options) float64 {
	scales := map[string]float64{"m": 1, "cm": 100, "mm": 1000, "um": 1e6, "in": 1 / 0.0254, "px": o.PixelsPerMetre}
	_, recognised := scales[h.Unit]
	unit := o.Units
	switch {
	case recognised && unit != "" && unit != h.Unit:
		c.questions.ask(fmt.Sprintf("the file gives %s in %s, but trajectory.units is %s: remove the key or mend the header", text.Quote(h.Text), h.Unit, unit))
		return 1
	case recognised:
		unit = h.Unit
	case unit != "":
	case h.Unit != "":
		c.questions.ask(fmt.Sprintf("the unit %s of %s is not known: set trajectory.units to m, cm, mm or px; for any other unit use px, with how many make a metre in trajectory.pixels_per_metre", text.Quote(h.Unit), text.Quote(h.Text)))
		return 1
	case inPixels || o.PixelsPerMetre > 0:
		unit = "px"
	default:
		unit = "m"
	}
	c.metresAssumed = unit == "m" && o.Units == "" && !recognised
	if unit == "px" && o.PixelsPerMetre == 0 {
		c.questions.ask("its coordinates are pixels: set trajectory.pixels_per_metre (or trajectory.units to m, cm or mm if they were calibrated)")
	} else if unit != "px" && o.PixelsPerMetre > 0 {
		c.notes = append(c.notes, fmt.Sprintf("trajectory.pixels_per_metre is not used, since %s is in %s", text.Quote(h.Text), unit))
	}
	return scales[unit]
}

// isLostValue reports whether a coordinate, in the file's units, is one of the
// values that the tracker writes where it loses the animal. It compares in single
// precision, in which many trackers save.
func isLostValue(coordinate float64, lost []float64) bool {
	for _, value := range lost {
		if float32(value) == float32(coordinate) {
			return true
		}
	}
	return false
}
