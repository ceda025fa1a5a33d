package trajectory

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// columnsOf divides an array into its named fields, or into columns along its
// long side. It returns nil for any other shape, and leaves out what is no number.
func columnsOf(a numpy.Stored) []numpy.Column {
	if len(a.Shape) == 2 && a.Shape[0] <= 3 && a.Shape[1] > 3 {
		a = a.Transposed()
	}
	return numbersAmong(a.Columns())
}

func numbersAmong(columns []numpy.Column) []numpy.Column {
	return slices.DeleteFunc(columns, func(c numpy.Column) bool { return !c.IsNumber() || c.Len == 0 })
}

// readArrays reads an .npy or .npz file.
func (c *cleaner) readArrays(f *text.File) error {
	c.place = func(i int) string { return fmt.Sprintf("%s, index %d", f.Path, i) }
	read := c.readArchive
	if numpy.IsArray(f) {
		read = readMatrix
	}
	l, columns, err := read(f)
	if err != nil {
		return err
	}
	if c.settle(l); len(l.unsettled) > 0 {
		return l.err(f.Path)
	}
	length := columns[l.x].Len
	for _, column := range l.used() {
		if column != absent && columns[column].Len != length {
			return fault.Inputf("%s: %s has %d values but %s has %d; save one of each for every sample", f.Path,
				text.Quote(l.headings[column].Text), columns[column].Len, text.Quote(l.headings[l.x].Text), length)
		}
	}
	c.track.times, c.track.points = make([]float64, 0, min(length, maxSamples)), make([]Point, 0, min(length, maxSamples))
	for row := range length {
		values := blankValues(row)
		for i, column := range l.used() {
			if column != absent {
				values[i] = columns[column].Number(row)
			}
		}
		if values[0] = text.Seconds(values[0], l.timeUnit); l.plane == "" && slices.ContainsFunc(values[1:4], func(v float64) bool { return math.IsInf(v, 0) }) {
			return fault.Inputf("%s: the position is infinite; write NaN where tracking was lost", c.place(row))
		}
		if err := c.take(l, row, values); err != nil {
			return err
		}
	}
	return c.settlePlane(l)
}

func readMatrix(f *text.File) (*layout, []numpy.Column, error) {
	a, err := numpy.ReadStored(f, 3*maxSamples)
	if err != nil {
		return nil, nil, err
	}
	return matrixLayout(f.Path, a)
}

func matrixLayout(path string, a numpy.Stored) (*layout, []numpy.Column, error) {
	columns := columnsOf(a)
	if len(columns) < 2 {
		return nil, nil, fault.Inputf("%s: the array has the shape %v, with fewer than two columns of numbers; save a row of t, x and y for each sample, or use numpy.savez(file, t=..., pos=...)", path, a.Shape)
	}
	if !a.IsRecords() {
		return unnamedColumns("NumPy", len(columns), absent), columns, nil
	}
	l := &layout{format: "NumPy"}
	for _, column := range columns {
		l.headings = append(l.headings, text.ParseHeading(column.Name))
	}
	l.markers = pairsOrLinear(l.headings)
	return l, columns, nil
}

// readArchive reads the arrays whose names mean something, and no others.
func (c *cleaner) readArchive(f *text.File) (*layout, []numpy.Column, error) {
	archive, err := numpy.NewArchive(f)
	if err != nil {
		return nil, nil, err
	}
	if class := archive.PynappleType(); class != "" {
		return c.pynappleLayout(f.Path, archive, class)
	}
	l := &layout{format: "NumPy"}
	var columns []numpy.Column
	budget := 4 * maxSamples
	for _, name := range archive.Names {
		h := text.ParseHeading(name)
		axis, _ := axisOf(h)
		position := h.Is("xy", "xyz", "path", "trajectory") || len(h.Words) == 1 && isFiller(h.Words[0])
		wanted := position || axis != 0 || isLinearPosition(h) || h.TimeRank() > 0 || isFrames(h) || h.Has("likelihood", "confidence", "period") || slices.Contains(c.options.Columns, name)
		if !wanted && len(archive.Names) > 1 {
			continue
		}
		a, err := archive.ReadStored(name, budget)
		if err != nil {
			return nil, nil, err
		}
		parts := columnsOf(a)
		for _, part := range parts {
			budget -= part.Len
		}
		switch {
		case len(archive.Names) == 1 && !(position && len(parts) == 2):
			return matrixLayout(f.Path, a)
		case name == "period":
			if period, ok := a.Vector(); ok && period.Len == 2 && period.Number(0) > 0 && period.Number(1) > 0 {
				if c.track.torus, err = Torus(period.Number(0), period.Number(1)); err != nil {
					return nil, nil, fault.Inputf("%s, array \"period\": %w", f.Path, err)
				}
			}
		case len(parts) == 1:
			l.headings, columns = append(l.headings, h), append(columns, parts[0])
		case position && (len(parts) == 2 || len(parts) == 3):
			l.headings, columns = append(l.headings, axisHeadings(h, len(parts))...), append(columns, parts...)
		case position || h.TimeRank() == 3 && len(parts) == 0:
			return nil, nil, fault.Inputf("%s: %s has the shape %v, or holds no numbers; save a time and a row of x and y for each sample", f.Path, text.Quote(name), a.Shape)
		}
	}
	if l.markers = pairsOrLinear(l.headings); len(l.markers) == 0 && len(c.options.Columns) == 0 {
		return nil, nil, fault.Inputf("%s has the arrays %s, and no positions among them; save it with numpy.savez(file, t=..., pos=...), or with t, x and y", f.Path, text.List(archive.Names))
	}
	return l, columns, nil
}

// axisHeadings names the n columns of an array of positions x, y and z.
func axisHeadings(array text.Heading, n int) (headings []text.Heading) {
	for _, axis := range strings.Split(axisNames[:n], "") {
		headings = append(headings, text.Heading{Text: array.Text + " " + axis, Name: axis, Words: []string{axis}, Unit: array.Unit})
	}
	return headings
}
