package tracking

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// unnamedTable finds a text table that has no header, or whose headings name no
// coordinate. It returns nil if the file has no row of values.
func unnamedTable(reader *text.Table, path string) (*table, text.Header) {
	rows := dataRowsAfter(reader, 0)
	first := slices.IndexFunc(rows, isRowOfValues)
	if first < 0 {
		return nil, text.Header{}
	}
	width := 0
	for _, row := range rows[first:min(first+10, len(rows))] {
		width = max(width, row.Width())
	}
	if first > 0 && rows[first-1].Width() >= max(width, 2) {
		header := text.Header{Headings: rows[first-1].Headings(), Line: rows[first-1].Line}
		return &table{format: "table", headings: header.Headings}, header
	}
	t := numberedTable("table with no header", width, slices.IndexFunc(rows[first].Cells, text.IsClockTime))
	if first > 0 { // The lines above the values are a title.
		return t, text.Header{Headings: t.headings, Line: rows[first].Line - 1}
	}
	if width == 4 && strings.EqualFold(filepath.Ext(path), ".whl") {
		// A .whl file has a row for each frame, with x and y of two lights on the head.
		t.format, t.keypoints = "whl", []keypoint{planarKeypoint("1", 0, 1), planarKeypoint("2", 2, 3)}
	}
	return t, text.Header{Headings: t.headings}
}

// isRowOfValues reports whether a row has two or more cells that are numbers,
// times or missing values, and so is neither a title nor a header.
func isRowOfValues(row text.Row) bool {
	words := 0
	for _, cell := range row.Cells {
		if !text.IsValue(cell) && !text.Missing(cell) {
			words++
		}
	}
	return len(row.Cells) >= 2 && words == 0 || row.Width()-words >= 2
}

// numberedTable makes a table of width columns that have no names. Two columns are
// x and y. Three are the time, x and y, in that order unless clockColumn, a column
// of dates or clock times, is not absent. Any other table has no keypoint.
func numberedTable(format string, width, clockColumn int) *table {
	t := &table{format: format, headings: text.Numbered(width)}
	switch {
	case width == 2 && clockColumn == absent:
		t.keypoints = []keypoint{planarKeypoint("", 0, 1)}
	case width == 3 && clockColumn < 3:
		time := 0
		if clockColumn != absent {
			time = clockColumn
			t.headings[time].Unit = "s"
		}
		others := slices.Delete([]int{0, 1, 2}, time, time+1)
		t.timeColumnNumber, t.keypoints = time+1, []keypoint{planarKeypoint("", others[0], others[1])}
	}
	return t
}
