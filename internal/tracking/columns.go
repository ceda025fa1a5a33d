package tracking

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// columns is the result of the third stage: which of a table's columns make the
// path, and how their values are converted.
type columns struct {
	// found is false if no coordinates could be chosen. The questions then say
	// why, and the columns and units mean nothing.
	found bool
	// keypoint has the columns of x, y, z and confidence.
	keypoint
	// time is the column of times or frame numbers, or absent if each row is a frame.
	time int
	// filters pick the rows of one animal and body part.
	filters []rowFilter

	timeScale
	lengthScale
	// plane is the floor's two coordinates, such as "xz". It is empty if there are
	// three coordinates and only their values can show which is the height.
	plane string

	questions questions
	notes     []string // sentences for the user
}

// chooseColumns decides all that can be decided from the table's headings and
// metadata and from the options. What cannot be is left in the questions.
func chooseColumns(t *table, o Options) *columns {
	c := &columns{}
	c.filters = findRowFilters(t, o)
	for _, filter := range c.filters {
		// A name that picks rows does not also have to be in the headings.
		if filter.key == individualKey {
			o.Individual = ""
		} else {
			o.Point = ""
		}
	}
	if t.fpsIsTrusted && o.FPS == 0 {
		o.FPS = t.fps
	}

	if len(o.Columns) > 0 {
		c.useNamedColumns(t, o.Columns)
	} else if c.chooseKeypoint(t, o); c.found {
		c.chooseTimeColumn(t)
	}
	if !c.found {
		return c
	}
	c.chooseTimeScale(t, o)
	c.choosePlaneFromOptions(t, o.Plane)
	c.chooseLengthScale(t, o)
	c.noteVideoMetadata(t, o.FPS)
	return c
}

// useNamedColumns takes the columns that the user listed in Options.Columns: the
// time, x and y, or two of them. An empty last name means that there is no y.
func (c *columns) useNamedColumns(t *table, names []string) {
	var chosen []int
	for k, name := range names {
		column := text.FindColumn(t.headings, name)
		if name == "" && k == len(names)-1 {
			column = absent
		} else if column < 0 || slices.Contains(chosen, column) {
			c.questions.ask(fmt.Sprintf("trajectory.columns: %s must be a column not yet named; choose from %s, or number them from 1", text.Quote(name), text.List(text.Texts(t.headings))))
			return
		}
		chosen = append(chosen, column)
	}
	switch {
	case len(chosen) == 3:
	case isPlainTime(t.headings[chosen[0]]) && chosen[1] != absent: // A time and one coordinate.
		chosen = append(chosen, absent)
	default: // Coordinates and no time.
		chosen = slices.Insert(chosen, 0, absent)
	}
	c.found, c.time, c.keypoint = true, chosen[0], planarKeypoint("", chosen[1], chosen[2])
}

// chooseKeypoint takes the table's keypoint for the animal and body part that the
// options name. If several remain it asks which, and takes the first meanwhile so
// that the questions about units can be asked in the same message.
func (c *columns) chooseKeypoint(t *table, o Options) {
	if len(t.keypoints) == 0 {
		c.questions.ask(fmt.Sprintf(`no pair of columns is named x and y among %s: name them so, or list time, x and y by name or number, as in trajectory.columns=["1","2","3"], or ["1","2",""] for a linear track. %s`,
			text.List(text.Texts(t.headings)), supportedFormats))
		return
	}
	individual, bodyPart := func(k keypoint) string { return k.individual }, func(k keypoint) string { return k.name }
	candidates := c.keepNamed(t.keypoints, individual, individualKey, o.Individual)
	candidates = c.keepNamed(candidates, bodyPart, pointKey, o.Point)
	if unqualified := slices.DeleteFunc(slices.Clone(candidates), func(k keypoint) bool { return k.qualified }); len(unqualified) > 0 {
		candidates = unqualified
	}
	if names := distinctNames(candidates, individual); len(names) > 1 && o.Individual == "" {
		c.questions.askWhich(individualKey, names)
	}
	if names := distinctNames(candidates, bodyPart); len(names) > 1 && o.Point == "" {
		c.questions.askWhich(pointKey, names)
	}
	if len(candidates) > 1 && len(c.questions) == 0 {
		c.questions.ask(fmt.Sprintf("the name %s stands over several columns: rename one, or number time, x and y in trajectory.columns", t.quotedHeading(candidates[0].x)))
	}
	c.found, c.keypoint = true, candidates[0]
}

// keepNamed returns the keypoints whose nameOf is want, ignoring case if none
// matches exactly. It returns them all if want is empty, and also if it is not found,
// in which case it asks for another value of the option key.
func (c *columns) keepNamed(keypoints []keypoint, nameOf func(keypoint) string, key, want string) []keypoint {
	if want == "" {
		return keypoints
	}
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		if kept := slices.DeleteFunc(slices.Clone(keypoints), func(k keypoint) bool { return !same(nameOf(k), want) }); len(kept) > 0 {
			return kept
		}
	}
	c.questions.askForAnother(key, want, slices.DeleteFunc(distinctNames(keypoints, nameOf), func(name string) bool { return name == "" }))
	return keypoints
}

// distinctNames returns each nameOf the keypoints once, in order of first appearance.
func distinctNames(keypoints []keypoint, nameOf func(keypoint) string) (names []string) {
	seen := map[string]bool{}
	for _, k := range keypoints {
		if name := nameOf(k); !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	return names
}

// chooseTimeColumn prefers the plainest name for the time. Among equally plain names
// it prefers one with the keypoint's prefix, as Bonsai's "Item3.Timestamp" has for
// "Item3.Value.X". A column of frame numbers comes last. It asks if there is a tie.
func (c *columns) chooseTimeColumn(t *table) {
	const frameNumberRank = 1
	prefix, _, _ := strings.Cut(c.keypoint.name, ".")
	var best []int
	bestRank := frameNumberRank
	for i, h := range t.headings {
		rank := 4 * h.TimeRank() // Spaced out to leave room for the lesser preferences.
		switch {
		case i == c.x || i == c.y:
			continue
		case isFrameNumber(h):
			rank = frameNumberRank
		case rank > 0 && strings.HasPrefix(h.Name, prefix+"."):
			rank++
		}
		if rank > bestRank {
			best, bestRank = nil, rank
		}
		if rank == bestRank {
			best = append(best, i)
		}
	}
	switch {
	case len(best) > 0:
		c.time = best[0]
	case t.timeColumnNumber > 0:
		c.time = t.timeColumnNumber - 1
	default:
		c.time = absent
	}
	if len(best) > 1 {
		var names []string
		for _, i := range best {
			names = append(names, t.headings[i].Text)
		}
		y := ""
		if c.y != absent {
			y = t.headings[c.y].Text
		}
		c.questions.ask(fmt.Sprintf("any of %s may be the time: choose one, as in trajectory.columns=[%q,%q,%q]", text.List(names), names[0], t.headings[c.x].Text, y))
	}
}

// choosePlaneFromOptions sets the floor's plane if the user named it or there is no
// third coordinate, and otherwise leaves it empty for chooseFloor.
func (c *columns) choosePlaneFromOptions(t *table, plane string) {
	switch c.plane = plane; {
	case c.z == absent && plane != "" && plane != "xy":
		c.questions.ask(fmt.Sprintf("trajectory.plane is %s, but no z is read beside %s: remove the key, and name the floor's two columns in trajectory.columns", plane, t.quotedHeading(c.x)))
	case c.z == absent || plane == "xy":
		c.plane, c.z = "xy", absent
	}
	if c.y == absent {
		c.notes = append(c.notes, fmt.Sprintf("%s is the only coordinate, so the path is read as a linear track with y = 0", t.quotedHeading(c.x)))
	}
}
