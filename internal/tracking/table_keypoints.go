package tracking

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// axisNames are the letters of the three coordinates, in order.
const axisNames = "xyz"

// keypoint is a tracked point on an animal, such as its nose or a light on its
// head, with the columns that describe it.
type keypoint struct {
	individual, name string // either may be empty
	// qualified is true if the headings say what the point is, as "nose_x" and
	// "goal_x" do. A point that is not qualified, such as "x" or "pos_x", is taken
	// for the animal itself and is followed in preference to the others.
	qualified bool
	// Any column but x may be absent. On a linear track y is.
	x, y, z, confidence int
}

// planarKeypoint returns a keypoint that has only the columns x and y.
func planarKeypoint(name string, x, y int) keypoint {
	return keypoint{name: name, x: x, y: y, z: absent, confidence: absent}
}

// findKeypoints pairs columns such as "x" and "y", "X center" and "Y center", or
// "nose.x" and "nose.y", and adds any z and confidence of the same name. A column
// named just "score" is a confidence only if scoreIsConfidence is true.
func findKeypoints(headings []text.Heading, scoreIsConfidence bool) []keypoint {
	ys, zs, confidences := map[string]int{}, map[string]int{}, map[string]int{}
	for i, h := range slices.Backward(headings) { // Backward, so that the first of equal names wins.
		if axis, name := splitAxis(h); axis == 'y' {
			ys[strings.ToLower(name)] = i
		} else if axis == 'z' {
			zs[strings.ToLower(name)] = i
		}
		for _, word := range []string{"likelihood", "confidence", "conf", "probability", "prob", "score"} {
			at := slices.Index(h.Words, word)
			if at >= 0 && (word != "score" || scoreIsConfidence || len(h.Words) > 1) {
				confidences[qualifier(slices.Delete(slices.Clone(h.Words), at, at+1))] = i
			}
		}
	}
	var keypoints []keypoint
	for i, h := range headings {
		axis, name := splitAxis(h)
		y := columnIn(ys, strings.ToLower(name))
		if axis != 'x' || y == absent {
			continue
		}
		// A unit is appended so that no part of the name is itself taken for one.
		bodyPart := qualifier(text.ParseHeading(name + " (m)").Words)
		keypoints = append(keypoints, keypoint{
			name: name, qualified: bodyPart != "",
			x: i, y: y, z: columnIn(zs, strings.ToLower(name)), confidence: columnIn(confidences, bodyPart),
		})
	}
	return keypoints
}

// findLinearKeypoint returns the one coordinate of a linear track, such as
// "position" or an "x" with no "y". It returns nil unless exactly one column is a
// coordinate.
func findLinearKeypoint(headings []text.Heading) []keypoint {
	var keypoints []keypoint
	confidence := slices.IndexFunc(headings, func(h text.Heading) bool { return h.Is("likelihood", "confidence", "probability") })
	for i, h := range headings {
		if isCoordinate(h) {
			keypoints = append(keypoints, keypoint{x: i, y: absent, z: absent, confidence: confidence})
		}
	}
	if len(keypoints) != 1 {
		return nil
	}
	return keypoints
}

// findPlanarOrLinearKeypoints returns the pairs of coordinates or, if there are
// none, the one coordinate of a linear track.
func findPlanarOrLinearKeypoints(headings []text.Heading) []keypoint {
	if keypoints := findKeypoints(headings, false); len(keypoints) > 0 {
		return keypoints
	}
	return findLinearKeypoint(headings)
}

// columnIn returns the column that is listed under a name, or absent.
func columnIn(columns map[string]int, name string) int {
	if column, ok := columns[name]; ok {
		return column
	}
	return absent
}
