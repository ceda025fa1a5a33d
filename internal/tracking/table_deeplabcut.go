package tracking

import (
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// deepLabCutTable reads the header of a DeepLabCut export from the first rows of a
// file, or returns nil. The header's rows are labelled scorer, individuals (if
// there are several animals), bodyparts and coords. The column that holds those
// labels counts frames below them.
func deepLabCutTable(head []text.Row) (*table, text.Header) {
	var individuals, bodyParts text.Row
	for _, row := range head {
		switch {
		case cellIndex(row, "individuals") != absent:
			individuals = row
		case cellIndex(row, "bodyparts") != absent:
			bodyParts = row
		case cellIndex(row, "coords") != absent && bodyParts.Line > 0:
			t := deepLabCutColumns(individuals, bodyParts, row)
			return t, text.Header{Headings: t.headings, Line: row.Line}
		}
	}
	return nil, text.Header{}
}

// deepLabCutColumns joins the header's rows into one heading for each column, and
// groups the columns into keypoints.
func deepLabCutColumns(individuals, bodyParts, coords text.Row) *table {
	t := &table{format: "DeepLabCut", metadata: metadata{inPixels: true}}
	label := func(individual, bodyPart, coord string) string { return individual + "\n" + bodyPart + "\n" + coord }
	columnOf := map[string]int{}
	for i := range coords.Width() {
		if strings.EqualFold(coords.Cells[i], "coords") {
			t.headings = append(t.headings, text.ParseHeading("frame"))
			continue
		}
		columnOf[label(individuals.Cell(i), bodyParts.Cell(i), strings.ToLower(coords.Cells[i]))] = i
		name := strings.TrimSpace(individuals.Cell(i) + " " + bodyParts.Cell(i) + " " + coords.Cells[i])
		t.headings = append(t.headings, text.Heading{Text: name, Name: name})
	}
	for i := range coords.Width() {
		individual, bodyPart := individuals.Cell(i), bodyParts.Cell(i)
		find := func(coord string) int { return columnIn(columnOf, label(individual, bodyPart, coord)) }
		if strings.EqualFold(coords.Cells[i], "x") && find("y") != absent {
			t.keypoints = append(t.keypoints, keypoint{
				individual: individual, name: bodyPart, qualified: true,
				x: i, y: find("y"), z: find("z"), confidence: find("likelihood"),
			})
		}
	}
	return t
}
