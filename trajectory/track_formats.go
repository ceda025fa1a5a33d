package trajectory

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// recognise finds the header and the format. The layout is nil if there is no
// table.
func recognise(table *text.Table, o Options) (*layout, text.Header) {
	if l, header := deepLabCut(table); l != nil {
		return l, header
	}
	header, ok := table.FindHeader(func(headings []text.Heading) bool {
		named := func(h text.Heading) bool {
			return h.Text != "" && slices.Contains(o.Columns, h.Text) && !text.IsNumber(h.Text)
		}
		return len(findMarkers(headings, false)) > 0 || slices.ContainsFunc(headings, named)
	})
	if !ok {
		return otherTable(table, o.File)
	}
	if l := motive(table.Head, header); l != nil {
		return l, header
	}
	l := &layout{format: "table", headings: header.Headings}
	bonsai := func(h text.Heading) bool {
		name := strings.ToLower(h.Name) // Bonsai joins its own words, capitalised, with dots.
		return strings.HasSuffix(name, ".x") && (strings.HasPrefix(name, "item") || h.Has("value") || name != h.Name && h.Has("centroid", "position", "center"))
	}
	switch {
	case l.column("frameidx") != absent && l.column("track", "instancescore", "videopath") != absent:
		l.format, l.pixels = "SLEAP", true
	case l.column("locationthresh") != absent || l.column("frame") != absent && slices.ContainsFunc(l.headings, func(h text.Heading) bool { return strings.EqualFold(h.Text, "Distance_px") }):
		l.format, l.pixels = "ezTrack", true
	case l.column("trialtime") != absent && l.column("recordingtime") != absent:
		l.format = "EthoVision"
	case slices.ContainsFunc(l.headings, bonsai):
		l.format, l.pixels = "Bonsai", true
	}
	l.markers = findMarkers(l.headings, l.format == "SLEAP")
	return l, header
}

// otherTable recognises a table in which no pair of columns is named x and y.
func otherTable(table *text.Table, path string) (*layout, text.Header) {
	if header, ok := table.FindHeader(func(headings []text.Heading) bool { return findLinear(headings) != nil }); ok {
		// A title such as "Position" is narrower than the table below it.
		if rows := firstRows(table, header.Line); len(rows) == 0 || rows[0].Width() <= len(header.Headings) && !isTitle(header, rows[0]) {
			return &layout{format: "table", headings: header.Headings, markers: findLinear(header.Headings)}, header
		}
	}
	l, header := unnamedTable(table)
	if l != nil && header.Line == 0 && len(l.headings) == 4 && strings.EqualFold(filepath.Ext(path), ".whl") {
		l.format = "whl" // A row for each frame, with x and y of two lights.
		l.markers = []marker{{name: "1", x: 0, y: 1, z: absent, confidence: absent}, {name: "2", x: 2, y: 3, z: absent, confidence: absent}}
	}
	return l, header
}

// isTitle reports whether what was taken for a header of several columns names
// no time, and so may be a sentence above the numbers.
func isTitle(header text.Header, below text.Row) bool {
	return below.Width() > 1 && !slices.ContainsFunc(header.Headings, func(h text.Heading) bool { return h.TimeRank() > 0 || isFrames(h) })
}

// deepLabCut reads a header whose rows are scorer, perhaps individuals,
// bodyparts and coords, above a column that counts frames.
func deepLabCut(table *text.Table) (*layout, text.Header) {
	var individuals, parts text.Row
	for _, row := range table.Head {
		labelled := func(label string) bool { return cellIndex(row, label) != absent }
		switch {
		case labelled("individuals"):
			individuals = row
		case labelled("bodyparts"):
			parts = row
		case labelled("coords") && parts.Line > 0:
			l := &layout{format: "DeepLabCut", pixels: true}
			index := map[[3]string]int{}
			for i := range row.Width() {
				if strings.EqualFold(row.Cells[i], "coords") {
					l.headings = append(l.headings, text.ParseHeading("frame"))
					continue
				}
				index[[3]string{individuals.Cell(i), parts.Cell(i), strings.ToLower(row.Cells[i])}] = i
				name := strings.TrimSpace(individuals.Cell(i) + " " + parts.Cell(i) + " " + row.Cells[i])
				l.headings = append(l.headings, text.Heading{Text: name, Name: name})
			}
			for i := range row.Width() {
				m := marker{individual: individuals.Cell(i), name: parts.Cell(i), owner: "part", x: i, z: absent, confidence: absent}
				if at, ok := index[[3]string{m.individual, m.name, "z"}]; ok {
					m.z = at
				}
				if at, ok := index[[3]string{m.individual, m.name, "likelihood"}]; ok {
					m.confidence = at
				}
				if y, ok := index[[3]string{m.individual, m.name, "y"}]; ok && strings.EqualFold(row.Cells[i], "x") {
					m.y = y
					l.markers = append(l.markers, m)
				}
			}
			return l, text.Header{Headings: l.headings, Line: row.Line}
		}
	}
	return nil, text.Header{}
}

// unnamedTable finds a table with no header, or one whose names mean nothing
// here.
func unnamedTable(table *text.Table) (*layout, text.Header) {
	rows := firstRows(table, 0)
	first := slices.IndexFunc(rows, func(r text.Row) bool {
		words := slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return text.IsValue(cell) || text.Missing(cell) })
		return len(r.Cells) >= 2 && len(words) == 0 || r.Width()-len(words) >= 2
	})
	if first < 0 {
		return nil, text.Header{}
	}
	width := 0
	for _, row := range rows[first:min(first+10, len(rows))] {
		width = max(width, row.Width())
	}
	if first > 0 && rows[first-1].Width() >= max(width, 2) {
		header := text.Header{Headings: rows[first-1].Headings(), Line: rows[first-1].Line}
		return &layout{format: "table", headings: header.Headings}, header
	}
	l := unnamedColumns("table with no header", width, slices.IndexFunc(rows[first].Cells, text.IsClockTime))
	if first == 0 {
		return l, text.Header{Headings: l.headings}
	}
	return l, text.Header{Headings: l.headings, Line: rows[first].Line - 1}
}

// unnamedColumns reads two columns as x and y, and three as time, x and y, or
// with the time in the column that is known to hold it.
func unnamedColumns(format string, width, time int) *layout {
	l := &layout{format: format, headings: text.Numbered(width)}
	switch {
	case width == 2 && time == absent:
		l.markers = []marker{{x: 0, y: 1, z: absent, confidence: absent}}
	case width == 3 && time < 3:
		l.unnamedTime = max(time, 0) + 1
		at := slices.Delete([]int{0, 1, 2}, max(time, 0), max(time, 0)+1)
		l.markers = []marker{{x: at[0], y: at[1], z: absent, confidence: absent}}
		if time != absent {
			l.headings[time].Unit = "s"
		}
	}
	return l
}
