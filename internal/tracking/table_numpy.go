package tracking

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// readArrayTable reads an .npy file.
func readArrayTable(file *text.File) (*table, error) {
	array, err := numpy.ReadStored(file, 3*maxSamples)
	if err != nil {
		return nil, err
	}
	return singleArrayTable(file.Path, array)
}

// singleArrayTable makes the table for one array that holds the whole path, as a
// matrix or as records with named fields.
func singleArrayTable(path string, array numpy.Stored) (*table, error) {
	columns := splitArray(array)
	if len(columns) < 2 {
		return nil, fault.Inputf("%s: the array has the shape %v, with fewer than two columns of numbers; save a row of t, x and y for each sample, or use numpy.savez(file, t=..., pos=...)", path, array.Shape)
	}
	if !array.IsRecords() {
		t := numberedTable("NumPy", len(columns), absent)
		t.arrays = columns
		return t, nil
	}
	t := &table{format: "NumPy", arrays: columns}
	for _, column := range columns {
		t.headings = append(t.headings, text.ParseHeading(column.Name))
	}
	t.keypoints = findPlanarOrLinearKeypoints(t.headings)
	return t, nil
}

// readArchiveTable reads an .npz file. Of several arrays it loads only those whose
// names it knows or are among userColumns, since the others may be large or pickled.
func readArchiveTable(file *text.File, userColumns []string) (*table, error) {
	archive, err := numpy.NewArchive(file)
	if err != nil {
		return nil, err
	}
	if class := archive.PynappleType(); class != "" {
		return pynappleTable(file.Path, archive, class, userColumns)
	}
	t := &table{format: "NumPy"}
	valuesLeft := 4 * maxSamples
	for _, name := range archive.Names {
		h := text.ParseHeading(name)
		isPositions := h.Is("xy", "xyz", "path", "trajectory") || len(h.Words) == 1 && meansPosition(h.Words[0])
		wanted := isPositions || isCoordinate(h) || h.TimeRank() > 0 || isFrameNumber(h) || h.Has("likelihood", "confidence", "period") || slices.Contains(userColumns, name)
		if !wanted && len(archive.Names) > 1 {
			continue
		}
		array, err := archive.ReadStored(name, valuesLeft)
		if err != nil {
			return nil, err
		}
		columns := splitArray(array)
		for _, column := range columns {
			valuesLeft -= column.Len
		}
		switch {
		case len(archive.Names) == 1 && !(isPositions && len(columns) == 2):
			return singleArrayTable(file.Path, array)
		case name == "period":
			if period, ok := array.Vector(); ok && period.Len == 2 && period.Number(0) > 0 && period.Number(1) > 0 {
				t.period = Point{period.Number(0), period.Number(1)}
			}
		case len(columns) == 1:
			t.headings, t.arrays = append(t.headings, h), append(t.arrays, columns[0])
		case isPositions && (len(columns) == 2 || len(columns) == 3):
			t.headings, t.arrays = append(t.headings, axisHeadings(h, len(columns))...), append(t.arrays, columns...)
		case isPositions || isPlainTime(h) && len(columns) == 0:
			return nil, fault.Inputf("%s: %s has the shape %v, or holds no numbers; save a time and a row of x and y for each sample", file.Path, text.Quote(name), array.Shape)
		}
	}
	if t.keypoints = findPlanarOrLinearKeypoints(t.headings); len(t.keypoints) == 0 && len(userColumns) == 0 {
		return nil, fault.Inputf("%s has the arrays %s, and no positions among them; save it with numpy.savez(file, t=..., pos=...), or with t, x and y", file.Path, text.List(archive.Names))
	}
	return t, nil
}

// splitArray divides an array into its named fields, or a matrix into columns along
// its long side, and keeps those that hold numbers. It returns nil for any other shape.
func splitArray(array numpy.Stored) []numpy.Column {
	if len(array.Shape) == 2 && array.Shape[0] <= 3 && array.Shape[1] > 3 {
		array = array.Transposed()
	}
	return numericColumns(array)
}

// numericColumns returns the columns of an array that hold at least one number.
func numericColumns(array numpy.Stored) []numpy.Column {
	return slices.DeleteFunc(array.Columns(), func(c numpy.Column) bool { return !c.IsNumber() || c.Len == 0 })
}

// axisHeadings names the n columns of an array of positions x, y and z. They take
// their unit from the array's own name.
func axisHeadings(array text.Heading, n int) (headings []text.Heading) {
	for _, axis := range strings.Split(axisNames[:n], "") {
		headings = append(headings, text.Heading{Text: array.Text + " " + axis, Name: axis, Words: []string{axis}, Unit: array.Unit})
	}
	return headings
}
