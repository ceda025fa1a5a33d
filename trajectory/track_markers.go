package trajectory

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// marker is a tracked point: a pair of columns, and perhaps a third coordinate and
// a confidence. On a linear track y is absent.
type marker struct {
	individual, name string
	// owner is the name less words such as "position". It is empty for plain x
	// and y.
	owner               string
	x, y, z, confidence int
}

// findMarkers pairs columns such as "x" and "y", "X center" and "Y center", or
// "nose.x" and "nose.y". With scores, a column "score" is a confidence too.
func findMarkers(headings []text.Heading, scores bool) []marker {
	ys, zs, confidences := map[string]int{}, map[string]int{}, map[string]int{}
	for i, h := range slices.Backward(headings) {
		if axis, name := axisOf(h); axis == 'y' {
			ys[strings.ToLower(name)] = i
		} else if axis == 'z' {
			zs[strings.ToLower(name)] = i
		}
		for _, word := range []string{"likelihood", "confidence", "conf", "probability", "prob", "score"} {
			at := slices.Index(h.Words, word)
			if at >= 0 && (word != "score" || scores || len(h.Words) > 1) {
				confidences[ownerOf(slices.Delete(slices.Clone(h.Words), at, at+1))] = i
			}
		}
	}
	var markers []marker
	for i, h := range headings {
		axis, name := axisOf(h)
		y, paired := ys[strings.ToLower(name)]
		if axis != 'x' || !paired {
			continue
		}
		m := marker{name: name, owner: ownerOf(text.ParseHeading(name + " (m)").Words), x: i, y: y, z: absent, confidence: absent}
		if at, ok := zs[strings.ToLower(name)]; ok {
			m.z = at
		}
		if at, ok := confidences[m.owner]; ok {
			m.confidence = at
		}
		markers = append(markers, m)
	}
	return markers
}

// findLinear returns the one coordinate of a linear track, such as "position" or
// an "x" with no "y". It returns nil unless exactly one column is a coordinate.
func findLinear(headings []text.Heading) []marker {
	var markers []marker
	confidence := slices.IndexFunc(headings, func(h text.Heading) bool { return h.Is("likelihood", "confidence", "probability") })
	for i, h := range headings {
		if axis, _ := axisOf(h); axis != 0 || isLinearPosition(h) {
			markers = append(markers, marker{x: i, y: absent, z: absent, confidence: confidence})
		}
	}
	if len(markers) != 1 {
		return nil
	}
	return markers
}

func isLinearPosition(h text.Heading) bool {
	name := strings.Join(h.Words, "")
	for _, prefix := range []string{"", "lin", "linear", "linearised", "linearized", "track"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok && isFiller(rest) {
			return true
		}
	}
	return false
}

// pairsOrLinear returns the pairs of coordinates, or else a single one.
func pairsOrLinear(headings []text.Heading) []marker {
	if markers := findMarkers(headings, false); len(markers) > 0 {
		return markers
	}
	return findLinear(headings)
}

// axisOf returns 'x', 'y' or 'z' and the rest of the name, or 0 for a column that is
// no coordinate of the animal.
func axisOf(h text.Heading) (axis byte, name string) {
	if len(h.Words) == 0 || h.Has("velocity", "vel", "speed", "acceleration", "accel", "roi", "interest", "regionofinterest") {
		return 0, ""
	}
	const separators = " ._-:/"
	whole := strings.Trim(h.Name, separators)
	first, last := h.Words[0], h.Words[len(h.Words)-1]
	// In "xpos" and "x1" nothing parts the axis from the rest.
	glued := func(rest string) bool { return isFiller(rest) || strings.Trim(rest, "0123456789") == "" }
	for _, axis := range []string{"x", "y", "z"} {
		if rest, ok := strings.CutSuffix(last, axis); ok && (rest == "" || isFiller(rest)) && strings.EqualFold(whole[len(whole)-1:], axis) {
			return axis[0], strings.Trim(whole[:len(whole)-1], separators)
		}
	}
	for _, axis := range []string{"x", "y", "z"} {
		if rest, ok := strings.CutPrefix(first, axis); ok && glued(rest) && strings.EqualFold(whole[:1], axis) {
			return axis[0], strings.Trim(whole[1:], separators)
		}
	}
	return 0, ""
}

func isFiller(word string) bool {
	return slices.Contains([]string{"pos", "position", "positions", "coord", "coords", "coordinate", "coordinates", "loc", "location"}, word)
}

func ownerOf(words []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(words), isFiller), " ")
}
