package tracking

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// readTextTable reads the top of a text file, and leaves its rows to be streamed.
func readTextTable(file *text.File, userColumns []string) (*table, error) {
	reader, err := text.NewTable(file)
	if err != nil {
		return nil, err
	}
	t, header := recogniseText(reader, file.Path, userColumns)
	if t == nil {
		return nil, fault.Inputf("%s holds no table of positions. %s. Export a CSV file with the columns t, x and y", file.Path, supportedFormats)
	}
	t.lines = &textRows{reader: reader, header: header, first: dataRowsAfter(reader, header.Line)}
	t.fps = t.lines.repeatedSetting(t.column("fps", "framerate"))
	t.startFrame = t.lines.repeatedSetting(text.FindColumn(t.headings, "Start_Frame"))
	t.titleUnit, t.titleUnitLine = unitInTitle(reader.Head, header)
	return t, nil
}

// recogniseText tries each text format in turn, from the most particular header to
// none at all. The table is nil if the file holds none.
func recogniseText(reader *text.Table, path string, userColumns []string) (*table, text.Header) {
	if t, header := deepLabCutTable(reader.Head); t != nil {
		return t, header
	}
	namedByUser := func(h text.Heading) bool {
		return h.Text != "" && slices.Contains(userColumns, h.Text) && !text.IsNumber(h.Text)
	}
	header, found := reader.FindHeader(func(headings []text.Heading) bool {
		return len(findKeypoints(headings, false)) > 0 || slices.ContainsFunc(headings, namedByUser)
	})
	if found {
		if t := motiveTable(reader.Head, header); t != nil {
			return t, header
		}
		return namedTable(header.Headings), header
	}
	if t, header := linearTrackTable(reader); t != nil {
		return t, header
	}
	return unnamedTable(reader, path)
}

// namedTable makes the table for a single row of headings, and tells from them
// which program wrote the file.
func namedTable(headings []text.Heading) *table {
	t := &table{format: "table", headings: headings}
	has := func(names ...string) bool { return t.column(names...) != absent }
	isEzTrackDistance := func(h text.Heading) bool { return strings.EqualFold(h.Text, "Distance_px") }
	switch {
	case has("frameidx") && has("track", "instancescore", "videopath"):
		t.format, t.inPixels, t.repeatedTimeIsAnotherAnimal = "SLEAP", true, true
	case has("locationthresh") || has("frame") && slices.ContainsFunc(headings, isEzTrackDistance):
		t.format, t.inPixels, t.fpsIsTrusted = "ezTrack", true, true
	case has("trialtime") && has("recordingtime"):
		t.format = "EthoVision"
	case slices.ContainsFunc(headings, isBonsaiX):
		t.format, t.inPixels = "Bonsai", true
	}
	t.keypoints = findKeypoints(headings, t.format == "SLEAP")
	return t
}

// isBonsaiX reports whether a heading is an x coordinate as Bonsai names it: with
// capitalised words joined by dots, as in "Item1.Value.Centroid.X".
func isBonsaiX(h text.Heading) bool {
	lower := strings.ToLower(h.Name)
	return strings.HasSuffix(lower, ".x") && (strings.HasPrefix(lower, "item") || h.Has("value") || lower != h.Name && h.Has("centroid", "position", "center"))
}

// linearTrackTable finds a header that names a single coordinate, or returns nil.
func linearTrackTable(reader *text.Table) (*table, text.Header) {
	header, found := reader.FindHeader(func(headings []text.Heading) bool { return findLinearKeypoint(headings) != nil })
	if !found {
		return nil, text.Header{}
	}
	// A title such as "Position" looks like a header too. It is narrower than the
	// rows below it, or stands over several columns without naming a time.
	if rows := dataRowsAfter(reader, header.Line); len(rows) > 0 {
		namesTime := slices.ContainsFunc(header.Headings, func(h text.Heading) bool { return h.TimeRank() > 0 || isFrameNumber(h) })
		if width := rows[0].Width(); width > len(header.Headings) || width > 1 && !namesTime {
			return nil, text.Header{}
		}
	}
	return &table{format: "table", headings: header.Headings, keypoints: findLinearKeypoint(header.Headings)}, header
}

// dataRowsAfter returns the rows of data that follow a line, as far as the reader
// has looked ahead.
func dataRowsAfter(reader *text.Table, line int) []text.Row {
	return slices.DeleteFunc(slices.Clone(reader.Head), func(r text.Row) bool { return r.Line <= line || !r.Data() })
}

// repeatedSetting returns the value of a column that holds the same setting in
// every row. It returns 0 if the column is absent or holds no positive number.
func (r *textRows) repeatedSetting(column int) float64 {
	if len(r.first) == 0 {
		return 0
	}
	value, _ := r.reader.Number(r.first[0].Cell(column)) // A cell that is no number gives 0.
	return max(value, 0)
}

// unitInTitle finds a line above the data, such as "# units: cm", that names a
// unit of length other than metres. The unit is empty if there is none.
func unitInTitle(head []text.Row, header text.Header) (unit string, line int) {
	for _, row := range head {
		if row.Line >= header.Line && !row.Comment {
			break
		}
		words := strings.FieldsFunc(strings.ToLower(strings.Join(row.Cells, " ")), func(r rune) bool { return !unicode.IsLetter(r) })
		if !slices.Contains(words, "unit") && !slices.Contains(words, "units") {
			continue
		}
		for _, word := range words {
			if unit := text.Unit(word); unit == "cm" || unit == "mm" || unit == "px" {
				return unit, row.Line
			}
		}
	}
	return "", 0
}
