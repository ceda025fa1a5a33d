package tracking

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// splitAxis divides a heading such as "nose_x" or "X center" into its axis ('x', 'y'
// or 'z') and the rest of its name. The axis is 0 if the column is no coordinate
// of the animal.
func splitAxis(h text.Heading) (axis byte, name string) {
	if len(h.Words) == 0 || h.Has("velocity", "vel", "speed", "acceleration", "accel", "roi", "interest", "regionofinterest") {
		return 0, ""
	}
	const separators = " ._-:/"
	whole := strings.Trim(h.Name, separators)
	first, last := h.Words[0], h.Words[len(h.Words)-1]
	// The axis ends the name, as a word of its own or as in "posx".
	for _, axis := range []string{"x", "y", "z"} {
		if rest, ok := strings.CutSuffix(last, axis); ok && (rest == "" || meansPosition(rest)) && strings.EqualFold(whole[len(whole)-1:], axis) {
			return axis[0], strings.Trim(whole[:len(whole)-1], separators)
		}
	}
	// The axis starts the name, as a word of its own or as in "xpos" and "x1".
	for _, axis := range []string{"x", "y", "z"} {
		if rest, ok := strings.CutPrefix(first, axis); ok && (meansPosition(rest) || strings.Trim(rest, "0123456789") == "") && strings.EqualFold(whole[:1], axis) {
			return axis[0], strings.Trim(whole[1:], separators)
		}
	}
	return 0, ""
}

// isCoordinate reports whether a heading names an axis, or a position along a
// linear track, as "position" and "lin_pos" do.
func isCoordinate(h text.Heading) bool {
	if axis, _ := splitAxis(h); axis != 0 {
		return true
	}
	name := strings.Join(h.Words, "")
	for _, prefix := range []string{"", "lin", "linear", "linearised", "linearized", "track"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok && meansPosition(rest) {
			return true
		}
	}
	return false
}

// isPlainTime reports whether a heading is "t", "time" or as sure a name for the time.
func isPlainTime(h text.Heading) bool { return h.TimeRank() == 3 }

// isFrameNumber reports whether a heading names a column that counts video frames.
func isFrameNumber(h text.Heading) bool {
	return h.Is("frame", "frames", "frameidx", "frameindex", "framenumber", "framenum", "frameno", "framenr", "frameid", "framecount", "framecounter") ||
		h.Has("frame") && h.Has("counter", "number", "index") || h.Unit == "frames" && h.TimeRank() > 0
}

// meansPosition reports whether a lower-case word is "position" or a synonym.
func meansPosition(word string) bool {
	return slices.Contains([]string{"pos", "position", "positions", "coord", "coords", "coordinate", "coordinates", "loc", "location"}, word)
}

// qualifier joins the words of a name that say what is tracked: "nose" for "nose
// position", and "" for "position".
func qualifier(words []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(words), meansPosition), " ")
}

// cellIndex returns the index of the first cell in a row that has the same words as
// want, or absent.
func cellIndex(row text.Row, want string) int {
	return slices.IndexFunc(row.Cells, func(cell string) bool { return sameWords(cell, want) })
}

// sameWords reports whether two texts differ only in case and in their spaces.
func sameWords(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), strings.EqualFold)
}
