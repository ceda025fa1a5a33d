package trajectory

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// motive reads the header of a CSV export of OptiTrack's Motive, or returns nil.
// Its first row has pairs of a setting and its value. Rows of each column's type,
// name, ID and quantity (position or rotation) then stand above the axes' letters.
func motive(head []text.Row, header text.Header) *layout {
	above := slices.DeleteFunc(slices.Clone(head), func(r text.Row) bool { return r.Line >= header.Line || !r.Data() })
	has := func(cell string) func(text.Row) bool {
		return func(r text.Row) bool { return cellIndex(r, cell) != absent }
	}
	first, last := slices.IndexFunc(above, has("Format Version")), len(above)-1
	if first < 0 || !has("Position")(above[last]) {
		return nil
	}
	settings, quantities := above[first], above[last]
	var types, names text.Row
	if last-first > 2 {
		types, names = above[first+1], above[first+2]
	}
	unit := ""
	if i := cellIndex(settings, "Length Units"); i != absent {
		unit = text.ParseHeading("x (" + settings.Cell(i+1) + ")").Unit
	}
	l := &layout{format: "Motive", headings: header.Headings, usualPlane: "xz"}
	isPosition := func(i int, axis string) bool {
		return l.headings[i].Is(axis) && strings.EqualFold(quantities.Cell(i), "Position")
	}
	taken := map[string]bool{}
	for i := range len(l.headings) - 2 {
		if !isPosition(i, "x") || !isPosition(i+1, "y") || !isPosition(i+2, "z") {
			continue
		}
		m := marker{name: names.Cell(i), owner: "marker", x: i, y: i + 1, z: i + 2, confidence: absent}
		if strings.EqualFold(types.Cell(i), "Rigid Body") {
			m.owner = "" // A rigid body is followed in preference to its markers.
		}
		if taken[m.name] { // A body's marker is listed both as fitted and as seen.
			m.name += " (" + types.Cell(i) + ")"
		}
		taken[m.name] = true
		l.headings[i].Unit, l.headings[i+1].Unit, l.headings[i+2].Unit = unit, unit, unit
		l.markers = append(l.markers, m)
	}
	return l
}

// cellIndex returns the first cell of a row with this text in any case, or absent.
func cellIndex(row text.Row, want string) int {
	return slices.IndexFunc(row.Cells, func(cell string) bool { return strings.EqualFold(cell, want) })
}
