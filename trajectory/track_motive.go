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
	l := &layout{format: "Motive", headings: header.Headings, usualPlane: "xz"}
	isPosition := func(i int, axis string) bool {
		return l.headings[i].Is(axis) && (quantities.Line == 0 || sameWords(quantities.Cell(i), "Position"))
	}
	taken := map[string]bool{}
	for i := range len(l.headings) - 2 {
		if !isPosition(i, "x") || !isPosition(i+1, "y") || !isPosition(i+2, "z") {
			continue
		}
		m := marker{name: names.Cell(i), owner: "marker", x: i, y: i + 1, z: i + 2, confidence: absent}
		if sameWords(types.Cell(i), "Rigid Body") {
			m.owner = "" // A rigid body is followed in preference to its markers.
		}
		if taken[m.name] { // A body's marker is listed both as fitted and as seen.
			m.name += " (" + types.Cell(i) + ")"
		}
		taken[m.name] = true
		l.headings[i].Unit, l.headings[i+1].Unit, l.headings[i+2].Unit = unit, unit, unit
		l.markers = append(l.markers, m)
	}
	if l.markers == nil && quantities.Line == 0 {
		return nil
	}
	return l
}

// cellIndex returns the first cell of a row with this text in any case, or absent.
func cellIndex(row text.Row, want string) int {
	return slices.IndexFunc(row.Cells, func(cell string) bool { return sameWords(cell, want) })
}

// sameWords reports whether two texts differ only in case and in their spaces.
func sameWords(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), strings.EqualFold)
}
