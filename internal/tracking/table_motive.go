package tracking

import (
	"slices"

	"github.com/ammon/ammon/internal/text"
)

// motiveTable reads the header of a CSV export of OptiTrack's Motive from the first
// rows of a file, or returns nil. The export's first row has pairs of a setting and
// its value. Then come rows of each column's type, name, ID and quantity (position
// or rotation), and last the row of X, Y and Z that is given here as header.
func motiveTable(head []text.Row, header text.Header) *table {
	above := slices.DeleteFunc(slices.Clone(head), func(r text.Row) bool { return r.Line >= header.Line || !r.Data() })
	first := slices.IndexFunc(above, func(r text.Row) bool {
		return cellIndex(r, "Length Units") != absent || cellIndex(r, "Format Version") != absent && cellIndex(r, "Take Name") != absent
	})
	if first < 0 {
		return nil
	}
	settings, below := above[first], above[first+1:]
	var types, names, quantities text.Row
	if n := len(below); n > 0 && cellIndex(below[n-1], "Position") != absent {
		quantities = below[n-1]
	} else if cellIndex(settings, "Format Version") == absent {
		return nil
	}
	if len(below) > 2 {
		types, names = below[0], below[1]
	}
	unit := ""
	if i := cellIndex(settings, "Length Units"); i != absent {
		unit = text.ParseHeading("x (" + settings.Cell(i+1) + ")").Unit
	}
	t := &table{format: "Motive", headings: header.Headings, metadata: metadata{defaultPlane: "xz"}}
	isPosition := func(i int, axis string) bool {
		return t.headings[i].Is(axis) && (quantities.Line == 0 || sameWords(quantities.Cell(i), "Position"))
	}
	nameIsUsed := map[string]bool{}
	for i := range len(t.headings) - 2 {
		if !isPosition(i, "x") || !isPosition(i+1, "y") || !isPosition(i+2, "z") {
			continue
		}
		// A rigid body stands for the animal, and is followed in preference to the
		// reflective markers that it is fitted to.
		point := keypoint{name: names.Cell(i), qualified: !sameWords(types.Cell(i), "Rigid Body"), x: i, y: i + 1, z: i + 2, confidence: absent}
		if nameIsUsed[point.name] { // A body's marker is listed both as fitted and as seen.
			point.name += " (" + types.Cell(i) + ")"
		}
		nameIsUsed[point.name] = true
		t.headings[i].Unit, t.headings[i+1].Unit, t.headings[i+2].Unit = unit, unit, unit
		t.keypoints = append(t.keypoints, point)
	}
	if t.keypoints == nil && quantities.Line == 0 {
		return nil
	}
	return t
}
