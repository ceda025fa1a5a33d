package trajectory

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// absent is the index of a column that a file lacks.
const absent = -1

// layout says which columns make the track, and how they are converted.
type layout struct {
	format   string
	pixels   bool // the format's coordinates are pixels
	headings []text.Heading
	markers  []marker
	// unnamedTime numbers, from 1, the column that is the time by its place.
	unnamedTime int
	// usualPlane is the floor in a format that has a convention for the height.
	usualPlane string

	marker
	time     int        // absent if the rows are counted as frames
	timeUnit string     // "s" for frames
	perTime  float64    // frames a second, or 1
	perMetre [3]float64 // of x, y and z
	plane    string     // the floor's two coordinates; empty until the rows show them
	// countsFrames is true if the times come from frames and trajectory.fps.
	countsFrames bool
	// guessedFrames is true if only the user's giving a rate says that the
	// column of times counts frames.
	guessedFrames bool
	// unsettled lists what the user has still to choose, so that one message
	// asks for all of it.
	unsettled []string
}

func (l *layout) ask(format string, args ...any) {
	l.unsettled = append(l.unsettled, fmt.Sprintf(format, args...))
}

// column returns the first column with one of the names, or absent.
func (l *layout) column(names ...string) int {
	return slices.IndexFunc(l.headings, func(h text.Heading) bool { return h.Is(names...) })
}

// settle chooses the columns and their units.
func (c *cleaner) settle(l *layout) {
	o := c.options
	if len(o.Columns) > 0 {
		l.takeColumns(o.Columns)
	} else if l.chooseMarker(o); len(l.markers) > 0 {
		l.chooseTime()
	}
	if len(l.markers) > 0 {
		c.track.format = l.format
		c.settleTime(l)
		c.settleAxes(l)
	}
}

// settleAxes chooses the coordinates' units, and the floor if that takes no rows.
// A coordinate with no unit of its own has that of another.
func (c *cleaner) settleAxes(l *layout) {
	switch l.plane = c.options.Plane; {
	case l.z == absent && l.plane != "" && l.plane != "xy":
		l.ask("trajectory.plane is %s, but no z is read beside %s: remove the key, and name the floor's two columns in trajectory.columns", l.plane, text.Quote(l.headings[l.x].Text))
	case l.z == absent || l.plane == "xy":
		l.plane, l.z = "xy", absent
	}
	if l.y == absent {
		c.notef("%s is the only coordinate, so the path is read as a linear track with y = 0", text.Quote(l.headings[l.x].Text))
	}
	shared := l.headings[l.x]
	if shared.Unit == "" && l.y != absent && l.headings[l.y].Unit != "" {
		shared = l.headings[l.y]
	}
	scale := c.perMetre(l, shared)
	for axis, column := range []int{l.x, l.y, l.z} {
		l.perMetre[axis] = scale
		if column != absent && l.headings[column].Unit != "" && l.headings[column].Unit != shared.Unit {
			l.perMetre[axis] = c.perMetre(l, l.headings[column])
		}
	}
}

// takeColumns follows trajectory.columns.
func (l *layout) takeColumns(names []string) {
	l.markers = nil
	var at []int
	for k, name := range names {
		i := text.FindColumn(l.headings, name)
		if name == "" && k == len(names)-1 {
			i = absent
		} else if i < 0 || slices.Contains(at, i) {
			l.ask("trajectory.columns: %s must be a column not yet named; choose from %s, or number them from 1", text.Quote(name), text.List(text.Texts(l.headings)))
			return
		}
		at = append(at, i)
	}
	switch {
	case len(at) == 3:
	case l.headings[at[0]].TimeRank() == 3 && at[1] != absent: // A time and one coordinate.
		at = append(at, absent)
	default:
		at = slices.Insert(at, 0, absent)
	}
	l.time, l.marker = at[0], marker{x: at[1], y: at[2], z: absent, confidence: absent}
	l.markers = []marker{l.marker}
}

func (l *layout) chooseMarker(o Options) {
	if len(l.markers) == 0 {
		l.ask(`no pair of columns is named x and y among %s: name them so, or list time, x and y by name or number, as in trajectory.columns=["1","2","3"], or ["1","2",""] for a linear track. %s`,
			text.List(text.Texts(l.headings)), formatsRead)
		return
	}
	individual, point := func(m marker) string { return m.individual }, func(m marker) string { return m.name }
	left := l.narrow(l.markers, individual, "trajectory.individual", o.Individual)
	left = l.narrow(left, point, "trajectory.point", o.Point)
	if plain := slices.DeleteFunc(slices.Clone(left), func(m marker) bool { return m.owner != "" }); len(plain) > 0 {
		left = plain
	}
	individuals, points := distinct(left, individual), distinct(left, point)
	if len(individuals) > 1 && o.Individual == "" {
		l.ask("it has several animals: set trajectory.individual to one of %s", text.List(individuals))
	}
	if len(points) > 1 && o.Point == "" {
		l.ask("it has several body parts: set trajectory.point to one of %s", text.List(points))
	}
	if len(left) > 1 && len(l.unsettled) == 0 {
		l.ask("the name %s stands over several columns: rename one, or number time, x and y in trajectory.columns", text.Quote(l.headings[left[0].x].Text))
	}
	l.marker = left[0]
}

// narrow keeps the markers that have the wanted name, in any case if none has
// it exactly.
func (l *layout) narrow(markers []marker, name func(marker) string, key, want string) []marker {
	if want == "" {
		return markers
	}
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		if left := slices.DeleteFunc(slices.Clone(markers), func(m marker) bool { return !same(name(m), want) }); len(left) > 0 {
			return left
		}
	}
	l.askAgain(key, want, slices.DeleteFunc(distinct(markers, name), func(s string) bool { return s == "" }))
	return markers
}

func (l *layout) askAgain(key, want string, choices []string) {
	if len(choices) == 0 {
		l.ask("%s is %s, but the file names none: remove the key", key, text.Quote(want))
	} else {
		l.ask("%s is %s, which the file lacks: set it to one of %s", key, text.Quote(want), text.List(choices))
	}
}

func distinct(markers []marker, name func(marker) string) (names []string) {
	seen := map[string]bool{}
	for _, m := range markers {
		if !seen[name(m)] {
			seen[name(m)], names = true, append(names, name(m))
		}
	}
	return names
}

func isFrames(h text.Heading) bool {
	return h.Is("frame", "frames", "frameidx", "frameindex", "framenumber", "framenum", "frameno", "framenr", "frameid", "framecount", "framecounter") ||
		h.Has("frame") && h.Has("counter", "number", "index") || h.Unit == "frames" && h.TimeRank() > 0
}

// chooseTime prefers the plainest name for time, then the one beside the marker
// in Bonsai's tree of names, then a count of frames.
func (l *layout) chooseTime() {
	branch, _, _ := strings.Cut(l.name, ".")
	var best []int
	bestRank := 1
	for i, h := range l.headings {
		rank := 4 * h.TimeRank()
		switch {
		case i == l.x || i == l.y:
			continue
		case isFrames(h):
			rank = 1
		case rank > 0 && strings.HasPrefix(h.Name, branch+"."):
			rank++
		}
		if rank > bestRank {
			best, bestRank = nil, rank
		}
		if rank == bestRank {
			best = append(best, i)
		}
	}
	if l.time = l.unnamedTime - 1; len(best) > 0 {
		l.time = best[0]
	}
	if len(best) > 1 {
		var names []string
		for _, i := range best {
			names = append(names, l.headings[i].Text)
		}
		y := ""
		if l.y != absent {
			y = l.headings[l.y].Text
		}
		l.ask("any of %s may be the time: choose one, as in trajectory.columns=[%q,%q,%q]", text.List(names), names[0], l.headings[l.x].Text, y)
	}
}

func (c *cleaner) settleTime(l *layout) {
	o, stated, name := c.options, "frames", "the rows"
	if l.time != absent {
		h := l.headings[l.time]
		if stated, name = h.Unit, text.Quote(h.Text); isFrames(h) {
			stated = "frames"
		} else if stated == "" && h.TimeRank() == 0 && o.FPS > 0 && o.TimeUnits == "" {
			stated, l.guessedFrames = "frames", true
		}
	}
	known := stated == "frames" || text.IsTimeUnit(stated)
	unit := o.TimeUnits
	switch {
	case known && unit != "" && unit != stated:
		l.ask("the file gives %s in %s, but trajectory.time_units is %s: remove the key or mend the header", name, stated, unit)
	case known:
		unit = stated
	case unit == "" && stated != "" && !text.NamesClock(stated):
		l.ask("the unit of %s is not known: set trajectory.time_units to s, ms, us, ns or frames", name)
	case unit == "":
		unit = "s"
	}
	l.timeUnit, l.perTime = unit, 1
	switch {
	case unit == "frames" && o.FPS == 0 && l.time == absent:
		l.ask(`no column is named as time: set trajectory.fps to count the rows as frames, or name the time, x and y in trajectory.columns (["1","2",""] for a time and one coordinate)`)
	case unit == "frames" && o.FPS == 0:
		l.ask("it counts frames, not seconds: set trajectory.fps to the video's frame rate")
	case unit == "frames":
		l.timeUnit, l.perTime, l.countsFrames = "s", o.FPS, true
	case o.FPS > 0:
		c.notef("trajectory.fps is not used, since %s gives times; if it counts frames, set trajectory.time_units=frames", name)
	}
}

// perMetre returns how many of a coordinate's units make a metre.
func (c *cleaner) perMetre(l *layout, h text.Heading) float64 {
	o := c.options
	scales := map[string]float64{"m": 1, "cm": 100, "mm": 1000, "um": 1e6, "in": 1 / 0.0254, "px": o.PixelsPerMetre}
	_, known := scales[h.Unit]
	unit := o.Units
	switch {
	case known && unit != "" && unit != h.Unit:
		l.ask("the file gives %s in %s, but trajectory.units is %s: remove the key or mend the header", text.Quote(h.Text), h.Unit, unit)
		return 1
	case known:
		unit = h.Unit
	case unit != "":
	case h.Unit != "":
		l.ask("the unit %s of %s is not known: set trajectory.units to m, cm, mm or px; for any other unit use px, with how many make a metre in trajectory.pixels_per_metre", text.Quote(h.Unit), text.Quote(h.Text))
		return 1
	case l.pixels || o.PixelsPerMetre > 0:
		unit = "px"
	default:
		unit = "m"
	}
	c.track.assumed = unit == "m" && o.Units == "" && !known
	if unit == "px" && o.PixelsPerMetre == 0 {
		l.ask("its coordinates are pixels: set trajectory.pixels_per_metre (or trajectory.units to m, cm or mm if they were calibrated)")
	} else if unit != "px" && o.PixelsPerMetre > 0 {
		c.notef("trajectory.pixels_per_metre is not used, since %s is in %s", text.Quote(h.Text), unit)
	}
	return scales[unit]
}
